"""What an opening state must satisfy by itself. `--check` runs these too, as they need no database."""

from collections import Counter
from collections.abc import Collection
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.intake.checks import HIGHEST_PRICE, MOST_CONTRACTS
from core.files import cells
from core.files.faults import excerpt
from core.files.source import Source
from core.refusals import Refusal
from core.rules.money import ZERO, is_multiple
from core.rules.text import Tenge
from kase_portal.golive.opening import tables
from kase_portal.golive.opening.state import Opening, Row, faults_in
from kase_portal.golive.opening.tables import Layout
from members.models import Member

_MOST_HELD = 100 * MOST_CONTRACTS
_IN_DEFAULT = {"insolvent", "liquidating", "inliquidation", "defaulted", "default", "indefault"}


def read(source: Source) -> Opening:
    opening = Opening(source)
    for check in (_standing, _references, _amounts, _series, _contributions, _positions, _money):
        check(opening)
    return opening


def total(opening: Opening, layout: Layout, column: str) -> Decimal:
    return sum((getattr(row, column) for row in opening[layout]), ZERO)


def admitted_types(opening: Opening) -> dict[str, set[str]]:
    """By member code. The National Bank pays no contribution, and so needs no row to be admitted."""
    types = opening[tables.CONTRACT_TYPES]
    admitted = {
        member.code: {kind.code for kind in types if not kind.guarantee or _is_national_bank(member)}
        for member in opening[tables.MEMBERS]
    }
    for row in opening[tables.CONTRIBUTIONS]:
        admitted[row.member].add(row.type)
    return admitted


def _is_national_bank(member: Row) -> bool:
    return member.kind == Member.Kind.NATIONAL_BANK


def _standing(opening: Opening) -> None:
    in_default = _(
        "%(member)s is in default, and a member in default can't be brought in. "
        "Settle the default in the old system first."
    )
    holds_claims = _(
        "%(member)s has claims on a member in default. Settle the default in the old system first."
    )
    not_active = _("%(member)s is “%(status)s”. Only an active member can be brought in.")
    with faults_in(tables.MEMBERS) as faults:
        for row in opening[tables.MEMBERS]:
            signs = {
                "status": cells.key(row.status) in _IN_DEFAULT,
                "margin": row.margin < 0,
                "debt": row.debt,
                "owed_to_funds": row.owed_to_funds,
            }
            if column := next((column for column, shown in signs.items() if shown), ""):
                faults.add(row.line, column, Refusal("member_in_default", in_default, member=row.code))
            elif row.claims:
                faults.add(row.line, "claims", Refusal("member_in_default", holds_claims, member=row.code))
            elif cells.key(row.status) != Member.Status.ACTIVE:
                refusal = Refusal("not_active", not_active, member=row.code, status=excerpt(row.status))
                faults.add(row.line, "status", refusal)


def _references(opening: Opening) -> None:
    def keys(layout: Layout) -> tuple[str, Collection[str]]:
        return layout.name, {getattr(row, layout.key[0]) for row in opening[layout]}

    members, types, series = keys(tables.MEMBERS), keys(tables.CONTRACT_TYPES), keys(tables.SERIES)
    accounts = {*members[1], *(f"{row.member}/{row.code}" for row in opening[tables.CLIENTS])}
    depository = keys(tables.DEPOSITORY_ACCOUNTS)
    for layout, columns in (
        (tables.SERIES, {"type": types}),
        (tables.SPREADS, {"series": series, "other_series": series}),
        (tables.CONTRIBUTIONS, {"member": members, "type": types}),
        (tables.CLIENTS, {"member": members}),
        (tables.POSITIONS, {"account": ("members, clients", accounts), "series": series}),
        (tables.USERS, {"member": members}),
        (tables.BANK_DETAILS, {"member": members}),
        (tables.MARKET_MAKERS, {"member": members, "series": series}),
        (tables.DEPOSITORY_ACCOUNTS, {"member": members}),
        (
            tables.REPOS,
            {
                "seller_account": depository,
                "buyer_account": depository,
                "security": keys(tables.SECURITIES),
                "instrument": keys(tables.REPO_INSTRUMENTS),
            },
        ),
        (tables.COMPENSATION, {"repo": keys(tables.REPOS)}),
    ):
        with faults_in(layout) as faults:
            for column, (table, known) in columns.items():
                for row in opening[layout]:
                    if (code := getattr(row, column)) not in known and code:
                        faults.add(row.line, column, not_in(table, code))


def not_in(table: str, code: str) -> Refusal:
    return Refusal(
        "unknown_code", _("There is no “%(code)s” in: %(table)s."), code=excerpt(code), table=table
    )


def _amounts(opening: Opening) -> None:
    for layout, column in (
        (tables.EXCHANGE, "reserve_fund"),
        (tables.CONTRIBUTIONS, "amount"),
    ):
        with faults_in(layout) as faults:
            for row in opening[layout]:
                if getattr(row, column) < 0:
                    faults.add(row.line, column, Refusal("bad_amount", _("This can't be negative.")))


def _series(opening: Opening) -> None:
    ticks = {row.code: row.tick for row in opening[tables.CONTRACT_TYPES]}
    with faults_in(tables.SERIES) as faults:
        for row in opening[tables.SERIES]:
            if row.execution_date <= opening.day:
                message = _("%(series)s had executed by %(day)s. Leave it out.")
                faults.add(
                    row.line,
                    "execution_date",
                    Refusal("series_over", message, series=row.code, day=opening.day),
                )
            if (row.price_limit is None) == (row.price_limit_pct is None):
                message = _("Give the price limit either as a fixed amount or as a percentage.")
                faults.add(row.line, "", Refusal("invalid", message))
            if abs(row.price) > HIGHEST_PRICE:
                message = _("A price can't be further than %(most)s from zero.")
                faults.add(row.line, "price", Refusal("bad_price", message, most=HIGHEST_PRICE))
            elif (tick := ticks[row.type]) and not is_multiple(row.price, tick):
                message = _("The price %(price)s is not a multiple of the tick, %(tick)s.")
                faults.add(row.line, "price", Refusal("off_tick", message, price=row.price, tick=tick))
        if not any(_is_listed(row, opening) for row in opening[tables.SERIES]):
            raise Refusal("no_series", _("No series was being traded on %(day)s."), day=opening.day)
    with faults_in(tables.SPREADS) as faults:
        first_lines: dict[frozenset[str], int] = {}
        for row in opening[tables.SPREADS]:
            if (
                first := first_lines.setdefault(frozenset((row.series, row.other_series)), row.line)
            ) != row.line:
                message = _("Row %(row)s has the same %(names)s.")
                faults.add(row.line, "", Refusal("repeated_row", message, row=str(first), names="series"))


def _is_listed(series: Row, opening: Opening) -> bool:
    return not series.listed_on or series.listed_on <= opening.day


def _contributions(opening: Opening) -> None:
    exempt = {row.code for row in opening[tables.MEMBERS] if _is_national_bank(row)}
    with faults_in(tables.CONTRIBUTIONS) as faults:
        for row in opening[tables.CONTRIBUTIONS]:
            if row.amount and row.member in exempt:
                message = _("The National Bank holds no guarantee contribution.")
                faults.add(row.line, "amount", Refusal("no_contribution", message))


def _positions(opening: Opening) -> None:
    admitted = admitted_types(opening)
    type_of = {row.code: row.type for row in opening[tables.SERIES] if _is_listed(row, opening)}
    net: Counter[str] = Counter()
    first_lines: dict[str, int] = {}
    with faults_in(tables.POSITIONS) as faults:
        for line, account, series, quantity in opening[tables.POSITIONS]:
            net[series] += quantity
            first_lines.setdefault(series, line)
            member = account.partition("/")[0]
            if abs(quantity) > _MOST_HELD:
                faults.add(
                    line,
                    "quantity",
                    Refusal("bad_quantity", _("“%(value)s” is too large."), value=str(quantity)),
                )
            elif quantity and series not in type_of:
                message = _("%(series)s is not traded on %(day)s.")
                faults.add(
                    line, "series", Refusal("series_not_live", message, series=series, day=opening.day)
                )
            elif quantity and type_of[series] not in admitted[member]:
                message = _("%(member)s has no row for %(type)s in the table “contributions”.")
                faults.add(
                    line, "series", Refusal("not_admitted", message, member=member, type=type_of[series])
                )
        for series, left in net.items():
            if left:
                message = _("The positions in %(series)s, from this row on, net to %(net)s and not to zero.")
                faults.add(
                    first_lines[series], "quantity", Refusal("not_flat", message, series=series, net=left)
                )


def _money(opening: Opening) -> None:
    margin, held = total(opening, tables.MEMBERS, "margin"), total(opening, tables.CONTRIBUTIONS, "amount")
    exchange = opening.exchange
    if (books := margin + held + exchange.reserve_fund) != exchange.bank_balance:
        message = _(
            "The bank's balance is %(bank)s, but margin of %(margin)s, contributions of %(held)s and the "
            "reserve fund of %(reserve)s add up to %(books)s. The difference is %(difference)s."
        )
        amounts = {
            "bank": exchange.bank_balance,
            "margin": margin,
            "held": held,
            "reserve": exchange.reserve_fund,
            "books": books,
            "difference": exchange.bank_balance - books,
        }
        refusal = Refusal(
            "money_differs", message, "", **{name: Tenge(amount) for name, amount in amounts.items()}
        )
        with faults_in(tables.EXCHANGE) as faults:
            faults.add(exchange.line, "bank_balance", refusal)
