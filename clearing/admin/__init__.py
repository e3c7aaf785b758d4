"""The staff's pages for the futures market."""

from clearing.admin import certificates, clients, contracts, feed, money, next_session, sessions  # noqa: F401  (they register)
