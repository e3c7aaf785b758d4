"""Trades reported over FIX 4.4. Only `configuration` and `gateway` need QuickFIX, an optional extra."""
