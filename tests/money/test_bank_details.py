from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from core.roles import Role
from members.approvals import services as approvals
from members.banking import accounts, four_eyes, standing_orders
from members.banking.models import BankAccount
from members.banking.rules import details as rules
from members.models import Member
from tests.support.factories import api_client, make_user
from tests.support.paperwork import BIN, Firm, details, fresh, key, refusal_of

TUESDAY = date(2025, 4, 8)


@pytest.mark.parametrize(
    ("check", "good", "bad"),
    [
        (
            rules.is_valid_iban,
            "kz91 990k ZT00 0000 0001",
            ["KZ91990KZT0000000002", "DE89370400440532013000", ""],
        ),
        (rules.is_valid_bik, "TEST KZ KA", ["DEUTDEFF", "TESTKZK", "190201125"]),
        (rules.is_valid_bik, "НSВККZКХ", []),
        (rules.is_valid_kbe, "15", ["5", "35", "10", "١٥"]),
    ],
)
def test_identifiers(check, good, bad):
    assert check(rules.compact(good))
    assert not any(check(rules.compact(each)) for each in bad)


@pytest.mark.parametrize("field", ["iban", "bik", "bin", "kbe", "rnn"])
def test_a_wrong_identifier_is_named(alfa, field):
    response = api_client(alfa.operator).post(
        "/api/v1/bank-accounts/", {"key": "a", **details(**{field: "99"})}
    )

    assert list(response.json()["fields"]) == [field]
    assert refusal_of(alfa.prepare, accounts, **details(**{field: "99"}))[0] == "invalid"


def test_the_account_must_be_the_members_own(alfa):
    Member.objects.update(bin="991340780004")

    assert refusal_of(alfa.prepare, accounts, **details(bin=BIN)) == ("foreign_account", "CR 5.7")


def test_details_need_both_signatories(alfa):
    account = accounts.sign(alfa.prepare(accounts, **details()), alfa.second)

    assert account.state == "draft"
    for user in (alfa.second, make_user(alfa.member, Role.SECOND_SIGNATORY)):
        assert refusal_of(accounts.sign, account, user)[0] == "other_signatory"
    assert accounts.sign(account, alfa.first).state == "submitted"


def test_a_change_needs_two_members_of_staff_and_replaces_a_banks_account(alfa, client):
    new = alfa.hand_in(accounts, **details())
    checker = make_user(None, Role.MEMBERSHIP)
    client.force_login(checker)
    client.post(reverse("admin:banking_bankaccount_propose", args=[new.pk]), {"how_checked": "By phone"})
    approval = four_eyes.pending_for(new)

    assert refusal_of(approvals.approve, approval, checker)[0] == "four_eyes"
    assert list(standing_orders.accounts_in_use(alfa.member)) == [alfa.account]
    assert alfa.account.iban in client.get(approval.get_absolute_url()).text
    approvals.approve(approval, make_user(None, Role.MEMBERSHIP))
    assert list(standing_orders.accounts_in_use(alfa.member)) == [new]


def test_an_iban_serves_one_member_and_only_staff_learn_whom(alfa):
    copy = Firm("BETA").hand_in(accounts, **details(iban=alfa.account.iban))

    assert refusal_of(four_eyes.propose, copy, make_user(), "By phone")[0] == "iban_taken"


def test_only_a_signatory_closes_an_account(alfa):
    url = f"/api/v1/bank-accounts/{alfa.account.pk}/close/"

    assert api_client(alfa.operator).post(url, {"reason": "Closed"}).status_code == 403
    assert api_client(alfa.first).post(url, {"reason": "Closed"}).json()["state"] == "closed"


def divided(firm, amount, day=TUESDAY):
    return dict(standing_orders.divide(firm.member, Decimal(amount), day))


def test_a_standing_order_divides_to_the_tiyn_from_its_date(broker):
    own, clients = broker.accounts
    assert refusal_of(divided, broker, "100") == ("no_standing_order", "CR 5.11")

    broker.hand_in(standing_orders, valid_from=TUESDAY, shares=[(own, Decimal(200)), (clients, Decimal(100))])
    broker.hand_in(standing_orders, valid_from=date(2025, 4, 10), shares=[(clients, None)])

    assert divided(broker, "100") == {own: Decimal("66.67"), clients: Decimal("33.33")}
    assert divided(broker, "0.01") == {own: Decimal("0.01")}
    assert divided(broker, "100", date(2025, 4, 10)) == {clients: 100}


def test_a_standing_order_that_names_a_closed_account_pays_nothing(broker):
    own, clients = broker.accounts
    broker.add_account()
    broker.hand_in(standing_orders, valid_from=TUESDAY, shares=[(own, None)])
    accounts.close(own, broker.first, "Closed")

    assert refusal_of(divided, broker, "100")[0] == "stale_standing_order"


def test_what_a_standing_order_may_not_be(alfa, broker, exchange_clock):
    own, clients = broker.accounts

    def code(firm, shares, day=TUESDAY):
        return refusal_of(firm.hand_in, standing_orders, valid_from=day, shares=shares)[0]

    assert code(alfa, [(alfa.account, None)]) == "one_account"
    assert code(broker, [(alfa.account, None)]) == code(broker, []) == "bad_accounts"
    assert code(broker, [(own, Decimal(1)), (own, Decimal(1))]) == "bad_accounts"
    assert code(broker, [(own, Decimal(1)), (clients, None)]) == "amount_needed"
    assert (
        code(broker, [(own, None)], date(2025, 4, 6)) == code(broker, [(own, None)], date.max) == "bad_start"
    )
    exchange_clock.set("2025-04-07 18:00:01")
    assert code(broker, [(own, None)]) == "window_closed"


def test_standing_orders_by_page_and_api(broker, client):
    own, clients = broker.accounts
    client.force_login(broker.operator)
    entries = {"valid_from": TUESDAY, f"amount_{own.pk}": "1 000,50", f"amount_{clients.pk}": "500"}
    assert "1,000.50" in client.post(reverse("banking:new_standing_order"), entries, follow=True).text

    body = {"key": key(), "valid_from": TUESDAY, "shares": [{"iban": own.iban.lower()}]}
    made = api_client(broker.operator).post("/api/v1/standing-orders/", body).json()
    signed = api_client(broker.first).post(f"/api/v1/standing-orders/{made['id']}/sign/").json()
    assert (signed["state"], signed["shares"]) == ("accepted", [{"iban": own.iban, "amount": None}])
    assert client.get(reverse("banking:accounts")).status_code == 200


def test_details_are_typed_as_printed(alfa, client):
    client.force_login(alfa.operator)
    client.post(reverse("banking:new_account"), details(iban="KZ91 990K ZT00 0000 0001", bik="test kz ka"))

    made = fresh(BankAccount.objects.first())
    assert (made.iban, made.bik, made.state) == ("KZ91990KZT0000000001", "TESTKZKA", "draft")
