"""Loads an opening state, whole or not at all."""

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.market import days
from clearing.models import Certificate, Order, SuppliedPrice, Trade
from core import calendar, clock, stage
from core.loads.kinds import Tally
from core.refusals import Forbidden, Refusal
from core.rules.money import ZERO
from core.rules.text import Input, Tenge, Text
from core.snapshot import snapshot
from kase_portal.golive.opening import books, firms, market, repos, tables
from kase_portal.golive.opening.checks import total
from kase_portal.golive.opening.state import Opening, faults_in, naming
from members import ledger
from members.models import Account, User

# In a live portal each of these has a guard of its own, which a file must not go round.
_GUARDED = (tables.USERS, tables.BANK_DETAILS, tables.SETTINGS, tables.CALENDAR)


@transaction.atomic
@snapshot()
def load(opening: Opening, sender: User | None = None) -> Tally:
    """`sender` is None on the command line."""
    ledger.lock_books()
    if sender:
        _require_right(opening, sender)
    _require_untouched_books(opening)
    market.describe_exchange(opening)
    _require_past_working_day(opening)
    series = market.list_contracts(opening)
    members = firms.admit(opening)
    firms.register_clients(opening, members)
    books.book_money(opening)
    certificates = books.certify(opening, series)
    market.appoint_makers(opening, members, series)
    firms.add_bank_details(opening, members)
    repos.bring_in(opening, members)
    # Last, so that nobody is sent e-mail from a portal that they have not been invited to.
    firms.add_users(opening, members)
    return Tally(len(opening), 0, _facts(opening, certificates), _warnings(opening))


def _require_right(opening: Opening, sender: User) -> None:
    if not sender.is_superuser:
        raise Forbidden("administrator_only", _("Only an administrator of the portal can do this."))
    if not stage.is_live():
        return
    guarded = [layout for layout in _GUARDED if opening[layout]]
    if market.changes_details(opening):
        guarded.append(tables.EXCHANGE)
    for layout in guarded:
        with naming(layout.name):
            message = _("The portal is live, so this change needs a second person. Make it on its own page.")
            raise Forbidden("portal_is_live", message)


def _require_untouched_books(opening: Opening) -> None:
    if cleared := days.last_cleared_day():
        message = _(
            "This portal has cleared %(day)s. An opening state goes only into one that has cleared no day."
        )
        raise Refusal("day_cleared", message, day=cleared)
    if Account.objects.exclude(balance=0).exists():
        message = _(
            "The books already hold money, which the opening state would count again. Use a new portal."
        )
        raise Refusal("books_not_empty", message)
    if any(model.objects.filter(day__lte=opening.day).exists() for model in (Trade, Order, SuppliedPrice)):
        message = _(
            "The portal already has trades, orders or prices of %(day)s or earlier. Use a new portal."
        )
        raise Refusal("day_has_trades", message, day=opening.day)


def _require_past_working_day(opening: Opening) -> None:
    with faults_in(tables.EXCHANGE) as faults:
        try:
            days.require_open(opening.day)
        except Refusal as refusal:
            faults.add(opening.exchange.line, "day", refusal)


def _facts(opening: Opening, certificates: list[Certificate]) -> list[Input]:
    top_ups = [certificate.top_up for certificate in certificates if certificate.top_up]
    counted = {
        _("Members"): tables.MEMBERS,
        _("Clients"): tables.CLIENTS,
        _("Positions"): tables.POSITIONS,
        _("Users"): tables.USERS,
        _("Repo deals"): tables.REPOS,
    }
    return [
        (_("Opening day"), opening.day),
        *((label, len(opening[layout])) for label, layout in counted.items() if opening[layout]),
        (_("Margin"), Tenge(total(opening, tables.MEMBERS, "margin"))),
        (_("Guarantee contributions"), Tenge(total(opening, tables.CONTRIBUTIONS, "amount"))),
        (_("Reserve fund"), Tenge(opening.exchange.reserve_fund)),
        (_("Balance at the bank"), Tenge(opening.exchange.bank_balance)),
        (_("Certificates"), len(certificates)),
        (_("Margin calls"), len(top_ups)),
        (_("Called"), Tenge(sum(top_ups, ZERO))),
    ]


def _warnings(opening: Opening) -> list[Text]:
    following = calendar.next_working_day(opening.day)
    if days.closes_at(following) > clock.now():
        return []
    message = _(
        "The opening day is not the last working day. The days from %(day)s on are not in these balances: "
        "load their payments, trades and prices, and clear each day in turn."
    )
    return [Text(message, day=following)]
