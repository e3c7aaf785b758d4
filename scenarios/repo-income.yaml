# Income of 8 April is due by Tuesday 22 April and earns R from the 23rd. Principal counts as compensation.
title: Income and principal
start: 2025-04-07
members:
  ALFA: {}
  BETA: {}
securities:
  KZTO: {price: '812.37'}
steps:
- at: 2025-04-07 11:00
  repo_direct: {id: PASSED, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_direct: {id: LATE, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_settle: {repo: PASSED}
- at: 2025-04-07 11:00
  repo_settle: {repo: LATE}
- at: 2025-04-07 11:00
  repo_direct: {id: KEPT, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5', buyer_keeps_income: true}
- at: 2025-04-07 11:00
  repo_settle: {repo: KEPT}
- at: 2025-04-08 10:00
  corporate_action: {security: KZTO, kind: income, per_security: '20', withholding_pct: '5'}
- at: 2025-04-08 10:05
  expect:
    PASSED: {claims_due: '2850000.00'}
    KEPT: {claims_due: 0}
- at: 2025-04-08 11:00
  corporate_action: {security: KZTO, kind: principal, per_security: '10', day: 2025-04-10}
- at: 2025-04-09 12:00
  expect:
    KEPT: {compensation_held: 0}
- at: 2025-04-10 09:05
  expect:
    KEPT: {compensation_held: '-1500000.00', deficit_pct: '1.5628'}
- at: 2025-04-21 11:00
  repo_ready: {repo: PASSED, by: ALFA}
- at: 2025-04-21 11:00
  repo_ready: {repo: PASSED, by: BETA}
- at: 2025-04-21 11:00
  repo_settle: {repo: PASSED}
- at: 2025-04-21 11:00
  repo_ready: {repo: LATE, by: ALFA}
- at: 2025-04-21 11:00
  repo_ready: {repo: LATE, by: BETA}
- at: 2025-04-21 11:00
  repo_settle: {repo: LATE}
- at: 2025-04-21 11:00
  repo_ready: {repo: KEPT, by: ALFA}
- at: 2025-04-21 11:00
  repo_ready: {repo: KEPT, by: BETA}
- at: 2025-04-21 11:00
  repo_settle: {repo: KEPT}
- at: 2025-04-22 17:00
  repo_pay_claim: {repo: PASSED, amount: '2850000.00'}
- at: 2025-04-25 11:00
  expect:
    KEPT: {final_payment: '96540692.21'}
    PASSED: {claims_due: 0, late_charges: 0}
    LATE: {late_charges: '3527.67'}
