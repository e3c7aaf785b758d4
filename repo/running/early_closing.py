"""Early closing of a direct repo at one side's demand (RA 9, 11, 12, 33, 39, 40, 45)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import partial

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import calendar, clock
from core.reckoning import Difference
from core.refusals import Refusal
from core.rules.text import Text, Words
from core.states import lock
from repo import timeline
from repo.checks import has_passed, passes, require_running_direct
from repo.locking import fresh
from repo.market.eligibility import require_unvalued
from repo.models import CorporateAction, Deal, Demand, Side, other
from repo.rule_settings import DEMANDS_BY, EARLY_CLOSING_DAYS, SURCHARGE_PCT
from repo.running import amendments
from repo.settlement import closing, endings

Ground = Deal.Ground


def check(deal: Deal, side: str, ground: str) -> date:
    """Gives the day on which the deal would close at the latest."""
    require_running_direct(deal, "RA 11")
    is_stronger = ground == Ground.MISSED_COMPENSATION and deal.may_close_sooner
    if deal.early_ground and not is_stronger:
        raise Refusal("already_demanded", _("An early closing has already been demanded."), "RA 11")
    if ground == Ground.MISSED_COMPENSATION:
        return _day_after(_missed_demand(deal, side))
    if ground == Ground.NO_VALUATION:
        require_unvalued(deal.security, "RA 33", since=deal.opened_on)
    elif not is_on_record(deal, ground):
        message = _("No such corporate action is on record within the term. Ask the exchange to record it.")
        raise Refusal("no_ground", message, "RA 39, 40")
    return min(calendar.add_working_days(clock.today(), EARLY_CLOSING_DAYS.current()), deal.closing_date)


def open_grounds(deal: Deal, side: str) -> list[Ground]:
    return [ground for ground in Ground if passes(check, deal, side, ground)]


def is_on_record(deal: Deal, ground: str) -> bool:
    actions = deal.security.actions.filter(day__range=(deal.opened_on, clock.today()))
    if ground == Ground.REORGANISATION:
        # An issuer reorganises as a whole, whichever of its securities the record names.
        actions = CorporateAction.objects.filter(
            security__issuer=deal.security.issuer, day__range=(deal.opened_on, clock.today())
        )
        return actions.filter(kind=CorporateAction.Kind.REORGANISATION).exists()
    return actions.filter(kind=CorporateAction.Kind.OTHER).exists()


def rate_shift(side: str, ground: str) -> Decimal:
    """R + 5 when the buyer demands, the seller being at fault; R - 5 when the seller does."""
    if ground != Ground.MISSED_COMPENSATION:
        return Decimal(0)
    return SURCHARGE_PCT.current() * (1 if side == Side.BUYER else -1)


def closing_amount(deal: Deal, side: str, ground: str, day: date) -> Decimal:
    """What a demand would make of the closing amount, for the `day` that `check` gave."""
    if _changes_terms(deal, ground, day):
        return closing.amount_on(deal, day, rate_shift(side, ground)).value
    return deal.closing_amount


def _changes_terms(deal: Deal, ground: str, day: date) -> bool:
    return ground == Ground.MISSED_COMPENSATION or day < deal.closing_date


@transaction.atomic
def demand(deal: Deal, side: str, ground: str) -> None:
    deal = fresh(deal)
    day = check(deal, side, ground)
    message = _("%(member)s demands an early closing: %(ground)s.")
    what = Text(message, member=timeline.code_of(deal, side), ground=Ground(ground).label)
    timeline.record(deal, "demand_early_closing", what, clause="RA 13")
    amendments.lapse_pending(deal)
    if ground == Ground.MISSED_COMPENSATION:
        deal.early_demand, deal.former_terms = _missed_demand(deal, side), deal.terms()
    deal.early_ground = ground
    deal.save()
    if _changes_terms(deal, ground, day):
        closing.reschedule(deal, day, rate_shift(side, ground))
        closing.record_terms(deal, "close_early", "RA 11, 12")


def differences(deal: Deal) -> Iterator[Difference]:
    """An early closing that has not settled falls if the compensation turns out to have been in time."""
    may_be_undone = deal.state in (Deal.State.OPEN, Deal.State.CLOSING_FAILED)
    missed = deal.early_demand if deal.early_ground == Ground.MISSED_COMPENSATION else None
    if may_be_undone and missed and not missed.was_missed:
        what = Text(_("The early closing of repo %(deal)s has no ground."), deal=deal.number)
        yield Difference(what, partial(_undo, deal))


def _undo(deal: Deal, cause: Words) -> None:
    why = _("The compensation was paid in time, so the demand for an early closing falls.")
    deal = lock(deal) if deal.state == Deal.State.OPEN else endings.resume(deal, why)
    assert deal.former_terms
    deal.return_to(deal.former_terms)
    deal.early_demand = deal.former_terms = None
    deal.save()
    deal.parties.update(ready_at=None)
    timeline.record(deal, "undo_early_closing", why, clause="RA 45")
    closing.record_terms(deal, "restore_closing", "RA 45")
    closing.reinstruct(deal)


def _day_after(owed: Demand) -> date:
    return calendar.next_working_day(clock.day_of(owed.due_at))


def _missed_demand(deal: Deal, side: str) -> Demand:
    for owed in (each for each in deal.demands.all() if each.payer == other(side)):
        day = _day_after(owed)
        if owed.injured_payee and day <= deal.closing_date and not has_passed(DEMANDS_BY, day):
            return owed
    message = _(
        "Only the injured side may demand this, by %(hour)s on the working day after missed compensation."
    )
    raise Refusal("no_ground", message, "RA 12, 45", hour=DEMANDS_BY.current())
