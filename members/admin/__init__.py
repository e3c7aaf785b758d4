"""The staff's pages for members, the books, invoices, notices and the calendar."""

from members.admin import books, calendar, firms, invoices, mail, notices, suspensions  # noqa: F401  (they register)
