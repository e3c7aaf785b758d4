"""Changes to dated rule settings. A rulebook's own figure changes only with notice (CR 2.2, FR 4)."""

from datetime import date
from typing import Any, TypedDict

from django.utils.translation import gettext_lazy as _

from core import clock, stage
from core.dated_settings import SETTINGS, Detail, Setting
from core.refusals import Refusal
from core.roles import WORKING_STAFF
from core.rules.text import Input, Text, Value, Words
from members.announcements import publishing
from members.announcements.models import Announcement
from members.approvals import services
from members.approvals.kinds import Effect, Kind
from members.approvals.models import Approval
from members.models import User


class _Terms(TypedDict):
    key: str
    value: object
    valid_from: str
    announcement: int | None


def notice_needed(setting: Setting[Any]) -> str | None:
    """The kind of announcement that a change needs. Only these two rulebooks set a notice period."""
    if not stage.is_live() or (isinstance(setting, Detail) and not setting.was_ever_given()):
        return None
    kinds = {"CR": Announcement.Kind.RULES, "FR": Announcement.Kind.FUNDS}
    return None if setting.assumed else kinds.get(setting.clause[:2])


def _announced_as(setting: Setting[Any]) -> str | None:
    """How price limits shift has no notice period, but members are told of a change all the same."""
    shifts_limits = stage.is_live() and setting.clause.startswith("PL")
    return Announcement.Kind.GENERAL if shifts_limits else notice_needed(setting)


def prepare(
    user: User,
    setting: Setting[Any],
    value: str,
    valid_from: date,
    source: str,
    key: str = "",
    announcement: Announcement | None = None,
) -> Approval:
    """`announcement` has already given the notice. Without one, approval announces the change."""
    terms = {
        "key": setting.key,
        "value": setting.parse(value),
        "valid_from": valid_from,
        "announcement": announcement and announcement.pk,
    }
    return services.prepare(SETTING_CHANGE, user, terms, source, key=key)


def _read(terms: _Terms) -> tuple[Setting[Any], Any, date]:
    setting = SETTINGS[terms["key"]]
    return setting, setting.parse(str(terms["value"])), date.fromisoformat(terms["valid_from"])


def _shown(value: Value) -> Value:
    return (_("Yes") if value else _("No")) if isinstance(value, bool) else value


def _describe(terms: _Terms) -> Effect:
    setting, value, valid_from = _read(terms)
    if valid_from < clock.today():
        raise Refusal("setting_backdated", _("A setting can't be changed for a day that has passed."))
    facts: list[Input] = [
        (_("Old value"), _shown(setting.on(valid_from))),
        (_("New value"), _shown(value)),
        (_("In force from"), valid_from),
        (_("Clause"), setting.clause),
    ]
    if kind := notice_needed(setting):
        facts.append((_("Notice to members"), _notice(kind, terms["announcement"], valid_from)))
    return Effect(Text(_("Change “%(setting)s”"), setting=setting.label), facts)


def _notice(kind: str, announcement: int | None, valid_from: date) -> Words:
    if announcement is None:
        publishing.require_notice(kind, valid_from)
        return _("Approval publishes an announcement.")
    given = publishing.standing().filter(pk=announcement, kind=kind, effective_on__lte=valid_from).first()
    if given is None:
        raise Refusal(
            "not_announced",
            _("That announcement gives no notice of such a change by this date."),
            publishing.NOTICE_CLAUSES[kind],
        )
    return given.title


def _apply(approval: Approval) -> None:
    setting, value, valid_from = _read(approval.terms)
    if kind := _announced_as(setting):
        body = Text(
            _("%(setting)s (%(clause)s) changes from %(old)s to %(new)s."),
            setting=setting.label,
            clause=setting.clause,
            old=_shown(setting.on(valid_from)),
            new=_shown(value),
        )
        title = Text(_("New value: %(setting)s"), setting=setting.label)
        given = publishing.standing().filter(pk=approval.terms["announcement"]).first()
        publishing.rely_on(given or publishing.publish(kind, title, body, valid_from))
    setting.change(value, valid_from, approval.reason)


SETTING_CHANGE = Kind("setting", _("Rule setting"), WORKING_STAFF, _describe, _apply)
