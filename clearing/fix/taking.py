"""Passes reports to intake, in their order. A report that was accepted before changes nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256
from itertools import count, groupby

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing import intake
from clearing.fix import reading
from clearing.fix.messages import Fields, Tag
from clearing.fix.models import Link, Report
from clearing.fix.reading import Dialect, Said, Terms
from clearing.intake import checks, senders
from clearing.models import Trade
from core import alerts, texts
from core.files.faults import FaultyRows, excerpt
from core.refusals import Conflict, Refusal
from core.rules.text import Text
from core.snapshot import snapshot
from core.states import lock


@dataclass
class Outcome:
    """`said` is None for a report that can't be read."""

    fields: Fields
    digest: str
    trade_id: str
    said: Said | None = None
    refusal: Refusal | None = None
    undoes: str = ""

    @property
    def is_new_trade(self) -> bool:
        return self.said is not None and self.said.action == Report.Action.NEW


@transaction.atomic
@snapshot()
def take(link: Link, dialect: Dialect, messages: Sequence[bytes]) -> list[Outcome]:
    """One outcome for each message. Answer none of them until this has committed."""
    lock(link)
    outcomes = [_read(message, dialect) for message in messages]
    with senders.trading_system(f"FIX {link}"):
        for are_trades, run in groupby(outcomes, lambda outcome: outcome.is_new_trade):
            for batch in [list(run)] if are_trades else [[outcome] for outcome in run]:
                _take_together(link, batch)
    return outcomes


def is_passing(refusal: Refusal) -> bool:
    """Such a refusal says nothing about the report, which must be tried again."""
    return refusal.code == "reported_meanwhile"


def _read(message: bytes, dialect: Dialect) -> Outcome:
    fields = Fields.read(message, dialect.encoding)
    try:
        said = reading.read(fields, dialect)
    except Refusal as refusal:
        digest = _digest(fields[Tag.TradeDate], fields[Tag.TradeReportID], texts.store(refusal.text))
        return Outcome(fields, digest, excerpt(fields[dialect.trade_id]), refusal=refusal)
    return Outcome(fields, _digest(*said[:-1], *(said.terms or ())), said.trade_id, said)


def _digest(*content: object) -> str:
    return sha256("\x01".join(map(str, content)).encode()).hexdigest()


def _take_together(link: Link, outcomes: list[Outcome]) -> None:
    """New trades, or one report of any other kind."""
    earlier = link.reports.filter(digest__in=[outcome.digest for outcome in outcomes]).order_by("accepted")
    was_accepted = dict(earlier.values_list("digest", "accepted"))
    unsettled = [outcome for outcome in outcomes if not was_accepted.get(outcome.digest)]
    tried = [each for each in unsettled if each.digest not in was_accepted or not _is_overtaken(link, each)]
    if tried and tried[0].is_new_trade:
        _store_trades(tried)
    elif tried:
        _attempt(link, tried[0])
    Report.objects.bulk_create([_record(link, outcome) for outcome in tried], ignore_conflicts=True)
    for outcome in {each.refusal.code: each for each in tried if each.refusal}.values():
        _alert(link, outcome)


def _is_overtaken(link: Link, refused: Outcome) -> bool:
    """A report that was refused is tried anew, unless its trade has been cancelled or corrected since."""
    first = link.reports.get(digest=refused.digest, accepted=False)
    later = _undoing(link).filter(pk__gt=first.pk)
    if overtaken := bool(refused.said) and later.filter(undoes__in=_named(link, refused)).exists():
        refused.refusal = Refusal("fix_overtaken", _("A later report has cancelled or corrected this one."))
    return overtaken


def _store_trades(outcomes: list[Outcome]) -> None:
    """Intake takes all or none, so those that it faults are left out and the rest are offered again."""
    while rows := [
        intake.TradeRow(number, each.trade_id, *each.said.terms)
        for number, each in enumerate(outcomes)
        if each.said and each.said.terms and not each.refusal
    ]:
        try:
            intake.report_trades(rows)
            return
        except FaultyRows as faulty:
            for fault in faulty.faults:
                outcomes[fault.row].refusal = fault.refusal


def _attempt(link: Link, outcome: Outcome) -> None:
    if outcome.said is None:
        outcome.trade_id = _trade_of(link, excerpt(outcome.fields[Tag.TradeReportRefID])) or outcome.trade_id
        return
    try:
        with transaction.atomic():
            outcome.undoes, outcome.trade_id = _amend(link, outcome.said)
    except Refusal as refusal:
        if is_passing(refusal):
            raise
        # A later report that refers to this one means the trade that this one failed to change.
        outcome.refusal, outcome.trade_id = refusal, _target(link, outcome.said)


def _amend(link: Link, said: Said) -> tuple[str, str]:
    """Cancels the trade and stores the one that corrects it, if any. Gives the ids of the two."""
    ids = _history(link, said)
    old = ids[-1]
    # The report that is being put right may be one that was refused, and so stored nothing.
    refused = link.reports.filter(trade_id=old, accepted=False, action__in=["", Report.Action.NEW])
    if Trade.objects.filter(pk=old).exists() or not refused.exists():
        trade = checks.find_trade(old)
        if said.terms and trade.state != Trade.State.REPORTED:
            raise Refusal("fix_cancelled", _("Trade %(id)s is cancelled, so it can't be corrected."), id=old)
        intake.cancel_trade(trade, f"FIX {said.report_id}")
    return old, _store_corrected(said.trade_id or ids[0], ids, said.terms) if said.terms else old


def _store_corrected(trade_id: str, history: list[str], terms: Terms) -> str:
    """A cancelled trade keeps its id, so one that is corrected under the same id gets a suffix."""
    if trade_id in history:
        ids = (f"{trade_id}~{number}" if number else trade_id for number in count())
        trade_id = next(each for each in ids if not Trade.objects.filter(pk=each).exists())
    intake.report_trade(trade_id, *terms)
    if checks.find_trade(trade_id).state != Trade.State.REPORTED:
        raise Conflict("conflict", _("Trade %(id)s is already known with other content."), id=trade_id)
    return trade_id


def _history(link: Link, said: Said) -> list[str]:
    """Every id that the trade has had, from its first to the one that it has now."""
    ids, corrections = [_target(link, said)], _undoing(link).filter(action=Report.Action.CORRECT)
    while earlier := corrections.filter(trade_id=ids[0]).exclude(undoes__in=ids).first():
        ids.insert(0, earlier.undoes)
    while later := corrections.filter(undoes=ids[-1]).exclude(trade_id__in=ids).first():
        ids.append(later.trade_id)
    return ids


def _target(link: Link, said: Said) -> str:
    # If the report referred to is not on record, the trade came by another way, such as a file.
    has_own_tag = said.trade_id not in ("", said.report_id)
    return _trade_of(link, said.refers_to) or (
        said.trade_id if has_own_tag else said.refers_to or said.trade_id
    )


def _trade_of(link: Link, report_id: str) -> str | None:
    """Report ids may begin anew each day, so the latest is meant."""
    named = link.reports.filter(report_id=report_id).exclude(trade_id="").order_by("-pk")
    return named.values_list("trade_id", flat=True).first() if report_id else None


def _named(link: Link, outcome: Outcome) -> list[str]:
    said = outcome.said
    return [outcome.trade_id] if said is None or outcome.is_new_trade else _history(link, said)


def _undoing(link: Link) -> QuerySet[Report]:
    return link.reports.exclude(undoes="")


def _record(link: Link, outcome: Outcome) -> Report:
    return Report(
        link=link,
        report_id=excerpt(outcome.fields[Tag.TradeReportID]),
        action=outcome.said.action if outcome.said else "",
        trade_id=outcome.trade_id,
        undoes=outcome.undoes,
        accepted=outcome.refusal is None,
        cause=outcome.refusal and texts.store(outcome.refusal.text),
        message=str(outcome.fields),
        digest=outcome.digest,
    )


def _alert(link: Link, outcome: Outcome) -> None:
    """One for each kind of cause, however many reports it has stopped."""
    assert outcome.refusal
    message = Text(
        _("%(link)s: report %(id)s was refused, and is not in the books. %(cause)s"),
        link=link.name,
        id=excerpt(outcome.fields[Tag.TradeReportID]),
        cause=outcome.refusal.text,
    )
    refused = reverse("admin:fix_report_changelist", query={"accepted__exact": 0})
    alerts.raise_alert(f"fix:{link.pk}:{outcome.refusal.code}", message, refused)
