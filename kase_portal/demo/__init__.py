"""A few weeks of an invented market, played through the real services."""
