"""Corrects the final price of a series that has executed: the next session moves the difference."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.corrections import changes
from clearing.corrections.remedies import FactList, StoredTerms, Terms, record, remedy
from clearing.intake import checks, warnings
from clearing.market import days
from clearing.models import Correction, Series, SeriesResult, TradingAccount
from clearing.session import after_execution
from clearing.session.next_day import day_to_clear
from core.refusals import Refusal
from core.rules.text import Tenge, Text
from members.approvals.kinds import Effect
from members.approvals.models import Approval
from members.models import Member
from members.notices import notify


class _Stored(StoredTerms):
    series: str
    price: str


def terms_for(series: str, price: Decimal) -> Terms:
    listed = checks.find_series(series)
    checks.check_magnitude(price)
    return {"series": listed.code, "price": listed.contract.to_tick(price)}


def require_present(codes: Iterable[str]) -> None:
    """A firm that has left has had its money back, and can pay nothing in."""
    if gone := Member.objects.filter(code__in=codes, status=Member.Status.LEFT).order_by("code").first():
        message = _("%(member)s has left the market, so no session can pay it or collect from it.")
        raise Refusal("member_left", message, "FR 33", member=gone.code)


def _checked(terms: _Stored) -> tuple[Series, Decimal, Decimal]:
    """The series, its final price as it stands, and the new one."""
    days.lock_for_intake()
    series, price = checks.find_series(terms["series"]), Decimal(terms["price"])
    if series.state != Series.State.EXECUTED:
        message = _("%(series)s has not executed yet. Supply its final price again instead.")
        raise Refusal("not_executed", message, "CR 11.6", series=series.code)
    if (old := after_execution.final_price(series)) == price:
        message = _("The final price of %(series)s is %(price)s already.")
        raise Refusal("same_price", message, series=series.code, price=price)
    return series, old, price


def _amounts(series: Series, rise: Decimal) -> dict[str, Decimal]:
    """By member code."""
    held = after_execution.executed_positions(series)
    net: dict[str, int] = defaultdict(int)
    for account_id, code in TradingAccount.objects.values_list("pk", "member__code").order_by():
        if account_id in held:
            net[code] += held[account_id]
    require_present([code for code, quantity in net.items() if quantity])
    return {code: series.contract.worth(rise * quantity) for code, quantity in net.items()}


def _doubt(series: Series, price: Decimal) -> FactList:
    """The session that carries a correction does not wait, so its two people must see this."""
    last = series.results.get(source=SeriesResult.Source.FINAL)
    if last.day_lower <= price <= last.day_upper:
        return []
    words = warnings.price_outside(_("Final price"), series, price, (last.day_lower, last.day_upper))
    return [(_("Still in doubt"), words)]


def _describe(terms: _Stored) -> Effect:
    series, old, price = _checked(terms)
    facts = [
        (_("Final price as it stands"), old),
        (_("Corrected final price"), price),
        *_doubt(series, price),
        (_("Takes effect in the session of"), day_to_clear()),
        *changes.variation_moved(_amounts(series, price - old)),
    ]
    return Effect(Text(_("Correct the final price of %(series)s"), series=series.code), facts)


def _apply(approval: Approval) -> None:
    (series, old, price), day = _checked(approval.terms), day_to_clear()
    amounts = _amounts(series, price - old)
    record(approval, Correction.Kind.FINAL_PRICE, day=day, series=series, price=price, after_execution=True)
    subject = Text(
        _("The final price of %(series)s is corrected to %(price)s"), series=series.code, price=price
    )
    for member in Member.objects.filter(status__in=Member.TRADING) | Member.objects.filter(code__in=amounts):
        body = Text(
            _(
                "It was %(old)s. The difference on your positions that executed is %(amount)s. "
                "It is part of your variation margin for %(day)s."
            ),
            old=old,
            amount=Tenge(amounts.get(member.code, Decimal(0))),
            day=day,
        )
        notify(member, "final_price_corrected", subject, body, clause="CR 11.6", link="/certificates/")


FINAL_PRICE = remedy("correct_final_price", _("Correction of a final price"), _describe, _apply)
