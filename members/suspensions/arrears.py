"""The Board suspends a member whose fees or penalties are overdue, until it pays (CR 22.7, 27.3)."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit, calendar, clock
from core.compiled import compiled
from core.decisions import require_decision
from core.models import Decision
from core.reckoning import Difference, Scope, reckon
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Words
from members import hooks, invoices, ledger
from members.models import Invoice, Member, Suspension
from members.notices import notify

LATEST_START_DAYS = 366


def unlifted() -> QuerySet[Suspension]:
    return Suspension.objects.filter(ground=Suspension.Ground.UNPAID, lifted_on=None).select_related("member")


_unlifted = compiled(unlifted)


def awaiting_decision() -> list[Member]:
    """Those with an overdue invoice whom the Board has not yet suspended."""
    late = Member.objects.filter(pk__in={invoice.member_id for invoice in invoices.overdue()})
    gone = (Member.Status.EXPELLED, Member.Status.LEFT)
    return list(
        late.exclude(pk__in=unlifted().values("member")).exclude(status__in=gone, repo_admitted=False)
    )


def earliest_start() -> date:
    """The next day whose trading has not yet opened."""
    day = calendar.working_day_from(clock.today())
    return day if clock.now() <= min(hooks.market_opens(day)) else calendar.next_working_day(day)


@transaction.atomic
def suspend(member: Member, decision: Decision, starts_on: date | None = None) -> Suspension:
    require_decision(decision, Decision.Body.BOARD, "CR 27.3")
    ledger.lock_books()
    if not (late := invoices.overdue(member)):
        raise Refusal(
            "nothing_overdue", _("%(member)s has no overdue invoice."), "CR 27.3", member=member.code
        )
    if unlifted().filter(member=member).exists():
        raise Refusal("already_suspended", _("%(member)s is suspended already."), member=member.code)
    earliest = earliest_start()
    starts_on = starts_on or earliest
    if not 0 <= (starts_on - earliest).days <= LATEST_START_DAYS:
        raise Refusal(
            "bad_start",
            _("The suspension can start on %(day)s, or within a year of it."),
            "CR 22.7",
            day=earliest,
        )
    suspension = Suspension.objects.create(
        member=member, ground=Suspension.Ground.UNPAID, decision=decision, starts_on=starts_on
    )
    audit.record("suspend", member, Text(_("Suspended from all markets from %(day)s"), day=starts_on))
    notify(
        member,
        "suspended",
        Text(_("Suspended from all markets from %(day)s"), day=starts_on),
        Text(
            _(
                "%(amount)s of fees or penalties is overdue. The suspension lasts until it is paid. "
                "If it is unpaid when trading opens that day, your futures positions will be liquidated."
            ),
            amount=Tenge(sum((invoice.outstanding for invoice in late), ZERO)),
        ),
        clause="CR 22.7, 27.3",
        link="/invoices/",
    )
    reckon(cause=_("The Board has suspended your firm."))
    return suspension


def lift_if_paid(member: Member) -> None:
    reckon(Scope.MONEY)


def follow_invoice(invoice: Invoice) -> None:
    reckon(Scope.MONEY)


def groundless() -> Iterator[Difference]:
    for suspension in _unlifted():
        if not invoices.overdue(suspension.member):
            what = Text(_("%(member)s is suspended, and nothing is overdue."), member=suspension.member.code)
            yield Difference(what, partial(_lift, suspension))


def _lift(suspension: Suspension, cause: Words) -> None:
    suspension.lifted_on = clock.today()
    suspension.save(update_fields=["lifted_on"])
    audit.record("lift_suspension", suspension.member, _("Suspension lifted"))
    body = Text(_("Nothing is overdue any more. %(why)s"), why=cause)
    notify(suspension.member, "suspension_lifted", _("Suspension lifted"), body, clause="CR 27.3")
