"""The Board's bans on direct repo (RR 9-1 to 9-3). Open deals run on."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import audit, clock
from core.decisions import require_decision
from core.fetching import Together
from core.models import Decision
from core.refusals import Refusal
from core.rules.text import Phrase, Text
from members.models import Member
from members.notices import notify_all
from repo.locking import fresh, lock_market
from repo.market.eligibility import require_unvalued
from repo.models import Ban, Security


@transaction.atomic
def ban(security: Security, ground: str, decision: Decision) -> Ban:
    """A fault of the issuer's bans all its securities; want of a valuation bans this one."""
    require_decision(decision, Decision.Body.BOARD, "RR 9-1")
    lock_market()
    if security.bans_in_force().filter(ground=ground).exists():
        raise Refusal("already_banned", _("A ban on this ground is already in force."))
    if ground == Ban.Ground.NO_VALUATION:
        require_unvalued(security, "RR 9-3")
        row = Ban.objects.create(security=security, ground=ground, decision=decision)
    else:
        row = Ban.objects.create(issuer=security.issuer, ground=ground, decision=decision)
    _announce(row, "ban", _("Direct repo in %(name)s is banned. Open deals run on."), "RR 9-1, 9-3")
    return row


@transaction.atomic
def lift(row: Ban, decision: Decision, coupon_paid_on: date | None = None) -> Ban:
    """RR 9-2. `coupon_paid_on` is the day on which the next interest was paid on time."""
    require_decision(decision, Decision.Body.BOARD, "RR 9-2")
    row = fresh(row)
    if row.lifted_on:
        raise Refusal("already_lifted", _("The ban has been lifted."))
    if row.ground == Ban.Ground.COUPON and not (
        coupon_paid_on and row.starts_on < coupon_paid_on <= clock.today()
    ):
        message = _("This ban is lifted only after the next interest has been paid on time. Give that date.")
        raise Refusal("coupon_unpaid", message, "RR 9-2")
    if row.security and not row.security.prices.filter(day__gte=row.starts_on).exists():
        raise Refusal("still_unvalued", _("The security has not been valued since the ban."), "RR 9-2")
    row.lifted_on, row.lifting = clock.today(), decision
    row.save()
    _announce(row, "lift", _("A ban on direct repo in %(name)s is lifted."), "RR 9-2")
    return row


def _announce(row: Ban, action: str, message: Phrase, clause: str) -> None:
    what = Text(message, name=str(row.security or row.issuer))
    audit.record(action, row, what)
    ground = Ban.Ground(row.ground).label
    notify_all(Member.objects.filter(repo_admitted=True), "repo", what, ground, clause=clause)


@Together
def in_force(securities: Sequence[Security]) -> list[list[Ban]]:
    """`Security.bans_in_force`, for lists."""
    standing = list(Ban.objects.filter(lifted_on=None))
    return [
        [ban for ban in standing if ban.security_id == each.pk or ban.issuer_id == each.issuer_id]
        for each in securities
    ]
