"""One search over every app, within what the user may see."""
