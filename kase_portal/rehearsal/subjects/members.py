"""Members and their clients: set-up, payments, balances and margins."""

from datetime import datetime
from decimal import Decimal

from clearing.market import days, positions
from clearing.models import AccountResult, ContractType, Payment, TradingAccount
from clearing.money import accounts, balances, debts, margin_calls, payments
from core.rules.money import ZERO
from kase_portal.rehearsal.script import Scenario
from kase_portal.rehearsal.vocabulary import Stage, action, by_code, fact, set_up, subject
from members import ledger
from members.models import Member


@set_up("members", "named", order=30)
def enrol(
    stage: Stage,
    code: str,
    *,
    margin: Decimal = ZERO,
    clients: list[str] | None = None,
    types: list[str] | None = None,
    national_bank: bool = False,
) -> None:
    kind = Member.Kind.NATIONAL_BANK if national_bank else Member.Kind.BANK
    cleared = ContractType.objects.all() if types is None else [by_code(ContractType, name) for name in types]
    member = accounts.enrol(Member(code=code, name=code, kind=kind, repo_admitted=True), cleared, margin)
    for client in clients or []:
        accounts.register_client(member, client)


@action("deposit")
def deposit(stage: Stage, *, member: str, amount: Decimal, guarantee: str = "", id: str = "") -> None:
    receive(stage, member, amount, guarantee, id)


def receive(
    stage: Stage, member: str, amount: Decimal, fund: str, id: str, arrived: datetime | None = None
) -> None:
    purpose = Payment.Purpose.GUARANTEE if fund else Payment.Purpose.MARGIN
    key = f"deposit:{id}" if id else stage.key()
    payments.receive(key, by_code(Member, member), amount, purpose, fund=fund, received_at=arrived)


@subject("member", lambda scenario, name: name in scenario.named("members"))
def find_member(stage: Stage, name: str) -> Member:
    return by_code(Member, name)


def _is_client(scenario: Scenario, name: str) -> bool:
    member, _slash, client = name.partition("/")
    return client in (scenario.named("members").get(member, {}).get("clients") or [])


@subject("client", _is_client)
def find_client(stage: Stage, name: str) -> TradingAccount:
    return by_code(TradingAccount, name)


fact("member", "status")(lambda member: member.status)
fact("member", "margin")(ledger.margin_balance)
fact("member", "top_up")(margin_calls.top_up)
fact("member", "debt")(debts.debt_of)
fact("member", "claims")(debts.claims_of)


@fact("member", "guarantee", suffixes="contract_types")
def guarantee(member: Member, fund: str) -> Decimal:
    account = ledger.guarantee_accounts(member).get(fund)
    return account.balance if account else ZERO


@fact("member", "position", suffixes="series")
def position(member: Member, series: str) -> int:
    return positions.net_positions(member).get(series, 0)


@fact("client", "position", suffixes="series")
def client_position(account: TradingAccount, series: str) -> int:
    return positions.account_positions(account.member, account).get((account.code, series), 0)


def _register_session_fact(name: str) -> None:
    fact("member", name)(lambda member: getattr(balances.last_certificate(member), name, ZERO))
    if hasattr(AccountResult, name):
        fact("client", name)(lambda account: getattr(_last_result(account), name, ZERO))


def _last_result(account: TradingAccount) -> AccountResult | None:
    return AccountResult.objects.filter(
        session=days.last_session(), member=account.member, account=account
    ).first()


for _name in ("variation_margin", "initial_margin", "maintenance_margin"):
    _register_session_fact(_name)
