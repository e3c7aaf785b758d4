"""Securities and who may deal in them: prices, bans, corporate actions and sanctions."""
