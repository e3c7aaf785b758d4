"""Bank details, transfers and a credit from currency trading. BETA ends with an order to sign."""

from datetime import date
from decimal import Decimal
from typing import Any

from stdnum import iban

from clearing.money import balances
from clearing.transfers import checks, credits, orders, paying, receipts, releases
from clearing.transfers.models import CreditOrder, Destination, PaymentFile, TransferOrder
from clearing.transfers.rule_settings import PURPOSE_CODE
from core import clock
from kase_portal.demo import cast
from kase_portal.demo.script import Demo, opening, scene
from members.approvals import services as approvals
from members.banking import accounts, standing_orders
from members.banking.approvals import propose
from members.banking.models import BankAccount
from members.models import Member


def hand_in_details(code: str, serial: int, use: str = BankAccount.Use.OWN) -> BankAccount:
    """The bank, 990, is invented."""
    firm, number = cast.member(code), f"990KZT{7000 + serial:010}"
    with cast.playing(f"{code.lower()}.operator") as operator:
        account = accounts.prepare(
            firm,
            operator,
            key=f"demo:{serial}",
            iban=f"KZ{iban.calc_check_digits(f'KZ00{number}')}{number}",
            bank_name="Demo Settlement Bank",
            bik="DEMOKZKA",
            bin=firm.bin,
            kbe="15" if firm.kind == Member.Kind.NON_BANK else "14",
            use=use,
        )
    for signatory in ("first", "second"):
        account = sign(accounts, account, signatory)
    return account


def sign(service: Any, paper: Any, signatory: str = "first") -> Any:
    with cast.playing(f"{paper.member.code.lower()}.{signatory}") as user:
        return service.sign(paper, user)


def verify(account: BankAccount) -> None:
    with cast.playing("membership") as checker:
        approval = propose(account, checker, "Called the firm's chief accountant")
    with cast.playing("membership2") as approver:
        approvals.approve(approval, approver)


def draft_transfer(code: str, amount: int, destination: str = Destination.BANK) -> TransferOrder | None:
    """None if the market has left the firm too little excess."""
    firm = cast.member(code)
    if checks.payout_bar(firm) or balances.standing(firm).excess <= amount:
        return None
    with cast.playing(f"{code.lower()}.operator") as operator:
        key = f"demo:{clock.now():%Y%m%d%H%M}"
        return orders.prepare(firm, operator, key=key, amount=Decimal(amount), destination=destination)


def transfer(code: str, amount: int, destination: str = Destination.BANK) -> TransferOrder | None:
    order = draft_transfer(code, amount, destination)
    return order and sign(orders, order)


def send_payment_files(day: date) -> None:
    for file in PaymentFile.objects.filter(state=PaymentFile.State.READY, day__lte=day):
        for name in ("clearing2", "clearing"):
            with cast.playing(name) as user:
                file = releases.release(file, user) if file.awaits_release else file
        with cast.playing("clearing"):
            paying.mark_sent(file)


def _confirm_what_was_recorded() -> None:
    with cast.playing("clearing2") as user:
        for receipt in receipts.waiting().exclude(recorded_by=user.username):
            receipts.confirm(receipt, user)


@opening(35)
def register_bank_details(demo: Demo) -> None:
    PURPOSE_CODE.change("290", clock.today(), "The demo")
    for serial, firm in enumerate(cast.FIRMS, 1):
        verify(hand_in_details(firm.code, serial))
    verify(hand_in_details("DLTA", 11, BankAccount.Use.CLIENTS))


@scene(1, "16:10")
def a_broker_divides_its_payouts(demo: Demo) -> None:
    firm = cast.member("DLTA")
    shares = list(
        zip(standing_orders.accounts_in_use(firm), [Decimal(700_000), Decimal(300_000)], strict=True)
    )
    with cast.playing("dlta.operator") as operator:
        order = standing_orders.prepare(firm, operator, key="demo", valid_from=demo.days[2], shares=shares)
    sign(standing_orders, order)


@scene(2, "16:30")
def first_transfers(demo: Demo) -> None:
    transfer("DLTA", 1_500_000)
    transfer("ALFA", 500_000)
    demo.kept["returned_transfer"] = transfer("SGMA", 800_000)


@scene(3, "09:25")
def the_file_goes_to_the_bank(demo: Demo) -> None:
    send_payment_files(demo.days[3])


@scene(4, "11:15")
def a_payment_comes_back(demo: Demo) -> None:
    if order := demo.kept["returned_transfer"]:
        with cast.playing("clearing"):
            paying.record_return(order.payouts.get(), "The beneficiary's bank could not apply the payment.")
        _confirm_what_was_recorded()


@scene(-5, "12:10")
def a_credit_from_currency_trading(demo: Demo) -> None:
    with cast.playing("beta.operator") as operator:
        order: CreditOrder = credits.prepare(
            cast.member("BETA"),
            operator,
            key="demo",
            amount=Decimal(12_000_000),
            source=Destination.USD,
            traded_on=demo.days[-6],
        )
    order = sign(credits, order)
    with cast.playing("clearing"):
        credits.credit(order)
    _confirm_what_was_recorded()


@scene(-2, "16:40")
def yesterdays_transfer(demo: Demo) -> None:
    transfer("BETA", 7_500_000)


@scene(-1, "09:25")
def todays_file_goes_to_the_bank(demo: Demo) -> None:
    send_payment_files(demo.days[-1])


@scene(-1, "11:30")
def a_bank_changes_its_account(demo: Demo) -> None:
    hand_in_details("GAMA", 12)


@scene(-1, "16:02")
def an_order_waits_for_its_signature(demo: Demo) -> None:
    draft_transfer("BETA", 5_000_000)
