"""Whether an insolvency rests on facts that have since turned out otherwise (CR 21.1, 30.1)."""

from datetime import datetime

from django.utils.translation import gettext_lazy as _

from clearing.defaults import histories, timing
from clearing.defaults.models import Default, GuaranteeCall, Obligation
from clearing.models import MarginCall
from clearing.money import late_money
from core import clock
from core.rules.money import ZERO
from core.rules.text import Tenge, Text


def mistake_in(case: Default) -> Text | None:
    """Why the member would not be insolvent now, had every fact been known in time."""
    reasons = [_excuse(case, call, moment) for call, moment in timing.call_times(case)]
    return reasons[0] if reasons and all(reasons) else None


def _excuse(case: Default, call: MarginCall | GuaranteeCall, moment: datetime | None) -> Text | None:
    if moment is None or (moment >= clock.now() and moment != case.missed_at):
        return Text(_("Force majeure had moved the deadline"))
    if isinstance(call, MarginCall):
        unseen = late_money.unseen_at(moment, case.last_entry_id).get(case.member_id, ZERO)
        in_time = unseen >= case.unpaid_margin or call.state == MarginCall.State.WITHDRAWN
    else:
        late = [each for each in histories.of_calls(case.member) if _was_checked(each.obligation, moment)]
        in_time = not any(each.unpaid(moment) for each in late)
    paid = Tenge(case.unpaid_margin if isinstance(call, MarginCall) else case.unpaid_guarantee)
    words = _("%(amount)s reached the bank in time, and was recorded late")
    return Text(words, amount=paid) if in_time else None


def _was_checked(call: Obligation, moment: datetime) -> bool:
    checked_at = timing.guarantee_call_time(call) if isinstance(call, GuaranteeCall) else None
    return checked_at is not None and checked_at <= moment
