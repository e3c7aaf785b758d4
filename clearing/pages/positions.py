"""Positions as they stand, for the member and for each of its accounts."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.documents.contents import Contents
from clearing.market import positions
from clearing.models import PositionLine, TradingAccount
from clearing.money import balances
from core.rules.text import Text
from core.web import Badge, Block, Button, Column, DetailPage, ListPage, MemberPage, Note, Table
from members.models import Member

FOUND_ACCOUNTS = 10


@dataclass(frozen=True)
class NetPosition:
    series: str
    carried: int
    traded: int
    net: int


def net_positions(member: Member) -> list[NetPosition]:
    held = positions.holdings(member).get(member.code, {})
    return [NetPosition(code, item.opening, item.traded, item.net) for code, item in sorted(held.items())]


def direction(quantity: int) -> Badge | None:
    return (Badge(_("Long"), "info") if quantity > 0 else Badge(_("Short"))) if quantity else None


def net_table(member: Member, limit: int | None = None, more: str = "") -> Table:
    """With a `limit`, the largest positions."""
    columns = [
        Column(_("Series"), "series"),
        Column(_("At the last session"), "carried", "number"),
        Column(_("Traded since"), "traded", "number"),
        Column(_("Now"), "net", "number"),
        Column(_("Side"), lambda row: direction(row.net)),
    ]
    rows, title = net_positions(member), _("Net positions")
    if limit and len(rows) > limit:
        rows, title = sorted(rows, key=lambda row: -abs(row.net))[:limit], _("Largest net positions")
    return Table(columns, rows, title, _("No open positions."), more=more)


def account_table(account: TradingAccount) -> Table:
    held = positions.account_positions(account.member, account)
    columns = [
        Column(_("Series"), 0),
        Column(_("Position"), 1, "number"),
        Column(_("Side"), lambda row: direction(row[1])),
    ]
    rows = [(series, quantity) for (_account, series), quantity in held.items()]
    return Table(columns, rows, _("Open positions now"), _("No open positions."))


def account_url(row: Any) -> str:
    return reverse("clearing:account", args=[row.account_id])


class Positions(MemberPage, ListPage):
    title = _("Positions")
    intro = _("Your own and your clients' positions, in contracts. A short position is negative.")
    search = ["account__code", "account__client__name"]
    empty = _("No account held a position after the last session.")
    per_page = 25

    @cached_property
    def contents(self) -> Contents | None:
        certificate = balances.last_certificate(self.member)
        return Contents(certificate) if certificate else None

    def get_columns(self) -> list[Column]:
        return [
            Column(_("Account"), "account.code", link=account_url),
            Column(
                _("Client"),
                lambda row: row.account.client.name if row.account.client else row.account.get_kind_display(),
            ),
            Column(_("Series"), self.contents.series_code if self.contents else "series"),
            Column(_("Position"), "closing", "number"),
            Column(_("Side"), lambda row: direction(row.closing)),
        ]

    def get_queryset(self) -> Any:
        if self.contents is None:
            return PositionLine.objects.none()
        return self.contents.lines().exclude(closing=0).select_related("account__client")

    def get_blocks(self) -> list[Block]:
        blocks: list[Block] = [net_table(self.member)]
        words = self.filter_form.cleaned_data["q"] if self.filter_form.is_valid() else ""
        if words or self.contents is None:
            blocks.append(self._accounts(words))
        if self.contents:
            message = _(
                "By account, after the session of %(day)s. Open an account to see it with today's trades."
            )
            blocks.append(Note(Text(message, day=self.contents.certificate.day), "neutral"))
        return blocks

    def _accounts(self, words: str) -> Table:
        """The way to an account that has traded only since the last session."""
        named = Q(code__icontains=words) | Q(client__name__icontains=words)
        found = self.member.trading_accounts.filter(named).select_related("client")[:FOUND_ACCOUNTS]
        columns = [
            Column(_("Account"), "code", link=lambda row: reverse("clearing:account", args=[row.pk])),
            Column(_("Client"), "client.name"),
        ]
        return Table(columns, found, _("Open an account to see its positions now"), _("No account matches."))


class AccountPage(MemberPage, DetailPage):
    model = TradingAccount
    show_history = False

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        client = self.object.client
        return super().get_context_data(
            intro=client.name if client else self.object.get_kind_display(), **kwargs
        )

    def get_buttons(self) -> list[Button]:
        return [
            Button(_("Trades"), reverse("clearing:trades", query={"account": self.object.code}), "swap_horiz")
        ]

    def get_tables(self) -> list[Table]:
        return [account_table(self.object)]
