"""The staff's pages for the futures market."""

from clearing.admin import clients  # noqa: F401  (they register themselves)
