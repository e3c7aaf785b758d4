"""What a member must do in repo, and by when."""

from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core import calendar, clock
from core.dated_settings import Setting
from core.rules.text import Text
from core.web.panels import Duty
from members.models import Member
from repo.guards import passes, side_of
from repo.models import Claim, Consent, Deal, Offer
from repo.rule_settings import CLOSES, CUT_OFF, DEMANDS_BY
from repo.running import amendments, compensation, early_closing, revaluation
from repo.settlement import closing


def duties_of(member: Member) -> Iterator[Duty]:
    for offer in Offer.objects.filter(counterparty=member, state=Offer.State.OFFERED):
        what = Text(_("Answer the repo offer from %(member)s"), member=offer.member.code)
        yield Duty(what, None, _hour(CLOSES, clock.day_of(offer.made_at)), offer.get_absolute_url())
    live = Deal.objects.filter(parties__member=member, state__in=Deal.LIVE)
    for deal in live.select_related("security").prefetch_related("compensations"):
        yield from _deal_duties(deal, side_of(deal, member))
    for claim in Claim.objects.filter(debtor=member, state=Claim.State.UNPAID).select_related(
        "creditor", "deal"
    ):
        what = Text(_("Pay %(member)s on repo %(deal)s"), member=claim.creditor.code, deal=claim.deal.number)
        yield Duty(
            what,
            claim.balance.total,
            claim.deadline,
            claim.get_absolute_url(),
            detail=claim.get_kind_display(),
        )


def _deal_duties(deal: Deal, side: str) -> Iterator[Duty]:
    today, party = clock.today(), deal.party(side)

    def duty(
        what: object, amount: Decimal | None = None, due: datetime | None = None, *, urgent: bool = True
    ) -> Duty:
        named = Text(_("Repo %(deal)s: %(what)s"), deal=deal.number, what=what)
        return Duty(named, amount, due, deal.get_absolute_url(), "urgent" if urgent else "normal")

    if (amendment := amendments.pending(deal)) and any(
        each == side and capacity != Consent.Capacity.CONTROLLER
        for each, capacity in amendments.missing_consents(amendment)
    ):
        due = _hour(CUT_OFF, deal.opened_on) if amendment.security_id else None
        yield duty(
            Text(_("%(what)s awaits your answer"), what=amendments.describe(amendment)),
            due=due,
            urgent=bool(due),
        )
    if deal.state == Deal.State.CONCLUDED:
        if party.owes_opening_confirmation:
            yield duty(_("Have the controller confirm"), deal.opening_amount, _hour(CUT_OFF, deal.opened_on))
        if deal.closing_date > today:
            return
    if party.owes_readiness and (
        deal.may_close_sooner or deal.closing_date <= calendar.next_working_day(today)
    ):
        what: object = (
            _("Have the controller confirm") if party.is_controlled else _("Declare readiness to close")
        )
        if not passes(closing.require_closing_day, deal):
            what = Text(_("On the closing day: %(what)s"), what=what)
        yield duty(
            what,
            closing.net_sum(deal).value,
            _hour(CUT_OFF, deal.closing_date),
            urgent=deal.closing_date == today,
        )
    if not deal.is_direct:
        return
    if (owed := compensation.unpaid_demand(deal)) and owed.payer == side:
        yield duty(
            _("Compensation is ordered but not yet settled") if owed.ordered_at else _("Pay compensation"),
            owed.amount,
            owed.due_at,
        )
    if passes(compensation.check_demand, deal, side):
        amount = revaluation.cover_of(deal).compensation().value
        yield duty(_("You may demand compensation"), amount, _hour(DEMANDS_BY, today), urgent=False)
    if passes(early_closing.check, deal, side, Deal.Ground.MISSED_COMPENSATION):
        day = early_closing.check(deal, side, Deal.Ground.MISSED_COMPENSATION)
        yield duty(_("You may demand an early closing"), None, _hour(DEMANDS_BY, day), urgent=False)


def _hour(hour: Setting[time], day: date) -> datetime:
    return clock.at(day, hour.on(day))
