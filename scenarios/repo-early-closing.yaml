# Each ground for an early closing. Two working days are the most: the deal closes once both sides are ready.
title: Early closing on every ground
start: 2025-04-07
members:
  ALFA: {}
  BETA: {}
securities:
  KZTO: {price: '812.37'}
  QUIET: {price: '812.37'}
steps:
- at: 2025-04-07 11:00
  repo_direct: {id: MERGER, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_direct: {id: ACTION, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_direct: {id: BUYER, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_direct: {id: TARDY, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_settle: {repo: MERGER}
- at: 2025-04-07 11:00
  repo_settle: {repo: ACTION}
- at: 2025-04-07 11:00
  repo_settle: {repo: BUYER}
- at: 2025-04-07 11:00
  repo_settle: {repo: TARDY}
- at: 2025-04-07 11:00
  repo_direct: {id: UNVALUED, seller: ALFA, buyer: BETA, security: QUIET, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-05-12, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_settle: {repo: UNVALUED}
- at: 2025-04-08 11:00
  repo_demand_early_close: {repo: MERGER, by: ALFA, ground: reorganisation, as_given: false}
  refused: true
- at: 2025-04-08 11:30
  corporate_action: {security: KZTO, kind: reorganisation}
- at: 2025-04-08 14:00
  repo_demand_early_close: {repo: MERGER, by: ALFA, ground: reorganisation, as_given: false}
- at: 2025-04-08 14:05
  expect:
    MERGER: {closing_date: 2025-04-10, closing_amount: '97605064.29'}
- at: 2025-04-09 11:00
  repo_ready: {repo: MERGER, by: ALFA}
- at: 2025-04-09 11:00
  repo_ready: {repo: MERGER, by: BETA}
- at: 2025-04-09 11:00
  repo_settle: {repo: MERGER}
- at: 2025-04-09 12:00
  repo_demand_early_close: {repo: ACTION, by: BETA, ground: corporate_action}
- at: 2025-04-11 09:30
  security_price: {security: KZTO, price: '870.00'}
- at: 2025-04-11 10:00
  repo_demand_compensation: {repo: BUYER, by: ALFA}
- at: 2025-04-11 10:00
  repo_demand_compensation: {repo: TARDY, by: ALFA}
- at: 2025-04-11 11:00
  repo_ready: {repo: ACTION, by: ALFA}
- at: 2025-04-11 17:00
  repo_demand_early_close: {repo: BUYER, by: ALFA, ground: missed_compensation}
  refused: true
- at: 2025-04-11 17:05
  expect:
    MERGER: {state: closed, closing_date: 2025-04-09, final_payment: '97564842.86'}
    ACTION: {state: closing_failed, penalty: '33229901.82'}
- at: 2025-04-14 12:00
  repo_demand_early_close: {repo: BUYER, by: BETA, ground: missed_compensation}
  refused: true
- at: 2025-04-14 12:30
  repo_demand_early_close: {repo: BUYER, by: ALFA, ground: missed_compensation}
- at: 2025-04-14 12:31
  repo_demand_early_close: {repo: TARDY, by: ALFA, ground: missed_compensation}
  refused: true
- at: 2025-04-14 13:00
  repo_ready: {repo: BUYER, by: ALFA}
- at: 2025-04-14 13:00
  repo_ready: {repo: BUYER, by: BETA}
- at: 2025-04-14 13:00
  repo_settle: {repo: BUYER}
- at: 2025-04-18 11:00
  repo_demand_early_close: {repo: UNVALUED, by: BETA, ground: no_valuation}
  refused: true
- at: 2025-04-21 11:00
  repo_demand_early_close: {repo: UNVALUED, by: BETA, ground: no_valuation}
- at: 2025-04-23 11:00
  repo_ready: {repo: UNVALUED, by: ALFA}
- at: 2025-04-23 11:00
  repo_ready: {repo: UNVALUED, by: BETA}
- at: 2025-04-23 11:00
  repo_settle: {repo: UNVALUED}
- at: 2025-04-23 11:05
  expect:
    BUYER: {state: closed, final_payment: '97672471.81'}
    UNVALUED: {state: closed, closing_amount: '97741817.14'}
