# GAMA's account can't take KZTO, so it is passed over; then a substitute is accepted, refused and ignored.
title: Substitution in automatic repo
start: 2025-04-07
settings:
- {key: repo.fee_pct, value: '0.001'}
members:
  ALFA: {}
  BETA: {}
  GAMA: {}
securities:
  KZTO: {price: '812.37'}
  ALTC: {price: '14250'}
  ODD: {price: '100'}
repo_instruments:
  R_007: {term: 7, securities: [KZTO, ALTC], haircut_pct: '30'}
depository_accounts:
  GAMA: {barred: [KZTO]}
steps:
- at: 2025-04-07 09:59
  repo_order: {id: L0, member: BETA, instrument: R_007, side: lend, amount: '1000', rate: '15'}
  refused: true
- at: 2025-04-07 11:00
  repo_order: {id: OWN, member: ALFA, instrument: R_007, side: lend, amount: '10000000', rate: '13'}
- at: 2025-04-07 11:00
  repo_order: {id: L1, member: GAMA, instrument: R_007, side: lend, amount: '20000000', rate: '14'}
- at: 2025-04-07 11:00
  repo_order: {id: L2, member: BETA, instrument: R_007, side: lend, amount: '50000000', rate: '15'}
- at: 2025-04-07 11:05
  repo_order: {id: B1, member: ALFA, instrument: R_007, side: borrow, amount: '10000000', rate: '16', security: KZTO}
- at: 2025-04-07 11:05
  repo_order: {id: B2, member: ALFA, instrument: R_007, side: borrow, amount: '10000000', rate: '16', security: KZTO}
- at: 2025-04-07 11:05
  repo_order: {id: B3, member: ALFA, instrument: R_007, side: borrow, amount: '10000000', rate: '16', security: KZTO}
- at: 2025-04-07 11:05
  repo_order: {id: B4, member: ALFA, instrument: R_007, side: borrow, amount: '10000000', rate: '16', security: ALTC}
- at: 2025-04-07 11:10
  expect:
    OWN: {remaining: 10000000}
    L1: {remaining: 10000000}
    L2: {remaining: 20000000}
    B4+L1: {rate: 14, security: ALTC}
- at: 2025-04-07 12:00
  repo_substitute: {repo: B4+L1, security: KZTO}
  refused: true
- at: 2025-04-07 12:00
  repo_substitute: {repo: B1+L2, security: ODD}
  refused: true
- at: 2025-04-07 12:00
  repo_substitute: {repo: B1+L2, security: ALTC}
- at: 2025-04-07 12:00
  repo_substitute: {repo: B2+L2, security: ALTC, answer: refuse}
- at: 2025-04-07 12:00
  repo_substitute: {repo: B3+L2, security: ALTC, answer: none}
- at: 2025-04-07 13:00
  repo_cancel_order: {id: OWN}
- at: 2025-04-07 14:00
  repo_settle: {repo: B1+L2}
- at: 2025-04-07 14:00
  repo_settle: {repo: B3+L2}
  refused: true
- at: 2025-04-07 14:00
  repo_fail: {repo: B4+L1, guilty: GAMA}
- at: 2025-04-07 16:05
  expect:
    B1+L2: {state: open, blocked: true, security: ALTC, quantity: 1003, opening_amount: '10004925.00', closing_amount: '10033706.29'}
    B2+L2: {state: opening_failed, penalty: 0}
    B3+L2: {state: opening_failed, penalty: 0}
    B4+L1: {state: opening_failed, penalty: '10004.93'}
    OWN: {state: cancelled}
    L2: {state: lapsed}
    ALFA: {repo_invoiced: '400.00'}
    BETA: {repo_invoiced: 0}
- at: 2025-04-08 11:00
  repo_annul: {repo: B1+L2}
  refused: true
- at: 2025-04-08 11:00
  corporate_action: {security: ALTC, kind: income, per_security: '100'}
- at: 2025-04-14 16:05
  expect:
    B1+L2: {state: closing_failed, blocked: false, claims_due: 0}
