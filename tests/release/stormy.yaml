title: A release's market in which much went wrong
# Penalties paid, unpaid and invoiced monthly, force majeure, coupons, late compensation and broken deals.
start: 2025-04-21
reserve_fund: '4000000'
contract_types:
  USDKZT: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75'}
series:
  F: {type: USDKZT, execution_date: 2025-06-16, price: '500.00', price_limit: '10'}
members:
  ALFA: {margin: '9000000'}
  BETA: {margin: '9000000'}
  GAMA: {margin: '400000'}
  ZETA: {margin: '2000000'}
securities: {BOND: {price: '1000'}}
steps:
- {at: 2025-04-21 11:00, trade: {series: F, buyer: ALFA, seller: ZETA, quantity: 100, price: '500.00'}}
- {at: 2025-04-21 11:00, trade: {series: F, buyer: ALFA, seller: GAMA, quantity: 10, price: '500.00'}}
- {at: 2025-04-21 11:10, repo_direct: {id: BROKEN, seller: ALFA, buyer: BETA, security: BOND, quantity: 1000, coverage_pct: '0', closing_price: '1008', closing_date: 2025-04-29, risk_level_pct: '5'}}
- {at: 2025-04-21 11:10, repo_direct: {id: CLOSED, seller: ALFA, buyer: BETA, security: BOND, quantity: 1000, coverage_pct: '0', closing_price: '1009', closing_date: 2025-04-30, risk_level_pct: '5'}}
- {at: 2025-04-21 11:10, repo_direct: {id: FAILED, seller: ALFA, buyer: BETA, security: BOND, quantity: 500, coverage_pct: '0', closing_price: '1009', closing_date: 2025-04-30, risk_level_pct: '5'}}
- {at: 2025-04-21 11:15, repo_settle: {repo: BROKEN}}
- {at: 2025-04-21 11:15, repo_settle: {repo: CLOSED}}
- {at: 2025-04-21 11:15, repo_fail: {repo: FAILED, guilty: BETA}}
- {at: 2025-04-22 11:00, theoretical_price: {series: F, price: '555.00'}}
- {at: 2025-04-22 11:10, corporate_action: {security: BOND, kind: income, per_security: '5', day: 2025-04-22}}
- {at: 2025-04-22 11:15, corporate_action: {security: BOND, kind: principal, per_security: '10', day: 2025-04-24}}
- {at: 2025-04-23 08:00, force_majeure: {since: 2025-04-23 07:00, until: 2025-04-23 07:30}}
- {at: 2025-04-23 10:00, security_price: {security: BOND, price: '900'}}
- {at: 2025-04-23 10:05, repo_demand_compensation: {repo: CLOSED, by: BETA}}
- {at: 2025-04-23 11:00, repo_pay_compensation: {repo: CLOSED}}
- {at: 2025-04-23 11:00, deposit: {member: GAMA, amount: '350000'}}
- {at: 2025-04-24 11:00, pay_penalties: {member: GAMA}}
- {at: 2025-04-25 10:00, security_price: {security: BOND, price: '1000'}}
- {at: 2025-04-25 10:05, repo_demand_compensation: {repo: CLOSED, by: ALFA}}
- {at: 2025-04-28 11:00, repo_pay_compensation: {repo: CLOSED}}
- {at: 2025-04-28 11:30, late_deposit: {member: ZETA, amount: '300000', arrived: 2025-04-25 09:00}}
- {at: 2025-04-29 10:00, security_price: {security: BOND, price: '970'}}
- {at: 2025-04-29 11:00, repo_ready: {repo: BROKEN, by: BETA}}
- {at: 2025-04-30 11:00, repo_ready: {repo: CLOSED, by: BETA}}
- {at: 2025-04-30 11:00, repo_ready: {repo: CLOSED, by: ALFA}}
- {at: 2025-04-30 11:05, repo_settle: {repo: CLOSED}}
- {at: 2025-05-02 11:00, corporate_action: {security: BOND, kind: principal, per_security: '2', day: 2025-04-29}}
- {at: 2025-05-02 12:00, force_majeure: {since: 2025-05-02 10:00, until: 2025-05-02 11:00}}
- {at: 2025-05-05 11:00, deposit: {member: ALFA, amount: '100000', guarantee: USDKZT}}
- {at: 2025-05-08 09:20, deposit: {member: GAMA, amount: '400000', guarantee: USDKZT}}
- {at: 2025-05-08 09:30, late_deposit: {member: ZETA, amount: '900000', arrived: 2025-05-06 12:00}}
- {at: 2025-05-08 09:40, expect: {ZETA: {status: defaulted}, BROKEN: {state: closing_failed}, CLOSED: {state: closed}}}
