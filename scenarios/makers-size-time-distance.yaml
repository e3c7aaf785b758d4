# Trading lasts 330 minutes, and 80% of that is 264.
title: Market makers' size, time and distance from the last trade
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
  order: {id: A, member: ALFA, series: USD3, side: buy, quantity: 100, price: '500.00'}
- at: 2025-04-07 10:00
  order: {member: ALFA, series: USD3, side: sell, quantity: 100, price: '500.50'}
- at: 2025-04-07 10:00
  order: {id: B, member: BETA, series: USD3, side: buy, quantity: 100, price: '500.00'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: USD3, side: sell, quantity: 100, price: '500.50'}
- at: 2025-04-07 10:00
  order: {member: ALFA, series: USD6, side: buy, quantity: 50, price: '500.00'}
- at: 2025-04-07 10:00
  order: {member: ALFA, series: USD6, side: sell, quantity: 50, price: '500.50'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: USD6, side: buy, quantity: 50, price: '500.00'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: USD6, side: sell, quantity: 49, price: '500.50'}
- at: 2025-04-07 10:00
  trade: {series: IND3, buyer: ALFA, seller: BETA, quantity: 1, price: '1000.0'}
- at: 2025-04-07 10:00
  order: {member: ALFA, series: IND3, side: buy, quantity: 100, price: '1290.0'}
- at: 2025-04-07 10:00
  order: {member: ALFA, series: IND3, side: sell, quantity: 100, price: '1300.0'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: IND3, side: buy, quantity: 100, price: '1290.0'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: IND3, side: sell, quantity: 100, price: '1300.1'}
- at: 2025-04-07 10:00
  trade: {series: IND6, buyer: ALFA, seller: BETA, quantity: 1, price: '1000.0'}
- at: 2025-04-07 10:00
  order: {member: ALFA, series: IND6, side: buy, quantity: 50, price: '700.0'}
- at: 2025-04-07 10:00
  order: {member: ALFA, series: IND6, side: sell, quantity: 50, price: '710.0'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: IND6, side: buy, quantity: 50, price: '699.9'}
- at: 2025-04-07 10:00
  order: {member: BETA, series: IND6, side: sell, quantity: 50, price: '710.0'}
- at: 2025-04-07 14:23
  reduce_order: {id: B, remaining: 99}
- at: 2025-04-07 14:24
  reduce_order: {id: A, remaining: 99}
- at: 2025-04-07 16:00
  expect:
    ALFA: {discount_pct.USD3: 50, discount_pct.USD6: 50, discount_pct.IND3: 50, discount_pct.IND6: 50, complied_pct.USD3: '80.00', out_for.USD3: small_bid, out_for.IND3: none}
    BETA: {discount_pct.USD3: 0, discount_pct.USD6: 0, discount_pct.IND3: 0, discount_pct.IND6: 0, complied_pct.USD3: '79.69', out_for.USD6: small_offer, out_for.IND3: far_offer, out_for.IND6: far_bid}
# Yesterday's last trade counts until today's first.
- at: 2025-04-08 10:00
  order: {member: BETA, series: IND3, side: buy, quantity: 100, price: '1290.0'}
- at: 2025-04-08 10:00
  order: {member: BETA, series: IND3, side: sell, quantity: 100, price: '1300.1'}
- at: 2025-04-08 10:33
  trade: {series: IND3, buyer: ALFA, seller: BETA, quantity: 1, price: '1000.1'}
- at: 2025-04-08 16:00
  expect:
    BETA: {complied_pct.IND3: '90.00', out_for.IND3: far_offer, discount_pct.IND3: 50}
    ALFA: {out_for.IND3: no_bid+no_offer}
