"""A back-test, drawn for staff."""

from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from clearing.risk.backtests import moves_of
from clearing.risk.models import BackTest
from clearing.risk.rules.backtest import percent
from core.web import Block, Column, Fact, Facts, LineChart, Note, Series, Stat, Stats, Table


def backtest_blocks(test: BackTest) -> Iterator[Block]:
    moves = moves_of(test)
    yield Stats(
        [
            Stat(_("Daily moves"), test.move_count, "number"),
            Stat(
                _("Moves above the margin rate"),
                test.beaten,
                "number",
                tone="warn" if test.beaten else "good",
            ),
            Stat(_("Their share, %"), test.workings["share_beaten"], "number"),
        ]
    )
    if "proposal" in test.workings:
        yield Facts(proposal_facts(test), _("Proposal"))
    else:
        yield Note(_("No limit is proposed: the history is too short, or today's price is zero."))
    yield LineChart(
        _("A day's loss on one contract, against the margin rate"),
        [
            Series(_("Loss on one contract"), [(move.day, move.loss) for move in moves]),
            Series(_("Margin rate"), [(move.day, move.rate) for move in moves], dashed=True),
        ],
        kind="money",
        x_label=_("Trading day"),
    )
    yield Table(
        [
            Column(_("Trading day"), "day", "date"),
            Column(_("Previous price"), "before", "number"),
            Column(_("Price"), "after", "number"),
            Column(
                _("Move, %"),
                lambda move: percent(move.after - move.before, move.before) if move.before else None,
                "number",
            ),
            Column(_("Loss on one contract"), "loss", "money"),
            Column(_("Margin rate"), "rate", "money"),
        ],
        [move for move in moves if move.beats_rate],
        title=_("Moves above the margin rate"),
        empty=_("The margin rate covered every move."),
    )


def proposal_facts(test: BackTest) -> list[Fact]:
    label = _("Proposed limit, fixed") if test.price_limit else _("Proposed limit, % of the price")
    return [
        Fact(_("Price limit when tested"), test.workings["limit"], "number"),
        Fact(_("Margin rate when tested"), test.workings["margin_rate"], "money"),
        Fact(label, test.workings["proposal"], "number"),
        Fact(_("Price limit that follows"), test.workings["proposed_limit"], "number"),
        Fact(_("Margin rate that follows"), test.workings["proposed_rate"], "money"),
        Fact(_("Moves above the proposed rate"), test.beaten_if_accepted, "number"),
    ]
