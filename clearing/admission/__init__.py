"""Joining and leaving the market, and client registration."""
