# Each contract type stands alone, and the two share the reserve's cap. A member that is late with its
# guarantee call is insolvent until it pays. The defaulter repays everything, and is reinstated.
title: One defaulter in two funds, from the shock to reinstatement
start: 2025-04-07
reserve_fund: '4000003'
contract_types:
  FX: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75'}
  IX: {tick: '1', tick_value: '100', guarantee: '1000000', maintenance_pct: '75'}
series:
  FX1: {type: FX, execution_date: 2025-04-25, price: '500.00', price_limit: '5'}
  IX1: {type: IX, execution_date: 2025-04-25, price: '5000', price_limit: '50'}
members:
  ALFA: {margin: '20000000'}
  BETA: {margin: '20000000', types: [FX]}
  ZETA: {margin: '3000000'}
steps:
- at: 2025-04-07 11:00
  trade: {series: FX1, buyer: ALFA, seller: ZETA, quantity: 100, price: '500.00'}
- at: 2025-04-07 11:00
  trade: {series: FX1, buyer: BETA, seller: ZETA, quantity: 100, price: '500.00'}
- at: 2025-04-07 11:00
  trade: {series: IX1, buyer: ALFA, seller: ZETA, quantity: 100, price: '5000'}
- at: 2025-04-08 15:00
  theoretical_price: {series: FX1, price: '560.00'}
- at: 2025-04-08 15:00
  theoretical_price: {series: IX1, price: '5400'}
# The debt of 13,000,000 is 9,750,000 in FX and 3,250,000 in IX. After the contributions they lack
# 3,750,000 and 1,250,000, and the reserve pays a quarter of its balance.
- at: 2025-04-10 09:30
  expect:
    ALFA: {margin: '27500000.47', claims: '2499999.53', guarantee.FX: '0', guarantee.IX: '0', position.FX1: 0}
    BETA: {margin: '24500000.28', claims: '1499999.72', guarantee.FX: '0'}
    ZETA: {status: defaulted, debt: '3999999.25', owed_to_funds: '6000000.75', penalty_due: '3000'}
    exchange: {reserve_fund: '3000002.25'}
# Whatever its label, the payment restores the reserve first.
- at: 2025-04-11 11:00
  deposit: {member: ZETA, amount: '2000000.75', guarantee: IX}
- at: 2025-04-11 11:00
  expect:
    ALFA: {guarantee.FX: '400000', guarantee.IX: '200000'}
    BETA: {guarantee.FX: '400000'}
    ZETA: {guarantee.IX: '0', owed_to_funds: '4000000', penalty_due: '9000'}
    exchange: {reserve_fund: '4000003'}
- at: 2025-04-16 09:30
  expect:
    ALFA: {guarantee_due: '2400000'}
    BETA: {guarantee_due: '1600000'}
- at: 2025-04-21 18:00
  deposit: {member: ALFA, amount: '1600000', guarantee: FX}
- at: 2025-04-21 18:00
  deposit: {member: ALFA, amount: '800000', guarantee: IX}
- at: 2025-04-22 10:00
  expect:
    BETA: {status: active}
- at: 2025-04-22 10:01
  expect:
    ALFA: {status: active, guarantee_due: '0', penalty_due: '0'}
    BETA: {status: insolvent, penalty_running: '1600'}
- at: 2025-04-22 11:00
  deposit: {member: BETA, amount: '1600000', guarantee: FX}
- at: 2025-04-22 12:01
  expect:
    BETA: {status: active, guarantee_due: '0', penalty_due: '1600', penalty_running: '0'}
- at: 2025-04-23 10:00
  reinstate: {member: ZETA}
  refused: true
# The contributions are full again, so what is restored goes to margin.
- at: 2025-04-23 11:00
  deposit: {member: ZETA, amount: '20000000'}
- at: 2025-04-23 11:00
  expect:
    ALFA: {margin: '32400000', claims: '0', guarantee.FX: '2000000'}
    BETA: {margin: '27600000', claims: '0'}
    ZETA: {margin: '9000000.75', debt: '0', owed_to_funds: '0', guarantee.FX: '2000000', penalty_due: '128999.99'}
- at: 2025-04-23 12:00
  pay_penalties: {member: ZETA}
# The transferred series have not executed yet.
- at: 2025-04-24 12:00
  reinstate: {member: ZETA}
  refused: true
- at: 2025-04-25 12:00
  reinstate: {member: ZETA}
- at: 2025-04-25 15:00
  final_price: {series: FX1, price: '560.00'}
- at: 2025-04-25 15:00
  final_price: {series: IX1, price: '5400'}
- at: 2025-04-25 17:00
  expect:
    ZETA: {status: defaulted}
- at: 2025-04-28 09:01
  expect:
    ZETA: {status: active, margin: '9000000.75'}
