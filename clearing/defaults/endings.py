"""How a default ends: reinstatement by the Board (CR 24), or expulsion by the Council (CR 23.5)."""

from datetime import date

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext_lazy as _

from clearing.defaults import dues, penalties
from clearing.defaults.models import Default
from core import alerts, calendar, clock
from core.decisions import require_decision
from core.models import Decision
from core.reckoning import reckon
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from core.states import advance, lock
from members import invoices, ledger
from members.models import Invoice
from members.notices import notify


def obstacles(case: Default) -> list[Text]:
    """What stands between a defaulter and its reinstatement (CR 24.1)."""
    found = []
    if owed := dues.dues_of(case).total:
        found.append(Text(_("%(amount)s is still to be repaid."), amount=Tenge(owed)))
    bills = [
        bill for bill in invoices.unpaid(case.member) if bill.kind == Invoice.Kind.PENALTY or bill.is_overdue
    ]
    if bills:
        unpaid = Tenge(sum((bill.outstanding for bill in bills), ZERO))
        found.append(Text(_("%(amount)s of penalties or overdue fees is unpaid."), amount=unpaid))
    latest = case.transfers.aggregate(latest=Max("series__execution_date"))["latest"]
    if latest and latest > clock.today():
        found.append(Text(_("A transferred series does not execute until %(day)s."), day=latest))
    return found


@transaction.atomic
def reinstate(case: Default, decision: Decision) -> Default:
    """Takes effect on the next working day."""
    require_decision(decision, Decision.Body.BOARD, "CR 24.1")
    ledger.lock_books()
    day = calendar.next_working_day(clock.today())
    case = advance(case, "decide_reinstatement", decision, day)
    for obstacle in obstacles(case):
        raise Refusal("not_reinstatable", obstacle.message, "CR 24.1", **obstacle.values)
    subject = Text(_("You will be reinstated on %(day)s"), day=day)
    body = _("The Board has decided to unblock your accounts and reopen your access to trading.")
    notify(case.member, "reinstatement", subject, body, clause="CR 24.3", link=case.get_absolute_url())
    return case


def reinstate_due(day: date) -> None:
    """Call it with the books locked."""
    for case in dues.open_cases().filter(state=Default.State.REINSTATING, reinstated_on__lte=day):
        advance(case, "reinstate")
        member = advance(case.member, "reinstate")
        body = _("Your accounts are unblocked, and you may trade.")
        notify(member, "reinstated", _("You are an active member again"), body, clause="CR 24.3")


def ground_for_expulsion(case: Default) -> Text | None:
    if case.covers.filter(members__gt=0).exists():
        return Text(_("Other members' contributions were used (CR 23.5)"))
    if dues.dues_of(case).total or invoices.overdue(case.member):
        return Text(_("Its obligations remain unpaid"))
    return None


@transaction.atomic
def expel(case: Default, decision: Decision, from_repo: bool = True) -> Default:
    """What the firm owes stays owed, and its payments are applied as before."""
    require_decision(decision, Decision.Body.COUNCIL, "FR 33")
    ledger.lock_books()
    ground = ground_for_expulsion(lock(case))
    case = advance(case, "expel", decision, note=ground)
    if ground is None:
        raise Refusal(
            "no_ground", _("No other member's contribution was used, and nothing is owed."), "CR 23.5"
        )
    member = advance(case.member, "expel", note=ground)
    if from_repo:
        member.repo_admitted = False
        member.save(update_fields=["repo_admitted"])
    alerts.tell_colleagues(case, Text(_("Expel %(member)s"), member=member.code))
    penalties.invoice_running(member)
    reckon(cause=_("The Council has expelled your firm."))
    notify(
        member,
        "expelled",
        _("You have been expelled"),
        ground,
        clause="CR 23.5",
        link=case.get_absolute_url(),
    )
    return case
