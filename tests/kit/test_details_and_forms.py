from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation

from core.roles import Role
from core.web import MoneyField, NumberField
from members.models import Invoice
from tests.kit.sample_site import make_invoice
from tests.support.factories import make_member, make_user


def test_another_members_record_is_not_found(client, alfa):
    theirs = make_invoice(make_member("BETA"), "theirs")
    assert client.get(f"/sample/{theirs.pk}/").status_code == 404
    assert client.post(f"/sample/{theirs.pk}/?do=cancel").status_code == 404


def test_an_action_runs_on_post_only_and_a_repeat_is_refused(client, alfa):
    url = f"/sample/{make_invoice(alfa, 'one').pk}/?do=cancel"
    client.get(url)
    assert Invoice.objects.get().state == "unpaid"
    assert "k-timeline" in client.post(url, follow=True).text
    assert Invoice.objects.get().state == "cancelled"
    assert "be done now" in client.post(url, follow=True).text


def test_only_marked_methods_are_actions(client, alfa):
    assert client.post(f"/sample/{make_invoice(alfa, 'one').pk}/?do=get_facts").status_code == 404


def test_a_viewer_neither_sees_nor_uses_what_changes_things(client, alfa):
    url = f"/sample/{make_invoice(alfa, 'one').pk}/"
    assert "Cancel it" in client.get(url).text
    client.force_login(make_user(alfa, Role.VIEWER))
    assert "Cancel it" not in client.get(url).text
    assert client.post(f"{url}?do=cancel").status_code == 403
    assert client.post("/sample/new/", {"amount": "1"}).status_code == 403


def test_a_form_calls_its_service_with_the_key_it_was_opened_with(client, alfa):
    key = client.get("/sample/new/").context_data["view"].key
    assert client.post("/sample/new/", {"amount": "1 234,50", "_key": key}).url == "/sample/"
    assert Invoice.objects.values_list("key", "amount").get() == (key, Decimal("1234.50"))


def test_a_refusal_is_the_forms_error_and_undoes_the_work(client, alfa):
    response = client.post("/sample/new/", {"amount": "6000"})
    assert "Too much. (CR 1.1)" in response.text and 'value="6000"' in response.text
    assert not Invoice.objects.exists()


def test_only_what_was_reviewed_is_done(client, alfa):
    reviewed = client.post("/sample/reviewed/", {"amount": "10"}).context_data["reviewed"]
    client.post("/sample/reviewed/", {"amount": "20", "_reviewed": reviewed})
    assert not Invoice.objects.exists()
    client.post("/sample/reviewed/", {"amount": "10", "_reviewed": reviewed})
    assert Invoice.objects.get().amount == 10


def test_a_date_field_is_native_in_russian_too(client, alfa):
    html = client.get("/sample/new/", headers={"accept-language": "ru"}).text
    assert 'type="date" name="day" value="2025-04-07"' in html


@pytest.mark.parametrize(
    "typed", ["1234.5", "1 234,50", "1\u00a0234,5 ₸", "1,234.50", "1.234,50", " +1234,50"]
)
def test_money_is_read_as_people_type_it(typed):
    assert MoneyField().clean(typed) == Decimal("1234.50")


@pytest.mark.parametrize(
    "typed", ["1,234", "1.234", "12 34", "1,23,4", "1e3", "NaN", "-5", "0", "0.001", "9" * 30, "١٢", "-"]
)
def test_doubtful_money_is_refused(typed):
    with pytest.raises(ValidationError):
        MoneyField().clean(typed)


def test_a_number_may_have_three_decimals_unless_it_reads_as_thousands():
    assert [NumberField().clean(typed) for typed in ("0,125", "−1.234")] == [
        Decimal("0.125"),
        Decimal("-1.234"),
    ]
    with pytest.raises(ValidationError) as refusal:
        NumberField().clean("1,234")
    assert "1234 or 1.234" in refusal.value.messages[0]


@pytest.mark.parametrize("language", ["en", "ru", "kk"])
def test_a_prefilled_amount_reads_back_the_same(language):
    with translation.override(language):
        assert MoneyField().clean(MoneyField().prepare_value(Decimal(1234))) == 1234
