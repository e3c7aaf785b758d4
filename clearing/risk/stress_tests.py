"""Runs the stress test: the next session at shocked prices, and the waterfall after it."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.defaults.rules.waterfall import Outcome
from clearing.market import days
from clearing.risk.estimates import Estimate
from clearing.risk.exposure import Exposure, Moves, read_exposure
from clearing.risk.models import Shock, ShockResult, StressRun
from clearing.risk.rules import stress
from clearing.risk.rules.moves import moved_price_working
from clearing.risk.smallest_shocks import smallest_shocks
from core import audit, texts
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Words, Working

# How many of the largest failing members default together.
CASES = {"largest_one": 1, "largest_two": 2, "all": None}
LAYERS = {
    "debt": _("Debt after the margin was used"),
    "own": _("Own contribution"),
    "members": _("Other members' contributions"),
    "reserve": _("Reserve fund"),
    "uncovered": _("Uncovered"),
}


@transaction.atomic
def run_now() -> StressRun:
    # No session may complete between the reading of the positions and of the money.
    days.lock_for_intake()
    return run_stress_test(is_daily=False)


def run_stress_test(*, is_daily: bool) -> StressRun:
    exposure = read_exposure()
    types = {item.today.series.contract_type for item in exposure.tonight.series.values()}
    if not types:
        raise Refusal("no_series", _("No series is live."))
    shocks = [
        (shock.title, dict(sorted((kind.code, shock.move_of(kind)) for kind in types)))
        for shock in Shock.objects.filter(in_use=True).prefetch_related("type_moves")
    ]
    held = (amount for by_type in exposure.resources.guarantees.values() for amount in by_type.values())
    run = StressRun.objects.create(
        day=exposure.tonight.day,
        is_daily=is_daily,
        guarantee_funds=sum(held, ZERO),
        reserve_cap=texts.store(exposure.reserve_cap),
        smallest_shocks=smallest_shocks(exposure, shocks),
    )
    ShockResult.objects.bulk_create(_result(run, exposure, name, moves) for name, moves in shocks)
    audit.record("run", run, _("Stress test"))
    return run


def _result(run: StressRun, exposure: Exposure, name: Words, moves: Moves) -> ShockResult:
    shocked = exposure.tonight.changed(
        {
            code: replace(
                item, supposed=moved_price_working(item.contract, item.price, moves[item.contract_type])
            )
            for code, item in exposure.tonight.series.items()
        }
    )
    failing = exposure.failures(moves)
    failed = {failure.member: failure for failure in failing}
    members = [*failed, *sorted(set(exposure.holdings) - set(failed))]
    outcomes = {case: stress.cover(failing[:count], exposure.resources) for case, count in CASES.items()}
    return ShockResult(
        run=run,
        name=texts.store(name),
        prices=[
            {
                "series": code,
                "percent": str(moves[item.contract_type]),
                "price": texts.store(item.price_working),
            }
            for code, item in shocked.series.items()
        ],
        members=[_member(code, exposure.estimate(code, shocked), failed.get(code)) for code in members],
        waterfalls=[_waterfall(case, outcome) for case, outcome in outcomes.items()],
        failing=len(failing),
        uncovered=outcomes["largest_two"].total("uncovered"),
    )


def _member(code: str, estimate: Estimate, failure: stress.Failure | None) -> dict[str, object]:
    figures = {name: getattr(estimate, name) for name in ("variation_margin", "balance", "top_up")}
    figures["beyond_own"] = failure and Working(
        _("Debt − own contribution, in each contract type"),
        "FR 19, 20",
        Tenge(failure.beyond_own),
        [
            (LAYERS["debt"], Tenge(failure.debt)),
            (LAYERS["own"], Tenge(failure.debt - failure.beyond_own)),
        ],
    )
    outcome = "fails" if failure else "called" if estimate.is_called else "holds"
    return {"member": code, "outcome": outcome} | {name: texts.store(item) for name, item in figures.items()}


def _waterfall(case: str, outcome: Outcome) -> dict[str, object]:
    def layer(name: str) -> Working[Tenge]:
        parts = [
            (Text("%(member)s, %(fund)s", member=cover.defaulter, fund=cover.fund), getattr(cover, name))
            for cover in outcome.covers
        ]
        formula = _("The sum over defaulters and contract types")
        return Working(
            formula, "CR 23.2", Tenge(outcome.total(name)), [(who, Tenge(part)) for who, part in parts]
        )

    return {
        "case": case,
        "defaulters": sorted({cover.defaulter for cover in outcome.covers}),
        **{name: texts.store(layer(name)) for name in LAYERS},
    }


def figure(stored: dict[str, Any]) -> Decimal:
    """The number that a stored Working comes to."""
    return Decimal(stored["result"].get("tenge") or stored["result"]["number"])
