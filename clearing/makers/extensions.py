"""What the makers' reports and the fees do when a day is cleared again."""

from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.makers import reports
from clearing.makers.models import FeeBill
from clearing.models import Session
from core.refusals import Refusal


@hooks.reopening_barred.add
def fees_invoiced(session: Session) -> list[Refusal]:
    message = _("The fees of %(member)s for that day are on invoice %(invoice)s.")
    return [
        Refusal("fees_invoiced", message, member=bill.member.code, invoice=str(bill.invoice))
        for bill in FeeBill.objects.filter(last_day__gte=session.day)
    ]


@hooks.session_completed.add
def measure_again(session: Session) -> None:
    if session.revision > 1:
        reports.report_again(session.day)
