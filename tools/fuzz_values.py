"""The demo's ids and codes, for fuzz_api.py. Import it once Django is set up."""

from typing import Any

from django.apps import apps
from django.db.models import Q
from stdnum import iban

from core import calendar, clock
from kase_portal.demo.cast import invented_bin


def real_values(member: str) -> dict[str, list[Any]]:
    """By field name, or by format: values that get past a 404 or a field's own check."""

    def column(model: str, field: str, *conditions: Q) -> list[Any]:
        rows = apps.get_model(model).objects.filter(*conditions).order_by("-pk")
        return list(rows.values_list(field, flat=True)[:12])

    members, types = column("members.Member", "code"), column("clearing.ContractType", "code")
    accounts = column("clearing.TradingAccount", "code", Q(member__code=member)) + members
    series = column("clearing.Series", "code", Q(state="live"))
    payouts = apps.get_model("transfers.Payout").objects.select_related("order")[:12]
    numbers = [f"990KZT{serial:010}" for serial in range(900, 905)]
    unused_ibans = [f"KZ{iban.calc_check_digits(f'KZ00{number}')}{number}" for number in numbers]
    days = [calendar.add_working_days(clock.today(), count) for count in (-2, -1, 1, 10)] + [
        clock.today()
    ] * 3
    return {
        **dict.fromkeys(["member", "counterparty"], members),
        **dict.fromkeys(["account", "buyer", "seller"], accounts),
        **dict.fromkeys(["fund", "contract_type", "contract_types"], types),
        **dict.fromkeys(["series", "history"], series),
        "repo:account": column("repo.DepositoryAccount", "number", Q(member__code=member)),
        "security": column("repo.Security", "code"),
        "instrument": column("repo.Instrument", "code"),
        "instruction": [
            row.number for row in apps.get_model("repo.Instruction").objects.order_by("-pk")[:12]
        ],
        "decision": column("core.Decision", "pk"),
        "invoice": column("members.Invoice", "pk"),
        "token": column("admission.Application", "token", ~Q(email="")),
        "trade_id": column("clearing.Trade", "trade_id"),
        "order_id": column("clearing.Order", "order_id"),
        "payout": [payout.reference for payout in payouts],
        "iban": column("banking.BankAccount", "iban", Q(member__code=member)) + unused_ibans,
        "bik": column("banking.BankAccount", "bik"),
        "bin": [invented_bin(900), *column("members.Member", "bin", Q(code=member))],
        "kbe": ["14"],
        "rnn": [""],
        "code": ["NEWA", "NEWB", "C1"],
        "price": column("clearing.SeriesResult", "price"),
        "quantity": [1, 5, 1000],
        "page": [1],
        "coverage_pct": ["-20", "0"],
        "risk_level_pct": ["5", "10"],
        "format:decimal": ["1", "5", "12.5", "100", "1000000"],
        "format:date": days,
        "format:date-time": [clock.now().isoformat()],
        "format:boolean": [True, False],
        "format:integer": [1, 5],
        "format:email": ["someone@example.com"],
    }
