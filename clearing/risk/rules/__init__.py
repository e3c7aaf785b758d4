"""The searches and counts of risk analysis, as pure functions."""
