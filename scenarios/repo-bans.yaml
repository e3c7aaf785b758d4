# Bans stop new direct deals only. Delisting stops extensions, and a redemption stops any term that holds it.
title: Bans, delisting, redemptions and sanctions
start: 2025-04-07
members:
  ALFA: {}
  BETA: {}
securities:
  KZTO: {price: '812.37', issuer: Oil}
  BOND: {price: '812.37', issuer: Oil}
  SHORT: {price: '812.37', redemptions: [2025-04-21]}
  CLUB: {price: '812.37', members: [ALFA]}
repo_instruments:
  R_007: {term: 7, securities: [KZTO], haircut_pct: '30'}
steps:
- at: 2025-04-07 11:00
  repo_direct: {id: RUNS, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_direct: {id: BROKEN, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-07 11:00
  repo_settle: {repo: RUNS}
- at: 2025-04-07 11:00
  repo_settle: {repo: BROKEN}
- at: 2025-04-07 11:30
  repo_direct: {id: NO, seller: ALFA, buyer: BETA, security: SHORT, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-19, risk_level_pct: '5'}
  refused: true
- at: 2025-04-07 11:30
  repo_direct: {id: NO, seller: ALFA, buyer: BETA, security: CLUB, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
  refused: true
- at: 2025-04-07 11:30
  repo_direct: {id: NO, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2026-04-08, risk_level_pct: '5'}
  refused: true
- at: 2025-04-07 11:30
  repo_direct: {id: BRIEF, seller: ALFA, buyer: BETA, security: SHORT, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-18, risk_level_pct: '5'}
- at: 2025-04-07 11:30
  repo_settle: {repo: BRIEF}
- at: 2025-04-07 11:30
  repo_change_date: {repo: BRIEF, closing_date: 2025-04-22}
  refused: true
- at: 2025-04-08 10:00
  security_ban: {security: KZTO, ground: no_valuation}
  refused: true
- at: 2025-04-08 10:00
  security_ban: {security: BOND, ground: coupon}
- at: 2025-04-08 11:00
  repo_direct: {id: NO, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
  refused: true
- at: 2025-04-08 11:00
  repo_order: {id: B1, member: ALFA, instrument: R_007, side: borrow, amount: '1000000', rate: '15', security: KZTO}
- at: 2025-04-08 11:00
  repo_change_date: {repo: RUNS, closing_date: 2025-04-26}
- at: 2025-04-08 11:05
  expect:
    RUNS: {state: open, closing_date: 2025-04-28, closing_amount: '98248607.14'}
- at: 2025-04-09 10:00
  security_lift_ban: {security: KZTO}
  refused: true
- at: 2025-04-09 10:00
  security_lift_ban: {security: KZTO, coupon_paid_on: 2025-04-09}
- at: 2025-04-09 11:00
  repo_direct: {id: AGAIN, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
- at: 2025-04-10 10:00
  security_delist: {security: KZTO}
- at: 2025-04-10 11:00
  repo_direct: {id: NO, seller: ALFA, buyer: BETA, security: KZTO, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-21, risk_level_pct: '5'}
  refused: true
- at: 2025-04-10 11:00
  repo_change_date: {repo: RUNS, closing_date: 2025-04-30}
  refused: true
- at: 2025-04-10 11:00
  repo_change_date: {repo: RUNS, closing_date: 2025-04-25}
- at: 2025-04-21 11:00
  repo_ready: {repo: BROKEN, by: ALFA}
- at: 2025-04-22 10:00
  repo_sanction: {repo: RUNS, member: ALFA, kind: expelled_for_repeat}
  refused: true
- at: 2025-04-22 10:00
  repo_sanction: {repo: RUNS, member: ALFA, kind: fine}
- at: 2025-04-22 10:00
  repo_sanction: {repo: BROKEN, member: ALFA, kind: expelled_for_break}
  refused: true
- at: 2025-04-22 11:00
  repo_direct: {id: LAST, seller: ALFA, buyer: BETA, security: BOND, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-29, risk_level_pct: '5'}
- at: 2025-04-22 12:00
  repo_sanction: {repo: BROKEN, member: BETA, kind: expelled_for_break}
- at: 2025-04-22 13:00
  repo_direct: {id: NO, seller: ALFA, buyer: BETA, security: BOND, quantity: 150000, coverage_pct: '-20',
    closing_price: '653.65', closing_date: 2025-04-29, risk_level_pct: '5'}
  refused: true
- at: 2025-04-22 13:05
  expect:
    RUNS: {state: open, closing_amount: '98208385.71'}
    ALFA: {repo_invoiced: '3932000.00'}
