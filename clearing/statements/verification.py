from collections.abc import Iterator
from datetime import date

from django.db.models import Sum
from django.utils.translation import gettext_lazy as _

from clearing.statements.models import BankLine
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from core.verification import check, differs
from members.models import Account


@check(_("The suspense account holds just the payments that wait"))
def suspense_balance(since: date) -> Iterator[Text]:
    accounts = Account.objects.filter(kind=Account.Kind.SUSPENSE)
    balance = accounts.aggregate(sum=Sum("balance", default=ZERO))["sum"]
    held = BankLine.objects.aggregate(sum=Sum("held", default=ZERO))["sum"]
    if balance != held:
        yield differs(Account.Kind.SUSPENSE.label, _("Amount"), Tenge(balance), Tenge(held))
