"""Futures: market data, the clearing session and certificates."""
