"""Market makers, market states and trading fees."""
