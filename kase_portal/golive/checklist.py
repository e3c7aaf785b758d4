"""The steps of setting up, and what going live needs."""

from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing import exchange_details
from clearing.market import days
from clearing.models import Series
from clearing.transfers.rule_settings import PURPOSE_CODE
from core import audit, clock, stage
from core.models import SetUp
from core.refusals import Forbidden, Refusal
from core.roles import WORKING_STAFF, Role, has_role
from core.rules.text import Text, Words
from members import ledger
from members.models import Member, User

_PEOPLE_A_ROLE = 2


@dataclass(frozen=True)
class Step:
    code: str
    title: Words
    advice: Any
    link: str
    is_done: bool


def steps() -> list[Step]:
    return [
        Step(
            "details",
            _("The exchange's details"),
            _("Its name, BIN and account. Until they are given, nobody is told where to pay."),
            reverse("admin:exchange_details"),
            exchange_details.are_set(clock.today()),
        ),
        Step(
            "contracts",
            _("Contracts"),
            _("A contract type and its first series."),
            reverse("admin:first_contract"),
            Series.objects.exists(),
        ),
        Step(
            "members",
            _("Members"),
            _("Admit the firms. It takes two to make a trade."),
            reverse("admin:admit_firm"),
            Member.objects.filter(status__in=Member.TRADING).count() > 1,
        ),
        Step(
            "people",
            _("People"),
            _("Two people each for clearing, risk and membership. An administrator counts for all three."),
            reverse("admin:members_user_invite_to_exchange"),
            not _short_of_people(),
        ),
        Step(
            "purpose_code",
            _("The payment purpose code (KNP)"),
            _("Agree it with the bank. Without it, no payment file can be released."),
            reverse("admin:exchange_details"),
            bool(PURPOSE_CODE.current()),
        ),
        Step(
            "mail",
            _("Mail"),
            _("Margin calls and invitations go out by e-mail."),
            reverse("admin:mail_set_up"),
            settings.EMAIL_ENABLED,
        ),
        Step(
            "session",
            _("A first session"),
            _("Clear a day, and read its certificates."),
            reverse(
                "admin:clearing_certificate_changelist" if days.last_session() else "admin:first_session"
            ),
            days.last_session() is not None,
        ),
    ]


def holders() -> dict[Role, list[User]]:
    staff = list(User.objects.filter(is_staff=True, is_active=True))
    return {role: [user for user in staff if has_role(user, role)] for role in WORKING_STAFF}


def _short_of_people() -> list[Role]:
    return [role for role, users in holders().items() if len(users) < _PEOPLE_A_ROLE]


def obstacles() -> list[Text]:
    found = [Text(_("The role “%(role)s” needs two people."), role=role.label) for role in _short_of_people()]
    if not exchange_details.are_set(clock.today()):
        found.append(Text(_("The exchange's details are not all given.")))
    return found


def require_setting_up(user: User) -> None:
    if stage.is_live():
        raise Refusal("portal_is_live", _("The portal is live already."))
    if not user.is_superuser:
        raise Forbidden("administrator_only", _("Only an administrator of the portal can do this."))


@transaction.atomic
def go_live(user: User) -> None:
    """Turns every guard on, for good. What the administrator was doing alone has finished by then."""
    ledger.lock_books()
    require_setting_up(user)
    for obstacle in obstacles():
        raise Refusal("not_ready", _("The portal can't go live yet. %(why)s"), why=obstacle)
    stage.end_set_up()
    audit.record("go_live", SetUp.objects.get(), _("The portal went live"))
