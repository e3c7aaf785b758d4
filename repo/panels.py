from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import clock
from core.roles import Role, has_role
from core.web import Column, Table
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import (
    Duty,
    Need,
    Restriction,
    member_duties,
    member_flows,
    member_restrictions,
    member_tally,
    needs_a_person,
    public_panels,
    staff_tally,
)
from members.models import Member
from repo import duties
from repo.models import Claim, Deal, Instrument, Sanction
from repo.pages.auction import rates_table
from repo.settlement import closing, instructions

CLOSINGS_SHOWN = 5

_MEMBER_PAGES = [
    (_("Repo deals"), "deals", "handshake"),
    (_("Direct offers"), "offers", "outgoing_mail"),
    (_("Automatic repo"), "market", "swap_vert"),
    (_("Repo orders"), "orders", "list_alt"),
    (_("Calendar of closings"), "closings", "calendar_month"),
    (_("Repo claims"), "claims", "request_quote"),
    (_("Securities"), "securities", "inventory_2"),
    (_("Depository accounts"), "accounts", "account_balance"),
]
_STAFF_PAGES = [
    (_("Repo deals"), "deal", "handshake"),
    (_("Depository instructions"), "instruction", "send"),
    (_("Repo claims"), "claim", "request_quote"),
    (_("Direct offers"), "offer", "outgoing_mail"),
    (_("Repo orders"), "order", "list_alt"),
    (_("Repo instruments"), "instrument", "swap_vert"),
    (_("Securities"), "security", "inventory_2"),
    (_("Depository accounts"), "depositoryaccount", "account_balance"),
]


def _trades_repo(user: Any) -> bool:
    member = getattr(user, "member", None)
    return member is not None and (member.repo_admitted or member.depository_accounts.exists())


for _order, (_label, _name, _icon) in enumerate(_MEMBER_PAGES):
    member_menu.add(_label, f"repo:{_name}", MemberGroup.REPO, icon=_icon, order=_order, visible=_trades_repo)
for _order, (_label, _name, _icon) in enumerate(_STAFF_PAGES):
    staff_menu.add(_label, f"admin:repo_{_name}_changelist", StaffGroup.REPO, icon=_icon, order=_order)

member_menu.add(
    _("Confirmations"),
    "repo:confirmations",
    MemberGroup.REPO,
    icon="verified",
    visible=lambda user: has_role(user, Role.CONFIRMER),
)
member_menu.add(
    _("Depository instructions"),
    "repo:instructions",
    MemberGroup.REPO,
    icon="send",
    visible=lambda user: has_role(user, Role.DEPOSITORY),
)


@member_duties.add
def repo_duties(member: Member) -> list[Duty]:
    return list(duties.duties_of(member))


member_flows.add(duties.flows_of)
_UNREPORTED = staff_tally.add(lambda request: instructions.unreported())
_PAST_DUE = staff_tally.add(
    lambda request: Claim.objects.filter(state=Claim.State.UNPAID, due_at__lt=clock.now())
)


_EXPULSIONS = member_tally.add(
    lambda member: Sanction.objects.filter(member=member).exclude(kind=Sanction.Kind.FINE)
)


@member_restrictions.add
def _expelled_from_repo(member: Member) -> list[Restriction]:
    """A futures member keeps its status until its positions and money are settled."""
    is_told = member.status in (Member.Status.EXPELLED, Member.Status.LEFT)
    if member.repo_admitted or is_told or not _EXPULSIONS.count(member):
        return []
    meaning = _("You can conclude no repo deals. What you owe is still due (RR 31, 31-2).")
    ahead = _("The exchange will end your futures clearing once your positions and money are settled.")
    return [Restriction(_("The Council has expelled your firm"), meaning, [(ahead, None)])]


def coming_closings(member: Member) -> Table | None:
    """A released name: no page draws it now."""
    live = Deal.objects.filter(parties__member=member, state__in=Deal.LIVE).order_by("closing_date", "pk")
    columns = [
        Column(_("Closing date"), "closing_date", "date"),
        Column(_("Deal"), "number", link=True),
        Column(_("Net sum at the close"), lambda deal: closing.cash_for(deal, member), "money"),
    ]
    deals = live.prefetch_related("compensations")[:CLOSINGS_SHOWN]
    return Table(columns, deals, _("Coming repo closings"), more=reverse("repo:closings")) if deals else None


@public_panels.add(order=60)
def repo_rates(request: HttpRequest) -> Table | None:
    return rates_table() if Instrument.objects.filter(is_traded=True).exists() else None


@needs_a_person.add
def repo_needs(request: HttpRequest) -> list[Need]:
    unreported = reverse("admin:repo_instruction_changelist") + "?state__exact=awaiting"
    unpaid = reverse("admin:repo_claim_changelist") + "?state__exact=unpaid"
    return [
        Need(
            _("Repo legs with no report from the depository"),
            _UNREPORTED.count(request),
            unreported,
            True,
        ),
        Need(
            _("Overdue repo claims"),
            sum(claim.is_late(clock.now()) for claim in _PAST_DUE.found(request)),
            unpaid,
        ),
    ]
