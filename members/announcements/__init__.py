"""Announcements and force majeure."""
