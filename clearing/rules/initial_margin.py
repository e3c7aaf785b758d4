"""Initial and maintenance margin on a set of net positions (CR 12.4, 14.2)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import TypedDict

from clearing.rules.contract import plain
from core.rules.money import ZERO, percent_of
from core.rules.text import Tenge, Text, Working
from core.rules.text import gettext_noop as _

# Contracts by series code, long positive.
Positions = Mapping[str, int]


@dataclass(frozen=True)
class SeriesRate:
    contract_type: str
    execution_date: date
    rate: Decimal


@dataclass(frozen=True)
class Spread:
    """`rate` is per leg, so a pair costs twice that."""

    first: str
    second: str
    rate: Decimal


@dataclass(frozen=True)
class Margin:
    initial: Decimal
    maintenance: Decimal
    initial_working: Working
    maintenance_working: Working


class StoredModel(TypedDict):
    rates: dict[str, list[str]]
    spreads: list[list[str]]
    maintenance_pct: dict[str, str]


@dataclass(frozen=True)
class MarginModel:
    """One day's rates: by series code, and the maintenance percentage by contract type code."""

    rates: Mapping[str, SeriesRate]
    spreads: tuple[Spread, ...]
    maintenance_pct: Mapping[str, Decimal]

    def initial_margin(self, positions: Positions) -> Decimal:
        """Tenge, exact."""
        pairs, outright = self._pair_off(positions)
        rates = self.rates
        return sum(
            [abs(quantity) * rates[series].rate for series, quantity in outright.items() if quantity]
            + [2 * count * spread.rate for spread, count in pairs],
            ZERO,
        )

    def margin(self, positions: Positions) -> Margin:
        """Both margins with their workings. Maintenance margin is rounded for each contract type."""
        parts = list(self._parts(positions))
        by_type: dict[str, Decimal] = defaultdict(Decimal)
        for series, _label, amount in parts:
            by_type[self.rates[series].contract_type] += amount
        floors = {code: percent_of(by_type[code], self.maintenance_pct[code]) for code in sorted(by_type)}
        initial, maintenance = sum(by_type.values(), ZERO), sum(floors.values(), ZERO)
        floor_inputs = [
            (
                Text(
                    _("%(type)s: %(initial)s × %(percent)s%%"),
                    type=code,
                    initial=Tenge(by_type[code]),
                    percent=plain(self.maintenance_pct[code]),
                ),
                Tenge(floor),
            )
            for code, floor in floors.items()
        ]
        return Margin(
            initial,
            maintenance,
            Working(
                _("Spread pairs × 2 × spread rate, plus each remaining net position × margin rate"),
                "CR 12.4",
                Tenge(initial),
                [(label, Tenge(amount)) for _series, label, amount in parts],
            ),
            Working(
                _("Initial margin × maintenance percentage, rounded for each contract type"),
                "CR 14.2",
                Tenge(maintenance),
                floor_inputs,
            ),
        )

    def with_rates(self, rates: Mapping[str, Decimal]) -> "MarginModel":
        """The same model with other margin rates for some series."""
        changed = {
            code: SeriesRate(old.contract_type, old.execution_date, rates.get(code, old.rate))
            for code, old in self.rates.items()
        }
        return MarginModel(changed, self.spreads, self.maintenance_pct)

    def to_json(self) -> StoredModel:
        return {
            "rates": {
                code: [item.contract_type, item.execution_date.isoformat(), str(item.rate)]
                for code, item in self.rates.items()
            },
            "spreads": [[spread.first, spread.second, str(spread.rate)] for spread in self.spreads],
            "maintenance_pct": {code: str(percent) for code, percent in self.maintenance_pct.items()},
        }

    @classmethod
    def from_json(cls, stored: StoredModel) -> "MarginModel":
        return cls(
            {
                code: SeriesRate(contract_type, date.fromisoformat(day), Decimal(rate))
                for code, (contract_type, day, rate) in stored["rates"].items()
            },
            tuple(Spread(first, second, Decimal(rate)) for first, second, rate in stored["spreads"]),
            {code: Decimal(percent) for code, percent in stored["maintenance_pct"].items()},
        )

    @cached_property
    def pairings(self) -> list[Spread]:
        """Greatest saving per pair first, ties to the earlier execution dates; none that saves nothing."""
        ranked = []
        for spread in self.spreads:
            first, second = self.rates[spread.first], self.rates[spread.second]
            saving = first.rate + second.rate - 2 * spread.rate
            if saving > 0:
                dates = sorted([first.execution_date, second.execution_date])
                ranked.append(((-saving, dates, sorted([spread.first, spread.second])), spread))
        return [spread for _rank, spread in sorted(ranked, key=lambda item: item[0])]

    def _pair_off(self, positions: Positions) -> tuple[list[tuple[Spread, int]], dict[str, int]]:
        outright = dict(positions)
        pairs = []
        for spread in self.pairings:
            first, second = outright.get(spread.first, 0), outright.get(spread.second, 0)
            if first * second < 0:
                count = min(abs(first), abs(second))
                step = count if first > 0 else -count
                outright[spread.first], outright[spread.second] = first - step, second + step
                pairs.append((spread, count))
        return pairs, outright

    def _parts(self, positions: Positions) -> Iterable[tuple[str, Text, Decimal]]:
        pairs, outright = self._pair_off(positions)
        for spread, count in pairs:
            label = Text(
                _("Spread %(first)s / %(second)s: %(count)s × 2 × %(rate)s"),
                first=spread.first,
                second=spread.second,
                count=count,
                rate=Tenge(spread.rate),
            )
            yield spread.first, label, 2 * count * spread.rate
        for series, quantity in sorted(outright.items()):
            if quantity:
                rate = self.rates[series].rate
                label = Text(
                    _("%(series)s: %(count)s × %(rate)s"),
                    series=series,
                    count=abs(quantity),
                    rate=Tenge(rate),
                )
                yield series, label, abs(quantity) * rate
