"""Announcements, with the notice that the rules require (CR 2.2, FR 4)."""

from datetime import date, timedelta
from typing import Any
from uuid import uuid4

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit, calendar, clock, stage, texts
from core.keys import first_use
from core.models import Decision
from core.refusals import Refusal
from core.rules.text import Text, Words
from core.states import advance, lock_name
from core.validation import save_valid
from members.announcements.models import Announcement
from members.announcements.rule_settings import FUNDS_NOTICE, RULES_NOTICE
from members.models import Member
from members.notices import notify_all

Kind = Announcement.Kind
NOTICE_CLAUSES: dict[str, str] = {Kind.RULES: RULES_NOTICE.clause, Kind.FUNDS: FUNDS_NOTICE.clause}
_RELIED_ON = "rely_on"


def visible_to(user: Any) -> QuerySet[Announcement]:
    rows = Announcement.objects.select_related("decision")
    return rows if user.is_staff or getattr(user, "member_id", None) else rows.filter(is_public=True)


def standing() -> QuerySet[Announcement]:
    return Announcement.objects.filter(state=Announcement.State.PUBLISHED)


def earliest_day(kind: str) -> date:
    """The first day on which a change announced today may take effect. Today is not counted as notice."""
    if not stage.is_live():
        return clock.today()
    if kind == Kind.RULES:
        return calendar.add_working_days(clock.today(), RULES_NOTICE.current())
    return clock.today() + timedelta(days=FUNDS_NOTICE.current())


def require_notice(kind: str, effective_on: date | None) -> None:
    if kind in NOTICE_CLAUSES and (effective_on is None or effective_on < earliest_day(kind)):
        raise Refusal(
            "short_notice",
            _("Members must have notice: announced today, this can take effect on %(day)s at the earliest."),
            NOTICE_CLAUSES[kind],
            day=earliest_day(kind),
        )


@transaction.atomic
def publish(
    kind: str,
    title: Words,
    body: Words,
    effective_on: date | None = None,
    *,
    decision: Decision | None = None,
    is_public: bool = True,
    clause: str = "",
    key: str = "",
) -> Announcement:
    """Tells every member. `title` and `body` are staff's own words, or Texts. A known key gives the first."""
    terms = {
        "kind": kind,
        "title": texts.store(title),
        "body": texts.store(body),
        "effective_on": effective_on,
    }
    lock_name("announcements")
    if known := first_use(Announcement.objects.all(), key, **terms):
        return known
    require_notice(kind, effective_on)
    if kind in NOTICE_CLAUSES and not is_public:
        raise Refusal("must_be_public", _("A change to the rules or the funds is public."), "CR 2.2, FR 5")
    if decision and decision.decided_on > clock.today():
        raise Refusal("future_decision", _("The decision is dated in the future."))
    announcement = Announcement(
        key=key or uuid4().hex,
        decision=decision,
        is_public=is_public,
        clause=clause or NOTICE_CLAUSES.get(kind, ""),
        **terms,
    )
    save_valid(announcement)
    audit.record("publish", announcement, _("Published"))
    if effective_on:
        body = Text(_("In force from %(day)s. %(body)s"), day=effective_on, body=body)
    _tell_members(announcement, title, body)
    return announcement


def rely_on(announcement: Announcement) -> None:
    """Call it when a change is made on this notice. Withdrawing it would then tell members an untruth."""
    audit.record(_RELIED_ON, announcement, _("The change has been approved"))


def may_be_withdrawn(announcement: Announcement) -> bool:
    in_force = announcement.effective_on is not None and announcement.effective_on <= clock.today()
    is_open = announcement.state == Announcement.State.PUBLISHED and not in_force
    return is_open and not audit.history(announcement).filter(action=_RELIED_ON).exists()


@transaction.atomic
def withdraw(announcement: Announcement, reason: str) -> Announcement:
    if not may_be_withdrawn(announcement):
        message = _("This has been withdrawn, or its change has been made. Propose a new change.")
        raise Refusal("not_withdrawable", message)
    return call_off(announcement, reason)


@transaction.atomic
def call_off(announcement: Announcement, reason: Words) -> Announcement:
    """For `withdraw`, and for a service that undoes the change too."""
    announcement = advance(announcement, "withdraw", note=reason)
    _tell_members(announcement, Text(_("Withdrawn: %(title)s"), title=announcement.title), reason)
    return announcement


def _tell_members(announcement: Announcement, subject: Words, body: Words) -> None:
    # A firm may deal in repo whatever its standing on the futures market.
    gone = [Member.Status.APPLICANT, Member.Status.LEFT, Member.Status.EXPELLED]
    members = Member.objects.exclude(status__in=gone, repo_admitted=False)
    link = announcement.get_absolute_url()
    notify_all(members, "announcement", subject, body, clause=announcement.clause, link=link)
