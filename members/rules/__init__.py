"""The rulebooks' arithmetic as pure functions: no Django, no clock."""
