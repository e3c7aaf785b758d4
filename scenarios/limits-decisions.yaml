# The Board raises a limit during trading, and the valuation committee lowers it again.
title: Limits changed by decision
start: 2025-04-07
contract_types:
  USDKZT: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75', limit_rule: 2016}
series:
  F_USDKZT2506: {type: USDKZT, execution_date: 2025-06-16, price: '500.00', price_limit: '10'}
members:
  ALFA: {margin: '9000000'}
  BETA: {margin: '9000000'}
steps:
- at: 2025-04-07 10:00
  order: {id: O1, member: ALFA, series: F_USDKZT2506, side: buy, quantity: 1, price: '510.00'}
- at: 2025-04-07 10:16
  cancel_order: {id: O1}
- at: 2025-04-07 10:20
  change_limits: {series: F_USDKZT2506, price_limit: '10'}
  refused: true
- at: 2025-04-07 10:20
  change_limits: {series: F_USDKZT2506, price_limit: '12'}
# What the shift gave stays, where it is more.
- at: 2025-04-07 10:20
  expect:
    F_USDKZT2506: {lower_limit: '488', upper_limit: '515', margin_rate: '25000'}
# Later shifts take the new limit for L: Δ = 0.25 × 27.
- at: 2025-04-07 11:00
  order: {id: O2, member: ALFA, series: F_USDKZT2506, side: buy, quantity: 1, price: '514.00'}
- at: 2025-04-07 11:16
  cancel_order: {id: O2}
- at: 2025-04-07 11:17
  expect:
    F_USDKZT2506: {lower_limit: '488', upper_limit: '518.75', margin_rate: '30750'}
- at: 2025-04-07 12:00
  change_limits: {series: F_USDKZT2506, by: committee, price_limit_pct: '1', margin_rate: '40000'}
- at: 2025-04-07 12:00
  expect:
    F_USDKZT2506: {lower_limit: '495', upper_limit: '505', margin_rate: '40000'}
- at: 2025-04-07 12:00
  check_order: {member: ALFA, series: F_USDKZT2506, side: buy, quantity: 1, price: '505.01'}
  refused: true
# The set rate is higher than the shift's 12,500, so it holds.
- at: 2025-04-07 13:00
  order: {id: O3, member: ALFA, series: F_USDKZT2506, side: sell, quantity: 1, price: '495.00'}
- at: 2025-04-07 13:16
  cancel_order: {id: O3}
- at: 2025-04-07 13:17
  expect:
    F_USDKZT2506: {lower_limit: '492.50', upper_limit: '505', margin_rate: '40000'}
- at: 2025-04-07 14:00
  change_limits: {series: F_USDKZT2506, valid_from: 2025-04-09, price_limit: '20'}
- at: 2025-04-08 10:00
  expect:
    F_USDKZT2506: {lower_limit: '495', upper_limit: '505', margin_rate: '40000'}
- at: 2025-04-09 10:00
  expect:
    F_USDKZT2506: {lower_limit: '480', upper_limit: '520', margin_rate: '40000'}
