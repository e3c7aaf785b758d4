"""What the checks need to know of a security, read in one query. Read it under the market's lock."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from datetime import date
from decimal import Decimal

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef, QuerySet, Subquery
from django.utils.translation import gettext_lazy as _

from core import calendar, clock
from core.compiled import compiled
from core.fetching import Together
from core.reading import is_reading, shared
from core.refusals import Refusal
from core.rules.text import Text, Working
from members.models import Member
from repo.models import CorporateAction, Instrument, MarketPrice, Redemption, Security
from repo.rule_settings import STALE_PRICE_DAYS
from repo.rules.figures import Figure


@dataclass(frozen=True)
class Listing:
    """A security as it stands on `day`. With no `traders`, every member may trade it."""

    security: Security
    day: date
    traders: list[int]
    instruments: list[int]
    full_redemptions: list[date]
    partial_redemptions: list[date]
    repayments: list[date]
    valued_on: date | None
    price: Decimal | None
    clean_price: Decimal | None

    def market_price(self) -> Figure:
        """In tenge. A bond's clean price stands until the next, and its interest goes on accruing."""
        if self.price is None:
            message = _("%(security)s has no market price.")
            raise Refusal("no_price", message, "RA 9", security=self.security.code)
        if (bond := self.security.bond) and self.clean_price is not None:
            return bond.market_price(self.clean_price, self.day)
        inputs = [(_("valued on"), self.valued_on)]
        return Figure(self.price, Working(_("The last price on record"), "RA 9", self.price, inputs))

    def accrued(self) -> Figure | None:
        bond = self.security.bond
        return bond.accrued(self.day) if bond else None

    def price_warning(self) -> Text | None:
        code = self.security.code
        if self.valued_on is None:
            return None
        if self.security.bond and self.clean_price is None:
            message = _("%(security)s has no clean price yet, so its last price in tenge is used.")
            return Text(message, security=code)
        if calendar.add_working_days(self.valued_on, STALE_PRICE_DAYS.current()) < self.day:
            message = _("The price of %(security)s is stale: it was last valued on %(day)s.")
            return Text(message, security=code, day=self.valued_on)
        return None

    def require_entitled(self, member: Member) -> None:
        if self.traders and member.pk not in self.traders:
            message = _("%(member)s is not entitled to trade %(security)s.")
            raise Refusal("not_entitled", message, "RR 5", member=member.code, security=self.security.code)

    def require_no_redemption(self, first: date, last: date) -> None:
        """A full redemption before the term counts too: nothing is left to deliver."""
        maturity = self.security.maturity
        days = [*self.full_redemptions, *([maturity] if maturity else [])]
        days += [day for day in (*self.partial_redemptions, *self.repayments) if day >= first]
        if days and min(days) <= last:
            message = _("%(security)s is redeemed, wholly or partly, on %(day)s.")
            raise Refusal("redeemed", message, "RR 10", security=self.security.code, day=min(days))


_FACTS = [field.name for field in fields(Listing) if field.name not in ("security", "day")]


@shared
def of(security: Security, day: date | None = None) -> Listing:
    """Read afresh, except by a page that only reads and has fetched `today` for it."""
    if is_reading() and day in (None, clock.today()):
        return today(security)
    return read([security.pk], day)[security.pk]


@Together
def today(securities: Sequence[Security]) -> list[Listing]:
    """For lists."""
    listed = read(security.pk for security in securities)
    return [listed[security.pk] for security in securities]


def read(ids: Iterable[int], day: date | None = None) -> dict[int, Listing]:
    day = day or clock.today()
    return {
        row.pk: Listing(row, day, **{name: getattr(row, f"its_{name}") for name in _FACTS})
        for row in _with_facts(list(ids), day)
    }


@compiled
def _with_facts(ids: list[int], day: date) -> QuerySet[Security]:
    own = {"security": OuterRef("pk")}
    redemptions = Redemption.objects.filter(**own).values("day")
    repayments = CorporateAction.objects.filter(
        kind=CorporateAction.Kind.PRINCIPAL, day__gt=day, withdrawn_at=None, **own
    )
    price = MarketPrice.objects.filter(day__lte=day, **own).order_by("-day", "-pk")[:1]
    facts = {
        "traders": ArraySubquery(Security.restricted_to.through.objects.filter(**own).values("member")),
        "instruments": ArraySubquery(
            Instrument.securities.through.objects.filter(**own).values("instrument")
        ),
        "full_redemptions": ArraySubquery(redemptions.filter(is_partial=False)),
        "partial_redemptions": ArraySubquery(redemptions.filter(is_partial=True)),
        "repayments": ArraySubquery(repayments.values("day")),
        "valued_on": Subquery(price.values("day")),
        "price": Subquery(price.values("price")),
        "clean_price": Subquery(price.values("clean_price")),
    }
    return Security.objects.filter(pk__in=ids).annotate(**{f"its_{name}": facts[name] for name in _FACTS})
