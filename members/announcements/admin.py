from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core import alerts, clock
from core.admin import ReadOnlyAdmin, column, service_action
from core.models import ForceMajeure
from core.roles import WORKING_STAFF, Role
from core.web import Button
from core.web.outcomes import form_key
from members.announcements import approvals, force_majeure, forms, publishing
from members.announcements.models import Announcement
from members.announcements.own_force_majeure import admin as _own  # noqa: F401  (registers itself)
from members.approvals.proposing import propose

Facts = list[tuple[Any, ...]]


def _earliest_days(obj: None) -> Facts:
    return [
        (
            _("Earliest day for a change to the rules (CR 2.2)"),
            publishing.earliest_day(Announcement.Kind.RULES),
        ),
        (
            _("Earliest day for a change to the funds (FR 4)"),
            publishing.earliest_day(Announcement.Kind.FUNDS),
        ),
    ]


def _review_announcement(obj: None, /, kind: str, effective_on: Any, is_public: bool, **rest: Any) -> Facts:
    publishing.require_notice(kind, effective_on)
    readers = _("Every member, and the public") if is_public else _("Every member")
    return [(_("Goes to"), readers), (_("In force from"), effective_on, "date")]


@admin.register(Announcement)
class AnnouncementAdmin(ReadOnlyAdmin):
    write_roles = WORKING_STAFF
    list_display = ["title", "kind", "published_at", "effective_on", "is_public", "state"]
    list_filter = ["kind", "state", "published_at"]
    fields = ["kind", "words", "published_at", "effective_on", "decision", "clause", "is_public", "standing"]
    readonly_fields = ["words", "standing"]
    words = column(_("Text"), "body")
    standing = column(_("State"), "state", "state")

    def get_buttons(self, request: HttpRequest, obj: Announcement | None) -> list[Button]:
        seen = [Button(_("As readers see it"), obj.get_absolute_url())] if obj else []
        return [*seen, *super().get_buttons(request, obj)]

    @service_action(
        _("Publish an announcement"),
        form=forms.AnnouncementForm,
        row=False,
        summary=_earliest_days,
        review=_review_announcement,
    )
    def publish(self, request: HttpRequest, **entries: Any) -> Announcement:
        return publishing.publish(key=form_key(request), **entries)

    @service_action(
        _("Withdraw"),
        form=forms.WithdrawalForm,
        available=publishing.may_be_withdrawn,
        intro=_("This tells members. It does not undo a setting or a contribution that has been changed."),
        danger=True,
    )
    def withdraw(self, request: HttpRequest, obj: Announcement, reason: str) -> None:
        publishing.withdraw(obj, reason)


def _review_period(obj: None, /, description: str, **period: Any) -> Facts:
    force_majeure.check(**period)
    return [
        (_("Deadlines and penalties stand still from"), period["began_at"], "moment"),
        (_("Until"), period["ended_at"] or _("its end is recorded")),
        (_("Goes to"), _("Every member, and the public")),
    ]


@admin.register(ForceMajeure)
class ForceMajeureAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING, Role.RISK]
    list_display = ["began_at", "ended_at", "ground", "certificate_due"]
    fields = ["ground", "began_at", "ended_at", "description", "evidence", "certificate_due"]
    readonly_fields = ["certificate_due"]
    certificate_due = column(_("Certificate due by"), force_majeure.certificate_due, "date")

    @service_action(
        _("Declare force majeure"),
        form=forms.ForceMajeureForm,
        row=False,
        initial=lambda obj: {"began_at": clock.now()},
        review=_review_period,
        danger=True,
    )
    def declare(self, request: HttpRequest, **entries: Any) -> Any:
        if approvals.needs_two(entries["began_at"]):
            return propose(request, approvals.DECLARE, **entries)
        period = force_majeure.declare(**entries)
        alerts.tell_colleagues(period, _("Declare force majeure"))
        return period

    @service_action(
        _("Record its end"),
        form=forms.EndForm,
        available=lambda period: period.ended_at is None,
        initial=lambda period: {"ended_at": clock.now()},
        summary=lambda period: [(_("Began"), period.began_at, "moment")],
    )
    def end(self, request: HttpRequest, obj: ForceMajeure, ended_at: Any) -> Any:
        if approvals.needs_two(ended_at):
            return propose(request, approvals.END, period=obj, ended_at=ended_at)
        return force_majeure.end(obj, ended_at)

    @service_action(_("Add evidence"), form=forms.EvidenceForm)
    def add_evidence(self, request: HttpRequest, obj: ForceMajeure, evidence: str) -> None:
        force_majeure.add_evidence(obj, evidence)
