"""Gives all the exchange's details at once, so that members never see half of a new account."""

from collections.abc import Mapping

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.rule_settings import IN_OTHER_LANGUAGES, PAYMENT_DETAILS
from clearing.transfers.rule_settings import PURPOSE_CODE
from core import clock
from core.refusals import Refusal
from core.roles import WORKING_STAFF
from core.rules.text import Text
from members.approvals import services, setting_changes
from members.approvals.kinds import Effect, Kind
from members.approvals.models import Approval
from members.models import User

DETAILS = {setting.key: setting for setting in (*PAYMENT_DETAILS, *IN_OTHER_LANGUAGES.values(), PURPOSE_CODE)}


def prepare(user: User, values: dict[str, str], key: str = "") -> Approval:
    """`values` are by the setting's key. One that is blank, or the same as now, is left as it is."""
    parsed = {name: DETAILS[name].parse(value) for name, value in values.items() if value}
    changed = {name: value for name, value in parsed.items() if value != DETAILS[name].current()}
    if not changed:
        raise Refusal("no_change", _("These are the details that the portal has already."))
    return services.prepare(_CHANGE, user, changed, str(_CHANGE.label), key=key)


def _describe(terms: Mapping[str, object]) -> Effect:
    changed = [setting for name, setting in DETAILS.items() if name in terms]
    for setting in changed:
        if setting_changes.notice_needed(setting):
            message = _(
                "Members must have notice of a change to “%(setting)s”. Propose it in “Rule settings”."
            )
            raise Refusal("short_notice", message, "CR 2.2", setting=setting.label)
    facts = [
        (setting.label, Text("%(old)s → %(new)s", old=setting.current() or None, new=terms[setting.key]))
        for setting in changed
    ]
    return Effect(_CHANGE.label, facts)


@transaction.atomic
def _apply(approval: Approval) -> None:
    for name, value in approval.terms.items():
        DETAILS[name].change(value, clock.today(), approval.reason)


_CHANGE = Kind("exchange_details", _("The exchange's details"), WORKING_STAFF, _describe, _apply)
