# ALFA quotes exactly on each widest spread, and BETA one tick wider.
title: Market makers' spreads in normal and volatile markets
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
- {member: ALFA, series: IND6}
- {member: BETA, series: USD3}
- {member: BETA, series: USD6}
- {member: BETA, series: IND3}
- {member: BETA, series: IND6}
steps:
- at: 2025-04-07 10:00
  order: {member: ALFA, series: USD3, side: buy, quantity: 100, price: '500.00'}
- at: 2025-04-07 10:00
  order: {member: ALFA, series: USD3, side: sell, quantity: 100, price: '500.50'}
- at: 2025-04-07 10:00
  order: {member: ALFA, series: USD6, side: buy, quantity: 50, price: '500.00'}
- at: 2025-04-07 10:00
  order: {member: ALFA, series: USD6, side: sell, quantity: 50, price: '500.80'}
- at: 2025-04-07 10:00
  order: {member: ALFA, series: IND3, side: buy, quantity: 100, price: '1000.0'}
- at: 2025-04-07 10:00
  order: {member: ALFA, series: IND3, side: sell, quantity: 100, price: '1040.0'}
- at: 2025-04-07 10:00
  order: {member: ALFA, series: IND6, side: buy, quantity: 50, price: '1000.0'}
- at: 2025-04-07 10:00
  order: {member: ALFA, series: IND6, side: sell, quantity: 50, price: '1050.0'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: USD3, side: buy, quantity: 100, price: '500.00'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: USD3, side: sell, quantity: 100, price: '500.51'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: USD6, side: buy, quantity: 50, price: '500.00'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: USD6, side: sell, quantity: 50, price: '500.81'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: IND3, side: buy, quantity: 100, price: '1000.0'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: IND3, side: sell, quantity: 100, price: '1040.1'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: IND6, side: buy, quantity: 50, price: '1000.0'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: IND6, side: sell, quantity: 50, price: '1050.1'}
- at: 2025-04-07 16:00
  expect:
    ALFA: {discount_pct.USD3: 50, discount_pct.USD6: 50, discount_pct.IND3: 50, discount_pct.IND6: 50}
    BETA: {discount_pct.USD3: 0, discount_pct.USD6: 0, discount_pct.IND3: 0, discount_pct.IND6: 0, out_for.USD3: wide_spread}
- at: 2025-04-07 17:00
  declare_market: {series: USD3, state: volatile}
- at: 2025-04-07 17:00
  declare_market: {series: USD6, state: volatile}
- at: 2025-04-07 17:00
  declare_market: {series: IND3, state: volatile}
- at: 2025-04-07 17:00
  declare_market: {series: IND6, state: volatile}
- at: 2025-04-08 10:00
  order: {member: ALFA, series: USD3, side: buy, quantity: 100, price: '500.00'}
- at: 2025-04-08 10:00
  order: {member: ALFA, series: USD3, side: sell, quantity: 100, price: '501.00'}
- at: 2025-04-08 10:00
  order: {member: ALFA, series: USD6, side: buy, quantity: 50, price: '500.00'}
- at: 2025-04-08 10:00
  order: {member: ALFA, series: USD6, side: sell, quantity: 50, price: '501.60'}
- at: 2025-04-08 10:00
  order: {member: ALFA, series: IND3, side: buy, quantity: 100, price: '1000.0'}
- at: 2025-04-08 10:00
  order: {member: ALFA, series: IND3, side: sell, quantity: 100, price: '1060.0'}
- at: 2025-04-08 10:00
  order: {member: ALFA, series: IND6, side: buy, quantity: 50, price: '1000.0'}
- at: 2025-04-08 10:00
  order: {member: ALFA, series: IND6, side: sell, quantity: 50, price: '1080.0'}
- at: 2025-04-08 10:00
  order: {member: BETA, series: USD3, side: buy, quantity: 100, price: '500.00'}
- at: 2025-04-08 10:00
  order: {member: BETA, series: USD3, side: sell, quantity: 100, price: '501.01'}
- at: 2025-04-08 10:00
  order: {member: BETA, series: USD6, side: buy, quantity: 50, price: '500.00'}
- at: 2025-04-08 10:00
  order: {member: BETA, series: USD6, side: sell, quantity: 50, price: '501.61'}
- at: 2025-04-08 10:00
  order: {member: BETA, series: IND3, side: buy, quantity: 100, price: '1000.0'}
- at: 2025-04-08 10:00
  order: {member: BETA, series: IND3, side: sell, quantity: 100, price: '1060.1'}
- at: 2025-04-08 10:00
  order: {member: BETA, series: IND6, side: buy, quantity: 50, price: '1000.0'}
- at: 2025-04-08 10:00
  order: {member: BETA, series: IND6, side: sell, quantity: 50, price: '1080.1'}
- at: 2025-04-08 16:00
  expect:
    ALFA: {discount_pct.USD3: 30, discount_pct.USD6: 30, discount_pct.IND3: 30, discount_pct.IND6: 30}
    BETA: {discount_pct.USD3: 0, discount_pct.USD6: 0, discount_pct.IND3: 0, discount_pct.IND6: 0}
    USD3: {market_state: volatile}
# The normal spread earns the normal discount in a volatile market too.
- at: 2025-04-09 10:00
  order: {member: ALFA, series: USD3, side: buy, quantity: 100, price: '500.00'}
- at: 2025-04-09 10:00
  order: {member: ALFA, series: USD3, side: sell, quantity: 100, price: '500.50'}
- at: 2025-04-09 10:00
  order: {member: BETA, series: USD3, side: buy, quantity: 100, price: '500.00'}
- at: 2025-04-09 10:00
  order: {member: BETA, series: USD3, side: sell, quantity: 100, price: '500.51'}
- at: 2025-04-09 16:00
  expect:
    ALFA: {discount_pct.USD3: 50}
    BETA: {discount_pct.USD3: 30}
