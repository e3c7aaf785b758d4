"""What the member's pages and the staff's share."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.makers import states
from clearing.makers.models import Condition, DailyReport, MarketState
from clearing.makers.rules.fees import duration
from clearing.market import days
from core import texts
from core.rules.text import Text, Words
from core.web import Badge, Block, Column, Facts, Note, Stat, Stats, Table

MOST_GAPS = 500


def market_badge(market: str) -> Badge:
    return Badge(Condition(market).label, "warn" if market == Condition.VOLATILE else "good")


def met_badge(met: bool) -> Badge:
    return Badge(_("Met"), "good") if met else Badge(_("Not met"), "neutral")


def published(state: MarketState) -> Any:
    at = state.announcement.published_at
    return Badge(Text(_("Late: %(at)s"), at=at), "bad") if state.published_late else at


MARKET = Column(_("Market state"), lambda row: market_badge(row.market))
REPORT_COLUMNS = [
    Column(_("Series"), "series.code"),
    MARKET,
    Column(_("In compliance, %"), "complied_pct", "number"),
    Column(_("Discount, %"), "discount", "number", working="working"),
]
CHARGE_COLUMNS = [
    Column(_("Trading day"), "day", "date"),
    Column(_("Series"), "series"),
    Column(_("Contracts"), "contracts", "number"),
    Column(_("Fee per contract"), "rate", "number"),
    Column(_("Discount, %"), "discount_pct", "number"),
    Column(_("Amount"), "amount", "money", working="working"),
]


def gap_rows(report: DailyReport) -> list[dict[str, str]]:
    rows = []
    for gap in report.gaps:
        start, end = datetime.fromisoformat(gap["start"]), datetime.fromisoformat(gap["end"])
        why = " ".join(texts.show(fault["text"]) for fault in gap["faults"])
        rows.append(
            {
                "start": f"{start:%H:%M:%S}",
                "end": f"{end:%H:%M:%S}",
                "length": duration(end - start),
                "why": why,
            }
        )
    return rows


GAP_COLUMNS = [
    Column(_("From"), "start"),
    Column(_("Until"), "end"),
    Column(_("Duration"), "length"),
    Column(_("Why"), "why"),
]


def report_blocks(report: DailyReport, title: Words = "") -> Iterator[Block]:
    facts = [(fact["label"], fact["value"]) for fact in report.requirements]
    required = Facts([(_("Market state"), market_badge(report.market)), *facts], title or _("Required"))
    if title:
        yield required
    if report.trading_time or report.pk:
        yield Stats(
            [
                Stat(
                    _("In compliance, %"),
                    report.complied_pct,
                    "number",
                    note=f"{duration(report.complied_time)} / {duration(report.trading_time)}",
                    tone="good" if report.discount_pct else "bad",
                ),
                Stat(_("Discount, %"), report.discount, "number", working=report.working),
            ]
        )
        rows = gap_rows(report)
        yield Table(GAP_COLUMNS, rows[-MOST_GAPS:], _("Out of compliance"), _("Never out of compliance."))
        if len(rows) > MOST_GAPS:
            words = _("These are the last %(shown)s of %(count)s. The API gives them all.")
            yield Note(Text(words, shown=MOST_GAPS, count=len(rows)))
    if not title:
        yield required


def tests_table(tests: Iterable[dict[str, Any]], title: Words = "") -> Table:
    columns = [
        Column(_("Test"), "name"),
        Column(_("Value"), "figure", "number", working="working"),
        Column(_("Threshold"), "threshold", "number"),
        Column(_("Result"), lambda test: met_badge(test["met"])),
    ]
    return Table(columns, tests, title or _("Tests of a volatile market: one is enough (MM 3.3)"))


def states_now(more: str = "") -> Table:
    day = days.trading_day()
    columns = [
        Column(_("Series"), "series"),
        Column(_("Market state"), lambda row: market_badge(row["market"])),
    ]
    return Table(columns, states.states_on(day), Text(_("Market states on %(day)s"), day=day), more=more)
