"""The bank's statement of the visitor's morning. It leaves two payments in suspense and a bank charge."""

import csv
import io
from decimal import Decimal
from typing import Any

from django.db.models import Sum

from clearing.money import payments
from clearing.statements import books, layouts
from clearing.statements.loaders import KIND
from clearing.statements.readers.headers import Layout
from clearing.transfers import payment_files
from clearing.transfers.models import Payout
from core import clock
from core.files.source import Source
from core.loads.services import load_now
from kase_portal.demo import cast
from kase_portal.demo.script import Demo, scene
from members.models import Member


def paid_by(member: Member, hour: str, amount: Decimal | int, purpose: str) -> list[Any]:
    return [hour, amount, member.name, member.bin, purpose]


def booked_today() -> list[list[Any]]:
    """The payments that staff recorded by hand, and the morning's payouts, as the bank saw them."""
    rows = []
    for entry in books.entries().filter(value_at__gte=clock.at(clock.today())):
        hour = f"{entry.value_at.astimezone(clock.ALMATY):%H:%M}"
        if payment := books.payment_of(entry):
            rows.append(paid_by(payment.member, hour, entry.at_bank, payment.purpose.capitalize()))
        elif payout := Payout.objects.filter(entry=entry).first():
            rows.append(paid_by(payout.order.member, hour, entry.at_bank, payment_files.purpose_of(payout)))
    return rows


@scene(-1, "13:10")
def the_mornings_statement(demo: Demo) -> None:
    rows = [
        *booked_today(),
        paid_by(cast.member("GAMA"), "11:42", 3_000_000, "Маржалық шотты толықтыру"),
        paid_by(cast.member("DLTA"), "12:05", 1_250_000, "Пополнение счета по договору"),
        ["12:31", 480_000, "Omega Grain LLP", cast.invented_bin(800), "Оплата за зерно"],
        ["12:50", -1_500, "", "", "Комиссия за ведение счета"],
    ]
    earlier = books.entries().filter(value_at__lt=clock.at(clock.today()))
    opening = earlier.aggregate(sum=Sum("at_bank", default=0))["sum"]
    text = io.StringIO()
    csv.writer(text).writerows(
        [
            ["Opening balance", opening],
            ["date", "time", "amount", "party", "bin", "purpose"],
            *([clock.today(), *row] for row in rows),
            ["Closing balance", opening + sum(row[1] for row in rows)],
        ]
    )
    with cast.playing("clearing") as user:
        load = load_now(KIND, Source(text.getvalue().encode(), f"statement-{clock.today()}.csv"), user)
    if load.state != load.State.LOADED:
        raise RuntimeError(f"The demo's statement was not loaded: {load.reason}")


@scene(-1, "13:20")
def a_payment_awaits_confirmation(demo: Demo) -> None:
    with cast.playing("clearing2"):
        payments.receive_by_hand("DEMO-40417", cast.member("ALFA"), amount=Decimal(750_000), purpose="margin")


@scene(-1, "13:25")
def a_second_banks_columns_are_matched(demo: Demo) -> None:
    titles = ["Проведено", "Движение", "Итог", "Код клиента", "Текст"]
    roles = ["date", "direction", "amount", "bin", "purpose"]
    with cast.playing("clearing"):
        layouts.save("Demo Settlement Bank", Layout(titles, roles, credit_words=["П"], debit_words=["Р"]))
