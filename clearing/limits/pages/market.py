"""The public market pages."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from clearing.limits import board, open_positions, selectors
from clearing.limits.models import Shift
from clearing.limits.pages import blocks
from clearing.market import days, positions
from clearing.models import ContractTerms, Series
from clearing.rules.contract import plain
from core import clock, web
from core.rules.text import Text
from core.web import Block, Button, Column, Stat, Table

SESSIONS_LISTED = 10


class Market(web.PublicPage):
    title = _("Futures market")
    intro = _("Open a series for its chart, and a figure for its working.")
    buttons = [Button(_("Limit shifts"), reverse_lazy("limits:shifts"), icon="history")]

    def get_blocks(self) -> Iterator[Block]:
        yield from blocks.trading_notes()
        title = Text(_("Price limits and margin rates for %(day)s"), day=days.trading_day())
        columns = [*blocks.QUOTE_COLUMNS, *blocks.ACTIVITY_COLUMNS]
        yield Table(columns, board.quotes().values(), title=title, empty=_("No series is live."))
        yield blocks.shift_table(selectors.shifts_on(clock.today()))
        if executed := Series.objects.filter(state=Series.State.EXECUTED).order_by("-execution_date")[:20]:
            columns = [
                Column(_("Series"), "code", link=blocks.series_link),
                Column(_("Executed"), "execution_date"),
            ]
            yield Table(columns, executed, title=_("Recently executed"))


class Shifts(web.PublicPage, web.ListPage):
    title = _("Limit shifts")
    columns = blocks.SHIFT_COLUMNS
    search = ["series__code"]
    filters = [web.ChoiceFilter("cause", _("Cause"), Shift.Cause.choices), web.DateRangeFilter("day")]
    empty = _("No limit has shifted yet.")

    def get_queryset(self) -> Any:
        return selectors.all_shifts()


class SeriesMarket(web.PublicPage):
    @cached_property
    def series(self) -> Series:
        return board.find_series(self.kwargs["code"])

    def get_title(self) -> str:
        return self.series.code

    def get_blocks(self) -> Iterator[Block]:
        series = self.series
        quote, history = board.quotes().get(series.code), board.history(series)
        shifts = selectors.all_shifts().filter(series=series)
        if quote:
            yield from blocks.trading_notes(series)
            yield web.Stats(self._stats(quote, history))
        if history:
            yield self._chart(history, quote)
        if quote:
            yield blocks.shift_table(shifts.filter(day=clock.today()).reverse())
        if earlier := shifts.filter(day__lt=clock.today())[:SESSIONS_LISTED]:
            yield blocks.shift_table(earlier, _("Earlier shifts"))
        yield self._sessions(history)
        yield self._terms()

    def _stats(self, quote: board.Quote, history: list[board.PastDay]) -> list[Stat]:
        item, last = quote.item, history[-1] if history else None
        for_day = Text(_("For %(day)s"), day=quote.day)
        stats = [
            Stat(
                _("Settlement price"),
                item.price,
                "number",
                working=last.result.workings["price"] if last else None,
                note=last.day if last else _("The starting price"),
            ),
            Stat(_("Lower limit"), item.lower, "number", working=quote.working("lower"), note=for_day),
            Stat(_("Upper limit"), item.upper, "number", working=quote.working("upper"), note=for_day),
            Stat(
                _("Margin rate"),
                item.margin_rate,
                "money",
                working=quote.working("margin_rate"),
                note=for_day,
            ),
            Stat(
                _("Open positions"),
                open_positions.open_now(self.series, quote.day),
                "number",
                note=_("Long contracts over all accounts"),
            ),
        ]
        if member := getattr(self.request.user, "member", None):
            held = positions.net_positions(member).get(self.series.code, 0)
            stats.append(Stat(_("Your net position"), held, "number", note=_("Own and clients' together")))
        return stats

    def _chart(self, history: list[board.PastDay], quote: board.Quote | None) -> web.LineChart:
        bounds = [(past.day, past.lower, past.upper) for past in history]
        if quote:
            bounds.append((quote.day, quote.item.lower, quote.item.upper))
        return web.LineChart(
            _("Settlement prices and limits"),
            [web.Series(_("Settlement price"), [(past.day, past.price) for past in history])],
            band=web.Band(_("The day's limits, after shifts"), bounds),
            x_label=_("Trading day"),
        )

    def _sessions(self, history: list[board.PastDay]) -> Table:
        columns = [
            Column(_("Trading day"), "day", "date"),
            Column(_("Settlement price"), "price", "number", working="result.workings.price"),
            Column(_("Lower limit"), "lower", "number"),
            Column(_("Upper limit"), "upper", "number"),
            Column(_("Contracts traded"), "result.volume", "number"),
            Column(_("Open positions"), "open_positions", "number"),
        ]
        latest = history[::-1][:SESSIONS_LISTED]
        return Table(
            columns, latest, title=_("Latest sessions"), empty=_("This series has not been cleared yet.")
        )

    def _terms(self) -> web.Facts:
        series, kind = self.series, self.series.contract_type
        return web.Facts(
            [
                (_("Contract type"), kind.name),
                (_("State"), series.get_state_display()),
                (_("Execution date"), series.execution_date),
                (_("Tick"), plain(kind.tick)),
                (_("Tick value"), kind.tick_value, "money"),
                (
                    _("Limit-shift rule"),
                    ContractTerms.LimitRule(kind.terms_on(days.trading_day()).limit_rule).label,
                ),
            ],
            title=_("Contract"),
        )
