"""What every report is checked against. Each function raises Refusal, or returns what it found."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.models import Series, TradingAccount
from core import calendar, clock
from core.files.faults import excerpt
from core.refusals import Refusal
from core.rules.money import is_multiple
from members.models import Client, Member

MOST_CONTRACTS = 10_000_000
HIGHEST_PRICE = Decimal(10) ** 9


def find_series(code: str) -> Series:
    named = Series.objects.select_related("contract_type").filter(code=code)
    if "\0" in code or (series := named.first()) is None:
        raise Refusal("unknown_series", _("There is no series %(code)s."), code=excerpt(code))
    return series


def find_account(code: str) -> TradingAccount:
    named = TradingAccount.objects.select_related("member", "client").filter(code=code)
    if "\0" in code or (account := named.first()) is None:
        raise unknown_account(code)
    return account


def unknown_account(code: str) -> Refusal:
    return Refusal("unknown_account", _("There is no trading account %(code)s."), code=excerpt(code))


def check_account(account: TradingAccount) -> None:
    member = account.member
    if account.kind == TradingAccount.Kind.TRANSFERRED:
        raise unknown_account(account.code)
    if member.status not in Member.TRADING or (account.client and member.status == Member.Status.LIQUIDATING):
        message = _("%(account)s can't trade: the member's status is “%(status)s”.")
        status = Member.Status(member.status).label
        raise Refusal("member_not_trading", message, "CR 5.1, 22.3", account=account.code, status=status)
    if account.client and account.client.state != Client.State.REGISTERED:
        raise Refusal(
            "client_struck_off", _("%(account)s has been struck off."), "CR 3.9", account=account.code
        )


def check_day(day: date, last_cleared: date | None) -> None:
    if last_cleared and day <= last_cleared:
        raise Refusal("day_cleared", _("%(day)s has already been cleared."), "CR 18.5", day=day)
    if day > clock.today():
        raise Refusal("future_day", _("%(day)s has not come yet."), day=day)
    if not calendar.is_working_day(day):
        raise Refusal("day_off", _("%(day)s is not a working day."), day=day)


def check_listed(series: Series, day: date) -> None:
    over = series.state != Series.State.LIVE or day > calendar.working_day_from(series.execution_date)
    if over or (series.listed_on and day < series.listed_on):
        raise Refusal(
            "series_not_live", _("%(series)s is not traded on %(day)s."), series=series.code, day=day
        )


def check_quantity(quantity: int) -> None:
    if not 0 < quantity <= MOST_CONTRACTS:
        raise Refusal("bad_quantity", _("The quantity must be from 1 to %(most)s."), most=MOST_CONTRACTS)


def check_magnitude(price: Decimal) -> None:
    if not price.is_finite() or abs(price) > HIGHEST_PRICE:
        raise Refusal("bad_price", _("A price can't be further than %(most)s from zero."), most=HIGHEST_PRICE)


def check_price(series: Series, price: Decimal) -> None:
    check_magnitude(price)
    contract = series.contract
    if not is_multiple(price, contract.tick):
        message = _("The price %(price)s is not a multiple of the tick, %(tick)s.")
        raise Refusal("off_tick", message, price=price, tick=contract.to_tick(contract.tick))
