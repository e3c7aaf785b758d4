"""What an issuer's payments and decisions do to deals (RR 18; RA 34-40)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import partial

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from core import calendar, clock
from core.reckoning import Difference
from core.refusals import Refusal
from core.rules.money import round_money
from core.rules.text import Input, Tenge, Text, Words
from core.states import lock
from core.validation import save_valid
from repo import hooks, timeline
from repo.locking import lock_market
from repo.market import doubts
from repo.models import ActionReach, CorporateAction, Deal, Side
from repo.rules.figures import Figure, money
from repo.running import compensation

Kind = CorporateAction.Kind
_RECORDED = _("An issuer's payment or decision has been recorded.")


@transaction.atomic
def register(action: CorporateAction) -> CorporateAction:
    """It reaches deals at once if its day has come, and otherwise on the first working morning from then."""
    lock_market()
    if action.pk and lock(action).applied_at:
        message = _("This has reached the deals. Prepare a correction, which a colleague approves.")
        raise Refusal("needs_second_person", message)
    doubt = doubts.about_payment(action)
    store(action)
    doubts.alert(f"payment:{action.pk}", action.security, doubt)
    return action


def store(action: CorporateAction) -> None:
    """For `register` and for an approved correction."""
    if action.kind in CorporateAction.PAYMENTS and not action.per_security:
        raise Refusal("no_payment", _("Give the amount paid on each security."), "RA 34, 36")
    if not (action.withdrawn_at or action.scheduled_for):
        _require_unscheduled(action)
    action.follows_terms = False
    save_valid(action)
    apply_due()


def is_paid_for(due: date, day: date) -> bool:
    """Staff may date a payment that fell on a day off by the day on which it was made."""
    return due <= day <= calendar.working_day_from(due)


def _require_unscheduled(action: CorporateAction) -> None:
    alike = CorporateAction.objects.filter(security=action.security_id, kind=action.kind, withdrawn_at=None)
    twin = alike.filter(scheduled_for__lte=action.day).order_by("-scheduled_for").first()
    if twin and twin.scheduled_for and is_paid_for(twin.scheduled_for, action.day):
        message = _("The bond's terms already give this payment, on %(day)s. Change or correct that one.")
        raise Refusal("already_scheduled", message, day=twin.day)


def apply_due() -> None:
    due = CorporateAction.objects.filter(applied_at=None, withdrawn_at=None, day__lte=clock.today())
    for action in due.order_by("day", "pk"):
        action.applied_at = clock.now()
        action.save(update_fields=["applied_at"])
        follow(action)


def follow(action: CorporateAction, cause: Words = _RECORDED) -> None:
    """Call it when an action whose day has come is new or has changed."""
    running = Q(security=action.security_id) & (Q(ended_on=None) | Q(ended_on__gte=action.day))
    reached = Q(pk__in=ActionReach.objects.filter(action=action).values("deal"))
    hooks.facts_changed(running | reached, cause)


def differences(deal: Deal) -> Iterator[Difference]:
    reaches = {reach.action_id: reach for reach in deal.reaches.all()}
    belonging = {action.pk: action for action in deal.security.standing_actions if _belongs(action, deal)}
    for pk in sorted({*reaches, *belonging}):
        reach, action = reaches.get(pk), belonging.get(pk)
        should = action and (action.day, received(action, deal.quantity).value)
        if should != (reach and (reach.day, reach.amount)):
            words = _("Repo %(deal)s does not reflect “%(action)s” as it is on record.")
            what = Text(words, deal=deal.number, action=str(action or reaches[pk].action))
            yield Difference(what, partial(_bring_up_to_date, deal, reach, action))


def _belongs(action: CorporateAction, deal: Deal) -> bool:
    """A payment belongs to the days after the opening, up to the day on which the deal ends."""
    if action.applied_at is None or deal.state in (Deal.State.CONCLUDED, Deal.State.OPENING_FAILED):
        return False
    first = deal.opened_on + calendar.DAY if action.kind in CorporateAction.PAYMENTS else deal.opened_on
    return first <= action.day <= (deal.ended_on or deal.closing_date)


def _bring_up_to_date(
    deal: Deal, reach: ActionReach | None, action: CorporateAction | None, cause: Words
) -> None:
    """Claims for income follow from the reaches: see `repo.running.owed`."""
    if reach:
        message = _("The issuer's payment of %(amount)s on %(day)s no longer counts in this deal. %(why)s")
        if reach.amount:
            what = Text(message, amount=Tenge(reach.amount), day=reach.day, why=cause)
            timeline.record(deal, "issuer_payment_revised", what, clause="RA 34, 35")
        if reach.is_compensation:
            compensation.book(lock(deal), reach.amount, reach.day, action=reach.action)
        reach.delete()
    if action:
        _apply(action, lock(deal))


def _apply(action: CorporateAction, deal: Deal) -> None:
    paid = received(action, deal.quantity).value
    is_compensation = bool(paid) and deal.is_direct and action.kind == Kind.PRINCIPAL
    deal.reaches.create(action=action, day=action.day, amount=paid, is_compensation=is_compensation)
    amount = Tenge(paid)
    if action.kind not in CorporateAction.PAYMENTS:
        _tell_of_decision(action, deal)
    elif is_compensation:
        what = Text(
            _("The issuer repaid %(amount)s, which counts as the seller's compensation."), amount=amount
        )
        timeline.record(deal, "principal", what, clause="RA 34")
        compensation.book(deal, -paid, action.day, action=action)
    elif paid and not deal.is_direct:
        what = Text(_("The issuer pays %(amount)s to the seller."), amount=amount)
        timeline.record(deal, "income", what, clause="RR 18")
    elif paid and deal.buyer_keeps_income:
        what = Text(_("The buyer keeps income of %(amount)s, as agreed."), amount=amount)
        timeline.record(deal, "income", what, clause="RA 35")


def received(action: CorporateAction, quantity: int) -> Figure:
    each = action.exact_payment if action.kind in CorporateAction.PAYMENTS else 0
    net = quantity * Fraction(each) * (1 - Fraction(action.withholding_pct) / 100)
    inputs: list[Input] = [
        (_("Quantity"), quantity),
        (_("paid on each security"), Decimal(action.per_security)),
        (_("withheld, %"), Decimal(action.withholding_pct)),
    ]
    return money(round_money(net), _("Quantity × payment × (1 − withheld / 100)"), "RA 35, 36", inputs)


def _tell_of_decision(action: CorporateAction, deal: Deal) -> None:
    if action.kind == Kind.MEETING:
        voter = timeline.code_of(deal, Side.SELLER if deal.seller_votes else Side.BUYER)
        what, clause = Text(_("Shareholders meet; the votes are %(member)s's."), member=voter), "RA 38"
    else:
        what, clause = Text(Kind(action.kind).label), "RA 39, 40"
    timeline.record(deal, "corporate_action", what, clause=clause)
