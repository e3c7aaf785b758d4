"""What the depository says that an account holds, and how much of that is free to give in a repo."""

from collections import Counter, defaultdict
from collections.abc import Sequence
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

# An account's id, and a security's.
_Place = tuple[int, int]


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
    place = (account.pk, security.pk)
    counted = sum(change for _at, change in _moves([place], settled_at=as_of)[place])
    account.holdings.create(security=security, quantity=quantity, as_of=as_of, counted=counted)
    return True


def latest_of(member: Member) -> QuerySet[Holding]:
    rows = Holding.objects.filter(account__member=member).select_related("account", "security")
    return rows.order_by("account_id", "security_id", "-as_of", "-pk").distinct("account_id", "security_id")


def with_free(member: Member) -> list[tuple[Holding, Working]]:
    """Its latest holdings, each with what is `free` of it."""
    latest = list(latest_of(member))
    return list(zip(latest, _free(latest), strict=True)) if latest else []


def free(holding: Holding, apart_from: Offer | Order | None = None) -> Working:
    """Its result is the quantity. `apart_from` is the offer or order that is being checked."""
    return _free([holding], apart_from)[0]


def _free(holdings: Sequence[Holding], apart_from: Offer | Order | None = None) -> list[Working]:
    places = [(holding.account_id, holding.security_id) for holding in holdings]
    moves = _moves(places, settled_at__gte=min(holding.as_of for holding in holdings))
    owed, offered = _unopened(places), _offered(places, apart_from)
    formula = _("Reported + settled since − deals that have yet to open − standing offers and orders")
    found = []
    for holding, place in zip(holdings, places, strict=True):
        moved = sum(change for at, change in moves[place] if at >= holding.as_of) - holding.counted
        inputs = [
            (_("Reported by the depository"), holding.quantity),
            (_("Settled since the report"), moved),
            (_("In deals that have yet to open"), owed[place]),
            (_("In standing offers and orders"), offered[place]),
        ]
        found.append(Working(formula, "", holding.quantity + moved - owed[place] - offered[place], inputs))
    return found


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


def _at(places: list[_Place], account_field: str = "account") -> Q:
    """May let in an account's other securities too."""
    accounts, securities = zip(*places, strict=True)
    return Q(**{f"{account_field}__in": set(accounts)}, security__in=set(securities))


def _moves(places: list[_Place], **when: datetime) -> dict[_Place, list[tuple[datetime, int]]]:
    """Securities go to a leg's payer. An automatic repo's stay blocked with the buyer (RR 17)."""
    legs = Instruction.objects.filter(
        _at(places, "payer") | _at(places, "payee"), state=Instruction.State.SETTLED, **when
    )
    moves = defaultdict(list)
    for payer, payee, security, method, kind, at, quantity in legs.values_list(
        "payer", "payee", "security", "deal__method", "kind", "settled_at", "quantity"
    ):
        assert at
        is_automatic = method == Deal.Method.AUTOMATIC
        if not (is_automatic and kind == Instruction.Kind.OPENING):
            moves[payer, security].append((at, quantity))
        if not (is_automatic and kind == Instruction.Kind.CLOSING):
            moves[payee, security].append((at, -quantity))
    return moves


def _unopened(places: list[_Place]) -> Counter[_Place]:
    deals = Deal.objects.filter(
        _at(places, "parties__account"), parties__side=Side.SELLER, state=Deal.State.CONCLUDED
    )
    sums = deals.order_by().values_list("parties__account", "security").annotate(Sum("quantity"))
    return Counter({(account, security): total for account, security, total in sums})


def _offered(places: list[_Place], apart_from: Offer | Order | None) -> Counter[_Place]:
    total: Counter[_Place] = Counter()
    for offer in Offer.objects.filter(_at(places), state=Offer.State.OFFERED, side=Side.SELLER):
        if offer != apart_from:
            total[offer.account_id, offer.security_id] += offer.quantity
    orders = Order.objects.filter(_at(places), state=Order.State.RESTING, day=clock.today())
    resting = [
        (order, (order.account_id, order.security_id))
        for order in orders.select_related("instrument")
        if order != apart_from and order.security_id
    ]
    listed = listings.read(security for _order, (_account, security) in resting) if resting else {}
    for order, place in resting:
        price = automatic.opening_price(listed[place[1]].market_price().value, order.instrument.haircut_pct)
        total[place] += automatic.lot(order.remaining, max(price.value, PRICE_STEP)).quantity
    return total
