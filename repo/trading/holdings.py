"""What the depository says that an account holds, and how much of that is free to give in a repo."""

from datetime import date, datetime, time
from decimal import Decimal

from django.db import transaction
from django.db.models import Q, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from core import clock
from core.refusals import Refusal
from core.rules.text import Working
from members.models import Member
from repo.checks import require_between
from repo.locking import lock_market
from repo.market import listings
from repo.market.dealers import Dealer
from repo.models import Deal, DepositoryAccount, Holding, Instruction, Offer, Order, Security, Side
from repo.models.securities import FIRST_DAY
from repo.rules import automatic
from repo.rules.figures import PRICE_STEP

_MOST_HELD = 10**15


def find_account(number: str) -> DepositoryAccount:
    if found := DepositoryAccount.objects.filter(number=number.strip()).first():
        return found
    raise Refusal("unknown_account", _("There is no depository account %(number)s."), number=number)


@transaction.atomic
def report(account: DepositoryAccount, security: Security, quantity: int, day: date | None = None) -> bool:
    """As at the end of `day`, or now if that is today. False if that day's last report says the same."""
    day = day or clock.today()
    require_between(_("Quantity"), quantity, 0, _MOST_HELD, Decimal(1))
    if not FIRST_DAY <= day <= clock.today():
        raise Refusal("bad_day", _("A holding is dated from %(first)s to today."), first=FIRST_DAY)
    lock_market()
    as_of = min(clock.now(), clock.at(day, time.max))
    last = account.holdings.filter(security=security, as_of__lte=as_of).first()
    if last and (clock.day_of(last.as_of), last.quantity) == (day, quantity):
        return False
    counted = _moved(account, security, settled_at=as_of)
    account.holdings.create(security=security, quantity=quantity, as_of=as_of, counted=counted)
    return True


def latest_of(member: Member) -> QuerySet[Holding]:
    rows = Holding.objects.filter(account__member=member).select_related("account", "security")
    return rows.order_by("account_id", "security_id", "-as_of", "-pk").distinct("account_id", "security_id")


def free(holding: Holding, apart_from: Offer | Order | None = None) -> Working:
    """Its result is the quantity. `apart_from` is the offer or order that is being checked."""
    account, security = holding.account, holding.security
    moved = _moved(account, security, settled_at__gte=holding.as_of) - holding.counted
    unopened = Deal.objects.filter(
        state=Deal.State.CONCLUDED, security=security, parties__account=account, parties__side=Side.SELLER
    )
    owed = unopened.aggregate(total=Sum("quantity", default=0))["total"]
    offered = _offered(account, security, apart_from)
    inputs = [
        (_("Reported by the depository"), holding.quantity),
        (_("Settled since the report"), moved),
        (_("In deals that have yet to open"), owed),
        (_("In standing offers and orders"), offered),
    ]
    formula = _("Reported + settled since − deals that have yet to open − standing offers and orders")
    return Working(formula, "", holding.quantity + moved - owed - offered, inputs)


def require_free(
    dealer: Dealer, security: Security, quantity: int, apart_from: Offer | Order | None = None
) -> None:
    """Nothing is refused where the depository has not reported. The refusal is for the dealer's own eyes."""
    if security.pk not in dealer.reported:
        return
    left = free(dealer.account.holdings.filter(security=security)[0], apart_from).result
    if quantity > left:
        raise Refusal(
            "not_held",
            _("This needs %(quantity)s of %(security)s, and account %(account)s has %(free)s free."),
            quantity=quantity,
            security=security.code,
            account=dealer.account.number,
            free=max(left, 0),
        )


def _moved(account: DepositoryAccount, security: Security, **when: datetime) -> int:
    """Securities go to a leg's payer. An automatic repo's stay blocked with the buyer (RR 17)."""
    legs = Instruction.objects.filter(security=security, state=Instruction.State.SETTLED, **when)
    automatic_leg = Q(deal__method=Deal.Method.AUTOMATIC)
    received = Q(payer=account) & ~(automatic_leg & Q(kind=Instruction.Kind.OPENING))
    given = Q(payee=account) & ~(automatic_leg & Q(kind=Instruction.Kind.CLOSING))
    net = Sum("quantity", filter=received, default=0) - Sum("quantity", filter=given, default=0)
    return legs.aggregate(net=net)["net"]


def _offered(account: DepositoryAccount, security: Security, apart_from: Offer | Order | None) -> int:
    own = {"account": account, "security": security}
    offers = Offer.objects.filter(state=Offer.State.OFFERED, side=Side.SELLER, **own)
    total = sum(offer.quantity for offer in offers if offer != apart_from)
    orders = Order.objects.filter(state=Order.State.RESTING, day=clock.today(), **own)
    if resting := [order for order in orders.select_related("instrument") if order != apart_from]:
        market_price = listings.of(security).market_price().value
        for order in resting:
            price = automatic.opening_price(market_price, order.instrument.haircut_pct).value
            total += automatic.lot(order.remaining, max(price, PRICE_STEP)).quantity
    return total
