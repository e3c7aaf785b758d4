"""Plays random markets whose facts come late, twice and out of order; see docs/simulator.md."""
