"""The limits that a firm sets on its own dealers. No other member learns of them."""

from collections import defaultdict
from decimal import Decimal

from django.db import transaction
from django.db.models import Q, QuerySet, Sum
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import audit
from core.db import MAX_MONEY
from core.refusals import Refusal
from core.roles import Role, require_role
from core.rules.money import TIYN, ZERO
from core.rules.text import Tenge, Text
from members.models import Member, User
from members.notices import notify
from repo.checks import require_between
from repo.locking import lock_market
from repo.market.dealers import Dealer
from repo.models import Deal, DealerLimit

SETTERS = (Role.MEMBER_ADMIN,)


def limits_of(member: Member) -> QuerySet[DealerLimit]:
    return DealerLimit.objects.filter(member=member).select_related("member", "counterparty")


@transaction.atomic
def set_limit(user: User, counterparty: Member | None, amount: Decimal | None) -> None:
    """With no counterparty it is the largest order. No amount lifts the limit. Struck deals run on."""
    require_role(user, *SETTERS)
    member = user.member
    assert member
    if counterparty == member:
        raise Refusal("own_offer", _("A member can't deal with itself."), "RR 1")
    lock_market()
    standing = limits_of(member).filter(counterparty=counterparty)
    if amount == standing.values_list("amount", flat=True).first():
        return
    if amount is None:
        standing.delete()
    else:
        require_between(_("Amount"), amount, 0, MAX_MONEY, TIYN)
        DealerLimit.objects.update_or_create(
            member=member, counterparty=counterparty, defaults={"amount": amount}
        )
    limit = _("no limit") if amount is None else Tenge(amount)
    if counterparty:
        message = _("The repo limit for %(member)s is now: %(limit)s")
        what = Text(message, member=counterparty.code, limit=limit)
    else:
        what = Text(_("The largest repo order is now: %(limit)s"), limit=limit)
    audit.record("repo_limit", member, what)
    notify(member, "repo", what, Text(_("Set by %(user)s."), user=user.username), link=reverse("repo:limits"))


def used(member: Member, counterparty: Member) -> Decimal:
    return used_by_counterparty(member)[counterparty.pk]


def used_by_counterparty(member: Member) -> defaultdict[int, Decimal]:
    """The opening amounts of the live deals with each, by its id, whichever of the two lends."""
    live = Deal.objects.filter(Q(seller=member) | Q(buyer=member), state__in=Deal.LIVE).order_by()
    found: defaultdict[int, Decimal] = defaultdict(lambda: ZERO)
    for seller, buyer, total in live.values_list("seller", "buyer").annotate(Sum("opening_amount")):
        found[buyer if seller == member.pk else seller] += total
    return found


def require_room(dealer: Dealer, counterparty: Member, amount: Decimal) -> None:
    """The refusal is for the dealer's own eyes."""
    if counterparty.pk not in dealer.limited:
        return
    limit = limits_of(dealer.member).filter(counterparty=counterparty).first()
    if limit and amount > (left := limit.amount - used(dealer.member, counterparty)):
        message = _("%(amount)s is more than is left of your firm's limit for %(member)s, %(left)s.")
        raise Refusal(
            "above_limit",
            message,
            amount=Tenge(amount),
            member=counterparty.code,
            left=Tenge(max(left, ZERO)),
        )
