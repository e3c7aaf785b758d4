# A contract needs 20,000, and a spread pair 2 × 3,000.
title: What the order check counts
start: 2025-04-07
contract_types:
  USDKZT: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75', limit_rule: 2016}
  INKASE: {tick: '0.1', tick_value: '5', guarantee: '1000000', maintenance_pct: '75'}
series:
  F_USDKZT2506: {type: USDKZT, execution_date: 2025-06-16, price: '500.00', price_limit: '10'}
  F_USDKZT2509: {type: USDKZT, execution_date: 2025-09-15, price: '510.00', price_limit: '10'}
  F_INKASE2506: {type: INKASE, execution_date: 2025-06-16, price: '5000.0', price_limit: '100'}
spreads:
- {series: [F_USDKZT2506, F_USDKZT2509], rate: '3000'}
members:
  ALFA: {margin: '200000', clients: [C1], types: [USDKZT]}
  BETA: {margin: '9000000'}
steps:
- at: 2025-04-07 09:59:59
  check_order: {member: ALFA, series: F_USDKZT2506, side: buy, quantity: 1, price: '500.00'}
  refused: true
- at: 2025-04-07 10:00
  check_order: {member: ALFA, series: F_USDKZT2506, side: buy, quantity: 10, price: '490.00'}
- at: 2025-04-07 10:00
  check_order: {member: ALFA, series: F_USDKZT2506, side: buy, quantity: 1, price: '489.99'}
  refused: true
- at: 2025-04-07 10:00
  check_order: {member: ALFA, series: F_USDKZT2506, side: buy, quantity: 1, price: '500.005'}
  refused: true
- at: 2025-04-07 10:00
  check_order: {member: ALFA, series: F_INKASE2506, side: buy, quantity: 1, price: '5000.0'}
  refused: true
# Clients' trades count, and so do standing orders on the same side of the same series.
- at: 2025-04-07 10:10
  trade: {series: F_USDKZT2506, buyer: ALFA/C1, seller: BETA, quantity: 4, price: '500.00'}
- at: 2025-04-07 10:11
  order: {id: O1, member: ALFA, series: F_USDKZT2506, side: buy, quantity: 3, price: '499.00'}
- at: 2025-04-07 10:11
  order: {id: O2, member: ALFA, series: F_USDKZT2506, side: sell, quantity: 9, price: '505.00'}
- at: 2025-04-07 10:11
  order: {id: O3, member: ALFA, series: F_USDKZT2509, side: buy, quantity: 9, price: '509.00'}
- at: 2025-04-07 10:12
  check_order: {member: ALFA/C1, series: F_USDKZT2506, side: buy, quantity: 3, price: '500.00'}
- at: 2025-04-07 10:12
  check_order: {member: ALFA, series: F_USDKZT2506, side: buy, quantity: 4, price: '500.00'}
  refused: true
# Money paid in counts at once, to the tiyn.
- at: 2025-04-07 10:13
  deposit: {member: ALFA, amount: '19999.99'}
- at: 2025-04-07 10:13
  check_order: {member: ALFA, series: F_USDKZT2506, side: buy, quantity: 4, price: '500.00'}
  refused: true
- at: 2025-04-07 10:13
  deposit: {member: ALFA, amount: '0.01'}
- at: 2025-04-07 10:13
  check_order: {member: ALFA, series: F_USDKZT2506, side: buy, quantity: 4, price: '500.00'}
# 4 pairs and 9 more need 204,000 of the 220,000.
- at: 2025-04-07 10:14
  check_order: {member: ALFA, series: F_USDKZT2509, side: sell, quantity: 13, price: '510.00'}
- at: 2025-04-07 10:14
  check_order: {member: ALFA, series: F_USDKZT2509, side: sell, quantity: 14, price: '510.00'}
  refused: true
# Long 20 and short of margin, it may sell up to 40, where it needs no more than now.
- at: 2025-04-07 10:20
  cancel_order: {id: O2}
- at: 2025-04-07 10:20
  trade: {series: F_USDKZT2506, buyer: ALFA, seller: BETA, quantity: 16, price: '500.00'}
- at: 2025-04-07 10:21
  check_order: {member: ALFA, series: F_USDKZT2506, side: sell, quantity: 40, price: '500.00'}
- at: 2025-04-07 10:21
  check_order: {member: ALFA, series: F_USDKZT2506, side: sell, quantity: 41, price: '500.00'}
  refused: true
- at: 2025-04-07 15:30
  check_order: {member: BETA, series: F_USDKZT2506, side: buy, quantity: 1, price: '500.00'}
- at: 2025-04-07 15:30:01
  check_order: {member: BETA, series: F_USDKZT2506, side: buy, quantity: 1, price: '500.00'}
  refused: true
