"""Who may deal, in what, and for how long (RR 4-1, 5, 9, 10)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import F, QuerySet
from django.utils.translation import gettext_lazy as _

from core import clock
from core.refusals import Refusal
from members.models import Member
from repo.market import dealers, listings
from repo.models import Ban, DepositoryAccount, Offer, Order, Security
from repo.rule_settings import LONGEST_TERM, NO_VALUATION_DAYS


@dataclass(frozen=True)
class Principal:
    """The account on which a member deals and, for a client's, the papers behind the deal."""

    account: DepositoryAccount
    commission_agreement: str = ""
    client_order: str = ""

    @classmethod
    def of(cls, row: Offer | Order) -> "Principal":
        return cls(row.account, row.commission_agreement, row.client_order)

    def fields(self) -> dict[str, object]:
        return {"member": self.account.member, **vars(self)}


def accounts_of(member: Member) -> QuerySet[DepositoryAccount]:
    """Its own first, then its clients'."""
    accounts = DepositoryAccount.objects.filter(member=member).select_related("member", "client__member")
    return accounts.order_by(F("client").asc(nulls_first=True), "number")


def tradable_securities() -> QuerySet[Security]:
    return Security.objects.exclude(delisted_on__lte=clock.today())


def require_member(member: Member, security: Security | None = None) -> None:
    member = Member.objects.get(pk=member.pk)
    dealers.require_in_good_standing(member, is_suspended=member.is_suspended())
    if security:
        listings.of(security).require_entitled(member)


def require_principal(principal: Principal, security: Security | None = None) -> None:
    dealer = dealers.of(principal.account)
    dealer.require_may_deal(principal.commission_agreement, principal.client_order)
    if security:
        listings.of(security).require_entitled(dealer.member)


def require_can_take(account: DepositoryAccount, security: Security) -> None:
    dealers.of(account).require_can_take(security)


def require_admitted(security: Security) -> None:
    if security.is_delisted:
        raise Refusal("delisted", _("%(security)s is delisted."), "RR 9, 23", security=security.code)


def require_not_banned(security: Security) -> None:
    if ban := security.bans_in_force().first():
        message = _("The Board has banned direct repo in %(security)s: %(ground)s.")
        raise Refusal(
            "banned", message, "RR 9-1, 9-3", security=security.code, ground=Ban.Ground(ban.ground).label
        )


def require_no_redemption(security: Security, first: date, last: date) -> None:
    listings.of(security).require_no_redemption(first, last)


def require_term(opened_on: date, agreed_date: date) -> None:
    longest = LONGEST_TERM.current()
    if not 1 <= (agreed_date - opened_on).days <= longest:
        message = _("The closing date must be 1 to %(days)s days after the opening.")
        raise Refusal("bad_term", message, "RR 10, 23", days=longest)


def market_price(security: Security, day: date | None = None) -> Decimal:
    return listings.of(security, day).market_price().value


def require_unvalued(security: Security, clause: str, since: date = date.min) -> None:
    """Only the days from `since` count."""
    if (clock.today() - since).days < NO_VALUATION_DAYS.current():
        message = _("The deal has run for less than %(days)s days.")
        raise Refusal("valued", message, clause, days=NO_VALUATION_DAYS.current())
    valuation = security.valuation()
    if valuation and (clock.today() - valuation.day).days < NO_VALUATION_DAYS.current():
        message = _("%(security)s was last valued on %(day)s, less than %(days)s days ago.")
        raise Refusal(
            "valued",
            message,
            clause,
            security=security.code,
            day=valuation.day,
            days=NO_VALUATION_DAYS.current(),
        )
