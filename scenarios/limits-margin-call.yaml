# The price does not move. At the ordinary rate maintenance margin is 150,000; at the raised one, 187,500.
title: A raised margin rate causes a margin call
start: 2025-04-07
contract_types:
  USDKZT: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75', limit_rule: 2016}
series:
  F_USDKZT2506: {type: USDKZT, execution_date: 2025-06-16, price: '500.00', price_limit: '10'}
members:
  ALFA: {margin: '187500.00'}
  BETA: {margin: '187500.01'}
steps:
- at: 2025-04-07 10:05
  trade: {series: F_USDKZT2506, buyer: ALFA, seller: BETA, quantity: 10, price: '500.00'}
- at: 2025-04-07 10:06
  expect:
    ALFA: {room: '-12500'}
- at: 2025-04-07 11:00
  order: {id: O1, member: BETA, series: F_USDKZT2506, side: buy, quantity: 1, price: '510.00'}
- at: 2025-04-07 11:16
  cancel_order: {id: O1}
- at: 2025-04-07 11:17
  expect:
    F_USDKZT2506: {lower_limit: '490', upper_limit: '515', margin_rate: '25000'}
    ALFA: {room: '-62500'}
- at: 2025-04-07 16:00
  expect:
    ALFA: {initial_margin: '250000', maintenance_margin: '187500', top_up: '62500'}
    BETA: {initial_margin: '250000', top_up: '0'}
- at: 2025-04-08 09:30
  deposit: {member: ALFA, amount: '62500'}
# The next day trades on the ordinary rate.
- at: 2025-04-08 10:05
  expect:
    F_USDKZT2506: {lower_limit: '490', upper_limit: '510', margin_rate: '20000'}
    ALFA: {status: active, top_up: '0', room: '50000'}
- at: 2025-04-08 10:05
  check_order: {member: ALFA, series: F_USDKZT2506, side: buy, quantity: 2, price: '500.00'}
- at: 2025-04-08 10:05
  check_order: {member: ALFA, series: F_USDKZT2506, side: buy, quantity: 3, price: '500.00'}
  refused: true
