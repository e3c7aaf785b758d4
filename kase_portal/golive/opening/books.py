"""The opening entries, and the session that issues the opening certificates."""

from datetime import date, datetime

from django.db import connection
from django.utils.translation import gettext_lazy as _

from clearing.admission import first_payments
from clearing.admission.models import Application
from clearing.market import days
from clearing.models import Certificate, PositionMove, Series, TradingAccount
from clearing.money.opening import ENTRY_KIND, balances_stood_at
from clearing.session.run import run_session
from core import clock
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Text
from kase_portal.golive.opening import tables
from kase_portal.golive.opening.state import Opening
from members import ledger
from members.models import Account

_MOVE_IN = """
    INSERT INTO clearing_positionmove (day, moved_at, reason, account_id, series_id, quantity, price)
    SELECT %(day)s, %(now)s, %(reason)s, account_id, series_id, quantity, series.starting_price
    FROM unnest(%(accounts)s::bigint[], %(series)s::bigint[], %(quantities)s::bigint[])
         AS held (account_id, series_id, quantity)
    JOIN clearing_series AS series ON series.id = series_id
"""


def book_money(opening: Opening) -> None:
    accounts = {
        (account.member.code, account.fund): account
        for account in Account.objects.filter(
            kind__in=[Account.Kind.MARGIN, Account.Kind.GUARANTEE]
        ).select_related("member")
        if account.member
    }
    margin = [(accounts[row.code, ""], row.margin) for row in opening[tables.MEMBERS]]
    held = [
        (accounts[row.member, row.type], row.amount) for row in opening[tables.CONTRIBUTIONS] if row.amount
    ]
    reserve = [(ledger.reserve_fund(), opening.exchange.reserve_fund)]
    bank, held_at = ledger.correspondent(), min(days.closes_at(opening.day), clock.now())
    words = Text(_("Opening balance, after the session of %(day)s"), day=opening.day)
    for name, credits in (("margin", margin), ("contributions", held), ("reserve", reserve)):
        whole = sum((amount for _account, amount in credits), ZERO)
        ledger.post(f"moving-in:{name}", ENTRY_KIND, words, [(bank, -whole), *credits], value_at=held_at)
    for application in Application.objects.filter(state=Application.State.ADMITTED):
        first_payments.review(application.applicant)


def require_after_opening(received_at: datetime) -> None:
    """Money that came sooner is in the opening balances, and must not be credited again."""
    day = clock.day_of(received_at)
    if days.last_session(before=day):
        return
    if (held_at := balances_stood_at()) and received_at < held_at:
        message = _("Money that came by %(moment)s is in the opening balances already.")
        raise Refusal("in_opening_balance", message, moment=held_at)


def certify(opening: Opening, series: dict[str, Series]) -> list[Certificate]:
    """Positions are moved in at the settlement price, so the real session finds no variation margin.

    It works out each member's requirements, and makes the margin calls, as on any other day.
    """
    accounts = dict(TradingAccount.objects.order_by().values_list("code", "pk"))
    series_ids = {code: each.pk for code, each in series.items()}
    held = [row for row in opening[tables.POSITIONS] if row.quantity]
    values: dict[str, str | date] = {
        "day": opening.day,
        "now": clock.now(),
        "reason": PositionMove.Reason.OPENING.value,
        "accounts": _array([accounts[row.account] for row in held]),
        "series": _array([series_ids[row.series] for row in held]),
        "quantities": _array([row.quantity for row in held]),
    }
    with connection.cursor() as cursor:
        cursor.execute(_MOVE_IN, values)
    days.declare_complete(opening.day)
    session = run_session(opening.day, is_opening=True)
    return list(Certificate.objects.filter(session=session).only("top_up"))


def _array(numbers: list[int]) -> str:
    """The driver would take many times longer to write it."""
    return "{" + ",".join(map(str, numbers)) + "}"
