"""Checks of bank details, and the division of a payout."""
