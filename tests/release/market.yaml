title: The market in a release's pinned backup
# It stops with something of every kind open: a default, calls, penalties, repos and a claim.
start: 2025-04-07
reserve_fund: '4000000'
contract_types:
  USDKZT: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75'}
series:
  F: {type: USDKZT, execution_date: 2025-06-16, price: '500.00', price_limit: '10'}
members:
  ALFA: {margin: '9000000', clients: [C1]}
  BETA: {margin: '9000000'}
  GAMA: {margin: '2000000'}
  ZETA: {margin: '2000000'}
securities: {BOND: {price: '1000'}, NOTE: {price: '500'}}
repo_instruments: {R7: {term: 7, securities: [NOTE], haircut_pct: '10'}}
steps:
- {at: 2025-04-07 11:00, trade: {series: F, buyer: ALFA/C1, seller: ZETA, quantity: 100, price: '500.00'}}
- {at: 2025-04-07 11:10, repo_direct: {id: R, seller: ALFA, buyer: BETA, security: BOND, quantity: 1000, coverage_pct: '0', closing_price: '1030', closing_date: 2025-05-07, risk_level_pct: '5'}}
- {at: 2025-04-07 11:15, repo_settle: {repo: R}}
- {at: 2025-04-08 11:00, theoretical_price: {series: F, price: '555.00'}}
- {at: 2025-04-08 11:10, corporate_action: {security: BOND, kind: income, per_security: '5', day: 2025-04-10}}
- {at: 2025-04-08 11:15, corporate_action: {security: BOND, kind: principal, per_security: '10', day: 2025-04-11}}
- {at: 2025-04-14 10:00, security_price: {security: BOND, price: '900'}}
- {at: 2025-04-14 10:05, repo_demand_compensation: {repo: R, by: BETA}}
- {at: 2025-04-14 11:00, repo_pay_compensation: {repo: R}}
- {at: 2025-04-14 11:30, deposit: {member: ZETA, amount: '300000'}}
- {at: 2025-04-15 11:00, repo_order: {id: L, member: BETA, instrument: R7, side: lend, amount: '900000', rate: '15'}}
- {at: 2025-04-15 11:01, repo_order: {id: B, member: GAMA, instrument: R7, side: borrow, amount: '900000', rate: '15', security: NOTE}}
- {at: 2025-04-15 11:05, repo_settle: {repo: B+L}}
- {at: 2025-04-16 16:30, withdraw: {member: ALFA, amount: '1000000'}}
- {at: 2025-04-17 11:00, deposit: {member: ALFA, amount: '400000', guarantee: USDKZT}}
- {at: 2025-04-17 11:00, deposit: {member: BETA, amount: '100000', guarantee: USDKZT}}
- {at: 2025-04-17 11:30, trade: {series: F, buyer: GAMA, seller: BETA, quantity: 100, price: '555.00'}}
- {at: 2025-04-18 11:00, theoretical_price: {series: F, price: '548.00'}}
- at: 2025-04-18 17:00
  expect:
    ZETA: {status: defaulted, owed_to_funds: '1200000'}
    GAMA: {top_up: '700000', guarantee_due: '400000'}
    BETA: {guarantee_due: '300000'}
    R: {state: open, claims_due: 5000}
