"""Days off and working days, changed by two people and announced to every member."""

from datetime import date

from django.utils.translation import gettext_lazy as _

from core import audit, calendar, calendar_changes
from core.models import DayOverride
from core.refusals import Refusal
from core.roles import Role
from core.rules.text import Text, Words
from members.announcements import publishing
from members.approvals.acts import Act, old_to_new
from members.approvals.kinds import Effect

_ROLES = (Role.CLEARING, Role.RISK)
_WHAT_FOLLOWS = _("Deadlines and repo closing days follow the calendar.")


def _override(day: date, is_working: bool, reason: str, instead_of: date | None = None) -> None:
    if instead_of:
        _restore(instead_of)
    row = calendar_changes.override(day, is_working, reason)
    audit.record("override", row, _title(day, is_working), reason=reason)
    _announce(day, is_working, Text("%(reason)s\n%(rest)s", reason=reason, rest=_WHAT_FOLLOWS))


def _restore(day: date) -> None:
    if (row := DayOverride.objects.filter(day=day).first()) is None:
        raise Refusal("no_override", _("%(day)s already follows the national calendar."), day=day)
    audit.record("delete", row, _("Deleted"))
    calendar_changes.remove(row)
    _announce(day, calendar.is_national_working_day(day), _WHAT_FOLLOWS)


def _announce(day: date, is_working: bool, body: Words) -> None:
    publishing.rely_on(publishing.publish(publishing.Kind.GENERAL, _title(day, is_working), body))


def _title(day: date, is_working: bool) -> Text:
    return Text(_("%(day)s is a working day") if is_working else _("%(day)s is a day off"), day=day)


def _change(day: date, is_working: bool) -> tuple[date, Text]:
    calendar_changes.check(day, is_working)
    names = {True: _("Working day"), False: _("Day off")}
    return day, old_to_new(names[calendar.is_working_day(day)], names[is_working])


def _describe_override(day: date, is_working: bool, reason: str, instead_of: date | None = None) -> Effect:
    restored = [_change(instead_of, calendar.is_national_working_day(instead_of))] if instead_of else []
    notice = _("Notice to members"), _("Approval publishes an announcement.")
    return Effect(_title(day, is_working), [*restored, _change(day, is_working), notice])


OVERRIDE_DAY = Act("override_day", _("Change to the calendar"), _ROLES, _override, _describe_override)
RESTORE_DAY = Act(
    "restore_day",
    _("Change to the calendar"),
    _ROLES,
    _restore,
    lambda day: _describe_override(day, calendar.is_national_working_day(day), ""),
)
