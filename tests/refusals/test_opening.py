"""An opening state comes in only if it is whole, adds up, and counts nothing twice."""

from datetime import date
from decimal import Decimal

import pytest

from clearing import intake
from clearing.corrections import reopening
from clearing.money import payments
from core import stage
from core.files import bundles
from core.files.source import Source
from kase_portal.golive import first_steps
from kase_portal.golive.opening import checks
from members.models import Entry, Member
from tests.corrections.conftest import clerk, prepare
from tests.golive.folders import MORE, load, sample, write
from tests.refusals.support import code_of, refused
from tests.support.clock import almaty
from tests.support.factories import make_user
from tests.support.market import make_series, make_trader, make_type

DAY = date(2025, 4, 10)
MEMBERS = "code,name,kind,bin,margin,claims\nM1,Example Firm M1,bank,991340010004,1,5"
UNLISTED = "code,type,execution_date,price,price_limit,listed_on\nF,USDKZT,2025-06-16,500,10,2025-05-05"
DEAL = "{id},direct,D1,{buyer},BOND,1000,2025-04-01,{closes},1000,{price},-10,5,,,{held}"


@pytest.fixture
def refusals(db, exchange_clock, tmp_path_factory):
    """Loads the sample with changes, and gives the codes of its faults."""
    exchange_clock.set("2025-04-10 19:00")

    def codes(**changes):
        entries = Entry.objects.count()
        done = load(sample(**changes), tmp_path_factory.mktemp("opening"))
        assert (done.state, Entry.objects.count()) == ("refused", entries)
        return [fault["code"] for fault in done.faults] or [done.code]

    return codes


def deal(id, buyer="D2", closes="2025-04-11", price="1004", held=""):
    return DEAL.format(id=id, buyer=buyer, closes=closes, price=price, held=held)


@pytest.mark.parametrize(
    ("code", "changes"),
    [
        ("money_differs", {"members": ("3809152.54", "3809152.55")}),
        ("not_flat", {"positions": ("M1,F_U1,-158", "M1,F_U1,-157")}),
        ("member_in_default", {"members": ("3809152.54", "-1")}),
        ("member_in_default", {"members": MEMBERS}),
        ("unknown_code", {"positions": ("M1/C1,F_U2", "M1/C9,F_U2")}),
        ("repeated_row", {"positions": ("M1,F_U2,69", "M1,F_U1,69")}),
        ("repeated_row", {"spreads": ("F_U1,F_U2,4089", "F_U1,F_U2,4089\nF_U2,F_U1,1")}),
        (
            "no_contribution",
            {
                "members": ("M1,bank", "M1,national_bank"),
                "contributions": ("M1,INKASE,1000000.00", "M1,INKASE,0"),
            },
        ),
        (
            "no_series",
            {
                "series": UNLISTED,
                "positions": "account,series,quantity",
                "spreads": None,
            },
        ),
        ("bad_choice", {"members": ("M1,bank", "M1,central")}),
        ("missing_table", {"positions": None}),
        ("unknown_table", {"repo": MORE["repos"]}),
        ("repeated_table", {"Positions": "account,series,quantity"}),
        ("empty_table", {"members": "code,name,kind,bin,margin"}),
    ],
)
def test_a_state_that_does_not_hold_together(code, changes, tmp_path):
    packed = bundles.pack_folder(write(sample(**changes), tmp_path))
    assert code_of(checks.read, Source(packed)) == code


def test_a_state_gives_nobody_anothers_money(refusals):
    assert refusals(members=("991340020001", "991340010004")) == ["bin_taken"]
    assert refusals(settings="key,value\nbank.iban,KZ64990KZT0000000002\nno.such,1") == [
        "exchange_detail",
        "unknown_setting",
    ]
    assert refusals(members=("991340010004", ""), bank_details=MORE["bank-details"]) == ["bin_needed"]


def test_a_repo_comes_in_only_as_it_stood(refusals):
    assert refusals(**MORE | {"compensation": "repo,day,amount\n8,2025-04-09,1\n7,2025-03-31,-100000"}) == [
        "not_direct",
        "bad_day",
    ]
    deals = {
        deal(1, buyer="D1"): "own_deal",
        deal(2, closes="2025-04-10"): "not_open",
        deal(3, price=""): "empty_cell",
        deal(4, held="-5"): "amount_differs",
        deal(5) + ",1004000.01": "amount_differs",
    }
    header = MORE["repos"].partition("\n")[0] + ",closing_amount"
    repos = {"repos": "\n".join([header, *deals]), "compensation": None}
    assert refusals(**MORE | repos) == list(deals.values())


def test_a_state_is_not_laid_over_books_that_are_in_use(refusals):
    series = make_series(contract_type=make_type(maintenance_pct="70"))
    assert refusals() == ["differs_from_portal"]
    intake.supply_price(DAY, series.code, "theoretical", Decimal(500))
    assert refusals() == ["day_has_trades"]
    make_trader()
    assert refusals() == ["books_not_empty"]


def test_the_opening_day_is_not_counted_again(db, exchange_clock, tmp_path):
    exchange_clock.set("2025-04-10 19:00")
    assert load(sample(), tmp_path).state == "loaded"
    member, noon = Member.objects.get(code="M1"), almaty("2025-04-10 12:00")
    assert (
        refused(payments.receive, "k", member, Decimal(1), "margin", received_at=noon) == "in_opening_balance"
    )
    clerk()
    assert refused(prepare, reopening.REOPENING, reopening.terms_for(DAY)) == "opening_day"


def test_the_first_session_takes_no_mistyped_trade(db, exchange_clock):
    stage.begin_set_up()
    administrator, series = make_user(is_superuser=True), make_series()
    exchange_clock.set("2025-04-10 19:00")

    def clear(*trade):
        return refused(first_steps.clear_first_day, administrator, DAY, series, *trade)

    assert clear() == "no_members"
    sides = make_trader("ALFA"), make_trader("BETA")
    assert clear(*sides, 1, Decimal("510.01")) == "outside_limits"
    assert clear(*sides, 1) == "half_a_trade"
