"""The pages of applicants and members."""
