# Offsetting own and client positions need no initial margin, but still hold the last tiyn (CR 20.4).
title: The whole balance, a weekend and a credit from currency trading
start: 2025-04-11
contract_types:
  USDKZT: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75'}
series:
  F_USDKZT2506: {type: USDKZT, execution_date: 2025-06-16, price: '500.00', price_limit: '10'}
members:
  ALFA: {margin: '1000000', clients: [C1]}
  BETA: {margin: '1000000'}
steps:
- at: 2025-04-11 11:00
  trade: {series: F_USDKZT2506, buyer: ALFA, seller: ALFA/C1, quantity: 5, price: '500.00'}
- at: 2025-04-11 12:00
  credit: {member: BETA, amount: '0.50', source: eur, traded_on: 2025-04-10}
- at: 2025-04-11 18:00
  withdraw: {member: ALFA, amount: '1000000'}
  refused: true
- at: 2025-04-11 18:00
  withdraw: {member: ALFA, amount: '999999.99'}
- at: 2025-04-11 18:00
  withdraw: {member: BETA, amount: '1', guarantee: USDKZT}
  refused: true
- at: 2025-04-11 18:00
  withdraw: {member: BETA, amount: '1000000.50', to: rub}
- at: 2025-04-12 17:00
  expect:
    ALFA: {margin: '1000000.00', excess: '0.01', transfers_accepted: '999999.99'}
- at: 2025-04-14 09:01
  expect:
    ALFA: {margin: '0.01', transfers_accepted: '0'}
    BETA: {margin: '0', guarantee.USDKZT: '2000000.00'}
