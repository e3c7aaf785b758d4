# ALFA earns its discount on the first day only. The reserve fund takes its part on the second working day.
title: Fees, discounts, invoices and the reserve fund
start: 2025-04-29
settings:
- {key: fees.per_contract, value: '12.35'}
- {key: reserve.fee_day, value: '2'}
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
steps:
- at: 2025-04-29 10:00
  order: {member: ALFA, series: USD3, side: buy, quantity: 100, price: '500.00'}
- at: 2025-04-29 10:00
  order: {member: ALFA, series: USD3, side: sell, quantity: 100, price: '500.50'}
- at: 2025-04-29 11:00
  trade: {series: USD3, buyer: ALFA, seller: BETA, quantity: 101, price: '500.00'}
- at: 2025-04-29 11:00
  trade: {series: USD6, buyer: ALFA, seller: BETA, quantity: 10, price: '500.00'}
# ALFA: 101 x 12.35 x 50% = 623.675, and 10 x 12.35 in a series where it is no maker.
- at: 2025-04-29 16:00
  expect:
    ALFA: {fees_accrued: '747.18', fees_due: 0}
    BETA: {fees_accrued: '1370.85'}
- at: 2025-04-30 09:30
  change_setting: {key: fees.per_contract, value: '20'}
- at: 2025-04-30 11:00
  trade: {series: USD3, buyer: BETA, seller: ALFA, quantity: 5, price: '500.00'}
- at: 2025-05-02 11:00
  trade: {series: USD3, buyer: BETA, seller: ALFA, quantity: 1, price: '500.00'}
- at: 2025-05-02 16:00
  expect:
    ALFA: {fees_due: '847.18', fees_accrued: 20}
    BETA: {fees_due: '1470.85'}
- at: 2025-05-02 16:10
  pay_fees: {member: ALFA}
- at: 2025-05-02 16:10
  pay_fees: {member: BETA}
- at: 2025-05-05 09:30
  expect:
    ALFA: {fees_due: 0}
    exchange: {reserve_fund: '347.70'}
