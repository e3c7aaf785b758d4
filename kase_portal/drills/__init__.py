"""Staff play a scenario from the staff site, in a throw-away database, and read its result there."""
