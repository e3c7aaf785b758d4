"""Members' payout accounts and standing orders."""
