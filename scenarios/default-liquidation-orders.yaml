# YOTA and ZETA are liquidated on opposite sides, so only their net position goes to the other members.
title: Liquidation orders, their fills, and the transfer of the rest
start: 2025-04-07
contract_types:
  FX: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75'}
series:
  FX1: {type: FX, execution_date: 2025-06-16, price: '500.00', price_limit: '5'}
members:
  ALFA: {margin: '9000000'}
  BETA: {margin: '9000000'}
  YOTA: {margin: '100000'}
  ZETA: {margin: '100000', clients: [C1]}
steps:
- at: 2025-04-07 11:00
  trade: {series: FX1, buyer: ALFA, seller: ZETA/C1, quantity: 70, price: '500.00'}
- at: 2025-04-07 11:00
  trade: {series: FX1, buyer: BETA, seller: ZETA, quantity: 30, price: '500.00'}
- at: 2025-04-07 11:00
  trade: {series: FX1, buyer: YOTA, seller: ZETA, quantity: 20, price: '500.00'}
- at: 2025-04-08 11:00
  order: {id: A, member: ALFA, series: FX1, side: sell, quantity: 50, price: '501.00'}
- at: 2025-04-08 11:00
  order: {id: B, member: BETA, series: FX1, side: sell, quantity: 70, price: '502.00'}
- at: 2025-04-08 11:00
  order: {id: C, member: BETA, series: FX1, side: sell, quantity: 10, price: '504.00'}
# Withdrawn at noon, so it does not price YOTA's order.
- at: 2025-04-08 11:00
  order: {id: Z, member: ZETA, series: FX1, side: buy, quantity: 100, price: '496.00'}
- at: 2025-04-08 12:01
  expect:
    YOTA: {status: liquidating, liquidation_quantity.FX1: -20, liquidation_price.FX1: '500.00'}
    ZETA: {status: liquidating, liquidation_quantity.FX1: 120, liquidation_price.FX1: '502.00', top_up: '0'}
    ZETA/C1: {position.FX1: 0}
- at: 2025-04-08 12:05
  trade: {series: FX1, buyer: ZETA/C1, seller: ALFA, quantity: 1, price: '501.00'}
  refused: true
- at: 2025-04-08 12:05
  trade: {series: FX1, buyer: ZETA, seller: ALFA, quantity: 50, price: '501.00'}
- at: 2025-04-08 12:59
  split_liquidation_order: {member: ZETA, series: FX1, quantities: [40, 30], prices: ['503.00', '505.00']}
  refused: true
- at: 2025-04-08 13:00
  split_liquidation_order: {member: ZETA, series: FX1, quantities: [40, 30], prices: ['503.00', '505.01']}
  refused: true
- at: 2025-04-08 13:00
  split_liquidation_order: {member: ZETA, series: FX1, quantities: [40, 30], prices: ['503.00', '505.00']}
- at: 2025-04-08 13:10
  trade: {series: FX1, buyer: ZETA, seller: BETA, quantity: 3, price: '501.00'}
- at: 2025-04-08 13:10
  expect:
    ZETA: {liquidation_quantity.FX1: 67, liquidation_price.FX1: '503.00'}
# ZETA's -67 and YOTA's 20 net to -47, which closes ALFA's 20 and BETA's 27.
- at: 2025-04-08 16:00
  expect:
    ALFA: {position.FX1: 0}
    BETA: {position.FX1: 0}
    YOTA: {status: defaulted, position.FX1: 0, margin: '116666.67', claims: '3333.33'}
    ZETA: {status: defaulted, position.FX1: 0, margin: '0', debt: '20000', liquidation_quantity.FX1: 0}
- at: 2025-04-09 09:30
  expect:
    ALFA: {guarantee.FX: '2000000', claims: '0'}
    ZETA: {guarantee.FX: '1980000', debt: '0', owed_to_funds: '0'}
