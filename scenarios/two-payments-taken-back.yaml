# Each payment met a call of its own. When both go back, one call is open, and it asks for all that is lacking.
title: Two payments taken back, the older first
start: 2025-04-07
contract_types:
  USDKZT: {tick: '0.01', tick_value: '10', guarantee: '1000000', maintenance_pct: '75'}
series:
  F: {type: USDKZT, execution_date: 2025-06-16, price: '500', price_limit: '10'}
members:
  ALFA: {margin: '30000000'}
  ZETA: {margin: '1000000'}
steps:
- {at: 2025-04-07 11:00, trade: {id: T1, series: F, buyer: ZETA, seller: ALFA, quantity: 100, price: '500'}}
- {at: 2025-04-08 09:30, deposit: {id: P1, member: ZETA, amount: '1000000'}}
- {at: 2025-04-08 11:00, trade: {id: T2, series: F, buyer: ZETA, seller: ALFA, quantity: 100, price: '500'}}
- {at: 2025-04-09 09:30, deposit: {id: P2, member: ZETA, amount: '2000000'}}
- {at: 2025-04-09 16:00, expect: {ZETA: {margin: '4000000', top_up: '0'}}}
- {at: 2025-04-09 16:30, reverse_deposit: {id: P1}}
- {at: 2025-04-09 16:30, expect: {ZETA: {margin: '3000000', top_up: '1000000'}}}
- {at: 2025-04-09 16:30, reverse_deposit: {id: P2}}
- {at: 2025-04-09 16:30, expect: {ZETA: {margin: '1000000', top_up: '3000000'}}}
