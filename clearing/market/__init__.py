"""The futures market: what is listed, its trading days, its limits and who holds what."""
