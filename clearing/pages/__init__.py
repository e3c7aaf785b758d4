"""A member's pages on the futures market."""
