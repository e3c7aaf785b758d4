from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from clearing.statements.models import BankLine
from core.web.navigation import StaffGroup, staff_menu
from core.web.panels import Need, needs_a_person
from members.paperwork.admin import queue

LINES = "admin:statements_bankline_changelist"

for order, (label, page, icon) in enumerate(
    [
        (_("Bank statements"), "admin:statements_statement_changelist", "account_balance"),
        (_("Statement lines"), LINES, "receipt_long"),
        (_("Statement layouts"), "admin:statements_savedlayout_changelist", "table_chart"),
        (_("Reconciliation with the bank"), "admin:reconciliation", "balance"),
    ],
    20,
):
    staff_menu.add(label, page, StaffGroup.MONEY, icon=icon, order=order)


_IN_SUSPENSE = queue(BankLine, BankLine.State.SUSPENSE)
_UNEXPLAINED = queue(BankLine, BankLine.State.UNEXPLAINED)


@needs_a_person.add
def waiting_lines(request: HttpRequest) -> list[Need]:
    return [
        _IN_SUSPENSE(request, _("Payments in suspense"), urgent=True),
        _UNEXPLAINED(request, _("Unexplained debits at the bank"), urgent=True),
    ]
