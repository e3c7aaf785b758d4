"""Money that members owe and pay: accounts, payments, debts, calls and their reckoning."""
