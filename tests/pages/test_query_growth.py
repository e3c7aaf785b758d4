"""A list asks the database as often for many rows as for a few."""

from decimal import Decimal

from clearing.money import accounts
from core import clock
from members import invoices
from members.models import Invoice
from tests.pages.conftest import trade
from tests.support.market import deposit
from tests.support.queries import statements

MEMBERS = ("/trades/", "/positions/", "/statement/", "/invoices/", "/notices/", "/clients/")
STAFFS = ("clearing/trade", "clearing/payment", "members/invoice", "members/entry", "members/client")


def add_a_row_to_each(member, number):
    accounts.register_client(member, f"K{number}")
    trade(f"G{number}", f"ALFA/K{number}", "BETA", 1, "501")
    deposit(member, "100")
    line = invoices.Line("Fees", Decimal(1))
    invoices.issue(f"fees{number}", member, Invoice.Kind.FUTURES_FEES, "Fees", [line], clock.now())


def test_lists_cost_no_more_with_more_rows(traded):
    pages = [(traded.member, path) for path in MEMBERS] + [
        (traded.staff, f"/admin/{rows}/") for rows in STAFFS
    ]

    def counts():
        found = {}
        for client, path in pages:
            with statements() as made:
                status = client.get(path).status_code
            found[path] = (status, len(made))
        return found

    add_a_row_to_each(traded.alfa, 0)
    few = counts()
    for number in range(1, 5):
        add_a_row_to_each(traded.alfa, number)

    assert {path: status for path, (status, _count) in few.items() if status != 200} == {}
    assert {path: (few[path], now) for path, now in counts().items() if now > few[path]} == {}
