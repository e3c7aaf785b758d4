"""Joins corrections to the session, its certificates, and the pages of what can be corrected."""

from collections import defaultdict
from datetime import date

from django.db.models import Model
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.corrections import reopening, voids, withdrawals
from clearing.corrections.jobs import REOPENED_DAY
from clearing.corrections.remedies import CORRECTORS
from clearing.intake import withdrawing
from clearing.market import days
from clearing.models import Correction, Series, Session, SuppliedPrice, Trade
from clearing.pages.hooks import staff_buttons
from core import alerts
from core.loads.hooks import load_blocks, load_buttons
from core.loads.models import Load
from core.rules.text import Text, Words
from core.web import Block, Button, Note

hooks.session_held.add(withdrawals.holds)


@hooks.certificate_entries.add
def voided_trades(session: Session) -> dict[str, list[hooks.CertificateEntry]]:
    previous = days.last_session(before=session.day)
    carried = Correction.objects.filter(day__gt=previous.day if previous else date.min, day__lte=session.day)
    entries = defaultdict(list)
    for trade in Trade.objects.filter(pk__in=carried.values("trade")).order_by("pk"):
        label = Text(_("Trade %(id)s of %(day)s voided, contracts"), id=trade.pk, day=trade.day)
        entries[trade.buyer_member.code].append(hooks.CertificateEntry(label, -trade.quantity))
        entries[trade.seller_member.code].append(hooks.CertificateEntry(label, trade.quantity))
    return entries


@hooks.session_completed.add
def let_the_timetable_go_on(session: Session) -> None:
    if session.revision > 1:
        alerts.clear_alert(f"timetable:{REOPENED_DAY}")


def _button(label: Words, page: str, *args: object, **query: str) -> list[Button]:
    url = reverse(f"admin:{page}", args=args, query=query)
    return [Button(label, url, "undo", danger=True, roles=CORRECTORS)]


@staff_buttons.add
def ways_back(row: Model) -> list[Button]:
    match row:
        case Trade() if voids.is_voidable(row):
            return _button(_("Void the trade"), "void_trade", trade=row.pk)
        case Trade() if void := voids.void_of(row):
            return [Button(_("Voided"), void.approval.get_absolute_url(), "history")]
        case Session(state=Session.State.REOPENED):
            return _button(_("Clear the day again"), "clear_again", row.day)
        case Session() if reopening.is_reopenable(row):
            return _button(_("Reopen the day"), "reopen_day", row.day)
        case SuppliedPrice(kind=SuppliedPrice.Kind.FINAL) if row.series.state == Series.State.EXECUTED:
            return _button(_("Correct a final price"), "correct_final_price", series=row.series.code)
    return []


@load_buttons.add
def withdraw_button(load: Load) -> list[Button]:
    concerned = withdrawing.days_of(load) if load.kind in withdrawing.KINDS else []
    if not concerned or days.is_cleared(concerned[0]) or Correction.objects.filter(load=load).exists():
        return []
    return _button(_("Withdraw the file"), "withdraw_load", load.pk)


@load_blocks.add
def withdrawn_note(load: Load) -> list[Block]:
    words = _("This file was withdrawn on %(when)s. Nothing in it counts.")
    return [Note(Text(words, when=each.made_at), "bad") for each in Correction.objects.filter(load=load)]
