"""The arithmetic of order checks and limit shifts."""
