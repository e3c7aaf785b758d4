"""Repo in the staff site."""

from repo.admin import accounts, corporate_actions, deals, securities, settlement, trading  # noqa: F401
