# ZETA pays an hour late and is solvent again by noon, but never pays the penalty in time.
title: An unpaid penalty brings suspension and liquidation with no test
start: 2025-04-07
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
- at: 2025-04-08 15:00
  theoretical_price: {series: FX1, price: '520.00'}
- at: 2025-04-09 11:00
  deposit: {member: ZETA, amount: '2000000'}
- at: 2025-04-09 12:30
  expect:
    ZETA: {status: active, debt: '0', margin: '1000000', penalty_due: '1000'}
- at: 2025-04-14 18:00
  suspend_for_arrears: {member: ZETA}
  refused: true
- at: 2025-04-15 11:00
  suspend_for_arrears: {member: ZETA}
- at: 2025-04-16 10:00
  expect:
    ZETA: {status: active, suspended: true}
- at: 2025-04-16 10:01
  expect:
    ZETA: {status: liquidating, liquidation_quantity.FX1: 100, liquidation_price.FX1: '520.00'}
- at: 2025-04-17 11:00
  pay_penalties: {member: ZETA}
- at: 2025-04-17 11:00
  expect:
    ALFA: {position.FX1: 0}
    ZETA: {status: defaulted, suspended: false, margin: '1000000', guarantee.FX: '2000000'}
# It used nobody's money and owes nothing.
- at: 2025-04-17 12:00
  expel_defaulter: {member: ZETA}
  refused: true
