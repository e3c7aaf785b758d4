"""The market-maker rulebook (MM) as pure functions."""
