"""Changes of access that wait for a second person."""

from collections.abc import Sequence
from typing import Any, NotRequired, TypedDict

from django.conf import settings
from django.db import models
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit
from core.fetching import Together
from core.refusals import Forbidden, Refusal
from core.roles import WORKING_STAFF, Role, has_role
from core.rules.text import Input, Text
from core.states import lock, lock_name
from members.access import authority, custody, edits, password_links, second_factor
from members.approvals import services as approvals
from members.approvals.kinds import KINDS, Effect, Kind
from members.approvals.models import Approval
from members.models import Member, User


class _Terms(TypedDict):
    change: str
    user: int
    member: int | None
    roles: NotRequired[list[str]]
    email: NotRequired[str]
    first_name: NotRequired[str]
    last_name: NotRequired[str]


class Change(models.TextChoices):
    INVITE = "invite", _("Invite a user")
    ROLES = "roles", _("Change roles")
    RESTORE = "restore", _("Restore access")
    DETAILS = "details", _("Change name or e-mail")
    APP = "app", _("Reset two-step sign-in")
    LINK = "link", _("Pass on a password link by hand")


# With these the second person vouches for the whole account.
_EMPOWERING = (Change.INVITE, Change.ROLES, Change.RESTORE)


def ask(actor: User, user: User, change: Change, **entries: Any) -> Approval:
    """Asking twice gives the first request."""
    terms = {"change": change.value, "user": user.pk, "member": user.member_id, **entries}
    if twin := pending_for(user).filter(terms=terms).first():
        return twin
    approval = approvals.prepare(
        _FIRM_ACCESS if user.member else _STAFF_ACCESS, actor, terms, str(change.label)
    )
    words = Text(
        _("%(who)s has asked for this, and it waits for a second person: %(change)s"),
        who=actor.username,
        change=change.label,
    )
    audit.record("ask_access", user, words, approval=approval.pk)
    edits.tell(user, words)
    return approval


def of_firm(member: Member) -> QuerySet[Approval]:
    return Approval.objects.filter(kind=_FIRM_ACCESS.code, terms__member=member.pk)


def _pending() -> QuerySet[Approval]:
    return approvals.pending().filter(kind__in=[_FIRM_ACCESS.code, _STAFF_ACCESS.code])


def pending_for(user: User) -> QuerySet[Approval]:
    return _pending().filter(terms__user=user.pk)


@Together
def has_pending(users: Sequence[User]) -> list[bool]:
    waiting = set(_pending().values_list("terms__user", flat=True))
    return [user.pk in waiting for user in users]


def may_approve(approval: Approval, user: User) -> bool:
    try:
        _require_second_person(approval, user)
    except Refusal:
        return False
    return approval.state == Approval.State.PENDING and user != approval.prepared_by


def _describe(terms: _Terms) -> Effect:
    user, change = User.objects.get(pk=terms["user"]), Change(terms["change"])
    if change in (Change.INVITE, Change.RESTORE, Change.DETAILS):
        authority.require_own_address(user, terms.get("email", user.email))
    facts: list[Input] = [
        (_("Member"), user.member and user.member.code),
        (_("Full name"), user.get_full_name()),
        (_("E-mail"), user.email),
        (_("Roles"), _("Superuser") if user.is_superuser else edits.role_words(user.roles)),
        (_("May sign in now"), _("Yes") if user.is_active else _("No")),
    ]
    if change == Change.ROLES:
        facts.append((_("New roles"), edits.role_words(terms["roles"])))
    if change == Change.DETAILS:
        name = f"{terms['first_name']} {terms['last_name']}".strip()
        facts += [(_("New name"), name), (_("New e-mail"), terms["email"])]
    if change in (Change.ROLES, Change.RESTORE):
        facts += _custody_facts(user)
    advice = _("Ask the person, by a way that you already know, whether this is theirs and is wanted.")
    title = Text(_("%(change)s: %(name)s"), change=change.label, name=user.username)
    return Effect(title, [*(fact for fact in facts if fact[1]), (_("Before you approve"), advice)])


def _custody_facts(user: User) -> list[Input]:
    afresh = _("Someone else may know it, so the password, the app and the tokens are ended.")
    return [
        (_("Set up or changed alone by"), ", ".join(sorted(filter(None, custody.handlers(user))))),
        (_("Accounts that this person set up alone"), ", ".join(map(str, custody.handled_by(user)))),
        (_("Password"), afresh if custody.is_exposed(user) else ""),
    ]


def _apply(approval: Approval) -> None:
    lock_name("people")
    terms, change = approval.terms, Change(approval.terms["change"])
    user, approver = lock(User(pk=terms["user"])), approval.decided_by
    assert approver
    # An operator's account is changed with no approval, and so perhaps since the effect was last compared.
    approvals.require_unchanged(approval)
    _require_second_person(approval, approver)
    if not authority.may_manage(User.objects.get(pk=approval.prepared_by_id), user.member):
        raise Refusal("preparer_gone", _("The person who asked for this may no longer manage the user."))
    with audit.acting_as(approver.username):
        if change in _EMPOWERING and custody.is_exposed(user):
            edits.start_afresh(user)
        _make(user, change, terms)
        if change in _EMPOWERING:
            custody.vouch(user)
        if change == Change.LINK or (change != Change.APP and authority.is_invited(user)):
            password_links.hand_over(user, approval, by_hand=change == Change.LINK)


def _make(user: User, change: Change, terms: _Terms) -> None:
    match change:
        case Change.INVITE:
            user.is_active = True
            user.save()
            edits.record("approve_invitation", user, _("Invitation approved"))
        case Change.RESTORE:
            edits.set_active(user, True)
        case Change.ROLES:
            edits.set_roles(user, terms["roles"])
        case Change.DETAILS:
            edits.set_details(user, terms["email"], terms["first_name"], terms["last_name"], alone=False)
        case Change.APP:
            edits.remove_second_factor(user)


def _require_second_person(approval: Approval, approver: User) -> None:
    _require_a_say(approval, approver)
    if approver.pk == approval.terms["user"] and approval.terms["change"] in _EMPOWERING:
        raise Forbidden("own_account", _("Another administrator must do this for you."))
    if approver.is_staff:
        if not approval.prepared_by.is_staff and custody.may_be_one_person(approver, approval.prepared_by):
            message = _("You alone set up the account that asks for this, so a colleague must approve it.")
            raise Forbidden("set_up_by_you", message)
        return
    if approval.prepared_by.is_staff or custody.may_be_one_person(approver, approval.prepared_by):
        raise Forbidden("staff_must_approve", _("The exchange's membership staff must approve this."))
    if settings.SECOND_FACTOR_REQUIRED and second_factor.device_of(approver) is None:
        raise Refusal("second_factor_needed", _("Set up two-step sign-in first."))


def _require_a_say(approval: Approval, user: User) -> None:
    fits = user.is_staff or user.member_id == approval.terms["member"]
    if not (fits and has_role(user, *KINDS[approval.kind].roles)):
        raise Forbidden("not_your_user", _("You may not manage this user."))


def _drop(approval: Approval) -> None:
    assert approval.decided_by
    _require_a_say(approval, approval.decided_by)
    words = Text(_("This was not approved: %(change)s"), change=Change(approval.terms["change"]).label)
    edits.record("drop_access", User.objects.get(pk=approval.terms["user"]), words)


_FIRM_ACCESS = Kind(
    "firm_access",
    _("Access of a member's user"),
    [Role.MEMBERSHIP, Role.MEMBER_ADMIN],
    _describe,
    _apply,
    _drop,
)
_STAFF_ACCESS = Kind("staff_access", _("Access of staff"), WORKING_STAFF, _describe, _apply, _drop)
