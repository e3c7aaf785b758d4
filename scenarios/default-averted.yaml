# Both are called for 500,000. YOTA's payment is on time but recorded late; ZETA's is late.
title: Force majeure moves a deadline, and a mistaken insolvency is undone
start: 2025-04-07
contract_types:
  FX: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75'}
series:
  FX1: {type: FX, execution_date: 2025-06-16, price: '500.00', price_limit: '5'}
members:
  YOTA: {margin: '500000'}
  ZETA: {margin: '500000'}
steps:
- at: 2025-04-07 11:00
  trade: {series: FX1, buyer: YOTA, seller: ZETA, quantity: 100, price: '500.00'}
- at: 2025-04-08 08:00
  force_majeure: {until: '2025-04-08 09:00'}
- at: 2025-04-08 11:00
  expect:
    YOTA: {status: active, top_up: '500000'}
- at: 2025-04-08 11:30
  late_deposit: {member: YOTA, amount: '500000', arrived: '2025-04-08 11:00'}
- at: 2025-04-08 11:30
  late_deposit: {member: ZETA, amount: '500000', arrived: '2025-04-08 11:01'}
- at: 2025-04-08 11:40
  undo_insolvency: {member: YOTA}
- at: 2025-04-08 11:40
  undo_insolvency: {member: ZETA}
  refused: true
- at: 2025-04-08 13:00
  expect:
    YOTA: {status: active}
    ZETA: {status: insolvent}
- at: 2025-04-08 13:01
  add_to_reserve: {amount: '1000000'}
# ZETA passes the check, and members have ten days' notice of the reserve's growth.
- at: 2025-04-08 13:01
  expect:
    ZETA: {status: active, penalty_due: '0'}
    exchange: {reserve_fund: '0'}
