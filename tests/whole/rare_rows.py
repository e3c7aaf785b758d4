"""A row for each list that the demo leaves empty. They are only looked at, so no service makes them."""

from datetime import timedelta
from decimal import Decimal

from clearing.admission.models import Application
from clearing.defaults.models import (
    EarlyEnd,
    ExchangePenalty,
    LiquidationOrder,
    ReserveContribution,
    TradingHalt,
)
from clearing.models import ContractType, Series, Submission, SuppliedPrice
from clearing.risk.models import Shock, TypeMove
from core import audit, clock
from core.models import DayOverride, Decision
from kase_portal.demo import cast
from kase_portal.drills.models import Drill
from members.models import Invoice, Notice, NoticeEmail, Suspension, User
from repo.models import Deal, Order, Sanction


def add_rare_rows():
    today, now, firm = clock.today(), clock.now(), cast.member("SGMA")
    series, decision = Series.objects.filter(state="live").last(), Decision.objects.first()
    later, sum_ = today + timedelta(days=300), Decimal(1)

    DayOverride.objects.create(day=later, is_working=True, reason="Moved")
    Drill.objects.create(file_name="drill.yaml", content=b"", requested_by="admin")
    notice, reader = Notice.objects.first(), User.objects.get(username="sgma.admin")
    NoticeEmail.objects.create(notice=notice, user=reader, failures=1, last_error="Mailbox full")
    Suspension.objects.create(member=firm, ground="unpaid", decision=decision, starts_on=today)
    Sanction.objects.create(
        member=firm,
        deal=Deal.objects.first(),
        kind="fine",
        decision=decision,
        invoice=Invoice.objects.first(),
    )
    SuppliedPrice.objects.create(day=today, series=series, kind="theoretical", price=series.starting_price)
    ReserveContribution.objects.create(amount=sum_, day=later, decision=decision)
    ExchangePenalty.objects.create(
        key="rare", member=firm, series=series, breach_on=today, claimed=sum_, amount=sum_, working={}
    )
    TradingHalt.objects.create(
        series=series, starts_at=now + timedelta(days=300), reason="Works", decision=decision
    )
    EarlyEnd.objects.create(series=series, day=later, planned_date=series.execution_date, decision=decision)
    for kind in ContractType.objects.all():
        TypeMove.objects.create(shock=Shock.objects.latest("pk"), contract_type=kind, percent=5)
    Submission.objects.create(day=today, kind="trades", source="staff", sender="clearing")
    application = Application.objects.create(member=cast.member("ALFA"), key="rare", name="Alfa", kind="bank")
    application.contract_types.set(ContractType.objects.all())
    audit.record("prepare", application, "Prepared")
    LiquidationOrder.objects.update(state="offered")
    Order.objects.filter(remaining__gt=0).update(state="resting", day=today)
