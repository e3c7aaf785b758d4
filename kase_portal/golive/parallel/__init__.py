"""Plays the old system's days through the real services, and compares its figures with ours."""
