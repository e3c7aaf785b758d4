from members.models.firms import Client, Member, Suspension
from members.models.invoices import Invoice
from members.models.ledger import Account, Entry, Posting
from members.models.notices import Notice, NoticeEmail
from members.models.users import User

__all__ = [
    "Account",
    "Client",
    "Entry",
    "Invoice",
    "Member",
    "Notice",
    "NoticeEmail",
    "Posting",
    "Suspension",
    "User",
]
