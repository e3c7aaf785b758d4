"""A small repo market: ALFA borrows from BETA against KZTO, and GAMA looks on."""

from datetime import date
from decimal import Decimal
from itertools import count

from core.roles import Role
from repo.market import prices
from repo.market.eligibility import Principal
from repo.models import Controller, Deal, DepositoryAccount, Instrument, Issuer, Security
from repo.settlement import reports
from repo.trading import auction, offers
from repo.trading.quotes import Terms
from tests.support.factories import make_member, make_user

_keys = count(1)


def again(row):
    return type(row).objects.get(pk=row.pk)


class Market:
    def __init__(self):
        self.members = {code: make_member(code) for code in ("ALFA", "BETA", "GAMA")}
        self.accounts = {
            code: DepositoryAccount.objects.create(number=f"DEPO-{code}", member=member)
            for code, member in self.members.items()
        }
        issuer = Issuer.objects.create(name="Oil")
        self.security = Security.objects.create(code="KZTO", isin="KZ1C00000744", issuer=issuer)
        self.spare = Security.objects.create(code="BOND", issuer=issuer)
        self.instrument = Instrument.objects.create(code="R_014", term=14, haircut_pct=30)
        self.instrument.securities.add(self.security, self.spare)
        self.price("812.37")
        prices.set_price(self.spare, Decimal(1000))

    def user(self, code, *roles):
        return make_user(self.members[code], *roles)

    def price(self, price):
        prices.set_price(self.security, Decimal(price))

    def control(self, code):
        """Puts the member's account under a controller, and gives that controller's user."""
        user = make_user(None, Role.CONFIRMER)
        account = self.accounts[code]
        account.controller = Controller.objects.create(name=f"Custodian of {code}")
        account.controller.users.add(user)
        account.save()
        return user

    def offer(self, seller="ALFA", buyer="BETA", **changes):
        agreed = {
            "quantity": 150_000,
            "coverage_pct": Decimal(-20),
            "closing_date": date(2025, 4, 21),
            "risk_level_pct": Decimal(5),
            "closing_price": Decimal("653.65"),
        }
        terms = Terms(self.security, **agreed | changes)
        return offers.make(
            f"k{next(_keys)}", Principal(self.accounts[seller]), "seller", self.members[buyer], terms
        )

    def direct(self, seller="ALFA", buyer="BETA", **changes):
        return offers.accept(self.offer(seller, buyer, **changes), Principal(self.accounts[buyer]))

    def order(self, code, side, amount, rate="15"):
        principal = Principal(self.accounts[code])
        return auction.place(
            f"k{next(_keys)}", principal, self.instrument, side, Decimal(amount), Decimal(rate), self.security
        )

    def automatic(self):
        self.order("BETA", "lend", 10_000_000)
        return Deal.objects.get(parties__order=self.order("ALFA", "borrow", 10_000_000))

    def settle(self, deal):
        reports.record(deal.instructions.get(state="awaiting"), "settled")
        return again(deal)

    def opened(self, **changes):
        return self.settle(self.direct(**changes))
