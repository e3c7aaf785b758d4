"""The exchange itself: its reserve fund, calendar and settings."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core import clock
from core.dated_settings import SETTINGS
from core.models import DayOverride, Decision
from core.refusals import Refusal
from core.validation import save_valid
from kase_portal.rehearsal.vocabulary import Stage, action, fact, set_up, subject
from members import ledger


def decision(stage: Stage, body: Decision.Body = Decision.Body.BOARD) -> Decision:
    """A decision of today, for actions whose approvals are taken as given."""
    return Decision.objects.create(
        body=body, decided_on=clock.today(), minute_number=stage.key(), subject="Rehearsal"
    )


@set_up("calendar", "list", order=0)
def override_day(stage: Stage, *, day: date, working: bool) -> None:
    save_valid(DayOverride(day=day, is_working=working, reason="Rehearsal"))


@set_up("settings", "list", order=1)
@action("change_setting")
def change_setting(stage: Stage, *, key: str, value: str) -> None:
    if key not in SETTINGS:
        raise Refusal("unknown_setting", _("There is no setting %(key)s."), key=key)
    SETTINGS[key].change(value, clock.today())


@set_up("reserve_fund", "value", order=2)
def fill_reserve_fund(stage: Stage, *, value: Decimal) -> None:
    if value:
        ledger.require_amount(value)
        description = _("The reserve fund's opening balance")
        ledger.move(
            "opening:reserve", "reserve", description, ledger.correspondent(), ledger.reserve_fund(), value
        )


@subject("exchange", lambda scenario, name: name == "exchange")
def find_exchange(stage: Stage, name: str) -> None: ...


@fact("exchange", "reserve_fund")
def reserve_fund(exchange: None) -> Decimal:
    return ledger.reserve_fund().balance
