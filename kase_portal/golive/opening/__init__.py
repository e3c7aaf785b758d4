"""Brings a running market into a portal that has cleared no day. `loading.py` puts the steps in order."""
