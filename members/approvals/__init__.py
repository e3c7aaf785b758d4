"""Four eyes for staff: one person prepares a change, and another sees what it will do and approves it."""
