"""Repo in the staff site."""

from repo.admin import accounts, deals, securities, settlement, trading  # noqa: F401
