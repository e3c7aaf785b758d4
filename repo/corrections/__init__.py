"""The way back from a wrong fact. One person prepares it, and another sees its effect and approves it."""
