"""Who gets in, under whose name, and when a firm may take its money and go."""

from datetime import date
from decimal import Decimal

from clearing import intake
from clearing.admission import applications, direct, leaving
from clearing.market import days
from clearing.models import ContractType
from clearing.money import accounts
from core import clock
from core.files.source import Source
from core.loads.services import load_now
from core.models import Decision
from core.roles import Role
from members.models import Member
from tests.admission.test_leaving import council
from tests.refusals.support import another_caller, refused
from tests.support.factories import make_decision, make_member, make_user
from tests.support.market import make_type
from tests.support.paperwork import BIN, key

OTHER_BIN = "991340010004"


def test_nobody_is_admitted_in_another_firms_place(db, exchange_clock):
    types, staff, board = [make_type()], make_user(None, Role.MEMBERSHIP), make_decision()
    make_member("ALFA", bin=BIN)
    make_member("BETA", status="applicant", kind="bank")

    def admit(**changes):
        usual = {"code": "BETA", "name": "Beta", "kind": "bank", "bin": OTHER_BIN, "contract_types": types}
        direct.admit(
            staff, board, key=key(), email="a@example.com", first_margin=Decimal(1), **usual | changes
        )

    assert refused(admit, bin=BIN) == "bin_taken"
    assert refused(admit, kind="national_bank") == "other_kind"
    assert refused(admit, contract_types=[]) == "no_types"
    assert Member.objects.get(code="BETA").bin == ""

    # With no BIN, a stranger's application would be taken for that of BETA, which has none either.
    stranger = {"name": "Gama", "kind": "bank", "email": "a@example.com", "contract_types": types}
    assert refused(applications.apply_in_public, key=key(), bin="", **stranger) == "contact_needed"

    clients = Source(b"code,person,resident\nC1,natural,yes")
    assert load_now("clients", clients).code == "member_needed"


def test_a_member_does_not_leave_while_a_trade_may_still_reach_it(alfa, exchange_clock):
    exchange_clock.set("2025-04-07 11:00")
    client, departure, decision = (
        accounts.register_client(alfa.member, "C1"),
        alfa.hand_in(leaving),
        council(),
    )
    with another_caller(days.keep_sessions_off):
        assert refused(leaving.decide, departure, decision) == "trades_loading"
        assert refused(accounts.strike_off_client, client) == "trades_loading"

    intake.place_order("O1", clock.now(), "ALFA", "F_USDKZT2506", "buy", 1, Decimal(500))
    assert refused(leaving.decide, departure, decision) == "orders_standing"
    intake.cancel_order("O1", clock.now())

    for day, code in ((date(2005, 4, 7), "old_decision"), (date(2025, 4, 8), "future_decision")):
        mistyped = Decision.objects.create(body="council", decided_on=day, minute_number="1", subject="Exit")
        assert refused(leaving.decide, departure, mistyped) == code
    assert leaving.decide(departure, decision).state == "decided"


def test_an_application_names_a_contract_type(alfa):
    officers = {"head_position": "a", "head_name": "b", "accountant_name": "c"}
    assert (
        refused(alfa.prepare, applications, contract_types=ContractType.objects.none(), **officers)
        == "no_types"
    )
