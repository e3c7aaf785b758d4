"""Reminders before each check."""

from datetime import date

from django.utils.translation import gettext_lazy as _

from clearing.defaults import guarantee_calls, insolvency, timing
from clearing.models import MarginCall
from clearing.money import margin_calls
from core import clock
from core.rules.text import Tenge, Text
from members.notices import notify


def remind_of_calls(day: date) -> None:
    """Of each call that is due, or checked, today."""
    if day < clock.today():
        return
    for check, call in insolvency.watched_calls():
        if day not in (clock.day_of(check), clock.day_of(call.deadline or check)):
            continue
        if isinstance(call, MarginCall):
            amount, link, clause = margin_calls.remaining(call), "/", "CR 18.4"
            subject = _("Reminder: %(amount)s of your margin call is unpaid")
        else:
            amount, link, clause = call.remaining, guarantee_calls.PAGE, "FR 29"
            subject = _("Reminder: %(amount)s of your guarantee call is unpaid")
        body = Text(
            _("The deadline is %(due)s. If it is still unpaid at %(check)s, you will be declared insolvent."),
            due=call.deadline,
            check=check,
        )
        notify(call.member, "reminder", Text(subject, amount=Tenge(amount)), body, clause=clause, link=link)


def remind_of_test(day: date) -> None:
    if day < clock.today():
        return
    for case in insolvency.insolvent_cases():
        check, test = timing.check_time(case), insolvency.noon_test(case.member)
        if check and not test.passed:
            notify(
                case.member,
                "reminder",
                Text(_("Reminder: your positions will be liquidated at %(due)s"), due=check),
                Text(
                    _("As things stand you lack %(amount)s. Pay it, or close positions."),
                    amount=Tenge(test.lacking),
                ),
                clause="CR 22.3",
                link=case.get_absolute_url(),
            )
