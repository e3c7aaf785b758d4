"""Members' room for new positions, at the rates in force now (CR 9, PL 13)."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from clearing.limits.rules.room import Funds
from clearing.market import days, positions
from clearing.market.live import margin_model, market_on
from clearing.money import balances, debts
from clearing.rules.initial_margin import MarginModel
from core.rules.money import ZERO
from core.rules.text import Working
from members import ledger
from members.models import Member


@dataclass(frozen=True)
class Room:
    member: Member
    funds: Funds
    positions: dict[str, int]
    model: MarginModel

    @property
    def initial_margin(self) -> Decimal:
        return self.model.initial_margin(self.positions)

    @property
    def initial_working(self) -> Working:
        return self.model.margin(self.positions).initial_working

    @property
    def amount(self) -> Decimal:
        """Below zero, only orders that add no margin pass."""
        return self.funds.available - self.initial_margin

    @property
    def working(self) -> Working:
        return self.funds.room_working(self.initial_margin)


def rooms(members: Iterable[Member], day: date) -> list[Room]:
    members = list(members)
    model = margin_model(day, market_on(day))
    held = positions.holdings(members[0] if len(members) == 1 else None, through=day)
    accounts, owed = ledger.margin_accounts(), debts.all_debts()
    reserved = balances.reserved_margins(members)
    found = []
    for member in members:
        account = accounts.get(member.code)
        funds = Funds(
            account.balance if account else ZERO,
            owed.get(member.code, ZERO),
            reserved[member.pk],
        )
        own = sorted(held.get(member.code, {}).items())
        net = {code: holding.net for code, holding in own if holding.net and code in model.rates}
        found.append(Room(member, funds, net, model))
    return found


def room_of(member: Member) -> Room:
    return rooms([member], days.trading_day())[0]


def trading_rooms(day: date) -> list[Room]:
    return rooms(Member.objects.filter(status__in=Member.TRADING), day)
