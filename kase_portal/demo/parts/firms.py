"""The contracts, the firms with their clients and users, and the staff."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.market import listing
from clearing.models import ContractType, Series
from clearing.money import accounts
from core import calendar
from core.roles import Role
from kase_portal.demo import cast
from kase_portal.demo.script import Demo, opening
from members import ledger
from members.models import Client, Member

RESERVE_FUND = Decimal(170_000_000)
FIRM_ROLES = {
    "operator": Role.OPERATOR,
    "first": Role.FIRST_SIGNATORY,
    "second": Role.SECOND_SIGNATORY,
    "admin": Role.MEMBER_ADMIN,
}


@opening(10)
def list_contracts(demo: Demo) -> None:
    dollar = listing.list_contract_type(
        "USDKZT",
        name="USD/KZT",
        underlying=ContractType.Underlying.CURRENCY,
        tick=Decimal("0.01"),
        tick_value=Decimal(10),
        guarantee=Decimal(2_000_000),
        maintenance_pct=Decimal(75),
    )
    index = listing.list_contract_type(
        "INKASE",
        name="KASE Index",
        underlying=ContractType.Underlying.INDEX,
        tick=Decimal("0.1"),
        tick_value=Decimal(5),
        guarantee=Decimal(1_000_000),
        maintenance_pct=Decimal(80),
    )
    # No series executes before the visitor has had some days to look round.
    after = calendar.add_working_days(demo.days[-1], 5)
    near, far = _list_two_quarters(dollar, after, Decimal("521.35"), Decimal("11.70"), limit_pct=Decimal(2))
    listing.set_spread_rate(near, far, Decimal(4_000))
    _list_two_quarters(index, after, Decimal("5611.3"), Decimal("148.5"), limit_pct=Decimal(5))


def _list_two_quarters(
    contract_type: ContractType, after: date, price: Decimal, carry: Decimal, limit_pct: Decimal
) -> list[Series]:
    quarters = [
        listing.quarterly_series(contract_type, year, month)
        for year in (after.year, after.year + 1)
        for month in (3, 6, 9, 12)
    ]
    return [
        listing.list_series(
            code,
            contract_type,
            execution_date=day,
            starting_price=price + number * carry,
            price_limit_pct=limit_pct,
        )
        for number, (code, day) in enumerate([quarter for quarter in quarters if quarter[1] > after][:2])
    ]


@opening(20)
def admit_firms(demo: Demo) -> None:
    description = _("The reserve fund's opening balance")
    ledger.move(
        "opening:reserve", "reserve", description, ledger.correspondent(), ledger.reserve_fund(), RESERVE_FUND
    )
    for serial, firm in enumerate(cast.FIRMS, 1):
        admit(firm, serial)


def admit(firm: cast.Firm, serial: int) -> Member:
    details = Member(
        code=firm.code, name=firm.name, kind=firm.kind, bin=cast.invented_bin(serial), repo_admitted=True
    )
    member = accounts.enrol(details, ContractType.objects.all(), firm.margin)
    for number in range(1, firm.clients + 1):
        accounts.register_client(
            member,
            f"C{number}",
            name=f"Client {number}",
            legal_form=Client.LegalForm.values[number % 2],
            activity=Client.Activity.values[number % len(Client.Activity)],
        )
    for suffix, role in FIRM_ROLES.items():
        cast.add_user(f"{firm.code.lower()}.{suffix}", role, firm=member)
    return member


@opening(30)
def hire_staff(demo: Demo) -> None:
    cast.add_user("admin", superuser=True)
    cast.add_user("auditor", Role.AUDITOR)
    cast.add_user("trading-system", Role.TRADING_SYSTEM)
    # Two of each, as many changes need a second person.
    for role in (Role.CLEARING, Role.RISK, Role.MEMBERSHIP):
        cast.add_user(role.value, role)
        cast.add_user(f"{role.value}2", role)
