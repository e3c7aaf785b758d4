# A coupon of 60 on 10 April, a dealer's guards, and each way back from a wrong fact.
title: Guards and corrections in repo
start: 2025-04-09
members:
  ALFA: {}
  BETA: {}
securities:
  GOV30: {nominal: '1000', coupon_pct: '12', coupons_per_year: 2, maturity: 2030-04-10, day_count: 30/360, clean_price: '100'}
repo_instruments:
  R_007: {term: 7, securities: [GOV30], haircut_pct: '5', lowest_rate: '5', highest_rate: '30'}
steps:
- at: 2025-04-09 11:00
  repo_holding: {account: ALFA, security: GOV30, quantity: 1500}
- at: 2025-04-09 11:00
  repo_direct: {id: R1, seller: ALFA, buyer: BETA, security: GOV30, quantity: 1000, coverage_pct: '0', rate: '15',
    closing_date: 2025-04-16, risk_level_pct: '10'}
- at: 2025-04-09 11:00
  repo_limit: {member: BETA, counterparty: ALFA, amount: '1100000'}
- at: 2025-04-09 11:00
  repo_order: {id: B, member: ALFA, instrument: R_007, side: borrow, amount: '400000', rate: '15', security: GOV30}
- at: 2025-04-09 11:00
  repo_order: {id: L, member: BETA, instrument: R_007, side: lend, amount: '400000', rate: '15'}
- at: 2025-04-09 11:10
  repo_fail: {repo: R1, guilty: BETA}
- at: 2025-04-09 11:15
  expect:
    L: {remaining: '400000'}
    R1: {state: opening_failed, claims_due: '1059.67'}
- at: 2025-04-10 11:00
  repo_correct_report: {repo: R1, leg: opening, outcome: settled}
- at: 2025-04-10 11:05
  expect:
    R1: {state: open, claims_due: '60000'}
- at: 2025-04-10 11:10
  bond_terms: {security: GOV30, nominal: '1000', coupon_pct: '10', coupons_per_year: 2, maturity: 2030-04-10, day_count: 30/360}
- at: 2025-04-10 11:10
  correct_issuer_payment: {security: GOV30, day: 2025-04-10, withholding_pct: '10'}
- at: 2025-04-10 11:10
  repo_waive_claim: {repo: R1, amount: '5000'}
- at: 2025-04-10 11:15
  expect:
    R1: {claims_due: '40000'}
- at: 2025-04-10 11:20
  withdraw_issuer_payment: {security: GOV30, day: 2025-04-10}
- at: 2025-04-10 11:25
  expect:
    R1: {claims_due: 0}
