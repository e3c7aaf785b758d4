from django.utils.translation import gettext_lazy as _

from clearing.documents.contents import margin_purpose, payment_details
from core import clock
from core.web import Facts
from members.models import Member


def margin_payment(member: Member) -> Facts:
    details = [*payment_details(clock.today()), (_("Purpose of payment"), margin_purpose(member))]
    return Facts(details, _("Where to pay margin"))
