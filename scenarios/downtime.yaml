title: "Work that downtime held back runs when it ends, and gives members time to pay"
start: 2025-04-07
contract_types:
  USDKZT: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75'}
series:
  F: {type: USDKZT, execution_date: 2025-06-16, price: '500.00', price_limit: '10'}
members:
  ALFA: {margin: '9000000'}
  ZETA: {margin: '1000000'}
steps:
- {at: 2025-04-07 14:00, late_trade: {series: F, buyer: ALFA, seller: ZETA, quantity: 100, price: '500.00', traded_at: 2025-04-07 11:00}}
- {at: 2025-04-07 15:00, downtime: {until: 2025-04-07 17:00}}
- {at: 2025-04-07 16:59, expect: {exchange: {last_cleared: null}, ZETA: {top_up: '0'}}}
- {at: 2025-04-07 17:00, expect: {exchange: {last_cleared: 2025-04-07}, ZETA: {top_up: '1000000'}}}
- {at: 2025-04-08 09:30, downtime: {until: 2025-04-08 12:30}}
- {at: 2025-04-08 12:40, expect: {ZETA: {status: active}}}
- {at: 2025-04-08 12:45, deposit: {member: ZETA, amount: '1000000'}}
- {at: 2025-04-08 16:00, expect: {ZETA: {status: active, top_up: '0'}, exchange: {differences: 0, reckoned: true, deadlines_on_days_off: 0}}}
