"""Securities as members see them, and a member's depository accounts."""

from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.web import Badge, Block, Column, DetailPage, LineChart, ListPage, MemberPage, Series, Table
from repo.models import DepositoryAccount, Security

CHARTED_PRICES = 250


def standing(security: Security) -> Badge:
    if security.is_delisted:
        return Badge(_("Delisted"), "bad")
    if security.bans_in_force().exists():
        return Badge(_("Direct repo is banned"), "warn")
    return Badge(_("Admitted to trading"), "good")


class SecurityPages(MemberPage):
    model = Security

    def scope(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows


class Securities(SecurityPages, ListPage):
    title = _("Securities")
    search = ["code", "isin", "name", "issuer__name"]
    related = ["issuer"]
    columns = [
        Column(_("Code"), "code", link=lambda row: reverse("repo:security", args=[row.pk])),
        Column("ISIN", "isin"),
        Column(_("issuer"), "issuer.name"),
        Column(_("Market price"), lambda row: getattr(row.valuation(), "price", None), "number"),
        Column(_("valued on"), lambda row: getattr(row.valuation(), "day", None), "date"),
        Column(_("State"), standing),
    ]


class SecurityPage(SecurityPages, DetailPage):
    show_history = False

    def get_facts(self) -> list[Any]:
        facts = [(column.label, column.html(self.object)) for column in Securities.columns[1:]]
        return [(_("name"), self.object.name), *facts]

    def get_blocks(self) -> list[Block]:
        # Oldest first, so that the last price of a day is the one kept.
        points = dict(reversed(list(self.object.prices.values_list("day", "price")[:CHARTED_PRICES])))
        return (
            [LineChart(_("Market price"), [Series(self.object.code, list(points.items()))])] if points else []
        )

    def get_tables(self) -> list[Table]:
        row = self.object
        day = Column(_("Date"), "day", "date")
        payment = Column(_("paid on each security"), lambda action: action.per_security or None, "number")
        return [
            Table(
                [Column(_("from"), "starts_on", "date"), Column(_("ground"), "ground")],
                row.bans_in_force(),
                _("Bans"),
            ),
            Table([day, Column(_("partial"), "is_partial")], row.redemptions.all(), _("Redemptions")),
            Table([day, Column(_("Kind"), "kind"), payment], row.actions.all(), _("Corporate actions")),
        ]


class Accounts(MemberPage, ListPage):
    model = DepositoryAccount
    title = _("Depository accounts")
    empty = _("You need a depository account to trade repo. Ask the exchange to register it.")
    related = ["client__member", "controller"]
    columns = [
        Column(_("Number"), "number"),
        Column(_("client"), "client"),
        Column(_("controller"), "controller.name"),
        Column(_("securities that it can't take"), lambda row: ", ".join(map(str, row.barred.all()))),
        Column(_("in use"), "is_open"),
    ]
