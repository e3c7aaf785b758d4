"""The tables of an opening state, with their columns and the instructions that the template gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import Choices
from django.utils.translation import gettext_lazy as _

from clearing.models import ContractTerms, ContractType
from core.files import cells
from core.files.columns import Column
from core.files.faults import excerpt
from core.refusals import Refusal
from core.roles import Role
from core.rules.money import ZERO
from core.rules.text import Words
from members.banking.models import BankAccount
from members.banking.validators import validate_bik, validate_iban, validate_kbe
from members.models import Client, Member
from members.validators import validate_bin, validate_code
from repo.loaders import BOND_COLUMNS, CLEAN_PRICE
from repo.models import Deal

_BIN_DIGITS = 12


@dataclass(frozen=True)
class Layout:
    """No two rows may have the same values in the `key` columns."""

    name: str
    about: Any
    columns: Sequence[Column]
    key: Sequence[str]
    required: bool = False
    most_rows: int = 2_000


def _checked(value: str, validate: Callable[[str], None]) -> str:
    try:
        validate(value)
    except ValidationError as error:
        message = _("“%(value)s”: %(why)s")
        raise Refusal("invalid", message, value=excerpt(value), why=error.messages[0]) from error
    return value


def _identifier(validate: Callable[[str], None]) -> cells.Parser:
    return lambda cell, style: _checked(
        cells.code(cells.identifier(cell, style), style).replace(" ", ""), validate
    )


def _bin(cell: str, style: cells.Style) -> str:
    digits = cells.identifier(cell, style).replace(" ", "")
    # A spreadsheet drops the leading zeros of firms registered in 2000 to 2009.
    return _checked(digits.zfill(_BIN_DIGITS) if len(digits) >= _BIN_DIGITS - 3 else digits, validate_bin)


def _new_code(length: int) -> cells.Parser:
    def parse(cell: str, style: cells.Style) -> str:
        cells.check_length(cell, length)
        return _checked(cells.code(cell, style), validate_code)

    return parse


def _one_of(choices: type[Choices]) -> cells.Parser:
    return cells.choice({value: [] for value in choices.values})


def _list_of(parse: cells.Parser) -> cells.Parser:
    def parse_all(cell: str, style: cells.Style) -> tuple[Any, ...]:
        return tuple(parse(item, style) for item in cell.replace(",", " ").replace(";", " ").split())

    return parse_all


def _optional(name: str, parse: cells.Parser, default: Any = None, help: Words = "") -> Column:
    return Column(name, parse, required=False, default=default, help=help)


def _among(values: Sequence[Any]) -> str:
    return ", ".join(map(str, values))


_NAME = cells.text_up_to(200)
_SHORT_NAME = cells.text_up_to(140)
_MEMBER = Column("member", cells.code, ["member code", "член биржи", "участник", "биржа мүшесі"])
_SERIES = Column("series", cells.code, ["серия"])
_IBAN, _BIK, _KBE = (
    Column("iban", _identifier(validate_iban), ["иик"]),
    Column("bik", _identifier(validate_bik), ["bic", "бик"]),
    Column("kbe", _identifier(validate_kbe), ["кбе"]),
)
_YES_OR_NO = "yes, no"

EXCHANGE = Layout(
    "exchange",
    _("One row: the exchange's own details, and the money at its bank."),
    [
        Column("day", cells.day, ["date"], help=_("The last day that the old system cleared.")),
        Column("name", _SHORT_NAME),
        Column("bin", _bin, ["бин"]),
        _IBAN,
        _BIK,
        Column("bank", _SHORT_NAME, ["bank name"]),
        _KBE,
        Column("reserve_fund", cells.money),
        Column(
            "bank_balance",
            cells.money,
            help=_("It must equal the reserve fund, all margin and all contributions together."),
        ),
        *(_optional(name, _SHORT_NAME, "") for name in ("name_ru", "name_kk", "bank_ru", "bank_kk")),
    ],
    key=[],
    required=True,
    most_rows=1,
)
CALENDAR = Layout(
    "calendar",
    _("Days on which the exchange departs from Kazakhstan's calendar."),
    [Column("day", cells.day, ["date"]), Column("working", cells.yes_or_no, help=_YES_OR_NO)],
    key=["day"],
)
SETTINGS = Layout(
    "settings",
    _("Rule settings whose values are not the portal's defaults."),
    [Column("key"), Column("value", cells.text_up_to(300))],
    key=["key"],
)
CONTRACT_TYPES = Layout(
    "contract-types",
    _("The futures contracts."),
    [
        Column("code", _new_code(20)),
        Column("tick", cells.number),
        Column("tick_value", cells.money),
        Column("guarantee", cells.money, help=_("The contribution that each member must hold.")),
        Column("maintenance_pct", cells.percent),
        _optional("name", _NAME, ""),
        _optional(
            "underlying", _one_of(ContractType.Underlying), None, _among(ContractType.Underlying.values)
        ),
        _optional(
            "limit_rule", _one_of(ContractTerms.LimitRule), 2016, _among(ContractTerms.LimitRule.values)
        ),
    ],
    key=["code"],
    required=True,
    most_rows=200,
)
SERIES = Layout(
    "series",
    _("The series that have not yet executed. Each has one of the two price limits."),
    [
        Column("code", _new_code(40)),
        Column("type", cells.code, ["contract type"]),
        Column("execution_date", cells.day),
        Column(
            "price", cells.number, ["settlement price"], help=_("The settlement price of the opening day.")
        ),
        _optional("price_limit", cells.number),
        _optional("price_limit_pct", cells.percent),
        _optional("margin_rate", cells.money, help=_("Only where the Board has set one.")),
        _optional("listed_on", cells.day, help=_("Only for a series whose trading has yet to begin.")),
    ],
    key=["code"],
    required=True,
)
SPREADS = Layout(
    "spreads",
    _("The margin on each leg of a spread between two series."),
    [_SERIES, Column("other_series", cells.code), Column("rate", cells.money)],
    key=["series", "other_series"],
)
MEMBERS = Layout(
    "members",
    _("The members, and the balances of their margin accounts."),
    [
        Column("code", _new_code(20)),
        Column("name", _NAME),
        Column("kind", _one_of(Member.Kind), help=_among(Member.Kind.values)),
        Column("bin", _bin, ["бин"], required=False, default=""),
        Column("margin", cells.money),
        _optional("status", cells.text, "active", _("Only an active member can be brought in.")),
        *(
            _optional(name, cells.money, ZERO, _("It must be 0: a default is settled in the old system."))
            for name in ("debt", "owed_to_funds", "claims")
        ),
        _optional(
            "repo", cells.yes_or_no, help=_("Admitted to repo. If empty: yes with a depository account.")
        ),
    ],
    key=["code"],
    required=True,
    most_rows=500,
)
CONTRIBUTIONS = Layout(
    "contributions",
    _("Guarantee contributions held. A row admits the member to that contract type, even with 0."),
    [_MEMBER, Column("type", cells.code, ["contract type"]), Column("amount", cells.money)],
    key=["member", "type"],
    most_rows=5_000,
)
CLIENTS = Layout(
    "clients",
    _("The members' clients."),
    [
        _MEMBER,
        Column("code", _new_code(20), ["client", "client code"]),
        _optional("name", _NAME, ""),
        _optional("person", _one_of(Client.Person), Client.Person.LEGAL.value, _among(Client.Person.values)),
        _optional("legal_form", _one_of(Client.LegalForm), "", _among(Client.LegalForm.values)),
        _optional("activity", _one_of(Client.Activity), "", _among(Client.Activity.values)),
        _optional("resident", cells.yes_or_no, True, _YES_OR_NO),
    ],
    key=["member", "code"],
    most_rows=100_000,
)
POSITIONS = Layout(
    "positions",
    _("Open positions. In each series they must add up to zero."),
    [
        Column("account", cells.code, ["счет", "шот"], help=_("A member's code, or member/client.")),
        _SERIES,
        Column(
            "quantity", cells.whole, ["количество", "саны"], help=_("Long is positive, and short negative.")
        ),
    ],
    key=["account", "series"],
    required=True,
    most_rows=500_000,
)
USERS = Layout(
    "users",
    _("People who will sign in. They choose their passwords when they are invited."),
    [
        _optional("member", cells.code, "", _("Empty for the exchange's staff and outside systems.")),
        Column("username", cells.text_up_to(100), ["user name", "login"]),
        Column("email", cells.text_up_to(254)),
        Column("roles", _list_of(_one_of(Role)), ["role"], help=_among(Role.values)),
        _optional("first_name", cells.text_up_to(150), ""),
        _optional("last_name", cells.text_up_to(150), ""),
        _optional(
            "language", cells.choice({code: [] for code, _name in settings.LANGUAGES}), "", "en, ru, kk"
        ),
    ],
    key=["member", "username"],
    most_rows=1_000,
)
BANK_DETAILS = Layout(
    "bank-details",
    _("The accounts that members are paid to. A bank has one."),
    [
        _MEMBER,
        _IBAN,
        Column("bank", _SHORT_NAME, ["bank name"]),
        _BIK,
        _KBE,
        _optional("use", _one_of(BankAccount.Use), BankAccount.Use.OWN.value, _among(BankAccount.Use.values)),
    ],
    key=["iban"],
    most_rows=1_000,
)
MARKET_MAKERS = Layout(
    "market-makers",
    _("Market makers, with the Board's decisions that appointed them."),
    [
        _MEMBER,
        _SERIES,
        _optional("decided_on", cells.day),
        _optional("minute_number", cells.text_up_to(40), "—"),
    ],
    key=["member", "series"],
    most_rows=500,
)
SECURITIES = Layout(
    "securities",
    _("Securities for repo. A bond has its terms and a clean price, and anything else a price in tenge."),
    [
        Column("code", _new_code(20)),
        Column("issuer", _NAME),
        _optional("price", cells.number),
        _optional("isin", cells.code, ""),
        _optional("name", _NAME, ""),
        *(replace(column, required=False) for column in BOND_COLUMNS),
        CLEAN_PRICE,
    ],
    key=["code"],
)
DEPOSITORY_ACCOUNTS = Layout(
    "depository-accounts",
    _("Accounts at the Central Depository."),
    [
        Column("number", cells.identifier),
        _MEMBER,
        _optional("client", cells.code, "", _("Empty for the member's own account.")),
        _optional("controller", _NAME, "", _("The custodian that confirms its deals, if there is one.")),
    ],
    key=["number"],
)
REPO_INSTRUMENTS = Layout(
    "repo-instruments",
    _("What the automatic repo market trades."),
    [
        Column("code", cells.text_up_to(40)),
        Column("term", cells.quantity),
        Column("haircut_pct", cells.percent),
        Column("securities", _list_of(cells.code), help=_("Codes, with spaces between them.")),
    ],
    key=["code"],
    most_rows=200,
)
_DIRECT, _AUTOMATIC = _("For a direct repo."), _("For an automatic repo.")
REPOS = Layout(
    "repos",
    _("Repos whose opening has settled, and whose closing is still to come."),
    [
        Column("id", cells.identifier, help=_("The deal's number in the old system.")),
        Column("method", _one_of(Deal.Method), help=_among(Deal.Method.values)),
        Column(
            "seller_account", cells.identifier, help=_("The depository account of the side that borrowed.")
        ),
        Column("buyer_account", cells.identifier),
        Column("security", cells.code),
        Column("quantity", cells.whole),
        Column("opened_on", cells.day),
        Column("closing_date", cells.day),
        Column("opening_price", cells.number),
        _optional("closing_price", cells.number, help=_DIRECT),
        _optional("coverage_pct", cells.percent, help=_DIRECT),
        _optional("risk_level_pct", cells.percent, help=_DIRECT),
        _optional("buyer_keeps_income", cells.yes_or_no, False, _DIRECT),
        _optional("seller_votes", cells.yes_or_no, False, _DIRECT),
        _optional("instrument", cells.text_up_to(40), help=_AUTOMATIC),
        _optional("rate", cells.percent, help=_AUTOMATIC),
        _optional("closing_amount", cells.money, help=_("If it is given, it must equal ours.")),
        _optional(
            "compensation_held",
            cells.money,
            help=_("If it is given, it must equal the deal's payments of compensation."),
        ),
    ],
    key=["id"],
    most_rows=1_000,
)
COMPENSATION = Layout(
    "compensation",
    _("Compensation held under open repos, by the day of payment, from which interest runs."),
    [
        Column("repo", cells.identifier),
        Column("day", cells.day, ["date"]),
        Column("amount", cells.money, help=_("Positive if the buyer paid, and negative if the seller did.")),
    ],
    key=["repo", "day"],
)

LAYOUTS = (
    EXCHANGE,
    CONTRACT_TYPES,
    SERIES,
    SPREADS,
    MEMBERS,
    CONTRIBUTIONS,
    CLIENTS,
    POSITIONS,
    USERS,
    BANK_DETAILS,
    MARKET_MAKERS,
    SECURITIES,
    DEPOSITORY_ACCOUNTS,
    REPO_INSTRUMENTS,
    REPOS,
    COMPENSATION,
    CALENDAR,
    SETTINGS,
)
