"""The rest of the staff's page of a member: what it owes now, and its newest records in every app."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import Q, prefetch_related_objects
from django.utils.translation import gettext_lazy as _

from clearing.defaults.models import Default, GuaranteeCall
from clearing.models import Certificate, MarginCall
from core.admin import admin_url, list_url
from core.reading import reading
from core.roles import role_names
from core.rules.text import Words
from core.web import Badge, Block, Column, SideBySide, Table
from core.web.panels import Duty, duties_of
from members.models import Invoice, Member, Posting, User
from members.pages.invoices import invoice_state
from members.paperwork.documents import title_of
from members.paperwork.models import name_of
from members.paperwork.pages import PAPERS
from repo.models import Deal
from repo.settlement import closing

_NEWEST = 5
_AMOUNT = Column(_("Amount"), "amount", "money")
_STATE = Column(_("State"), "state", "state")


@reading()
def owed_now(member: Member) -> list[Block]:
    def due(duty: Duty) -> Any:
        return Badge(duty.due or _("Overdue"), "bad") if duty.is_overdue else duty.due

    columns = [Column(_("What"), lambda duty: duty.about or duty.what), _AMOUNT, Column(_("Due"), due)]
    owed = [duty for duty in duties_of(member) if duty.flow == "pay"]
    return [Table(columns, owed, _("What it must pay"))] if owed else []


def records(member: Member) -> list[Block]:
    tables = [*_futures(member), _money(member), _repos(member), _invoices(member), _requests(member)]
    return [SideBySide([table for table in tables if table.rows]), _people(member)]


def _newest(title: Words, rows: Any, member: Member, *columns: Column) -> Table:
    return Table(columns, rows[:_NEWEST], title, more=list_url(rows.model, member__id__exact=member.pk))


def _futures(member: Member) -> Iterator[Table]:
    yield _newest(
        _("Defaults"),
        Default.objects.filter(member=member),
        member,
        Column(_("Time"), "opened_at", "moment", link=admin_url),
        Column(_("Ground"), "ground"),
        _STATE,
    )
    yield _newest(
        _("Margin calls"),
        MarginCall.objects.filter(member=member),
        member,
        Column(_("Due"), "deadline", "moment", link=admin_url),
        _AMOUNT,
        _STATE,
    )
    yield _newest(
        _("Guarantee calls"),
        GuaranteeCall.objects.filter(member=member),
        member,
        Column(_("Due"), "deadline", "moment", link=admin_url),
        _AMOUNT,
        _STATE,
    )
    yield _newest(
        _("Latest certificates"),
        Certificate.objects.filter(member=member).defer("workings", "entries"),
        member,
        Column(_("Trading day"), "day", "date", link=admin_url),
        Column(_("Variation margin"), "variation_margin", "money"),
        Column(_("Margin after the session"), "margin", "money"),
    )


def _money(member: Member) -> Table:
    postings = Posting.objects.filter(account__member=member).select_related("entry").order_by("-pk")
    columns = [
        Column(_("Booked"), "entry.booked_at", "date", link=lambda row: admin_url(row.entry)),
        Column(_("Description"), "entry.description"),
        _AMOUNT,
    ]
    return Table(columns, postings[:_NEWEST], _("Latest movements of money"))


def _repos(member: Member) -> Table:
    """Those still running come first, by closing date."""
    deals = Deal.objects.filter(Q(seller=member) | Q(buyer=member))
    live = list(deals.filter(state__in=Deal.LIVE).order_by("closing_date")[: 2 * _NEWEST])
    ended = deals.exclude(state__in=Deal.LIVE)[: max(_NEWEST - len(live), 0)]
    columns = [
        Column(_("Deal"), "number", link=admin_url),
        Column(_("Closing date"), "closing_date", "date"),
        Column(_("Net sum at the close"), lambda deal: _at_the_close(deal, member), "money"),
        _STATE,
    ]
    prefetch_related_objects(live, "compensations")
    return Table(columns, [*live, *ended], _("Repo deals"), more=list_url(Deal, q=member.code))


def _at_the_close(deal: Deal, member: Member) -> Decimal | None:
    return closing.cash_for(deal, member) if deal.state in Deal.LIVE else None


def _invoices(member: Member) -> Table:
    return _newest(
        _("Invoices"),
        Invoice.objects.filter(member=member),
        member,
        Column(_("Number"), "number", link=admin_url),
        _AMOUNT,
        Column(_("State"), invoice_state, "state"),
    )


def _requests(member: Member) -> Table:
    papers = [
        paper
        for model in PAPERS
        for paper in model._default_manager.filter(member=member).order_by("-pk")[:_NEWEST]
    ]
    papers.sort(key=lambda paper: paper.prepared_at, reverse=True)
    columns = [
        Column(_("Number"), title_of, link=admin_url),
        Column(_("Amount"), lambda paper: getattr(paper, "amount", None), "money"),
        _STATE,
    ]
    return Table(columns, papers[:_NEWEST], _("Latest requests"))


def _people(member: Member) -> Table:
    columns = [
        Column(_("User"), name_of, link=admin_url),
        Column(_("Roles"), lambda user: role_names(user.roles)),
        Column(_("E-mail"), "email"),
        Column(_("Active"), "is_active"),
    ]
    return Table(columns, User.objects.filter(member=member), _("People"))
