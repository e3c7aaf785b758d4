"""A member's estimate, drawn."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.money import margin_calls
from clearing.risk.call_prices import call_prices
from clearing.risk.estimates import Estimate
from clearing.risk.margin_history import margin_history
from core.rules.text import Tenge, Text, Working
from core.web import Block, Column, LineChart, Note, Series, Stat, Stats, Table
from core.web.panels import restrictions_of
from members.models import Member


def figures(estimate: Estimate) -> list[tuple[Any, Working]]:
    return [
        (_("Variation margin"), estimate.variation_margin),
        (_("Balance after the session"), estimate.balance),
        (_("Initial margin"), estimate.required.initial_working),
        (_("Maintenance margin"), estimate.required.maintenance_working),
        *([(_("Top-up"), estimate.top_up)] if estimate.can_be_called else []),
    ]


def open_call_note(member: Member) -> list[Block]:
    """So that nobody takes a kinder estimate for a release from a call already made."""
    owed = margin_calls.top_up(member)
    message = _(
        "Your open margin call of %(amount)s is due whatever this estimate shows, and is not counted as paid."
    )
    return [Note(Text(message, amount=Tenge(owed)), "warn")] if owed else []


def _top_up_stat(estimate: Estimate, member: Member | None) -> Stat:
    """Green only where nothing else hangs over the member."""
    label = _("Estimated top-up")
    if not estimate.can_be_called:
        return Stat(label, _("Does not apply"), note=_("Only an active member is called"), tone="warn")
    if estimate.is_called:
        return Stat(label, estimate.top_up, "money", note=_("A margin call would come"), tone="warn")
    if member and margin_calls.open_call(member):
        return Stat(label, estimate.top_up, "money", note=_("Your open call is still due"), tone="warn")
    if member and restrictions_of(member):
        return Stat(label, estimate.top_up, "money")
    return Stat(label, estimate.top_up, "money", note=_("No margin call expected"), tone="good")


def estimate_stats(estimate: Estimate, member: Member | None = None) -> Stats:
    session = Text(_("Session of %(day)s"), day=estimate.tonight.day)
    floor = estimate.required.maintenance_working
    return Stats(
        [
            Stat(_("Estimated variation margin"), estimate.variation_margin, "money", note=session),
            Stat(_("Estimated balance"), estimate.balance, "money", note=session),
            Stat(_("Estimated maintenance margin"), floor, "money", note=session),
            _top_up_stat(estimate, member),
        ]
    )


def comparison(now: Estimate, supposed: Estimate) -> Table:
    return Table(
        [
            Column(_("Figure"), 0),
            Column(_("As things stand"), 1, "money"),
            Column(_("What if"), 2, "money"),
            Column(_("Difference"), lambda row: row[2].result.amount - row[1].result.amount, "money"),
        ],
        [(*before, after) for before, (_label, after) in zip(figures(now), figures(supposed), strict=True)],
        title=Text(_("Session of %(day)s"), day=now.tonight.day),
    )


def series_blocks(estimate: Estimate) -> Iterator[Block]:
    yield Table(
        [
            Column(_("Series"), "series"),
            Column(_("Your net position"), "position", "number"),
            Column(_("Estimated price"), "price", "number"),
            Column(_("Margin rate"), "margin_rate", "money"),
            Column(_("Variation margin"), "variation_margin", "money"),
        ],
        estimate.lines,
        title=_("By series"),
        empty=_("You have no positions and no trades to clear."),
    )
    if turns := call_prices(estimate):
        called = estimate.is_called
        yield Table(
            [
                Column(_("Series"), "series"),
                Column(_("Estimated price"), "price", "number"),
                Column(_("If it falls to"), "below", "number"),
                Column(_("If it rises to"), "above", "number"),
            ],
            turns,
            title=_("Prices that would spare you the call")
            if called
            else _("Prices that would bring a call"),
        )
        yield Note(
            _("Each series is moved alone. Series of one asset move together, so a call may come sooner.")
        )


def history_chart(member: Member) -> LineChart | None:
    rows = margin_history(member)
    lines = [
        Series(label, [(row["day"], row[name]) for row in rows], dashed=name != "balance")
        for name, label in [
            ("balance", _("Margin balance less debt")),
            ("initial_margin", _("Initial margin")),
            ("maintenance_margin", _("Maintenance margin")),
        ]
    ]
    title = _("Balance against margin, after each session")
    return LineChart(title, lines, kind="money", x_label=_("Trading day")) if rows else None
