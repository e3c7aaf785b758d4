# ALFA loses 100,000 with 60,000 in its account. Next morning its debt makes the step 0.10 × L.
title: A smaller shift while a member has debt
start: 2025-04-07
contract_types:
  USDKZT: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75', limit_rule: 2010}
series:
  F_USDKZT2506: {type: USDKZT, execution_date: 2025-06-16, price: '500.00', price_limit: '10'}
members:
  ALFA: {margin: '60000'}
  BETA: {margin: '9000000'}
  GAMA: {margin: '9000000'}
steps:
- at: 2025-04-07 11:00
  trade: {series: F_USDKZT2506, buyer: ALFA, seller: BETA, quantity: 10, price: '510.00'}
- at: 2025-04-07 11:01
  trade: {series: F_USDKZT2506, buyer: GAMA, seller: BETA, quantity: 10, price: '490.00'}
- at: 2025-04-07 16:00
  expect:
    ALFA: {debt: '40000'}
- at: 2025-04-08 10:00
  order: {id: O1, member: BETA, series: F_USDKZT2506, side: buy, quantity: 1, price: '510.00'}
- at: 2025-04-08 10:31
  expect:
    F_USDKZT2506: {lower_limit: '490', upper_limit: '511'}
- at: 2025-04-08 10:32
  cancel_order: {id: O1}
# Insolvent, it may still close: only orders that add margin are refused.
- at: 2025-04-08 10:50
  check_order: {member: ALFA, series: F_USDKZT2506, side: sell, quantity: 10, price: '500.00'}
- at: 2025-04-08 10:50
  check_order: {member: ALFA, series: F_USDKZT2506, side: buy, quantity: 1, price: '500.00'}
  refused: true
- at: 2025-04-08 11:00
  deposit: {member: ALFA, amount: '400000'}
- at: 2025-04-08 11:10
  order: {id: O2, member: BETA, series: F_USDKZT2506, side: buy, quantity: 1, price: '511.00'}
- at: 2025-04-08 11:41
  expect:
    F_USDKZT2506: {lower_limit: '490', upper_limit: '513.50'}
