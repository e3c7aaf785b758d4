"""The rulebooks' clauses in our own words, and the citations that lead to them."""
