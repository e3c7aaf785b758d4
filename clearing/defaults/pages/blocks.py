"""One default as blocks. They name no member but the defaulter, so it and the staff see the same."""

from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from clearing.defaults import dues, insolvency, outlook, penalties
from clearing.defaults.models import Default
from core.rules.money import ZERO
from core.web import Block, Column, Fact, Facts, Note, Segment, StackedBar, Stat, Stats, Table

State = Default.State

TRANSFER_COLUMNS = [
    Column(_("Day"), "day", "date"),
    Column(_("Series"), "series.code"),
    Column(_("Change of position"), "quantity", "number", working="working"),
    Column(_("Price"), "settlement_price", "number", needs=["series__contract_type"]),
]
ORDER_COLUMNS = [
    Column(_("Series"), "series.code"),
    Column(_("Side"), lambda order: order.get_side_display()),
    Column(_("Quantity"), "quantity", "number"),
    Column(_("Remaining"), "remaining", "number"),
    Column(_("Price"), "limit_price", "number", working="working", needs=["series__contract_type"]),
    Column(_("Placed"), "placed_at", "moment"),
    Column(_("State"), "state", "state"),
]


def standing(case: Default) -> Iterator[Block]:
    """What is owed now, and what comes next."""
    if case.state == State.INSOLVENT and (mistake := insolvency.mistake_in(case)):
        yield Note(mistake, "warn")
    if case.state not in Default.CLOSED:
        yield Stats(list(_stats(case)))
    if steps := outlook.next_steps(case):
        columns = [Column(_("When"), lambda step: step.at or _("No date yet")), Column(_("What"), "what")]
        yield Table(columns, steps, _("What happens next"))


def _stats(case: Default) -> Iterator[Stat]:
    owed = dues.dues_of(case)
    if case.state == State.INSOLVENT:
        test = insolvency.noon_test(case.member)
        tone = "good" if test.passed else "bad"
        yield Stat(_("Lacking to pass the check"), test.lacking, "money", working=test.working, tone=tone)  # type: ignore[arg-type]
    if case.state in Default.AFTER_WATERFALL:
        yield Stat(
            _("Still owed"), owed.total, "money", working=owed.working, tone="bad" if owed.total else "good"
        )
        yield Stat(_("Of which to the funds"), owed.to_funds, "money")
    yield Stat(_("Debt to claimants"), owed.debt, "money")
    yield Stat(_("Penalty not yet invoiced"), penalties.running_total(case.member), "money")


def particulars(case: Default) -> Facts:
    facts = [
        Fact(_("Ground"), case.get_ground_display()),
        Fact(_("Deadline missed"), case.missed_at, "moment"),
        Fact(_("Margin call unpaid"), case.unpaid_margin, "money"),
        Fact(_("Guarantee call unpaid"), case.unpaid_guarantee, "money"),
        Fact(_("Lacking at the check"), case.test and case.test["result"], "money", working=case.test),
        Fact(_("Liquidation day"), case.liquidation_day, "date"),
        Fact(_("Decision"), str(case.decision or "")),
    ]
    return Facts([fact for fact in facts if fact.value], _("How it came about"))


def waterfall(case: Default) -> Iterator[Block]:
    covers = list(case.covers.all())
    if not (covers or case.from_margin):
        return
    layers = {
        "own": _("Own contribution"),
        "members": _("Other members' contributions"),
        "reserve": _("Reserve fund"),
        "uncovered": _("Left with claimants"),
    }
    totals = {name: sum((getattr(cover, name) for cover in covers), ZERO) for name in ("debt", *layers)}
    segments = [Segment(label, totals[name]) for name, label in layers.items()]
    yield StackedBar(_("Who covered the debt"), [Segment(_("Own margin"), case.from_margin), *segments])
    columns = [
        Column(_("Contract type"), "fund"),
        Column(_("Debt"), "debt", "money"),
        *(
            Column(label, name, "money", working="working" if name == "members" else None)
            for name, label in layers.items()
        ),
    ]
    yield Table(
        columns, covers, _("The waterfall"), totals=[_("Total"), *totals.values()] if covers[1:] else ()
    )


def records(case: Default) -> Iterator[Block]:
    repayment_columns = [
        Column(_("Time"), "at", "moment"),
        Column(_("Reserve fund"), "reserve", "money"),
        Column(_("Other members' contributions"), "members", "money"),
        Column(_("Own contribution"), "own", "money"),
    ]
    running = [] if case.state in Default.CLOSED else penalties.running(case.member)
    penalty_columns = [
        Column(_("Late sum"), "description"),
        Column(_("Penalty"), "amount", "money", working="working"),
    ]
    tables = [
        Table(repayment_columns, list(case.repayments.all()), _("Repaid to the funds")),
        Table(penalty_columns, running, _("Penalty not yet invoiced")),
        Table(
            TRANSFER_COLUMNS,
            list(case.transfers.select_related("series__contract_type")),
            _("Positions transferred"),
        ),
    ]
    yield from (table for table in tables if table.rows)
