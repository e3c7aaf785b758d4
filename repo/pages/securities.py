"""Securities as members see them, and a member's depository accounts."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from core.rules.text import Text
from core.web import (
    Badge,
    Block,
    Button,
    Column,
    DetailPage,
    Fact,
    LineChart,
    ListPage,
    MemberPage,
    Series,
    Table,
)
from repo import blocks
from repo.market import bans, bonds, listings
from repo.market.listings import Listing
from repo.models import DepositoryAccount, Security
from repo.trading import holdings

CHARTED_PRICES = 250
_LISTED = [listings.today]


def standing(security: Security) -> Badge:
    if security.is_delisted:
        return Badge(_("Delisted"), "bad")
    if bans.in_force(security):
        return Badge(_("Direct repo is banned"), "warn")
    return Badge(_("Admitted to trading"), "good")


class SecurityPages(MemberPage):
    model = Security

    def scope(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows


def market_price_fact(listing: Listing) -> Fact:
    if listing.price is None:
        return Fact(_("Market price"), None)
    return blocks.worked(_("Market price"), listing.market_price(), "number")


def price_facts(listing: Listing) -> list[Fact]:
    facts = [market_price_fact(listing), Fact(_("valued on"), listing.valued_on)]
    if bond := listing.security.bond:
        facts += [
            Fact(_("Clean price, %"), listing.clean_price, "number"),
            blocks.worked(_("Accrued interest"), bond.accrued(listing.day), "number"),
            *(Fact(label, value) for label, value in bonds.term_facts(bond)),
        ]
    return facts


def market_price(security: Security) -> Any:
    return market_price_fact(listings.today(security)).value


def valued_on(listing: Listing) -> Badge | date | None:
    if listing.price_warning():
        return Badge(Text(_("Stale: %(day)s"), day=listing.valued_on), "warn")
    return listing.valued_on


class Securities(SecurityPages, ListPage):
    title = _("Securities")
    search = ["code", "isin", "name", "issuer__name"]
    related = ["issuer"]
    columns = [
        Column(_("Code"), "code", link=lambda row: reverse("repo:security", args=[row.pk])),
        Column(_("name"), "name"),
        Column("ISIN", "isin"),
        Column(_("issuer"), "issuer.name"),
        Column(_("Clean price, %"), lambda row: listings.today(row).clean_price, "number", needs=_LISTED),
        Column(_("Market price"), market_price, "number", needs=_LISTED),
        Column(_("valued on"), lambda row: valued_on(listings.today(row)), needs=_LISTED),
        Column(_("State"), standing, needs=[bans.in_force]),
    ]


class SecurityPage(SecurityPages, DetailPage):
    template_name = "repo/security.html"
    show_history = False

    def get_title(self) -> str:
        return self.object.full_name

    def get_facts(self) -> list[Any]:
        row = self.object
        return [(_("issuer"), row.issuer.name), (_("State"), standing(row)), *price_facts(listings.of(row))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(warnings=blocks.price_notes(self.object), **kwargs)

    def get_blocks(self) -> list[Block]:
        row = self.object
        field, title = ("clean_price", _("Clean price, %")) if row.bond else ("price", _("Market price"))
        prices = row.prices.filter(**{f"{field}__isnull": False}).values_list("day", field)
        # Oldest first, so that the last price of a day is the one kept.
        points = dict(reversed(list(prices[:CHARTED_PRICES])))
        return [LineChart(title, [Series(row.code, list(points.items()))])] if points else []

    def get_tables(self) -> list[Table]:
        row = self.object
        day = Column(_("Date"), "day", "date")
        payment = Column(_("paid on each security"), lambda action: action.per_security or None, "number")
        tables = [
            Table(
                [Column(_("from"), "starts_on", "date"), Column(_("ground"), "ground")],
                row.bans_in_force(),
                _("Bans"),
            ),
            Table([day, Column(_("partial"), "is_partial")], row.redemptions.all(), _("Redemptions")),
            Table(
                [day, Column(_("Kind"), "kind"), payment], row.standing_actions[::-1], _("Corporate actions")
            ),
        ]
        return [table for table in tables if table.rows]


class Accounts(MemberPage, ListPage):
    model = DepositoryAccount
    title = _("Depository accounts")
    empty = _("You need a depository account to trade repo. Ask the exchange to register it.")
    related = ["client__member", "controller"]
    buttons = [Button(_("Dealing limits"), reverse_lazy("repo:limits"))]
    columns = [
        Column(_("Number"), "number"),
        Column(_("client"), "client"),
        Column(_("controller"), "controller.name"),
        Column(
            _("securities that it can't take"),
            lambda row: "; ".join(each.full_name for each in row.barred.all()),
            needs=["barred"],
        ),
        Column(_("in use"), "is_open"),
    ]

    def get_blocks(self) -> list[Block]:
        columns = [
            Column(_("depository account"), lambda pair: pair[0].account.number),
            Column(_("Security"), lambda pair: pair[0].security.full_name),
            Column(_("Reported by the depository"), lambda pair: pair[0].quantity, "number"),
            Column(_("held at"), lambda pair: pair[0].as_of, "moment"),
            Column(_("Free to give"), lambda pair: pair[1].result, "number", working=lambda pair: pair[1]),
        ]
        rows = holdings.with_free(self.member)
        return [Table(columns, rows, _("Holdings at the depository"))] if rows else []
