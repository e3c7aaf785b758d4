"""The futures API."""
