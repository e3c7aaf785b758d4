"""How the reserve fund grows (FR 4, 8)."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Sum
from django.utils.translation import gettext_lazy as _

from clearing.defaults.halts import trading_members
from clearing.defaults.models import ReserveContribution
from clearing.defaults.rule_settings import RESERVE_FEE_DAY, RESERVE_FEE_PCT
from core import audit, calendar, clock, texts
from core.decisions import require_decision
from core.models import Decision
from core.refusals import Conflict
from core.rules.money import ZERO, percent_of
from core.rules.text import Tenge, Text, Working
from core.states import advance
from members import ledger
from members.announcements import publishing
from members.announcements.models import Announcement
from members.models import Account, Invoice


@transaction.atomic
def contribute(amount: Decimal, decision: Decision) -> ReserveContribution:
    """A one-off sum, paid in once members have had their notice. A decision is carried out once.

    Withdrawing its announcement cancels it. With no members to tell, it is paid in at once.
    """
    require_decision(decision, Decision.Body.COUNCIL, "FR 8")
    ledger.require_amount(amount)
    ledger.lock_books()
    if known := ReserveContribution.objects.filter(decision=decision).first():
        if known.amount != amount:
            raise Conflict(
                "decision_used", _("This decision has already been carried out, for another amount.")
            )
        return known
    contribution = ReserveContribution(amount=amount, day=clock.today(), decision=decision)
    if trading_members().exists():
        kind = Announcement.Kind.FUNDS
        contribution.day = calendar.working_day_from(publishing.earliest_day(kind))
        body = Text(_("By the Council's decision, %(amount)s is added to it."), amount=Tenge(amount))
        contribution.announcement = publishing.publish(
            kind, Text(_("The reserve fund grows")), body, contribution.day, decision=decision
        )
    contribution.save()
    audit.record("announce", contribution, _("Announced"))
    return _pay(contribution, ledger.correspondent()) if contribution.day == clock.today() else contribution


def pay_due(day: date) -> None:
    """Call it with the books locked."""
    for contribution in ReserveContribution.objects.filter(state=ReserveContribution.State.ANNOUNCED):
        if not publishing.standing().filter(pk=contribution.announcement_id or 0).exists():
            advance(contribution, "withdraw")
        elif contribution.day <= day:
            _pay(contribution, ledger.correspondent())
    month_before = day.replace(day=1) - calendar.DAY
    # A month with many holidays may end before that working day comes.
    due = calendar.add_working_days(month_before, RESERVE_FEE_DAY.on(day))
    if day == due or (day < due and calendar.next_working_day(day).month != day.month):
        _add_fees(month_before.replace(day=1), day)


def fees_received() -> Decimal:
    """All the futures fees that members have ever paid."""
    return Invoice.objects.filter(kind=Invoice.Kind.FUTURES_FEES).aggregate(paid=Sum("paid", default=ZERO))[
        "paid"
    ]


def _add_fees(month: date, day: date) -> None:
    """Counts fees as they are received, so a fee paid late is counted in a later month, and none twice."""
    fees = fees_received() - ReserveContribution.objects.aggregate(fees=Sum("fees", default=ZERO))["fees"]
    percent = RESERVE_FEE_PCT.on(month)
    amount = percent_of(fees, percent)
    if amount <= 0 or ReserveContribution.objects.filter(month=month).exists():
        return
    working = Working(
        _("Futures fees received since the last monthly contribution × the reserve fund's part"),
        "FR 8",
        Tenge(amount),
        [(_("Futures fees"), Tenge(fees)), (_("Part, %"), percent)],
    )
    contribution = ReserveContribution.objects.create(
        amount=amount, day=day, month=month, fees=fees, working=texts.store(working)
    )
    _pay(contribution, ledger.exchange_account(Account.Kind.INCOME))


def _pay(contribution: ReserveContribution, source: Account) -> ReserveContribution:
    why = _("Contribution to the reserve fund")
    ledger.move(
        f"reserve:{contribution.pk}", "reserve", why, source, ledger.reserve_fund(), contribution.amount
    )
    return advance(contribution, "pay")
