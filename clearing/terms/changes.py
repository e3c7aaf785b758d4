"""The Board's and the Council's changes to maintenance, spreads and execution dates. Members are told."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Model
from django.utils.translation import gettext_lazy as _

from clearing.market import days, listing
from clearing.models import ContractTerms, ContractType, Series, SpreadRate
from clearing.models.contracts import in_force
from clearing.rules.contract import plain
from core import alerts, audit
from core.decisions import require_decision
from core.models import Decision
from core.refusals import Refusal
from core.rules.text import Tenge, Text, Value, Words
from core.states import lock
from core.validation import save_valid
from members import ledger
from members.models import Member
from members.notices import notify_all

# The terms of a contract type that the Board sets.
BOARD_CLAUSES = {"maintenance_pct": "CR 14.3", "limit_rule": "CR 7.2"}
LABELS = {
    "guarantee": _("Guarantee contribution"),
    "maintenance_pct": _("Maintenance margin, %"),
    "limit_rule": _("Rule for shifting limits"),
}


def in_words(name: str, value: Any) -> Value:
    if name == "limit_rule":
        return ContractTerms.LimitRule(value).label
    return Tenge(value) if name == "guarantee" else plain(value)


@transaction.atomic
def change_board_figure(
    contract_type: ContractType, name: str, value: Decimal | int, valid_from: date, decision: Decision
) -> ContractTerms:
    """`name` is one of `BOARD_CLAUSES`."""
    require_decision(decision, Decision.Body.BOARD, BOARD_CLAUSES[name])
    ledger.lock_books()
    _require_uncleared(valid_from)
    old = getattr(in_force(ContractTerms.objects.filter(contract_type=contract_type), valid_from), name)
    terms = listing.set_figure(contract_type, name, value, valid_from)
    subject = Text(_("New terms for %(type)s from %(day)s"), type=contract_type.code, day=valid_from)
    change = _changed(LABELS[name], in_words(name, old), in_words(name, value))
    _tell(contract_type, subject, change, decision, BOARD_CLAUSES[name])
    return terms


def spread_rate_on(first: Series, second: Series, day: date) -> Decimal | None:
    rows = SpreadRate.objects.filter(
        first__in=(first, second), second__in=(first, second), valid_from__lte=day
    )
    return rows.order_by("valid_from", "pk").values_list("rate", flat=True).last()


def spread_in_words(rate: Decimal | None) -> Value:
    return _("No spread") if rate is None else Tenge(rate)


@transaction.atomic
def set_spread(
    first: Series,
    second: Series,
    rate: Decimal | None,
    valid_from: date,
    decision: Decision,
    replaces: SpreadRate | None = None,
) -> SpreadRate:
    """`replaces` is a row that has not yet been used in a session, and is overwritten."""
    require_decision(decision, Decision.Body.BOARD, "CR 12.3")
    ledger.lock_books()
    _require_uncleared(valid_from)
    change = _changed(
        _("Rate per leg"), *map(spread_in_words, (spread_rate_on(first, second, valid_from), rate))
    )
    row: Any = lock(replaces) if replaces else SpreadRate()
    if replaces:
        _require_uncleared(row.valid_from)
        words = _("%(change)s This replaces the rate of %(pair)s from %(day)s.")
        change = Text(words, change=change, pair=str(row), day=row.valid_from)
    row.first, row.second, row.rate, row.valid_from = first, second, rate, valid_from
    save_valid(row)
    subject = Text(_("New spread rate for %(pair)s from %(day)s"), pair=str(row), day=valid_from)
    _tell(row, subject, change, decision, "CR 12.3")
    return row


@transaction.atomic
def postpone_execution(series: Series, day: date, decision: Decision) -> Series:
    """The rulebook names a body only for ending a series early. We ask the same one for a later date."""
    require_decision(decision, Decision.Body.COUNCIL, "CR 25.1")
    ledger.lock_books()
    series = lock(series)
    if series.state != Series.State.LIVE:
        raise Refusal("series_executed", _("%(series)s has been executed."), series=series.code)
    _require_uncleared(day)
    old, series.execution_date = series.execution_date, day
    if day <= old:
        raise Refusal("series_over", _("The execution date must be after %(day)s."), day=old)
    announce_execution_date(save_valid(series), old, decision)
    return series


def announce_execution_date(series: Series, old: date, decision: Decision | None = None) -> None:
    subject = Text(_("%(series)s now executes on %(day)s"), series=series.code, day=series.execution_date)
    change = _changed(_("Execution date"), old, series.execution_date)
    _tell(series, subject, change, decision, "CR 25.1" if decision else "")


def announce_correction(series: Series, label: Words, old: Value, new: Value) -> None:
    """One person has corrected a series that is open, but that nobody has traded yet."""
    subject = Text(_("New terms for %(type)s from %(day)s"), type=series.code, day=days.trading_day())
    _tell(series, subject, _changed(label, old, new), None, "")
    alerts.tell_colleagues(series, subject)


def _require_uncleared(day: date) -> None:
    if day < (first := days.trading_day()):
        raise Refusal("bad_start", _("The change can take effect on %(day)s at the earliest."), day=first)


def _changed(label: Words, old: Value, new: Value) -> Text:
    return Text("%(label)s: %(old)s → %(new)s.", label=label, old=old, new=new)


def _tell(row: Model, subject: Text, change: Text, decision: Decision | None, clause: str) -> None:
    body = Text("%(change)s %(minute)s.", change=change, minute=decision.in_words()) if decision else change
    summary = Text("%(subject)s. %(body)s", subject=subject, body=body)
    audit.record("change_terms", row, summary, decision=decision and decision.pk)
    notify_all(Member.objects.filter(status__in=Member.TRADING), "new_terms", subject, body, clause=clause)
