"""Member default, from the missed call to reinstatement."""
