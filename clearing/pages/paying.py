"""The details by which a member pays the exchange."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.documents.contents import margin_purpose, payment_details
from core import clock
from core.web import Payee
from members.models import Member


def margin_payment(member: Member, amount: Decimal | None = None) -> Payee:
    details = [*payment_details(clock.today()), (_("Purpose of payment"), margin_purpose(member))]
    return Payee(details, _("Where to pay margin"), amount)


def contribution_payment(member: Member, fund: str, amount: Decimal) -> Payee:
    purpose = _("Guarantee contribution %(fund)s, member %(code)s") % {"fund": fund, "code": member.code}
    details = [*payment_details(clock.today()), (_("Purpose of payment"), purpose)]
    return Payee(details, _("Payment details"), amount)
