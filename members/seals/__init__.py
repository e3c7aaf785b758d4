"""Seals on certificates, the keys that make them, and the public check of a sealed file."""
