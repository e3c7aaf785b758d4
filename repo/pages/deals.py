"""A member's deals: the list, the calendar of closings, one deal, and its certificate."""

from collections import defaultdict
from datetime import date, timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import audit, calendar, clock
from core.rules.text import Words
from core.texts import show
from core.web import (
    Block,
    Button,
    ChoiceFilter,
    Column,
    DateRangeFilter,
    DetailPage,
    Fact,
    Facts,
    ListPage,
    MemberPage,
    Note,
    Stat,
    Table,
)
from repo import actions, blocks, certificates
from repo.checks import side_of
from repo.models import Deal, Party, Side, other
from repo.models.fields import number_in_sql
from repo.pages.offers import NEW_OFFER
from repo.running import amendments
from repo.settlement import closing

WEEKS_SHOWN = 6
_EVENTS_SHOWN = 6


class DealPages(MemberPage):
    model = Deal
    member_field = "parties__member"

    def party(self, deal: Deal) -> Party:
        return deal.party(side_of(deal, self.member))

    def our_side(self, deal: Deal) -> Any:
        return _("Borrow") if side_of(deal, self.member) == Side.SELLER else _("Lend")

    def their_code(self, deal: Deal) -> str:
        return getattr(deal, other(side_of(deal, self.member))).code

    def cash_at_close(self, deal: Deal) -> Any:
        return closing.cash_for(deal, self.member)


class Deals(DealPages, ListPage):
    title = _("Repo deals")
    search = ["reference", "security__code", "security__isin", "seller__code", "buyer__code"]
    filters = [
        ChoiceFilter("state", _("State"), Deal.State.choices),
        ChoiceFilter("method", _("method"), Deal.Method.choices),
        DateRangeFilter("closing_date"),
    ]
    related = ["seller", "buyer", "security"]
    buttons = [NEW_OFFER]

    def get_queryset(self) -> Any:
        return super().get_queryset().annotate(reference=number_in_sql("RP-"))

    def get_columns(self) -> list[Column]:
        return [
            Column(_("Number"), "number", link=True),
            Column(_("method"), "method"),
            Column(_("Our side"), self.our_side),
            Column(_("Counterparty"), self.their_code),
            Column(_("Security"), "security.full_name"),
            Column(_("Opening amount"), "opening_amount", "money"),
            Column(_("Rate R, %"), "rate", "number"),
            Column(_("Closing date"), "closing_date", "date"),
            Column(_("State"), "state", "state"),
        ]


class Closings(DealPages):
    template_name = "repo/closings.html"
    title = _("Calendar of closings")
    intro = _("The net sum of each coming closing: positive if we receive it, negative if we pay it.")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        live = self.get_queryset().filter(state__in=Deal.LIVE).select_related("seller", "buyer", "security")
        deals = list(live.prefetch_related("compensations").order_by("closing_date", "pk"))
        columns = [
            Column(_("Closing date"), "closing_date", "date"),
            Column(_("Number"), "number", link=True),
            Column(_("Counterparty"), self.their_code),
            Column(_("Security"), "security.full_name"),
            Column(_("Quantity"), "quantity", "number"),
            Column(
                _("Net sum at the close"),
                self.cash_at_close,
                "money",
                working=lambda row: closing.net_sum(row).working,
            ),
        ]
        return super().get_context_data(weeks=self._weeks(deals), closings=Table(columns, deals), **kwargs)

    def _weeks(self, deals: list[Deal]) -> list[list[dict[str, Any]]]:
        by_day = defaultdict(list)
        for deal in deals:
            by_day[deal.closing_date].append(deal)
        today = clock.today()
        monday = today - timedelta(days=today.weekday())

        def cell(day: date) -> dict[str, Any]:
            cash = sum(map(self.cash_at_close, by_day[day]))
            return {
                "day": day,
                "deals": by_day[day],
                "cash": cash,
                "off": not calendar.is_working_day(day),
                "today": day == today,
            }

        return [
            [cell(monday + timedelta(weeks=week, days=day)) for day in range(7)]
            for week in range(WEEKS_SHOWN)
        ]


class DealPage(DealPages, DetailPage):
    template_name = "repo/deal.html"
    # The kit's history names the other side's users, so the page draws its own timeline.
    show_history = False

    def get_stats(self) -> list[Stat]:
        return blocks.headline(self.object)

    def get_blocks(self) -> list[Block]:
        deal = self.object
        facts: list[Any] = [*blocks.conditions(deal), *certificates.party_facts(self.party(deal))]
        return [Facts(facts), *blocks.cover_chart(deal)]

    def get_tables(self) -> list[Table]:
        return blocks.tables(self.object)

    def _terms(self) -> Facts:
        """Those that the headline does not show."""
        deal = self.object
        shown = {str(stat.label) for stat in self.get_stats()}
        facts = [
            Fact(_("Our side"), self.party(deal).get_side_display()),
            Fact(_("Counterparty"), self.their_code(deal)),
            *(fact for fact in blocks.quoted(deal) if str(fact.label) not in shown),
        ]
        if deal.state in (Deal.State.OPEN, Deal.State.CLOSED) and deal.compensations.exists():
            facts.append(blocks.worked(_("Interest on compensation"), closing.held_interest(deal)))
        return Facts(facts, deal.get_method_display())

    def get_buttons(self) -> list[Button]:
        return [
            Button(_("Certificate"), reverse("repo:certificate", args=[self.object.pk]), icon="description")
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        deal = self.object
        user: Any = self.request.user
        offered = [
            Button(
                each.label,
                reverse("repo:act", args=[deal.pk, each.name]),
                primary=each.is_duty,
                danger=each.danger,
            )
            for each in actions.open_to(deal, user)
        ]
        events, pending = list(audit.history(deal).reverse()), amendments.pending(deal)
        return super().get_context_data(
            actions=offered,
            notes=blocks.next_step(deal),
            proposed=blocks.proposal(pending)[1:] if pending else [],
            terms=self._terms(),
            latest_events=events[:_EVENTS_SHOWN],
            earlier_events=events[_EVENTS_SHOWN:],
            **kwargs,
        )


class Certificate(DealPages, DetailPage):
    show_history = False

    def get_title(self) -> str:
        return show(certificates.title(self.object))

    def get_blocks(self) -> list[Block]:
        sections = certificates.sections(self.object, [self.party(self.object)])
        return [Note(certificates.STATEMENT), *(Facts(facts, name) for name, facts in sections)]

    def get_workings(self) -> list[tuple[Any, Any]]:
        return blocks.workings(self.object)

    def get_buttons(self) -> list[Button]:
        return [Button(self.object.number, self.object.get_absolute_url(), icon="arrow_back")]

    def get_downloads(self) -> list[tuple[Words, str]]:
        return [("PDF", reverse("repo:certificate_pdf", args=[self.object.pk]))]


class CertificatePdf(DealPages, DetailPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return certificates.as_pdf(self.object, [self.party(self.object)])
