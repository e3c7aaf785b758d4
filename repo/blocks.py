"""A deal as blocks, for the members' pages and the staff site alike."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from core import clock
from core.fetching import fetch
from core.refusals import Refusal
from core.rules.text import Text, Words
from core.web import Block, Column, Fact, LineChart, Note, Series, Stat, Table, Threshold
from repo import timeline
from repo.checks import require_trading_hours
from repo.market import listings
from repo.models import Amendment, Claim, Consent, Deal, Instrument, Security, Side
from repo.rule_settings import CUT_OFF
from repo.rules.figures import Figure
from repo.running import amendments, compensation, revaluation
from repo.settlement import closing
from repo.trading import book

CLAIM_COLUMNS = [
    Column(_("Kind"), "kind"),
    Column(_("Owed by"), "debtor.code"),
    Column(_("Owed to"), "creditor.code"),
    Column(_("Amount"), "amount", "money", working="working"),
    Column(
        _("Late charge"),
        "balance.charge.value",
        "money",
        working="balance.charge.working",
        needs=["payments"],
    ),
    Column(_("Outstanding"), "balance.total", "money", needs=["payments"]),
    Column(_("Due"), "deadline", "moment"),
    Column(_("State"), "state", "state"),
]


def figure(label: Words, deal: Deal, name: str, kind: Any = "money") -> Stat:
    return Stat(label, getattr(deal, name), kind, working=deal.workings.get(name))


def worked(label: Words, result: Figure, kind: Any = "money", **options: Any) -> Stat:
    return Stat(label, result.value, kind, working=result.working, **options)


def quoted(deal: Deal) -> list[Fact]:
    """The figures of a deal, saved or not."""
    return [
        Fact(_("Security"), deal.security.full_name),
        figure(_("Quantity"), deal, "quantity", "number"),
        *_bond_price(deal),
        figure(_("Opening price"), deal, "opening_price", "number"),
        figure(_("Opening amount"), deal, "opening_amount"),
        figure(
            _("Closing price as first agreed") if deal.pk else _("Closing price"),
            deal,
            "closing_price",
            "number",
        ),
        figure(_("Closing amount"), deal, "closing_amount"),
        figure(_("Rate R, %"), deal, "rate", "number"),
        Fact(_("Opening date"), deal.opened_on),
        Fact(_("Closing date"), deal.closing_date),
        figure(_("Each side's fee"), deal, "fee"),
    ]


def _bond_price(deal: Deal) -> list[Fact]:
    labels = {
        "accrued": _("Accrued interest at the opening"),
        "market_price": _("Market price at the opening"),
    }
    kept = [(label, deal.workings[name]) for name, label in labels.items() if name in deal.workings]
    return [Fact(label, Decimal(each["result"]["number"]), "number", working=each) for label, each in kept]


def conditions(deal: Deal) -> list[Fact]:
    if not deal.is_direct:
        return [
            Fact(_("Instrument"), str(deal.instrument)),
            Fact(_("Securities blocked with the buyer"), deal.is_blocked),
        ]
    facts = [
        Fact(_("Coverage k, %"), deal.coverage_pct, "number"),
        Fact(_("Risk level, %"), deal.risk_level_pct, "number"),
        Fact(_("Income goes to"), _("Buyer") if deal.buyer_keeps_income else _("Seller")),
        Fact(_("Votes belong to"), _("Seller") if deal.seller_votes else _("Buyer")),
    ]
    if deal.income_days is not None:
        facts.append(Fact(_("agreed working days for passing on income"), deal.income_days))
    if deal.early_ground:
        facts.append(Fact(_("ground for early closing"), deal.get_early_ground_display()))
    return facts


def headline(deal: Deal) -> list[Stat]:
    stats = [
        figure(_("Opening amount"), deal, "opening_amount"),
        figure(_("Rate R, %"), deal, "rate", "number"),
    ]
    if deal.state in Deal.LIVE:
        stats.append(worked(_("Net sum at the close"), closing.net_sum(deal), note=deal.closing_date))
    elif deal.state == Deal.State.CLOSED:
        stats.append(figure(_("Net sum at the close"), deal, "final_payment"))
    elif deal.penalty:
        stats.append(figure(_("Penalty"), deal, "penalty"))
    if deal.is_direct and deal.state == Deal.State.OPEN:
        cover = revaluation.cover_of(deal)
        tone = "bad" if revaluation.entitled_side(deal, cover) else "good"
        stats.append(worked(_("Cover deviation DKP, %"), cover.deficit(), "number", tone=tone))
    return stats


def notes(deal: Deal) -> Iterable[Note]:
    """What the deal is waiting for."""
    if amendment := amendments.pending(deal):
        for side, capacity in amendments.missing_consents(amendment):
            yield Note(
                Text(
                    _("%(what)s awaits the consent of %(member)s (%(capacity)s)."),
                    what=amendments.describe(amendment),
                    member=timeline.code_of(deal, side),
                    capacity=Consent.Capacity(capacity).label,
                ),
                "warn",
            )
    if owed := compensation.unpaid_demand(deal):
        yield Note(compensation.describe(owed), "bad" if owed.was_missed else "warn")
        for side in compensation.unconfirmed_sides(owed) if owed.ordered_at else []:
            yield _awaits_controller(deal, side)
    parties = list(deal.parties.all())
    fetch(parties, ["member", "account"])
    for party in parties:
        if deal.state == Deal.State.CONCLUDED and party.owes_opening_confirmation:
            yield _awaits_controller(deal, party.side)
        if deal.state == Deal.State.OPEN and deal.closing_date == clock.today() and party.owes_readiness:
            yield Note(Text(_("%(member)s is not yet ready to close."), member=party.member.code), "warn")
    if deal.state == Deal.State.OPEN and deal.may_close_sooner:
        message = _("It closes on the day on which both sides are ready, and on %(day)s at the latest.")
        yield Note(Text(message, day=deal.closing_date), "warn")
    for row in deal.instructions.filter(state="awaiting"):
        yield Note(Text(_("The depository's report on %(number)s is awaited."), number=row.number))


def next_step(deal: Deal) -> list[Note]:
    """What the deal is waiting for or, if nothing, what comes next."""
    found = list(notes(deal))
    for claim in deal.claims.filter(state=Claim.State.UNPAID).select_related("debtor", "creditor"):
        message = _("%(debtor)s has yet to pay claim %(claim)s to %(creditor)s.")
        names = {"debtor": claim.debtor.code, "creditor": claim.creditor.code, "claim": str(claim)}
        found.append(Note(Text(message, **names), "warn"))
    if deal.state not in Deal.LIVE:
        return found or [Note(_("The deal has ended, and the sides have no claims on each other."), "good")]
    if not found:
        message = _("The deal closes on %(day)s. Readiness is due that day by %(hour)s.")
        found.append(Note(Text(message, day=deal.closing_date, hour=CUT_OFF.on(deal.closing_date))))
    return [*found, *(price_notes(deal.security) if deal.is_direct else [])]


def price_notes(security: Security) -> list[Note]:
    warning = listings.of(security).price_warning()
    return [Note(warning, "warn")] if warning else []


def rate_notes(rate: Decimal, instrument: Instrument | None = None) -> list[Note]:
    warning = book.far_rate_warning(rate, instrument)
    return [Note(warning, "bad")] if warning else []


def hours_notes() -> list[Block]:
    """Says so while the market is closed, before a user fills in a form."""
    try:
        require_trading_hours()
    except Refusal as refusal:
        return [Note(refusal.text, "warn")]
    return []


def effects(amendment: Amendment) -> list[Fact]:
    """What an amendment would change. Refuses one that is not allowed now."""
    deal = amendments.preview(amendment)
    if amendment.security:
        return [
            figure(_("New quantity"), deal, "quantity", "number"),
            figure(_("New opening amount"), deal, "opening_amount"),
            figure(_("New closing amount"), deal, "closing_amount"),
        ]
    if amendment.closing_date:
        return [
            Fact(_("New closing date"), deal.closing_date),
            figure(_("New closing amount"), deal, "closing_amount"),
            *(
                [worked(_("New net sum at the close"), closing.net_sum(deal))]
                if deal.compensations.exists()
                else []
            ),
        ]
    return [
        Fact(
            _("Effect"), _("No closing takes place: securities, money and compensation stay where they are.")
        )
    ]


def proposal(amendment: Amendment) -> list[Fact]:
    named = Fact(_("proposal"), amendments.describe(amendment))
    try:
        return [named, *effects(amendment)]
    except Refusal as refusal:
        return [named, Fact(_("Effect"), str(refusal))]


def cover_chart(deal: Deal) -> list[Block]:
    points = list(deal.revaluations.values_list("at", "deficit_pct"))
    if not points or deal.risk_level_pct is None:
        return []
    levels = [
        Threshold(_("The seller may demand compensation"), deal.risk_level_pct, "warn"),
        Threshold(_("The buyer may demand compensation"), -deal.risk_level_pct),
    ]
    series = Series(_("Cover deviation DKP, %"), points, stepped=True)
    return [LineChart(_("Cover against the risk level"), [series], thresholds=levels)]


def tables(deal: Deal, claim_link: Any = True) -> list[Table]:
    demands = [
        Column(_("Time"), "made_at", "moment"),
        Column(_("Payer"), lambda row: timeline.code_of(deal, row.payer)),
        Column(_("Amount"), "amount", "money", working="working"),
        Column(_("Due"), "due_at", "moment"),
        Column(_("State"), "state", "state"),
    ]
    payments = [
        Column(_("Date"), "day", "date"),
        Column(_("Payer"), lambda row: timeline.code_of(deal, Side.BUYER if row.amount > 0 else Side.SELLER)),
        Column(_("Amount"), "amount", "money"),
        Column(_("of which returned"), "returned", "money"),
    ]
    held = [_("Compensation held"), None, deal.held, None]
    found = [
        Table(demands, deal.demands.all(), _("Demands for compensation")),
        Table(payments, deal.compensations.all(), _("Compensation paid"), totals=held),
        Table(
            [Column(_("Number"), str, link=claim_link), *CLAIM_COLUMNS], deal.claims.all(), _("Repo claims")
        ),
    ]
    return [table for table in found if table.rows]


def workings(deal: Deal) -> list[tuple[Any, Any]]:
    titles = {
        "opening_price": _("Opening price"),
        "quantity": _("Quantity"),
        "opening_amount": _("Opening amount"),
        "rate": _("Rate R, %"),
        "closing_amount": _("Closing amount"),
        "penalty": _("Penalty"),
    }
    found = [(title, deal.workings[name]) for name, title in titles.items() if name in deal.workings]
    if deal.state in (Deal.State.OPEN, Deal.State.CLOSED) and deal.compensations.exists():
        found.append((_("Interest on compensation"), closing.held_interest(deal).working))
        found.append((_("Net sum at the close"), closing.net_sum(deal).working))
    return found


def claim_stats(claim: Claim) -> list[Stat]:
    balance = claim.balance
    return [
        Stat(_("Amount"), claim.amount, "money", working=claim.working),
        worked(_("Late charge"), balance.charge),
        Stat(_("Outstanding"), balance.total, "money", tone="bad" if balance.total else "good"),
    ]


def claim_payments(claim: Claim) -> Table:
    columns = [Column(_("Date"), "day", "date"), Column(_("Amount"), "amount", "money")]
    if claim.waived:
        return Table(
            [*columns, Column(_("Waived"), "is_waiver")], claim.payments.all(), _("Received or waived")
        )
    return Table(columns, claim.payments.all(), _("Money received"))


def _awaits_controller(deal: Deal, side: str) -> Note:
    message = _("The controller of %(member)s has yet to confirm.")
    return Note(Text(message, member=timeline.code_of(deal, side)), "warn")
