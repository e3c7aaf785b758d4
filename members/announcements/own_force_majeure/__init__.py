"""A member's notice of its own force majeure, and the exchange's decision on it (CR 30.2)."""
