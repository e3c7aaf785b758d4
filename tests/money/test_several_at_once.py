from decimal import Decimal

from clearing.transfers.models import TransferOrder
from tests.pages.conftest import signed_in, words
from tests.support.paperwork import Firm, trade


def sign(client, *drafts):
    entries = {"drafts": [draft.number for draft in drafts]}
    answer = client.post("/sign/", entries)
    if "reviewed" not in answer.context:
        return answer
    assert not TransferOrder.objects.filter(state="accepted", pk__in=[draft.pk for draft in drafts])
    return client.post("/sign/", {**entries, "_reviewed": answer.context["reviewed"]})


def states():
    return list(TransferOrder.objects.order_by("pk").values_list("state", flat=True))


def test_a_signatory_signs_the_ticked_drafts_with_each_amount_in_view(alfa):
    drafts, client = [alfa.draft(amount) for amount in ("1000", "2000.50", "4000")], signed_in(alfa.first)
    assert "Sign several" in words(client.get("/"))
    assert "Sign Transfer" not in words(signed_in(alfa.operator).get("/"))
    page = words(client.get("/sign/"))
    assert all(shown in page for shown in ("1,000.00 ₸", "2,000.50 ₸", "4,000.00 ₸", alfa.account.iban))
    assert "3,000.50 ₸" in words(client.post("/sign/", {"drafts": [draft.number for draft in drafts[:2]]}))

    assert sign(client, *drafts[:2]).status_code == 302

    assert states() == ["accepted", "accepted", "draft"]
    assert "no longer waits" in words(sign(client, *drafts[1:]))


def test_one_refusal_leaves_all_unsigned(alfa):
    first, second = alfa.draft("2000000"), alfa.draft("1500000")
    before_confirming = signed_in(alfa.first).post("/sign/", {"drafts": [first.number, second.number]})
    assert f"because {second.number} is refused" in words(before_confirming)
    assert signed_in(alfa.operator).get("/sign/").status_code == 403
    assert "no longer waits" in words(sign(signed_in(Firm("BETA").first), first))
    assert states() == ["draft", "draft"]


def test_withdraw_all_asks_for_what_is_free(alfa, exchange_clock):
    Firm("BETA")
    exchange_clock.run_to("2025-04-08 11:00")
    trade("ALFA", "BETA", 10)
    exchange_clock.run_to("2025-04-08 16:00")
    alfa.transfer("0.01")
    client = signed_in(alfa.operator)
    assert "Withdraw all" in words(client.get("/transfers/"))
    assert client.get("/transfers/new/?amount=all").context["form"].initial == {
        "amount": Decimal("2799999.99")
    }
    alfa.transfer("2799999.99")
    assert "Withdraw all" not in words(client.get("/transfers/"))
