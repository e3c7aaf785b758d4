"""The settlement price of a series (CR 11)."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from clearing.rules.contract import Contract, plain
from core.rules.text import Input, Working
from core.rules.text import gettext_noop as _


@dataclass(frozen=True)
class PriceEvidence:
    """The best bid and offer are among orders that had stood long enough at the close."""

    previous: Decimal
    volume: int = 0
    value: Decimal = Decimal(0)
    best_bid: Decimal | None = None
    best_offer: Decimal | None = None
    theoretical: Decimal | None = None
    final: Decimal | None = None


@dataclass(frozen=True)
class SettlementPrice:
    price: Decimal
    source: str
    working: Working


def settlement_price(contract: Contract, day: PriceEvidence) -> SettlementPrice:
    """The first source that applies, rounded to the tick. The fall-back to the last price is our reading."""

    def found(
        source: str, price: Decimal | Fraction, formula: str, clause: str, inputs: list[Input]
    ) -> SettlementPrice:
        rounded = contract.to_tick(price)
        return SettlementPrice(rounded, source, Working(formula, clause, rounded, inputs))

    if day.final is not None:
        return found("final", day.final, _("The final price, supplied for the execution day"), "CR 11.6", [])
    if day.volume:
        return found(
            "trades",
            Fraction(day.value) / day.volume,
            _("Sum of quantity × price ÷ contracts traded, rounded to the tick"),
            "CR 11.3",
            [
                (_("Sum of quantity × price"), contract.to_tick(day.value)),
                (_("Contracts traded"), day.volume),
                (_("Tick"), plain(contract.tick)),
            ],
        )
    bid, offer = day.best_bid, day.best_offer
    book: list[Input] = [
        (label, None if price is None else contract.to_tick(price))
        for label, price in [
            (_("Previous price"), day.previous),
            (_("Best bid"), bid),
            (_("Best offer"), offer),
        ]
    ]
    if bid is not None and bid > day.previous:
        return found(
            "bid", bid, _("No trades: the best standing bid, above the previous price"), "CR 11.4(1)", book
        )
    if offer is not None and offer < day.previous:
        formula = _("No trades: the best standing offer, below the previous price")
        return found("offer", offer, formula, "CR 11.4(1)", book)
    if bid is not None and offer is not None:
        formula = _("No trades: (best bid + best offer) ÷ 2, rounded to the tick")
        return found("midpoint", (bid + offer) / 2, formula, "CR 11.4(2)", book)
    if day.theoretical is not None:
        formula = _("No trades or fitting orders: the theoretical price")
        return found("theoretical", day.theoretical, formula, "CR 11.4(3)", book)
    formula = _("No trades, fitting orders or theoretical price: the previous price stands")
    return found("previous", day.previous, formula, "CR 11.4", book)
