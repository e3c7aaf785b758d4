"""Back-tests of the margin rate, and what staff do with the limit proposed (CR 7.1, 8.1)."""

from dataclasses import astuple
from datetime import date
from decimal import Decimal
from itertools import pairwise

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.limits import decisions
from clearing.market import days
from clearing.market.live import market_on
from clearing.models import Series, SeriesResult
from clearing.risk.models import BackTest, PastPrice
from clearing.risk.rule_settings import CONFIDENCE_PCT, FEWEST_MOVES
from clearing.risk.rules import backtest as rules
from clearing.risk.rules.moves import LARGEST_RISE
from clearing.rules.contract import plain
from clearing.rules.price_limit import DayLimits
from core import audit, texts
from core.models import Decision
from core.refusals import Refusal
from core.rules.text import Working
from core.states import advance, lock
from core.validation import save_valid


def histories() -> list[str]:
    return list(PastPrice.objects.order_by("history").values_list("history", flat=True).distinct())


@transaction.atomic
def run_backtest(
    series: Series, history: str = "", since: date | None = None, until: date | None = None
) -> BackTest:
    """Own settlement prices meet the rates that were held then; a loaded history meets today's rate."""
    day, period = days.trading_day(), (since or date.min, until or date.max)
    if (item := market_on(day).get(series.code)) is None:
        message = _("%(series)s is not traded on %(day)s.")
        raise Refusal("series_not_live", message, series=series.code, day=day)
    limits = item.morning
    if history:
        past = PastPrice.objects.filter(history=history, day__range=period).order_by("day")
        prices = [(when, plain(price)) for when, price in past.values_list("day", "price")]
        _refuse_wild_moves(prices)
        moves = rules.replay(prices, limits)
        method = _("Each relative move is applied to today's price, and set against today's margin rate")
    else:
        prices, moves = _own_history(series, period)
        method = _("Each move of the settlement price is set against the margin rate of the session before")
    if not moves:
        raise Refusal("short_history", _("A back-test needs the prices of at least two days in the period."))
    beaten = sum(move.beats_rate for move in moves)
    inputs = [(_("Moves above the margin rate"), beaten), (_("Daily moves"), len(moves))]
    workings = {
        "share_beaten": Working(method, "CR 12.3", rules.percent(beaten, len(moves)), inputs),
        "limit": limits.limit_working(),
        "margin_rate": limits.margin_rate_working(),
    }
    test = BackTest(
        series=series,
        history=history,
        first_day=prices[0][0],
        last_day=prices[-1][0],
        move_count=len(moves),
        beaten=beaten,
        moves=[list(map(str, astuple(move))) for move in moves],
    )
    if proposal := _proposal(prices, limits, day):
        test.price_limit, test.price_limit_pct = proposal.limits.fixed_limit, proposal.limits.limit_pct
        test.beaten_if_accepted = sum(move.beats_rate for move in rules.replay(prices, proposal.limits))
        workings |= {
            "proposal": proposal.working,
            "proposed_limit": proposal.limits.limit_working(),
            "proposed_rate": proposal.limits.margin_rate_working(),
        }
    test.workings = {name: texts.store(working) for name, working in workings.items()}
    save_valid(test)
    audit.record("run", test, _("Back-test"))
    return advance(test, "propose") if proposal else test


@transaction.atomic
def accept(test: BackTest, decision: Decision, valid_from: date | None = None) -> BackTest:
    test = lock(test)
    if test.state != BackTest.State.PROPOSED:
        raise Refusal("wrong_state", _("This back-test has no open proposal."))
    change = decisions.change_limits(
        test.series,
        decision,
        valid_from=valid_from,
        price_limit=test.price_limit,
        price_limit_pct=test.price_limit_pct,
    )
    return advance(test, "accept", change)


def decline(test: BackTest) -> BackTest:
    return advance(test, "decline")


def moves_of(test: BackTest) -> list[rules.Move]:
    return [rules.Move(date.fromisoformat(day), *map(Decimal, figures)) for day, *figures in test.moves]


def _refuse_wild_moves(prices: rules.Prices) -> None:
    for (_eve, before), (day, after) in pairwise(prices):
        if rules.percent(after - before, before) > LARGEST_RISE:
            message = _("The price rises by more than %(most)s per cent on %(day)s. Check the history.")
            raise Refusal("wild_move", message, most=LARGEST_RISE, day=day)


def _own_history(
    series: Series, period: tuple[date, date]
) -> tuple[list[tuple[date, Decimal]], list[rules.Move]]:
    results = series.results.filter(session__day__range=period).order_by("session__day")
    results = results.exclude(source=SeriesResult.Source.CORRECTED)
    contract = series.contract
    rows = [
        (day, contract.to_tick(price), rate)
        for day, price, rate in results.values_list("session__day", "price", "applied_margin_rate")
    ]
    moves = [
        rules.Move(day, before, after, contract.worth(abs(after - before)), rate)
        for (_eve, before, rate), (day, after, _next_rate) in pairwise(rows)
    ]
    return [(day, price) for day, price, _rate in rows], moves


def _proposal(prices: rules.Prices, limits: DayLimits, day: date) -> rules.Proposal | None:
    """Relative moves say nothing of a price of zero."""
    if not limits.price or len(rules.replay(prices, limits)) < FEWEST_MOVES.on(day):
        return None
    return rules.propose(prices, limits, CONFIDENCE_PCT.on(day))
