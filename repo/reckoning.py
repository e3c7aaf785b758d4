"""What should stand on each deal, by the issuer's payments, the depository's reports and the calendar."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from functools import partial

from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from core import clock
from core.compiled import compiled
from core.due import moved_deadlines
from core.reckoning import Difference, Scope, converge, subject
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Words
from core.states import advance, lock
from members import expulsions
from members.models import Member, Suspension
from members.notices import notify
from repo import hooks
from repo.market import corporate_actions
from repo.models import Claim, Deal, Offer, Order
from repo.rules.figures import Figure
from repo.running import amendments, compensation, early_closing, owed
from repo.settlement import claims, closing, instructions, opening

# A deal that ended longer ago is reckoned only when a fact about it changes.
_LATELY = timedelta(days=45)
_FACTS = (
    "parties__account",
    "security__actions",
    "reaches__action",
    "demands",
    "compensations",
    "amendments",
    "claims__payments",
)


@hooks.facts_changed.add
def reckon_deals(which: Q, cause: Words) -> None:
    converge([lambda: _differences(_with_facts(which))], cause)


@subject(Scope.REPO)
def deals() -> Iterator[Difference]:
    return _differences(_deals_in_play(clock.today() - _LATELY))


@compiled
def _deals_in_play(since: date) -> QuerySet[Deal]:
    owing = Claim.objects.filter(state=Claim.State.UNPAID).values("deal")
    return _with_facts(Q(ended_on=None) | Q(ended_on__gte=since) | Q(pk__in=owing))


def _with_facts(which: Q) -> QuerySet[Deal]:
    return Deal.objects.filter(which).select_related("security").prefetch_related(*_FACTS).order_by("pk")


@subject(Scope.REPO)
def barred_members() -> Iterator[Difference]:
    """The orders and offers of a member that may not trade lapse."""
    shut_out = [member.pk for member in _expelled() if expulsions.is_shut_out_of_repo(member)]
    today = clock.today()
    standing: list[Order | Offer] = [*_orders_of_barred(today, shut_out), *_offers_of_barred(today, shut_out)]
    for row in standing:
        what = Text(_("%(number)s stands, though a side to it may not trade."), number=str(row))
        yield Difference(what, partial(_lapse, row))


@compiled
def _expelled() -> QuerySet[Member]:
    return Member.objects.filter(status=Member.Status.EXPELLED, repo_admitted=True)


def _barred(day: date, shut_out: list[int]) -> QuerySet[Member]:
    suspended = Suspension.in_force(day).values("member")
    return Member.objects.filter(Q(pk__in=suspended) | Q(repo_admitted=False) | Q(pk__in=shut_out))


@compiled
def _orders_of_barred(day: date, shut_out: list[int]) -> QuerySet[Order]:
    return Order.objects.filter(member__in=_barred(day, shut_out), state=Order.State.RESTING)


@compiled
def _offers_of_barred(day: date, shut_out: list[int]) -> QuerySet[Offer]:
    barred = _barred(day, shut_out)
    return Offer.objects.filter(Q(member__in=barred) | Q(counterparty__in=barred), state=Offer.State.OFFERED)


def _lapse(row: Order | Offer, cause: Words) -> None:
    advance(row, "lapse")
    subject = Text(_("%(number)s has lapsed"), number=str(row))
    notify(row.member, "repo", subject, _("A side to it may not trade repo now."), clause="RR 5")


def _differences(found: Iterable[Deal]) -> Iterator[Difference]:
    """Each step rests on those before it, so a deal takes one step in a round."""
    steps = (
        early_closing.differences,
        amendments.differences,
        closing.differences,
        _opening,
        corporate_actions.differences,
        compensation.differences,
        _penalty,
        _claims,
        _deadlines,
    )
    for deal in found:
        yield from next(filter(None, (list(step(deal)) for step in steps)), [])


def _opening(deal: Deal) -> Iterator[Difference]:
    if (
        deal.state == Deal.State.CONCLUDED
        and not deal.is_opening_instructed
        and opening.has_every_consent(deal)
    ):
        yield Difference(instructions.overdue_words(deal), lambda cause: opening.instruct_if_confirmed(deal))


def _penalty(deal: Deal) -> Iterator[Difference]:
    if (penalty := owed.closing_penalty(deal)) and penalty.value != deal.penalty:
        what = Text(
            _("The penalty on repo %(deal)s should be %(amount)s."),
            deal=deal.number,
            amount=Tenge(penalty.value),
        )
        yield Difference(what, partial(_set_penalty, deal, penalty))


def _set_penalty(deal: Deal, penalty: Figure, cause: Words) -> None:
    deal = lock(deal)
    deal.set_figure("penalty", penalty)
    deal.save()


def _claims(deal: Deal) -> Iterator[Difference]:
    should = owed.on(deal)
    booked = {claim.cause: claim for claim in deal.claims.all() if claim.cause}
    for cause in sorted({*should, *booked}):
        due, claim = should.get(cause), booked.get(cause)
        amount = due.figure.value if due else ZERO
        what = Text(
            _("A claim on repo %(deal)s should stand at %(amount)s."), deal=deal.number, amount=Tenge(amount)
        )
        if claim and claim.amount != amount:
            yield Difference(what, partial(claims.revise, claim, due.figure if due else None))
        elif due and not claim:
            yield Difference(what, partial(_raise, deal, due))


def _raise(deal: Deal, due: owed.Owed, cause: Words) -> None:
    claims.raise_claim(deal, due.kind, due.debtor, due.figure, cause=due.cause, **due.terms)


def _deadlines(deal: Deal) -> Iterator[Difference]:
    """A paid claim too, if it bore a charge for being late."""
    counted = [claim for claim in deal.claims.all() if claim.balance.total or claim.balance.charge.value]
    return moved_deadlines(counted, claims.follow_deadline)
