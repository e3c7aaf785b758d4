from collections.abc import Iterator
from datetime import date

from django.db.models import F, Q, Sum
from django.utils.translation import gettext_lazy as _

from clearing.transfers.models import TransferOrder
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from core.verification import check, differs
from members.models import Account


@check(_("Each paid transfer left the books whole"))
def paid_transfers(since: date) -> Iterator[Text]:
    to_the_bank = Q(payouts__entry__postings__account__kind=Account.Kind.CORRESPONDENT)
    paid = TransferOrder.objects.filter(paid_at__isnull=False, pay_on__gte=since).annotate(
        booked=Sum("payouts__entry__postings__amount", filter=to_the_bank, default=ZERO)
    )
    for order in paid.exclude(booked=F("amount")):
        yield differs(order.number, _("Amount"), Tenge(order.amount), Tenge(order.booked))
