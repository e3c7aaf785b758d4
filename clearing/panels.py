from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.documents.contents import payment_details
from clearing.market import days
from clearing.models import Certificate, Session
from clearing.money import balances as member_money
from clearing.money import margin_calls
from clearing.pages import standing, today
from clearing.pages.certificates import certificate_url
from clearing.pages.paying import margin_payment
from clearing.pages.positions import net_table
from clearing.rules.margin_call import shortfall
from clearing.session import doubts
from clearing.session.next_day import day_to_clear
from core import clock
from core.admin import list_url
from core.rules.text import Text
from core.web import Block, Button, Column, Folded, Stats, Table
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import (
    Duty,
    Need,
    member_duties,
    member_panels,
    needs_a_person,
    staff_panels,
    staff_tally,
)
from members.models import Account, Client, Member
from members.pages import hooks

FIRST_PAGE_ROWS = 5

member_menu.add(
    _("Certificates"), "clearing:certificates", MemberGroup.CLEARING, icon="description", order=10
)
member_menu.add(_("Positions"), "clearing:positions", MemberGroup.CLEARING, icon="stacks", order=20)
member_menu.add(_("Trades"), "clearing:trades", MemberGroup.CLEARING, icon="swap_horiz", order=30)
member_menu.add(
    _("Account statement"), "clearing:statement", MemberGroup.MONEY, icon="receipt_long", order=10
)

staff_menu.add(_("Next session"), "admin:next_session", StaffGroup.CLEARING, icon="play_circle", order=0)
for label, model, group, icon, order in [
    (_("Sessions"), "clearing_session", StaffGroup.CLEARING, "history", 10),
    (_("Certificates"), "clearing_certificate", StaffGroup.CLEARING, "description", 15),
    (_("Margin calls"), "clearing_margincall", StaffGroup.CLEARING, "priority_high", 20),
    (_("Trades"), "clearing_trade", StaffGroup.CLEARING, "swap_horiz", 30),
    (_("Orders"), "clearing_order", StaffGroup.CLEARING, "list_alt", 35),
    (_("Supplied prices"), "clearing_suppliedprice", StaffGroup.CLEARING, "sell", 40),
    (_("Payments in"), "clearing_payment", StaffGroup.MONEY, "payments", 0),
    (_("Clients"), "members_client", StaffGroup.MEMBERS, "groups", 20),
    (_("Contract types"), "clearing_contracttype", StaffGroup.MARKET, "category", 0),
    (_("Series and limits"), "clearing_series", StaffGroup.MARKET, "event", 5),
    (_("Spread rates"), "clearing_spreadrate", StaffGroup.MARKET, "compare_arrows", 10),
]:
    staff_menu.add(label, f"admin:{model}_changelist", group, icon=icon, order=order)


@hooks.payment_details.add
def correspondent_account() -> list[tuple[Any, str]]:
    return payment_details(clock.today())


@member_duties.add
def top_up_to_pay(member: Member) -> list[Duty]:
    call = margin_calls.open_call(member)
    if call is None:
        return []
    day, now = call.session.day, member_money.standing(member)
    left = shortfall(call.initial_margin, now.margin, now.debt)
    duty = Duty(
        _("Pay the margin top-up"),
        left,
        call.deadline,
        certificate_url(day),
        "urgent",
        Text(_("Margin call after the session of %(day)s (CR 18.4)"), day=day),
        flow="pay",
        payee=margin_payment(member, left),
        topic="top_up",
    )
    return [duty]


def _clears_futures(member: Member) -> bool:
    """A firm that only trades repo stays an applicant, and has no accounts."""
    return member.status != Member.Status.APPLICANT


@member_panels.add(order=10, wide=True)
def balances(member: Member) -> Stats | None:
    """A debt is within what the member pays, and its claims are among what it receives."""
    return standing.balance_stats(member, with_debts=False) if _clears_futures(member) else None


@member_panels.add(order=20, wide=True)
def _paying_in(member: Member) -> Folded | None:
    parts = where_to_pay(member)
    return Folded("paying-in", _("Payment details and guarantee contributions"), parts) if parts else None


def where_to_pay(member: Member) -> list[Block] | None:
    if not _clears_futures(member):
        return None
    return list(filter(None, [margin_payment(member), standing.contributions_table(member)]))


def positions_and_certificates(member: Member) -> list[Block] | None:
    """A released name: no page draws it now."""
    if not _clears_futures(member):
        return None
    columns = [
        Column(_("Trading day"), "day", "date", link=lambda row: certificate_url(row["day"])),
        Column(_("Variation margin"), "variation_margin", "money"),
        Column(_("Margin after the session"), "margin", "money"),
    ]
    latest = member.certificates.order_by("-day").values("day", "variation_margin", "margin")[
        :FIRST_PAGE_ROWS
    ]
    return [
        net_table(member, FIRST_PAGE_ROWS, reverse("clearing:positions")),
        Table(columns, latest, _("Latest certificates"), more=reverse("clearing:certificates")),
    ]


_REQUESTED = staff_tally.add(
    lambda request: Session.objects.filter(day=day_to_clear(), state=Session.State.REQUESTED)
)


@needs_a_person.add
def session_in_doubt(request: HttpRequest) -> list[Need]:
    """Asked only once the session is due, as it reads the day's trades."""
    day = day_to_clear()
    if not (_REQUESTED.count(request) or days.closes_at(day) < clock.now()):
        return []
    if doubts.unreleased(day) is None:
        return []
    text = Text(_("The session of %(day)s is in doubt"), day=day)
    return [Need(text, link=reverse("admin:next_session"), urgent=True)]


@staff_panels.add(order=0, wide=True)
def what_has_arrived(request: HttpRequest) -> Stats:
    return today.arrivals(today.day_on_show())


@staff_panels.add(order=10, wide=True)
def who_owes(request: HttpRequest) -> Table:
    return today.top_ups_table()


hooks.with_margins.add(member_money.with_standing)


@hooks.member_blocks.add
def standing_for_staff(member: Member) -> list[Block]:
    if not _clears_futures(member):
        return []
    return list(
        filter(
            None, [standing.balance_stats(member), net_table(member), standing.contributions_table(member)]
        )
    )


@hooks.member_buttons.add
def links_for_staff(member: Member) -> list[Button]:
    lists = [(_("Certificates"), Certificate), (_("Clients"), Client), (_("Ledger accounts"), Account)]
    return [Button(label, list_url(model, member__id__exact=member.pk)) for label, model in lists]
