"""Where the apps under `clearing` join the day. Add to these from an app's `extensions.py`."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from clearing.models import Payment, Session
from core.hooks import Hook
from core.refusals import Refusal
from core.rules.text import Value, Words, Working
from core.timetable import Wait
from members.models import Member


@dataclass(frozen=True)
class Shifted:
    """A series' bounds and margin rate as the day's shifts have left them."""

    lower: Decimal
    upper: Decimal
    margin_rate: Decimal | None = None


@dataclass(frozen=True)
class FormerBounds:
    """A series' bounds as they stood until a shift replaced them."""

    lower: Decimal
    upper: Decimal
    until: datetime


@dataclass(frozen=True)
class CertificateEntry:
    label: Words
    value: Value
    working: Working | dict[str, Any] | None = None


# Intake has stored or cancelled trades of these days.
trades_changed: Hook[[set[date]], None] = Hook()
# The same, or a void, where a member in liquidation may be a party.
liquidation_traded: Hook[[set[date]], None] = Hook()
# Intake has placed, reduced or cancelled orders of these days.
orders_changed: Hook[[set[date]], None] = Hook()

# The series whose limits have shifted on a day, by code.
shifted_limits: Hook[[date], dict[str, Shifted]] = Hook()
# The bounds that those shifts replaced, by series code, oldest first.
former_bounds: Hook[[date], dict[str, list[FormerBounds]]] = Hook()

# Why this day's session must not run yet. It is asked often, with no lock, and must write nothing.
# Once a reason is gone, `enqueue(run_timetable)` lets the session run at once.
session_held: Hook[[date], list[Wait]] = Hook()
# Whether the timetable is to leave this day with no session. Staff can still ask for one.
day_passed_over: Hook[[date], bool] = Hook()
# The session of this day holds its locks, and is about to read the market.
session_starting: Hook[[date], None] = Hook()
# Session step 3, given settlement prices by series code: PositionMoves written now are marked with the rest.
transfer_positions: Hook[[Session, dict[str, Decimal]], None] = Hook()
# Further lines for the session's certificates, by member code.
certificate_entries: Hook[[Session], dict[str, list[CertificateEntry]]] = Hook()
# The last step of a session, after its certificates are issued.
session_completed: Hook[[Session], None] = Hook()
# What has followed from the session and can't be taken back, so that its day may not be reopened.
reopening_barred: Hook[[Session], list[Refusal]] = Hook()
# The session's money has been moved back, and it is replaced. Undo what was added to it.
session_undone: Hook[[Session], None] = Hook()

# Whether all that this member pays counts as margin, whatever its label.
pays_only_margin: Hook[[Member], bool] = Hook()
# What is due on the member's guarantee calls, as contract type and sum, the oldest call first.
called_contributions: Hook[[Member], list[tuple[str, Decimal]]] = Hook()
# How much of that is overdue.
overdue_contributions: Hook[[Member], Decimal] = Hook()
# A payment has been booked, and repayments made from it.
payment_received: Hook[[Payment], None] = Hook()
# The codes of members that owe the funds, or their own contribution after a default.
owing_funds: Hook[[], set[str]] = Hook()
# Repays those dues from margin, up to the amount, under the ledger key, as paid at the moment;
# returns what it spent (FR 27).
repay_funds: Hook[[Member, Decimal, str, datetime], Decimal] = Hook()
# The journal's latest repayments to the funds, which add up to this, have been reversed.
funds_repayment_undone: Hook[[Decimal], None] = Hook()
# Margin promised to transfer orders that are accepted and not yet paid.
reserved_margin: Hook[[Member], Decimal] = Hook()
# The same for every member that has any, by its id.
reserved_margins: Hook[[], dict[int, Decimal]] = Hook()
# Money that staff recorded and nobody has confirmed, so that it can't be taken out.
unconfirmed_money: Hook[[Member], Decimal] = Hook()
