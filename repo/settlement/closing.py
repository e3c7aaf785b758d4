"""The closing leg: readiness, the net sum, and a broken closing (RR 19-22-2, 29, 30; RA 27-30, 43)."""

from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import partial

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import calendar, clock, deadlines
from core.reckoning import Difference
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Words
from core.states import advance, lock
from members.models import Member
from repo import timeline
from repo.checks import has_passed, require_by, require_money, require_state
from repo.locking import fresh
from repo.models import Claim, Deal, Instruction, Side
from repo.rule_settings import CUT_OFF, LATE_RETURN_PCT
from repo.rules import cover, direct
from repo.rules.figures import Figure, money
from repo.settlement import claims, endings, instructions
from repo.trading.quotes import price_automatic_closing

Kind = Instruction.Kind


def held_interest(deal: Deal) -> Figure:
    movements = [(payment.day, payment.amount) for payment in deal.compensations.all()]
    return cover.held_interest(movements, deal.closing_date, deal.exact_rate, deal.year)


def net_sum(deal: Deal) -> Figure:
    """What the seller pays on the closing date, as things stand."""
    return cover.net_sum(deal.closing_amount, deal.held, held_interest(deal).value)


def cash_for(deal: Deal, member: Member) -> Decimal:
    """The net sum as that side sees it: positive if it receives the money."""
    return net_sum(deal).value * (-1 if member.pk == deal.seller_id else 1)


def require_closing_day(deal: Deal) -> None:
    today = clock.today()
    # A late report on the opening bars nobody from declaring readiness.
    if not (deal.state == Deal.State.CONCLUDED and today == deal.closing_date and deal.is_opening_instructed):
        require_state(deal, Deal.State.OPEN)
    if not (today == deal.closing_date or (deal.may_close_sooner and today < deal.closing_date)):
        raise Refusal("not_closing_day", _("The closing day is %(day)s."), "RR 21", day=deal.closing_date)
    require_by(CUT_OFF, "RR 21")


def check_readiness(deal: Deal, side: str) -> None:
    require_closing_day(deal)
    if deal.party(side).is_controlled and deal.party(side).owes_readiness:
        message = _("This account is under the Confirmation System, so its controller confirms the closing.")
        raise Refusal("controlled", message, "RR 22")


def check_confirmation(deal: Deal, side: str) -> None:
    require_closing_day(deal)
    if not (deal.party(side).is_controlled and deal.party(side).owes_readiness):
        raise Refusal("nothing_to_confirm", _("Nothing awaits this confirmation."), "RR 20")


@transaction.atomic
def declare_ready(deal: Deal, side: str) -> None:
    """Declaring again, or without need, changes nothing."""
    deal = fresh(deal)
    check_readiness(deal, side)
    if deal.party(side).owes_readiness:
        what = Text(_("%(member)s is ready to close."), member=timeline.code_of(deal, side))
        timeline.record(deal, "ready", what, tell=())
        _mark_ready(deal, side)


@transaction.atomic
def confirm(deal: Deal, side: str, *, agree: bool) -> None:
    """The answer of that side's controller (RR 22-1)."""
    deal = fresh(deal)
    check_confirmation(deal, side)
    timeline.record_confirmation(deal, side, Kind.CLOSING.label, agree)
    if agree:
        _mark_ready(deal, side)
    elif deal.state == Deal.State.OPEN:
        fail(deal, [side])


def amount_on(deal: Deal, day: date, rate_shift: Decimal = Decimal(0)) -> Figure:
    """RA 9.2: a direct repo's closing amount for another date."""
    rate = deal.exact_rate + Fraction(rate_shift)
    figure = direct.closing_amount(deal.opening_amount, rate, deal.days_to(day), deal.year)
    require_money(_("Closing amount"), figure.value)
    return figure


def reschedule(deal: Deal, day: date, rate_shift: Decimal = Decimal(0)) -> None:
    """Moves a direct repo's closing. Readiness given for another day no longer counts."""
    closing_date = calendar.working_day_from(day)
    if closing_date != deal.closing_date:
        deal.parties.update(ready_at=None)
    _set_closing(deal, day, rate_shift)
    reinstruct(deal)


def reinstruct(deal: Deal) -> None:
    """Instructs the closing once both sides are ready, in place of any instruction for another sum.

    It waits for compensation that is with the depository, since that payment changes the net sum.
    """
    instructions.revoke(deal, Kind.CLOSING)
    if deal.state != Deal.State.OPEN or instructions.awaited(deal, Kind.COMPENSATION):
        return
    if any(party.owes_readiness for party in deal.parties.all()):
        return
    if deal.early_ground or deal.amendments.filter(kind="date_change", state="applied").exists():
        instructions.notify(deal, Kind.DATE_CHANGED)
    instructions.order(deal, Kind.CLOSING, Side.SELLER, net_sum(deal).value)


def catch_up(deal: Deal) -> None:
    """For a deal whose opening is reported only once its closing day has come."""
    silent = [party.side for party in deal.parties.all() if party.owes_readiness]
    if silent and has_passed(CUT_OFF, deal.closing_date):
        fail(deal, silent)
    else:
        reinstruct(deal)


def settle(deal: Deal, *, compensation_unpaid: bool, amount: Decimal | None = None) -> None:
    """If only the closing amount moved, the compensation and its interest become a claim (RA 46).

    `amount` is the sum that was instructed, where the net sum may have changed since.
    """
    deal = advance(deal, "close")
    total = net_sum(deal)
    if amount not in (None, total.value):
        total = money(amount or ZERO, _("As the depository settled it"), "RR 15", total.working.inputs)
    deal.set_figure("final_payment", total)
    deal.save()
    timeline.announce(deal, Deal.State.CLOSED.label, clause="RR 16")
    endings.wind_up(deal)
    if compensation_unpaid and (rest := total.value - deal.closing_amount):
        formula = _("Compensation held and the interest on it, unsigned")
        claims.raise_claim(
            deal,
            Claim.Kind.RETURN,
            Side.SELLER if rest > 0 else Side.BUYER,
            money(abs(rest), formula, "RA 27-30", total.working.inputs[1:]),
            due_at=deadlines.within_working_days(deal.closing_date, 0),
            daily_pct=Fraction(LATE_RETURN_PCT.on(deal.closing_date)),
        )


def fail(deal: Deal, at_fault: Collection[str]) -> None:
    deal = endings.fail(deal, "break_closing", at_fault, "RR 29, 30")
    if not deal.is_direct:
        instructions.notify(deal, Kind.UNBLOCK)
        timeline.record(deal, "unblock", _("The securities are unblocked for the buyer."), clause="RR 30")


def fail_unready(day: date) -> None:
    """At the cut-off (RR 22-2)."""
    for deal in Deal.objects.filter(state=Deal.State.OPEN, closing_date__lte=day).order_by("pk"):
        if silent := [party.side for party in deal.parties.all() if party.owes_readiness]:
            fail(deal, silent)


def start_day(day: date) -> None:
    """Reminds the sides of today's closings."""
    for deal in Deal.objects.filter(state__in=Deal.LIVE, closing_date=day).order_by("pk"):
        owing = [party.side for party in deal.parties.all() if party.owes_readiness]
        what = Text(_("It closes today. Readiness is due by %(hour)s."), hour=CUT_OFF.on(day))
        timeline.announce(deal, what, tell=owing, clause="RR 21")


def differences(deal: Deal) -> Iterator[Difference]:
    """RR 19: a deal closes on the first working day from its agreed date."""
    day = calendar.working_day_from(deal.agreed_date)
    if deal.state in Deal.LIVE and day != deal.closing_date and not instructions.awaited(deal, Kind.CLOSING):
        what = Text(_("Repo %(deal)s should close on %(day)s."), deal=deal.number, day=day)
        yield Difference(what, partial(_move, deal, day))


def _move(deal: Deal, day: date, cause: Words) -> None:
    deal = lock(deal)
    deal.closing_date = day
    if not deal.is_direct:
        price_automatic_closing(deal)
    deal.save()
    deal.parties.update(ready_at=None)
    record_terms(deal, "move", "RR 19")


def record_terms(deal: Deal, action: str, clause: str) -> None:
    message = _("The closing is now on %(day)s, for %(amount)s.")
    timeline.record(
        deal, action, Text(message, day=deal.closing_date, amount=Tenge(deal.closing_amount)), clause=clause
    )


def _set_closing(deal: Deal, day: date, rate_shift: Decimal = Decimal(0)) -> None:
    deal.set_figure("closing_amount", amount_on(deal, day, rate_shift))
    deal.agreed_date, deal.closing_date = day, calendar.working_day_from(day)
    deal.save()


def _mark_ready(deal: Deal, side: str) -> None:
    deal.parties.filter(side=side).update(ready_at=clock.now())
    if any(party.owes_readiness for party in deal.parties.all()):
        return
    if clock.today() < deal.closing_date:
        _set_closing(deal, clock.today())
        record_terms(deal, "close_sooner", "RA 11")
    reinstruct(deal)
