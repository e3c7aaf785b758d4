"""Staff changes that a second person must approve."""
