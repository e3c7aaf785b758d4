"""Changes to a firm's users that wait for a second person, for the firm's administrators."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.roles import Role
from core.rules.text import Text, Words
from core.web import Block, Column, DetailPage, FactRow, Facts, MemberPage, Note, Table, action
from members.access import approvals, password_links
from members.approvals import services
from members.approvals.models import Approval
from members.models import User

_ADMINISTRATORS = [Role.MEMBER_ADMIN]
_WAITS = _("Nothing changes until a second person approves it.")


def _change_url(approval: Approval) -> str:
    return reverse("access:change", args=[approval.pk])


def waiting_table(rows: QuerySet[Approval], reader: User) -> Table:
    columns = [
        Column(_("What"), "effect.title", link=True if reader.is_staff else _change_url),
        Column(_("Prepared by"), "prepared_by.username"),
        Column(_("Prepared"), "prepared_at", "moment"),
    ]
    return Table(columns, rows.select_related("prepared_by"), _("Waiting for a second person"))


def open_matters(user: User, reader: User) -> list[Block]:
    """What waits to be done about the user."""
    waiting = approvals.pending_for(user)
    return [*([waiting_table(waiting, reader)] if waiting else []), *_half_of_the_link(user, reader)]


def _half_of_the_link(user: User, reader: User) -> list[Block]:
    halves = password_links.halves(user)
    if reader not in halves:
        return []
    advice = _(
        "%(first)s has the beginning of the password link, and %(second)s has its end. "
        "Give your half to %(name)s only, who joins the two."
    )
    first, second = map(str, halves)
    words = Text(advice, first=first, second=second, name=user.username)
    return [
        Facts([(_("Your half"), halves[reader]), (_("What to do"), words)], _("Link for choosing a password"))
    ]


def outcome(user: User) -> Any:
    """What to tell someone who has just changed the user, or asked to."""
    return _WAITS if approvals.pending_for(user).exists() else None


def _is_pending(approval: Approval) -> bool:
    return bool(approval.state == Approval.State.PENDING)


class ChangePage(MemberPage, DetailPage):
    model = Approval
    roles = _ADMINISTRATORS

    def scope(self, rows: Any) -> QuerySet[Approval]:
        return approvals.of_firm(self.member)

    def get_title(self) -> Words:
        return _("A change to a user")

    def get_facts(self) -> list[FactRow]:
        effect = self.object.effect
        return [
            (_("What"), effect["title"]),
            *map(tuple, effect["facts"]),
            (_("Prepared by"), self.object.prepared_by.username),
        ]

    def get_blocks(self) -> list[Block]:
        if not _is_pending(self.object) or approvals.may_approve(self.object, self._reader):
            return []
        return [Note(_("This waits for the exchange's membership staff, or for another administrator."))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        offered = [
            "?do=decline",
            *(["?do=approve"] if approvals.may_approve(self.object, self._reader) else []),
        ]
        context["buttons"] = [button for button in context["buttons"] if button.url in offered]
        return context

    @property
    def _reader(self) -> Any:
        return self.request.user

    @action(_("Approve"), roles=_ADMINISTRATORS, available=_is_pending)
    def approve(self) -> HttpResponse:
        services.approve(self.object, self._reader)
        return redirect("access:person", self.object.terms["user"])

    @action(_("Call it off"), roles=_ADMINISTRATORS, available=_is_pending, danger=True)
    def decline(self) -> None:
        if self.object.prepared_by == self._reader:
            services.withdraw(self.object, self._reader)
        else:
            services.reject(self.object, self._reader, "")
