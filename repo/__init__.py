"""Direct and automatic repo."""
