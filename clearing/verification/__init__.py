"""Checks each session against the trades and the journal, and each certificate against its session."""

from clearing.verification import certificates, positions  # noqa: F401
