"""Where a member stands, as its first page and the staff's page about it show it."""

from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.money import balances
from clearing.money.contributions import contributions
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from core.web import Column, Stat, Stats, Table
from core.web.panels import restrictions_of
from members.models import Member


def balance_stats(member: Member, *, with_debts: bool = True) -> Stats:
    now, certificate = balances.standing(member), balances.last_certificate(member)
    workings = certificate.workings if certificate else {}
    session = Text(_("Session of %(day)s"), day=certificate.day) if certificate else _("No session yet")
    is_low = bool(now.initial_margin) and now.margin - now.debt <= now.maintenance_margin
    stats = [
        Stat(_("Margin balance"), now.margin, "money", note=_("Now"), tone="bad" if is_low else "neutral"),
        Stat(
            _("Initial margin"),
            now.initial_margin,
            "money",
            working=workings.get("initial_margin"),
            note=session,
        ),
        Stat(
            _("Maintenance margin"),
            now.maintenance_margin,
            "money",
            working=workings.get("maintenance_margin"),
            note=_("At or below this, a session calls for a top-up"),
        ),
        _excess(member, now),
    ]
    if not with_debts:
        return Stats(stats)
    if now.debt:
        stats.append(Stat(_("Debt"), now.debt, "money", note=_("Unpaid variation margin"), tone="bad"))
    if now.claims:
        stats.append(Stat(_("Claims"), now.claims, "money", note=_("Variation margin withheld"), tone="warn"))
    return Stats(stats)


def _excess(member: Member, now: balances.Standing) -> Stat:
    if member.status != Member.Status.ACTIVE or now.debt:
        return Stat(_("Excess"), _("Not available"), note=_("Nothing can be taken out now"), tone="warn")
    if now.excess and (held := min(now.excess, sum(hooks.unconfirmed_money(member), ZERO))):
        note = Text(_("%(amount)s of it can't be taken out until the bank confirms it"), amount=Tenge(held))
        return Stat(_("Excess"), now.excess, "money", working=now.excess_working, note=note, tone="warn")
    return Stat(
        _("Excess"),
        now.excess,
        "money",
        working=now.excess_working,
        note=_("Above the initial margin"),
        tone="good" if now.excess and not restrictions_of(member) else "neutral",
    )


def contributions_table(member: Member) -> Table | None:
    columns = [
        Column(_("Contract type"), "account.fund"),
        Column(_("Required"), "required", "money"),
        Column(_("Held"), "account.balance", "money"),
        Column(_("Short by"), lambda row: row.short or None, "money"),
    ]
    rows = list(contributions(member).values())
    return Table(columns, rows, _("Guarantee contributions")) if rows else None
