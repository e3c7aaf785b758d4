"""A stress test's results, drawn for staff."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.risk.models import ShockResult, StressRun
from clearing.risk.stress_tests import LAYERS, figure
from core.rules.text import Text
from core.web import Badge, Block, Column, Note, Segment, StackedBar, Stat, Stats, Table

CASES = {
    "largest_one": _("The largest fails"),
    "largest_two": _("The largest two fail"),
    "all": _("All fail"),
}
OUTCOMES = {
    "fails": Badge(_("Would fail"), "bad"),
    "called": Badge(_("Would be called"), "warn"),
    "holds": Badge(_("Would hold"), "good"),
}
DEPTHS = {
    "uncovered": Badge(_("Funds exhausted"), "bad"),
    "reserve": Badge(LAYERS["reserve"], "warn"),
    "members": Badge(LAYERS["members"], "warn"),
    "own": Badge(LAYERS["own"], "info"),
}


def run_blocks(run: StressRun) -> Iterator[Block]:
    results = list(run.results.all())
    yield Stats(
        [
            _smallest(run),
            Stat(_("Guarantee contributions held"), run.guarantee_funds, "money"),
            Stat(_("Reserve fund available"), run.reserve_cap, "money"),
        ]
    )
    yield Table(
        [
            Column(_("Shock"), "name", link=lambda row: reverse("admin:shock_result", args=[row.pk])),
            Column(_("Would fail"), _failing),
            Column(CASES["largest_one"], lambda row: _depth(row.waterfalls[0])),
            Column(CASES["largest_two"], lambda row: _depth(row.waterfalls[1])),
            Column(
                _("uncovered if the largest two fail"), lambda row: row.waterfalls[1]["uncovered"], "money"
            ),
        ],
        results,
        title=_("How far down the waterfall each shock reaches"),
        empty=_("No shock is in use."),
    )
    if worst := max(
        results, key=lambda row: (row.uncovered, figure(row.waterfalls[1]["debt"])), default=None
    ):
        yield from _bars(worst)
    yield Table(
        [
            Column(_("Direction"), "direction"),
            Column(CASES["largest_one"], "largest_one", "number"),
            Column(CASES["largest_two"], "largest_two", "number"),
        ],
        run.smallest_shocks,
        title=_("The smallest move that exhausts the funds, %"),
    )
    yield Note(_("A shock is scaled in proportion and measured by its largest move. A dash: none was found."))


def result_blocks(result: ShockResult) -> Iterator[Block]:
    if not any(Decimal(row["percent"]) for row in result.prices):
        yield Note(_("This shock moves no live series. Check the contract types' underlying assets."), "warn")
    yield from _bars(result)
    yield Table(
        [
            Column(_("Case"), lambda row: CASES[row["case"]]),
            Column(_("Defaulters"), "defaulters"),
            *(Column(label, name, "money") for name, label in LAYERS.items()),
        ],
        result.waterfalls,
        title=_("The waterfall"),
    )
    yield Table(
        [
            Column(_("Member"), "member"),
            Column(_("Outcome"), lambda row: OUTCOMES[row["outcome"]]),
            Column(_("Variation margin"), "variation_margin", "money"),
            Column(_("Balance after the session"), "balance", "money"),
            Column(_("Top-up"), "top_up", "money"),
            Column(_("Left to others"), "beyond_own", "money"),
        ],
        result.members,
        title=_("Members, before any gain is withheld"),
    )
    yield Table(
        [
            Column(_("Series"), "series"),
            Column(_("Move, %"), lambda row: Decimal(row["percent"]), "number"),
            Column(_("Settlement price"), "price", "number"),
        ],
        result.prices,
        title=_("Prices"),
    )


def _smallest(run: StressRun) -> Stat:
    label = _("Smallest move that exhausts the funds, %")
    found = [(row[case], row) for row in run.smallest_shocks for case in CASES if row.get(case)]
    if not found:
        return Stat(label, None, note=_("None was found"), tone="good")
    size, row = min(found, key=lambda item: figure(item[0]))
    return Stat(label, size, "number", note=row["direction"])


def _failing(result: ShockResult) -> list[str]:
    return [row["member"] for row in result.members if row["outcome"] == "fails"]


def _depth(waterfall: dict[str, Any]) -> Badge:
    reached = (badge for layer, badge in DEPTHS.items() if figure(waterfall[layer]))
    return next(reached, Badge(_("Margin is enough"), "good"))


def _bars(result: ShockResult) -> Iterator[Block]:
    """Both to one scale."""
    one_and_two = result.waterfalls[: min(result.failing, 2)]
    for waterfall in one_and_two:
        yield StackedBar(
            Text(
                "%(shock)s. %(case)s: %(members)s",
                shock=result.name,
                case=CASES[waterfall["case"]],
                members=", ".join(waterfall["defaulters"]),
            ),
            [Segment(label, figure(waterfall[name])) for name, label in LAYERS.items() if name != "debt"],
            total=figure(one_and_two[-1]["debt"]),
        )
