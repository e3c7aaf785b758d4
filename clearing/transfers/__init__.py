"""Orders that move money out of, or into, a member's accounts."""
