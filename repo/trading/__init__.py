"""How deals come about: direct offers and the automatic auction."""
