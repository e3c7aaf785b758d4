# No series is left, so no session runs on the liquidation day. The default goes on all the same.
title: A series is ended early, and its final price ruins a member
start: 2025-04-07
reserve_fund: '40000000'
contract_types:
  FX: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75'}
series:
  FX1: {type: FX, execution_date: 2025-06-16, price: '500.00', price_limit: '5'}
members:
  ALFA: {margin: '9000000'}
  ZETA: {margin: '1000000'}
steps:
- at: 2025-04-07 11:00
  trade: {series: FX1, buyer: ALFA, seller: ZETA, quantity: 100, price: '500.00'}
- at: 2025-04-07 14:00
  suspend_trading: {}
- at: 2025-04-07 14:00
  expect:
    FX1: {suspended: true}
- at: 2025-04-07 16:00
  end_series: {series: FX1, day: 2025-04-07}
  refused: true
- at: 2025-04-07 16:00
  end_series: {series: FX1, day: 2025-04-08}
- at: 2025-04-08 15:00
  final_price: {series: FX1, price: '560.00'}
- at: 2025-04-09 16:00
  expect:
    ZETA: {status: defaulted, debt: '5000000', position.FX1: 0}
- at: 2025-04-10 09:30
  expect:
    ALFA: {margin: '15000000', claims: '0', guarantee.FX: '0'}
    ZETA: {debt: '0', owed_to_funds: '3000000'}
    exchange: {reserve_fund: '39000000'}
- at: 2025-04-10 12:00
  expel_defaulter: {member: ZETA}
# An expelled firm still owes the funds, but has no contribution to refill.
- at: 2025-04-11 12:00
  deposit: {member: ZETA, amount: '3500000'}
- at: 2025-04-11 12:00
  expect:
    ALFA: {guarantee.FX: '2000000'}
    ZETA: {status: expelled, owed_to_funds: '0', margin: '500000', guarantee.FX: '0'}
    exchange: {reserve_fund: '40000000'}
