"""Pages for signing in, for one's own profile, and for a member's administrator."""
