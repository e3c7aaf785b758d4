"""A scenario's days and figures, as an old system would export them from a Russian spreadsheet."""

from datetime import date
from decimal import Decimal

import yaml

from clearing.rule_settings import HOLD_SESSION
from core import calendar
from kase_portal.golive.parallel import report
from tests.golive.folders import sample
from tests.golive.test_parallel_run import play
from tests.support.books import assert_verifies
from tests.support.processes import CHECKOUT


def save(file, header, rows):
    lines = [header.split(), *rows]
    text = "".join(";".join(map(in_russian, line)) + "\r\n" for line in lines)
    file.parent.mkdir(exist_ok=True)
    file.with_suffix(".csv").write_bytes(text.encode("cp1251"))


def in_russian(cell):
    cell = str(cell)
    if cell[:2] == "20" and cell[4:5] == "-":
        return f"{cell[8:10]}.{cell[5:7]}.{cell[:4]}{cell[10:]}"
    if cell.lstrip("-")[:1].isdigit() and "." in cell:
        return f"{Decimal(cell):,f}".replace(",", "\xa0").replace(".", ",")
    return cell


def export_opening(story, folder):
    types, members = story["contract_types"], story["members"]
    payers = [code for code, member in members.items() if not member.get("national_bank")]
    held = [(code, name, kind["guarantee"]) for code in payers for name, kind in types.items()]
    firms = [
        (code, "Фирма", "bank" if code in payers else "national_bank", member["margin"])
        for code, member in members.items()
    ]
    reserve = story.get("reserve_fund", "0")
    balance = Decimal(reserve) + sum(Decimal(row[-1]) for row in [*held, *firms])
    header, row = (line.split(",") for line in sample()["exchange"].splitlines())
    day = calendar.previous_working_day(date.fromisoformat(story["start"]))
    save(folder / "exchange", " ".join(header), [(day, *row[1:-2], reserve, balance)])
    for table, rows, names in (
        ("contract-types", types, "tick tick_value guarantee maintenance_pct"),
        ("series", story["series"], "type execution_date price price_limit price_limit_pct"),
    ):
        cells = [(code, *(row.get(name, "") for name in names.split())) for code, row in rows.items()]
        save(folder / table, f"code {names}", cells)
    save(folder / "members", "code name kind margin", firms)
    save(folder / "contributions", "member type amount", held)
    clients = [(code, client) for code, member in members.items() for client in member.get("clients", [])]
    save(folder / "clients", "member code", clients)
    save(folder / "positions", "account series quantity", [])
    save(folder / "settings", "key value", [(HOLD_SESSION.key, "yes")])


def export(story, folder):
    def steps(word):
        return [(step["at"], step[word]) for step in story["steps"] if word in step]

    export_opening(story, folder / "opening")
    names = "series buyer seller quantity price"
    trades = [
        (f"T{number}", at, *map(trade.get, names.split()))
        for number, (at, trade) in enumerate(steps("trade"))
    ]
    save(folder / "trades", f"trade_id time {names}", reversed(trades))
    prices = [
        (at[:10], each["series"], "theoretical", each["price"]) for at, each in steps("theoretical_price")
    ]
    save(folder / "prices", "date series kind price", prices)
    paid = [(at, each["member"], each["amount"], each.get("guarantee", "")) for at, each in steps("deposit")]
    save(folder / "payments", "time member amount guarantee", reversed(paid))
    figures = [
        (at[:10], subject, fact, value)
        for at, expected in steps("expect")
        if at[11:] > "15:30"
        for subject, facts in expected.items()
        for fact, value in facts.items()
    ]
    save(folder / "old-figures", "day subject fact value", figures)
    return folder


def test_days_with_two_defaults_agree(db, tmp_path):
    story = yaml.load((CHECKOUT / "scenarios/default-two-members.yaml").read_text(), yaml.BaseLoader)
    outcome = play(export(story, tmp_path))
    assert list(report.lines(outcome)) == [f"All {len(outcome.comparisons)} figures agree."]
    assert "defaulted" in [each.ours for each in outcome.comparisons]
    assert_verifies()
