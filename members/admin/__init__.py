"""The staff's pages for members, the books, invoices and notices."""

from members.admin import books, firms, invoices, mail, notices, suspensions  # noqa: F401  (they register themselves)
