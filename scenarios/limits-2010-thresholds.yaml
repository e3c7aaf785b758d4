# The bid's price, the share of open positions, the halt's reach and the lower bound.
title: Both sides of each threshold of article 8
start: 2025-04-07
contract_types:
  USDKZT: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75', limit_rule: 2010}
  INKASE: {tick: '0.1', tick_value: '5', guarantee: '1000000', maintenance_pct: '75'}
series:
  F_USDKZT2506: {type: USDKZT, execution_date: 2025-06-16, price: '500.00', price_limit: '10'}
  F_USDKZT2509: {type: USDKZT, execution_date: 2025-09-15, price: '510.00', price_limit: '10'}
  F_INKASE2506: {type: INKASE, execution_date: 2025-06-16, price: '5000.0', price_limit: '100'}
members:
  ALFA: {margin: '9000000', clients: [C1]}
  BETA: {margin: '9000000'}
steps:
# Open positions are counted by account: ALFA is flat, and its client's 10 still count.
- at: 2025-04-07 10:00
  trade: {series: F_USDKZT2506, buyer: ALFA/C1, seller: ALFA, quantity: 10, price: '500.00'}
- at: 2025-04-07 10:00
  trade: {series: F_USDKZT2509, buyer: BETA, seller: ALFA, quantity: 11, price: '510.00'}
# 10 of 21 is under half, however long the bid stands.
- at: 2025-04-07 10:00
  order: {id: O1, member: ALFA, series: F_USDKZT2506, side: buy, quantity: 1, price: '509.51'}
- at: 2025-04-07 10:45
  expect:
    F_USDKZT2506: {upper_limit: '510', open_positions: 10}
# 10 of 20 is half, and the bid has stood long enough.
- at: 2025-04-07 10:50
  trade: {series: F_USDKZT2509, buyer: ALFA, seller: BETA, quantity: 1, price: '510.00'}
- at: 2025-04-07 10:51
  expect:
    F_USDKZT2506: {lower_limit: '490', upper_limit: '512.50', margin_rate: '20000'}
    exchange: {halted: true}
- at: 2025-04-07 10:52
  cancel_order: {id: O1}
# Every type is halted, for 15 minutes.
- at: 2025-04-07 11:05
  check_order: {member: BETA, series: F_INKASE2506, side: buy, quantity: 1, price: '5000.0'}
  refused: true
- at: 2025-04-07 11:05:01
  check_order: {member: BETA, series: F_INKASE2506, side: buy, quantity: 1, price: '5000.0'}
# The threshold follows the bound: 500 + 95% × 12.50 = 511.875.
- at: 2025-04-07 11:10
  order: {id: O2, member: ALFA, series: F_USDKZT2506, side: buy, quantity: 1, price: '511.87'}
- at: 2025-04-07 11:50
  cancel_order: {id: O2}
# An offer at the threshold is not below it.
- at: 2025-04-07 12:00
  order: {id: O3, member: ALFA, series: F_USDKZT2506, side: sell, quantity: 1, price: '490.50'}
- at: 2025-04-07 12:40
  cancel_order: {id: O3}
- at: 2025-04-07 12:40
  order: {id: O4, member: ALFA, series: F_USDKZT2506, side: sell, quantity: 1, price: '490.49'}
- at: 2025-04-07 13:09:59
  cancel_order: {id: O4}
- at: 2025-04-07 13:15
  expect:
    F_USDKZT2506: {lower_limit: '490', upper_limit: '512.50'}
- at: 2025-04-07 13:20
  order: {id: O5, member: ALFA, series: F_USDKZT2506, side: sell, quantity: 1, price: '490.49'}
- at: 2025-04-07 13:51
  expect:
    F_USDKZT2506: {lower_limit: '487.50', upper_limit: '512.50', margin_rate: '20000'}
# Two shifts are the most, whichever bounds they moved.
- at: 2025-04-07 14:10
  order: {id: O6, member: ALFA, series: F_USDKZT2506, side: sell, quantity: 1, price: '487.50'}
- at: 2025-04-07 15:00
  expect:
    F_USDKZT2506: {lower_limit: '487.50', shifts: 2}
