"""Changes to dated rule settings."""

from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from core import clock
from core.dated_settings import SETTINGS, Setting
from core.refusals import Refusal
from core.roles import WORKING_STAFF
from core.rules.text import Text
from members.approvals import services
from members.approvals.kinds import Effect, Kind
from members.approvals.models import Approval
from members.models import User


def prepare(
    user: User, setting: Setting[Any], value: str, valid_from: date, source: str, key: str = ""
) -> Approval:
    terms = {"key": setting.key, "value": setting.parse(value), "valid_from": valid_from}
    return services.prepare(SETTING_CHANGE, user, terms, source, key=key)


def _read(terms: dict[str, Any]) -> tuple[Setting[Any], Any, date]:
    setting = SETTINGS[terms["key"]]
    return setting, setting.parse(str(terms["value"])), date.fromisoformat(terms["valid_from"])


def _shown(value: Any) -> Any:
    return (_("Yes") if value else _("No")) if isinstance(value, bool) else value


def _describe(terms: dict[str, Any]) -> Effect:
    setting, value, valid_from = _read(terms)
    if valid_from < clock.today():
        raise Refusal("setting_backdated", _("A setting can't be changed for a day that has passed."))
    facts = [
        (_("Old value"), _shown(setting.on(valid_from))),
        (_("New value"), _shown(value)),
        (_("In force from"), valid_from),
        (_("Clause"), setting.clause),
    ]
    return Effect(Text(_("Change “%(setting)s”"), setting=setting.label), facts)


def _apply(approval: Approval) -> None:
    setting, value, valid_from = _read(approval.terms)
    setting.change(value, valid_from, approval.reason)


SETTING_CHANGE = Kind("setting", _("Rule setting"), WORKING_STAFF, _describe, _apply)
