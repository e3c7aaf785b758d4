"""The ways back from a mistake in trades or prices. One person prepares each, and another approves it."""
