# The dollar's limit is 10: it takes a move of over 5 in five days, or over 7 in three.
title: The three tests of a volatile market
start: 2025-04-07
contract_types:
  USDKZT: {tick: '0.01', tick_value: '10', guarantee: '2000000', maintenance_pct: '75', underlying: currency}
  INKASE: {tick: '0.1', tick_value: '5', guarantee: '1000000', maintenance_pct: '80', underlying: index}
series:
  USD3: {type: USDKZT, execution_date: 2025-06-16, price: '500.00', price_limit: '10'}
  USD6: {type: USDKZT, execution_date: 2025-09-15, price: '500.00', price_limit: '10'}
  IND3: {type: INKASE, execution_date: 2025-06-16, price: '1000.0', price_limit: '400'}
  IND6: {type: INKASE, execution_date: 2025-09-15, price: '1000.0', price_limit: '400'}
members:
  ALFA: {margin: '900000000.00'}
  BETA: {margin: '900000000.00'}
market_makers:
- {member: ALFA, series: USD3}
- {member: ALFA, series: USD6}
- {member: ALFA, series: IND3}
steps:
- at: 2025-04-07 11:00
  trade: {series: USD3, buyer: ALFA, seller: BETA, quantity: 1, price: '505.00'}
- at: 2025-04-07 11:00
  trade: {series: USD6, buyer: ALFA, seller: BETA, quantity: 1, price: '493.00'}
- at: 2025-04-07 11:00
  trade: {series: IND3, buyer: ALFA, seller: BETA, quantity: 999, price: '1000.0'}
- at: 2025-04-07 16:00
  expect:
    ALFA: {tests_met.USD3: none, tests_met.USD6: long_move, tests_met.IND3: none}
- at: 2025-04-07 16:10
  apply_volatile: {member: BETA, series: USD3}
  refused: true
- at: 2025-04-07 16:10
  apply_volatile: {member: ALFA, series: USD3}
- at: 2025-04-07 16:20
  decide_volatile: {member: ALFA, series: USD3}
  refused: true
- at: 2025-04-07 16:20
  decide_volatile: {member: ALFA, series: USD3, grant: false}
- at: 2025-04-08 11:00
  trade: {series: USD3, buyer: ALFA, seller: BETA, quantity: 1, price: '505.01'}
- at: 2025-04-08 11:00
  trade: {series: USD6, buyer: ALFA, seller: BETA, quantity: 1, price: '492.99'}
- at: 2025-04-08 11:00
  trade: {series: IND3, buyer: BETA, seller: ALFA, quantity: 1, price: '1000.0'}
- at: 2025-04-08 16:00
  expect:
    ALFA: {tests_met.USD3: long_move, tests_met.USD6: long_move short_move, tests_met.IND3: volume}
    USD3: {market_state: normal}
- at: 2025-04-08 16:10
  apply_volatile: {member: ALFA, series: USD3}
- at: 2025-04-08 16:20
  decide_volatile: {member: ALFA, series: USD3, grant: false}
  refused: true
- at: 2025-04-08 16:20
  decide_volatile: {member: ALFA, series: USD3}
- at: 2025-04-09 16:00
  expect:
    ALFA: {tests_met.USD6: long_move short_move}
    USD3: {market_state: volatile}
    USD6: {market_state: normal}
# The first day leaves the three-day window, and then the five-day one.
- at: 2025-04-10 16:00
  expect:
    ALFA: {tests_met.USD6: long_move}
- at: 2025-04-11 16:00
  expect:
    ALFA: {tests_met.USD3: long_move, tests_met.IND3: volume}
- at: 2025-04-14 16:00
  expect:
    ALFA: {tests_met.USD3: none, tests_met.USD6: none, tests_met.IND3: none}
    USD3: {market_state: volatile}
- at: 2025-04-14 16:10
  declare_market: {series: USD3, state: normal}
- at: 2025-04-14 16:20
  expect:
    USD3: {market_state: normal}
