"""Opens and closes the accounts of members and their clients (CR 3.7, 3.9, 4.2, 5.2)."""

from collections.abc import Iterable
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.market import positions
from clearing.market.days import try_lock_for_session
from clearing.models import ClearedType, ContractType, Payment, TradingAccount
from clearing.money import payments
from clearing.money.contributions import contributions
from core import audit
from core.refusals import Refusal
from core.states import advance
from core.validation import save_valid
from members import ledger
from members.models import Account, Client, Member


@transaction.atomic
def open_accounts(member: Member, contract_types: Iterable[ContractType]) -> None:
    """Admits the member to the types, and opens whichever of its accounts are missing."""
    ledger.margin_account(member)
    TradingAccount.objects.get_or_create(
        member=member, kind=TradingAccount.Kind.OWN, defaults={"code": member.code}
    )
    for contract_type in contract_types:
        ClearedType.objects.get_or_create(member=member, contract_type=contract_type)
        if not member.is_national_bank:
            Account.objects.get_or_create(kind=Account.Kind.GUARANTEE, member=member, fund=contract_type.code)


def transferred_account(member: Member) -> TradingAccount:
    """Where positions taken over from a defaulter are kept apart (CR 22.5(4))."""
    return TradingAccount.objects.get_or_create(
        member=member, kind=TradingAccount.Kind.TRANSFERRED, defaults={"code": f"{member.code}/*"}
    )[0]


@transaction.atomic
def enrol(member: Member, contract_types: Iterable[ContractType], margin: Decimal = Decimal(0)) -> Member:
    """Takes on a new firm as an active member with its contributions paid: for rehearsals and the demo."""
    member = advance(save_valid(member), "admit")
    open_accounts(member, contract_types)
    member = advance(member, "activate")
    for fund, contribution in contributions(member).items():
        if contribution.short:
            key = f"opening:{member.code}:{fund}"
            payments.receive(key, member, contribution.short, Payment.Purpose.GUARANTEE, fund=fund)
    if margin:
        payments.receive(f"opening:{member.code}", member, margin, Payment.Purpose.MARGIN)
    return member


@transaction.atomic
def register_client(member: Member, code: str, **particulars: object) -> Client:
    """`particulars` are the Client's fields from CR appendix 3."""
    client = save_valid(Client(member=member, code=code, **particulars))
    TradingAccount.objects.create(
        code=client.trading_code, member=member, kind=TradingAccount.Kind.CLIENT, client=client
    )
    audit.record("register", client, _("Registered"))
    return client


@transaction.atomic
def strike_off_client(client: Client) -> Client:
    ledger.lock_books()
    if not try_lock_for_session():
        raise Refusal("trades_loading", _("Trades are being loaded. Try again in a moment."))
    if positions.account_positions(client.member, client.account):
        raise Refusal(
            "client_has_positions",
            _("%(client)s still has open positions."),
            "CR 3.9",
            client=client.trading_code,
        )
    require_not_dealing(client)
    return advance(client, "strike_off")


def require_not_dealing(client: Client) -> None:
    if positions.is_dealing(client.account):
        message = _("%(client)s has a standing order, or a trade that has not been cleared yet.")
        raise Refusal("client_is_dealing", message, "CR 3.9", client=client.trading_code)
