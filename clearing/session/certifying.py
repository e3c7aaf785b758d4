"""Works out each member's requirements, makes margin calls, and issues certificates (CR 18.3, 18.4)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Max, Q
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.models import Certificate, ClaimChange, MemberPosition, Session
from clearing.money import debts, margin_calls
from clearing.money.contributions import Contribution, required_contributions
from clearing.rules.initial_margin import MarginModel
from clearing.rules.margin_call import top_up_working
from clearing.rules.settlement import Settlement
from core import texts
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Words, Working, verbatim
from members import ledger
from members.models import Account, Entry, Member
from members.notices import notify_all


@dataclass
class _MemberDay:
    """One member's part in the session. `cash` is the variation margin that really moved."""

    member: Member
    by_series: list[tuple[str, int, Decimal]]
    contributions: list[Contribution]
    entries: list[hooks.CertificateEntry]
    opening_margin: Decimal
    cash: Decimal
    margin: Decimal
    debt: Decimal
    claims: Decimal


def certify(
    session: Session, model: MarginModel, settlement: Settlement, opening: dict[str, Account]
) -> None:
    marks = {
        "last_entry_id": Entry.objects.aggregate(last=Max("pk", default=0))["last"],
        "last_claim_change_id": ClaimChange.objects.aggregate(last=Max("pk", default=0))["last"],
    }
    days = _gather(session, settlement, opening)
    Certificate.objects.bulk_create([_certificate(session, model, day, marks) for day in days])
    ready = _("Your certificate for %(day)s is ready")
    if session.revision > 1:
        ready = _("Your corrected certificate for %(day)s is ready")
    notify_all(
        [day.member for day in days],
        "certificate",
        Text(ready, day=session.day),
        _("It shows the day's prices, trades, positions, margins and balances."),
        clause="CR 18.3",
        link=f"/certificates/{session.day}/",
    )


def _gather(session: Session, settlement: Settlement, opening: dict[str, Account]) -> list[_MemberDay]:
    by_series = defaultdict(list)
    positions = MemberPosition.objects.filter(session=session).order_by("series__code")
    for code, series, closing, variation in positions.values_list(
        "member__code", "series__code", "closing", "variation_margin"
    ):
        by_series[code].append((series, closing, variation))
    required = required_contributions(session.day)
    held = defaultdict(list)
    for account in Account.objects.filter(kind=Account.Kind.GUARANTEE).order_by("fund"):
        held[account.member_id].append(Contribution(account, required[account.fund]))
    margins, owed, claims = ledger.margin_accounts(), debts.all_debts(), debts.all_claims()
    extras = hooks.certificate_entries(session)
    on_the_market = Q(status__in=[*Member.TRADING, Member.Status.DEFAULTED])
    members = Member.objects.filter(
        on_the_market | Q(code__in={*by_series, *owed, *claims}), code__in=margins
    )
    return [
        _MemberDay(
            member=member,
            by_series=by_series[member.code],
            contributions=held[member.pk],
            entries=[
                *_about_revision(session, member),
                *(entry for found in extras for entry in found.get(member.code, [])),
            ],
            opening_margin=opening[member.code].balance,
            cash=settlement.cash.get(member.code, ZERO),
            margin=margins[member.code].balance - session.paid_since_by(member.code),
            debt=owed.get(member.code, ZERO),
            claims=claims.get(member.code, ZERO),
        )
        for member in members
    ]


def _about_revision(session: Session, member: Member) -> list[hooks.CertificateEntry]:
    if session.revision == 1:
        return []
    earlier = Certificate.with_replaced.filter(member=member, day=session.day).order_by("pk").last()
    entries = [hooks.CertificateEntry(_("Replaces certificate"), earlier.number)] if earlier else []
    if paid := session.paid_since_by(member.code):
        label = _("Paid in since the day was first cleared, and not counted above")
        entries.append(hooks.CertificateEntry(label, Tenge(paid)))
    return entries


def _certificate(session: Session, model: MarginModel, day: _MemberDay, marks: dict[str, int]) -> Certificate:
    member = day.member
    margin = model.margin({series: closing for series, closing, _variation in day.by_series})
    top_up = Working(_("Only an active member is called"), "CR 18.4", Tenge(ZERO))
    if member.status == Member.Status.ACTIVE:
        top_up = top_up_working(margin.initial, margin.maintenance, day.margin, day.debt)
    call = (
        margin_calls.issue(session, member, margin.initial, top_up.result.amount)
        if top_up.result.amount
        else None
    )
    workings = {
        **_money_workings(day),
        **_guarantee_workings(day.contributions),
        "initial_margin": margin.initial_working,
        "maintenance_margin": margin.maintenance_working,
        "top_up": top_up,
    }
    return Certificate(
        session=session,
        member=member,
        day=session.day,
        number=_number(session, member),
        member_name=member.name,
        top_up_due_at=(call.told_due_at or call.due_at) if call else None,
        workings={name: texts.store(working) for name, working in workings.items()},
        entries=[{name: texts.store(part) for name, part in vars(entry).items()} for entry in day.entries],
        **marks,
        **{name: working.result.amount for name, working in workings.items()},
    )


def _number(session: Session, member: Member) -> str:
    revision = "" if session.revision == 1 else f".{session.revision}"
    return f"{session.day:%Y%m%d}{revision}-{member.code}"


def _sum_of(formula: Words, clause: str, parts: Sequence[tuple[Words, Decimal]]) -> Working:
    total = sum((amount for _label, amount in parts), ZERO)
    return Working(formula, clause, Tenge(total), [(label, Tenge(amount)) for label, amount in parts])


def _money_workings(day: _MemberDay) -> dict[str, Working]:
    by_series = [(verbatim(series), amount) for series, _closing, amount in day.by_series]
    variation = _sum_of(_("The sum over all series and accounts"), "CR 13.5, 18.1(5)", by_series)
    unmoved = day.cash - variation.result.amount
    unpaid, withheld = max(unmoved, ZERO), max(-unmoved, ZERO)
    repayments = day.margin - day.opening_margin - day.cash
    adjustments = [
        (_("Not paid, and now your debt"), unpaid),
        (_("Withheld, and now your claim"), -withheld),
        (_("Repayments received, less those made"), repayments),
    ]
    balance_parts = [
        (_("Margin before the session"), day.opening_margin),
        (_("Variation margin"), variation.result.amount),
        *(part for part in adjustments if part[1]),
    ]

    def carried(total: Decimal, label: Words, new: Decimal) -> list[tuple[Words, Decimal]]:
        return [(label, new), (_("Brought forward, less this session's repayments"), total - new)]

    return {
        "opening_margin": Working(
            _("The margin account's balance when the session began, as in the statement"),
            "CR 12.1",
            Tenge(day.opening_margin),
        ),
        "variation_margin": variation,
        "margin": _sum_of(
            _("Margin before the session + the money that the session moved"), "CR 13.4", balance_parts
        ),
        "debt": _sum_of(
            _("Variation margin that your margin account could not pay"),
            "FR 22, 30",
            carried(day.debt, _("Not paid in this session"), unpaid),
        ),
        "claims": _sum_of(
            _("Variation margin withheld from you because another member could not pay"),
            "FR 22, 30",
            carried(day.claims, _("Withheld in this session"), withheld),
        ),
    }


def _guarantee_workings(contributions: list[Contribution]) -> dict[str, Working]:
    held = [(verbatim(item.account.fund), item.account.balance) for item in contributions]
    short = [
        (
            Text(
                _("%(type)s: %(required)s required, %(held)s held"),
                type=item.account.fund,
                required=Tenge(item.required),
                held=Tenge(item.account.balance),
            ),
            item.short,
        )
        for item in contributions
    ]
    return {
        "guarantee_balance": _sum_of(_("The sum of your guarantee accounts"), "CR 15.4", held),
        "guarantee_obligation": _sum_of(
            _("Required contribution − contribution held, for each contract type"), "CR 18.1(4)", short
        ),
    }
