# A missed demand stays payable. Compensation returned late costs 0.15% a day, and money pays the obligation first.
title: Late payment
start: 2025-04-07
members:
  ALFA: {}
  BETA: {}
securities:
  KZTO: {price: '812.37'}
steps:
- at: 2025-04-07 11:00
  repo_direct: {id: MISSED, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_direct: {id: UNRETURNED, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_settle: {repo: MISSED}
- at: 2025-04-07 11:00
  repo_settle: {repo: UNRETURNED}
- at: 2025-04-10 09:30
  security_price: {security: KZTO, price: '760.00'}
- at: 2025-04-10 10:00
  repo_demand_compensation: {repo: MISSED, by: BETA}
- at: 2025-04-10 10:00
  repo_demand_compensation: {repo: MISSED, by: BETA}
  refused: true
- at: 2025-04-10 10:00
  repo_pay_compensation: {repo: MISSED}
- at: 2025-04-10 10:00
  repo_demand_compensation: {repo: UNRETURNED, by: BETA}
- at: 2025-04-10 10:00
  repo_demand_compensation: {repo: UNRETURNED, by: BETA}
  refused: true
- at: 2025-04-10 10:00
  repo_pay_compensation: {repo: UNRETURNED}
- at: 2025-04-15 09:30
  security_price: {security: KZTO, price: '870.00'}
- at: 2025-04-15 10:00
  repo_demand_compensation: {repo: MISSED, by: ALFA}
- at: 2025-04-17 10:00
  expect:
    MISSED: {compensation_due: '13200000.00'}
- at: 2025-04-17 11:00
  repo_pay_compensation: {repo: MISSED}
- at: 2025-04-17 11:05
  expect:
    MISSED: {compensation_held: '6915600.00', claims_due: '18853.20'}
- at: 2025-04-21 11:00
  repo_ready: {repo: UNRETURNED, by: ALFA}
- at: 2025-04-21 11:00
  repo_ready: {repo: UNRETURNED, by: BETA}
- at: 2025-04-21 14:00
  repo_settle: {repo: UNRETURNED, compensation_unpaid: true}
- at: 2025-04-21 14:05
  expect:
    UNRETURNED: {state: closed, claims_due: '6312921.93'}
- at: 2025-04-23 11:00
  repo_pay_claim: {repo: UNRETURNED, amount: '6000000'}
- at: 2025-04-27 11:00
  repo_pay_claim: {repo: UNRETURNED, amount: '9000000'}
  refused: true
- at: 2025-04-27 11:00
  repo_pay_claim: {repo: UNRETURNED, amount: '313021.93'}
- at: 2025-04-30 11:00
  expect:
    UNRETURNED: {late_charges: '20816.30', claims_due: '20716.30'}
