# L is 10, so a bid presses above 509.00 and an offer below 491.00.
title: Both sides of each threshold of the 2016 procedure
start: 2025-04-07
contract_types:
  USDKZT: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75', limit_rule: 2016}
series:
  F_USDKZT2506: {type: USDKZT, execution_date: 2025-06-16, price: '500.00', price_limit: '10'}
members:
  ALFA: {margin: '9000000'}
  BETA: {margin: '9000000'}
steps:
# Exactly 10% of L from the bound is not less than 10%.
- at: 2025-04-07 10:00
  order: {id: O1, member: ALFA, series: F_USDKZT2506, side: buy, quantity: 1, price: '509.00'}
- at: 2025-04-07 10:30
  cancel_order: {id: O1}
# One second short, and one second's break.
- at: 2025-04-07 10:30
  order: {id: O2, member: ALFA, series: F_USDKZT2506, side: buy, quantity: 1, price: '509.01'}
- at: 2025-04-07 10:44:59
  cancel_order: {id: O2}
- at: 2025-04-07 10:45
  order: {id: O3, member: ALFA, series: F_USDKZT2506, side: buy, quantity: 1, price: '509.01'}
- at: 2025-04-07 10:54
  expect:
    F_USDKZT2506: {lower_limit: '490', upper_limit: '510', margin_rate: '20000'}
# Another member's bid carries the pressure on.
- at: 2025-04-07 10:55
  cancel_order: {id: O3}
- at: 2025-04-07 10:55
  order: {id: O4, member: BETA, series: F_USDKZT2506, side: buy, quantity: 1, price: '509.50'}
- at: 2025-04-07 10:59:59
  expect:
    F_USDKZT2506: {lower_limit: '490', upper_limit: '510'}
- at: 2025-04-07 11:00:01
  expect:
    F_USDKZT2506: {lower_limit: '490', upper_limit: '515', margin_rate: '25000'}
- at: 2025-04-07 11:01
  cancel_order: {id: O4}
# The lower bound: Δ = 0.25 × 25.
- at: 2025-04-07 11:10
  order: {id: O5, member: ALFA, series: F_USDKZT2506, side: sell, quantity: 1, price: '491.00'}
- at: 2025-04-07 11:40
  cancel_order: {id: O5}
- at: 2025-04-07 11:40
  order: {id: O6, member: ALFA, series: F_USDKZT2506, side: sell, quantity: 1, price: '490.99'}
- at: 2025-04-07 11:54
  expect:
    F_USDKZT2506: {lower_limit: '490', upper_limit: '515'}
- at: 2025-04-07 11:56
  expect:
    F_USDKZT2506: {lower_limit: '483.75', upper_limit: '515', margin_rate: '26250'}
- at: 2025-04-07 11:57
  cancel_order: {id: O6}
# Δ = 0.25 × 31.25 = 7.8125, rounded to the tick. It falls due at the close, and the session uses its rate.
- at: 2025-04-07 15:00
  trade: {series: F_USDKZT2506, buyer: ALFA, seller: BETA, quantity: 1, price: '500.00'}
- at: 2025-04-07 15:15
  order: {id: O7, member: ALFA, series: F_USDKZT2506, side: sell, quantity: 1, price: '483.75'}
- at: 2025-04-07 16:00
  expect:
    ALFA: {initial_margin: '27810'}
- at: 2025-04-07 16:00
  expect:
    F_USDKZT2506: {lower_limit: '490', upper_limit: '510', margin_rate: '20000'}
