"""The arithmetic of a default, as pure functions: no Django and no clock."""
