"""What a member must do in repo and by when, and what money its deals will move."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, Literal

from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.utils.translation import gettext_lazy as _

from core import calendar, clock
from core.compiled import compiled, each_time
from core.dated_settings import Setting
from core.fetching import fetch, share_out
from core.reading import shared
from core.roles import SIGNATORIES
from core.rules.text import Phrase, Text
from core.web.panels import Duty, holders_of, member_tally
from members.models import Member
from repo.actions import DEALERS
from repo.checks import passes, side_of
from repo.market import listings
from repo.models import (
    Amendment,
    Claim,
    ClaimPayment,
    Compensation,
    Consent,
    Deal,
    Demand,
    Instruction,
    Offer,
    Party,
    Revaluation,
)
from repo.rule_settings import CLOSES, CUT_OFF, DEMANDS_BY
from repo.running import amendments, compensation, early_closing, revaluation
from repo.settlement import closing

_DEALER = holders_of(*DEALERS)
_BY_THE_DEPOSITORY = _("Settled through the Central Depository")


def _live(member: Member) -> QuerySet[Deal]:
    return Deal.objects.filter(Q(seller=member) | Q(buyer=member), state__in=Deal.LIVE)


_DEALS = member_tally.add(_live)
_OFFERS = member_tally.add(
    lambda member: Offer.objects.filter(counterparty=member, state=Offer.State.OFFERED).select_related(
        "member"
    )
)
_CLAIMS = member_tally.add(
    lambda member: Claim.objects.filter(
        Q(debtor=member) | Q(creditor=member), state=Claim.State.UNPAID
    ).select_related("creditor", "debtor", "deal")
)
_CLAIM_PAYMENTS = member_tally.add(
    lambda member: ClaimPayment.objects.filter(claim__in=_CLAIMS.query(member))
)
_COMPENSATIONS = member_tally.add(lambda member: Compensation.objects.filter(deal__in=_DEALS.query(member)))
_DEMANDS = member_tally.add(lambda member: Demand.objects.filter(deal__in=_DEALS.query(member)))
_PROPOSALS = member_tally.add(
    lambda member: (
        Amendment.objects.filter(deal__in=_DEALS.query(member), state=Amendment.State.PROPOSED)
        .select_related("security")
        .prefetch_related("consents")
    )
)
# Those that a duty can depend on.
_INSTRUCTIONS = member_tally.add(
    lambda member: Instruction.objects.filter(
        Q(kind=Instruction.Kind.COMPENSATION, state=Instruction.State.AWAITING)
        | Q(deal__state=Deal.State.CONCLUDED)
        & (
            Q(deal__closing_date__lte=each_time(clock.today))
            | Q(deal__parties__account__controller__isnull=False)
        ),
        deal__in=_DEALS.query(member),
    )
)


def duties_of(member: Member) -> Iterator[Duty]:
    for offer in _OFFERS.found(member):
        what = Text(_("Answer the repo offer from %(member)s"), member=offer.member.code)
        yield Duty(
            what, None, _hour(CLOSES, clock.day_of(offer.made_at)), offer.get_absolute_url(), may=_DEALER
        )
    for deal in _deals(member):
        side = side_of(deal, member)
        yield from _answers(deal, side)
        yield from (duty for duty, is_duty in _money(deal, member) if is_duty)
        yield from _rights(deal, side)
    for claim in _claims(member):
        if claim.debtor_id == member.pk:
            what = Text(
                _("Pay %(member)s on repo %(deal)s"), member=claim.creditor.code, deal=claim.deal.number
            )
            payee, source = claim.get_absolute_url(), claim.deal.get_absolute_url()
            yield replace(_claim(claim, what), flow="pay", payee=payee, source=source)


def flows_of(member: Member) -> Iterator[Duty]:
    """The money that is not among `duties_of`."""
    for deal in _deals(member):
        yield from (flow for flow, is_duty in _money(deal, member) if not is_duty)
    for claim in _claims(member):
        if claim.creditor_id == member.pk:
            words = _("%(member)s pays you on repo %(deal)s")
            yield _claim(claim, Text(words, member=claim.debtor.code, deal=claim.deal.number))


@shared
def _deals(member: Member) -> list[Any]:
    """Each with the side that its last revaluation `entitled`, and all that the checks below read."""
    if _DEALS.is_known_empty(member):
        return []
    deals = _live_deals(member)
    share_out(deals, "parties", _parties([deal.pk for deal in deals]))
    share_out(deals, "compensations", _COMPENSATIONS.found(member))
    share_out(deals, "demands", _DEMANDS.found(member))
    share_out(deals, "instructions", _INSTRUCTIONS.found(member))
    share_out(deals, "amendments", _PROPOSALS.found(member))
    fetch([deal.security for deal in deals if deal.entitled], [listings.today])
    return deals


@compiled
def _live_deals(member: Member) -> QuerySet[Any]:
    latest = Revaluation.objects.filter(deal=OuterRef("pk")).order_by("-pk")
    return _live(member).select_related("security").annotate(entitled=Subquery(latest.values("entitled")[:1]))


@compiled
def _parties(deal_ids: list[int]) -> QuerySet[Party]:
    return Party.objects.filter(deal__in=deal_ids).select_related("account")


@shared
def _claims(member: Member) -> list[Claim]:
    if claims := _CLAIMS.found(member):
        share_out(claims, "payments", _CLAIM_PAYMENTS.found(member))
    return claims


def _claim(claim: Claim, what: Text) -> Duty:
    link, kind = claim.get_absolute_url(), claim.get_kind_display()
    return Duty(what, claim.balance.total, claim.deadline, link, detail=kind, flow="receive")


def _duty(deal: Deal, words: Phrase, due: datetime | None, **more: Any) -> Duty:
    return Duty(Text(words, deal=deal.number), due=due, link=deal.get_absolute_url(), may=_DEALER, **more)


def _answers(deal: Deal, side: str) -> Iterator[Duty]:
    if not (amendment := amendments.pending(deal)):
        return
    missing = {capacity for each, capacity in amendments.missing_consents(amendment) if each == side}
    roles = {
        Consent.Capacity.MEMBER: DEALERS,
        Consent.Capacity.FIRST: SIGNATORIES[:1],
        Consent.Capacity.SECOND: SIGNATORIES[1:],
    }
    if wanted := [role for capacity, held in roles.items() if capacity in missing for role in held]:
        due = _hour(CUT_OFF, deal.opened_on) if amendment.security_id else None
        duty = _duty(
            deal, _("Answer the proposal on repo %(deal)s"), due, detail=amendments.describe(amendment)
        )
        yield replace(duty, urgency="urgent" if due else "normal", may=holders_of(*wanted))


def _money(deal: Deal, member: Member) -> Iterator[tuple[Duty, bool]]:
    """Each sum that the deal is about to move, and whether it waits for this member to act."""
    side, today = side_of(deal, member), clock.today()
    party = deal.party(side)

    def sum_of(about: Any, task: Phrase | None, coming: Decimal, due: datetime) -> tuple[Duty, bool]:
        flow = "pay" if coming < 0 else "receive"
        duty = _duty(deal, about, None, amount=abs(coming), flow=flow, detail=_BY_THE_DEPOSITORY)
        if not task:
            return replace(duty, on=clock.day_of(due)), False
        urgency: Literal["urgent", "normal"] = "urgent" if clock.day_of(due) <= today else "normal"
        return replace(
            duty, what=Text(task, deal=deal.number), about=duty.what, due=due, urgency=urgency
        ), True

    if deal.state == Deal.State.CONCLUDED:
        confirm = _("Have the controller confirm the opening of repo %(deal)s")
        yield sum_of(
            _("Opening of repo %(deal)s"),
            confirm if party.owes_opening_confirmation else None,
            deal.opening_amount * (1 if member.pk == deal.seller_id else -1),
            _hour(CUT_OFF, deal.opened_on),
        )
        if deal.closing_date > today:
            return
    if deal.may_close_sooner or deal.closing_date <= calendar.next_working_day(today):
        yield sum_of(
            _("Closing of repo %(deal)s"),
            _readiness_words(party) if party.owes_readiness else None,
            closing.cash_for(deal, member),
            _hour(CUT_OFF, deal.closing_date),
        )
    if owed := compensation.unpaid_demand(deal):
        about = _("Compensation on repo %(deal)s")
        if owed.payer != side:
            yield sum_of(about, None, owed.amount, owed.due_at)
        elif owed.ordered_at:
            ordered = _("Compensation on repo %(deal)s is ordered but not yet settled")
            yield sum_of(about, ordered, -owed.amount, owed.due_at)
        else:
            yield sum_of(about, _("Pay compensation on repo %(deal)s"), -owed.amount, owed.due_at)


def _readiness_words(party: Party) -> Phrase:
    if party.is_controlled:
        return _("Have the controller confirm the closing of repo %(deal)s")
    if passes(closing.require_closing_day, party.deal):
        return _("Declare readiness to close repo %(deal)s")
    return _("Declare readiness to close repo %(deal)s on its closing day")


def _rights(deal: Any, side: str) -> Iterator[Duty]:
    if not deal.is_direct or deal.state != Deal.State.OPEN:
        return
    if deal.entitled == side and passes(compensation.check_demand, deal, side):
        words, due = _("You may demand compensation on repo %(deal)s"), _hour(DEMANDS_BY, clock.today())
        yield _duty(deal, words, due, amount=revaluation.cover_of(deal).compensation().value)
    if passes(early_closing.check, deal, side, Deal.Ground.MISSED_COMPENSATION):
        day = early_closing.check(deal, side, Deal.Ground.MISSED_COMPENSATION)
        yield _duty(deal, _("You may demand an early closing of repo %(deal)s"), _hour(DEMANDS_BY, day))


def _hour(hour: Setting[time], day: date) -> datetime:
    return clock.at(day, hour.on(day))
