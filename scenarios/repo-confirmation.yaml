# ALFA's client has a custodian, who confirms in ALFA's place. A fee of 0.001% shows who pays for a failure.
title: The Confirmation System
start: 2025-04-07
settings:
- {key: repo.fee_pct, value: '0.001'}
members:
  ALFA: {clients: [C1]}
  BETA: {}
securities:
  KZTO: {price: '812.37'}
depository_accounts:
  ALFA/C1: {controlled: true}
steps:
- at: 2025-04-07 11:00
  repo_direct: {id: GOOD, seller: ALFA/C1, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_direct: {id: REFUSED, seller: ALFA/C1, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_direct: {id: SILENT, seller: ALFA/C1, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_direct: {id: UNREADY, seller: ALFA/C1, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_direct: {id: ANNULLED, seller: ALFA/C1, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_direct: {id: NOBODY, seller: ALFA/C1, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:10
  repo_settle: {repo: GOOD}
  refused: true
- at: 2025-04-07 11:10
  repo_confirm: {repo: GOOD, by: BETA, matter: opening}
  refused: true
- at: 2025-04-07 12:00
  repo_confirm: {repo: GOOD, by: ALFA, matter: opening}
- at: 2025-04-07 12:00
  repo_settle: {repo: GOOD}
- at: 2025-04-07 12:00
  repo_confirm: {repo: UNREADY, by: ALFA, matter: opening}
- at: 2025-04-07 12:00
  repo_settle: {repo: UNREADY}
- at: 2025-04-07 12:00
  repo_confirm: {repo: ANNULLED, by: ALFA, matter: opening}
- at: 2025-04-07 12:00
  repo_settle: {repo: ANNULLED}
- at: 2025-04-07 12:00
  repo_confirm: {repo: NOBODY, by: ALFA, matter: opening}
- at: 2025-04-07 12:00
  repo_settle: {repo: NOBODY}
- at: 2025-04-07 12:00
  repo_confirm: {repo: REFUSED, by: ALFA, matter: opening, agree: false}
- at: 2025-04-07 16:01
  repo_confirm: {repo: SILENT, by: ALFA, matter: opening}
  refused: true
- at: 2025-04-07 16:05
  expect:
    GOOD: {state: open}
    REFUSED: {state: opening_failed, penalty: '97484.40'}
    SILENT: {state: opening_failed, penalty: '97484.40'}
    ALFA: {repo_invoiced: '3899.36'}
    BETA: {repo_invoiced: 0}
- at: 2025-04-08 10:00
  repo_annul: {repo: ANNULLED}
- at: 2025-04-08 10:00
  repo_change_date: {repo: GOOD, closing_date: 2025-04-18}
- at: 2025-04-08 10:05
  expect:
    ANNULLED: {state: open}
    GOOD: {closing_date: 2025-04-21}
- at: 2025-04-08 11:00
  repo_confirm: {repo: ANNULLED, by: ALFA, matter: amendment}
- at: 2025-04-08 11:00
  repo_confirm: {repo: GOOD, by: ALFA, matter: amendment}
- at: 2025-04-08 11:05
  expect:
    ANNULLED: {state: annulled}
    GOOD: {closing_date: 2025-04-18, closing_amount: '97926835.71'}
- at: 2025-04-10 09:30
  security_price: {security: KZTO, price: '760.00'}
- at: 2025-04-10 10:00
  repo_demand_compensation: {repo: GOOD, by: BETA}
- at: 2025-04-10 11:00
  repo_pay_compensation: {repo: GOOD}
- at: 2025-04-10 11:05
  expect:
    GOOD: {compensation_due: '6284400.00', compensation_held: 0}
- at: 2025-04-10 12:00
  repo_confirm: {repo: GOOD, by: ALFA, matter: compensation}
- at: 2025-04-10 12:05
  expect:
    GOOD: {compensation_due: 0, compensation_held: '-6284400.00', deficit_pct: 0}
- at: 2025-04-18 11:00
  repo_ready: {repo: GOOD, by: ALFA}
  refused: true
- at: 2025-04-18 11:00
  repo_ready: {repo: GOOD, by: BETA}
- at: 2025-04-18 11:00
  repo_settle: {repo: GOOD}
  refused: true
- at: 2025-04-18 16:00
  repo_confirm: {repo: GOOD, by: ALFA, matter: closing}
- at: 2025-04-18 16:30
  repo_settle: {repo: GOOD}
- at: 2025-04-21 11:00
  repo_ready: {repo: UNREADY, by: BETA}
- at: 2025-04-21 16:05
  expect:
    GOOD: {state: closed, final_payment: '91621692.49'}
    UNREADY: {state: closing_failed, penalty: '750056.38'}
    NOBODY: {state: closing_failed, penalty: 0, claims_due: 0}
