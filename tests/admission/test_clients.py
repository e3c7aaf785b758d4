import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from clearing.admission import clients
from clearing.admission.models import ClientRequest
from clearing.session.run import run_session
from core import clock
from core.files.source import Source
from core.loads.services import load_now
from members.models import Client
from members.paperwork import signing
from tests.support.factories import api_client
from tests.support.paperwork import Firm, refusal_of, trade

PERSON = {"person": "natural", "is_resident": True}
ENGLISH = """action,code,name,person,legal_form,activity,resident
register,K7,Дала Астық,legal,partnership,production,yes
register,,,natural,,,no
cancel,ALFA/C1,,,,,
"""
RUSSIAN = """Клиенты на регистрацию

Действие;Код клиента;Наименование;Статус клиента;ОПФ;Вид деятельности;Признак резидентства
;к7;Дала Астық;Юридическое лицо;ТОО;Производственная деятельность;Резидент
;;;;;;
;;;физ. лицо;;;Нерезидент
Аннулировать;С1;;;;;
"""


def upload(client, user, content):
    client.force_login(user)
    return client.post(reverse("admission:client_file"), {"file": SimpleUploadedFile("clients.csv", content)})


def test_a_client_gets_its_codes_on_signing_and_can_trade(alfa, client):
    client.force_login(alfa.operator)
    client.post(reverse("admission:new_client"), {"person": "natural", "is_resident": "no"})
    assert Client.objects.count() == 1

    clients.sign(ClientRequest.objects.get(), alfa.first)
    new = client.get("/api/v1/clients/").json()["results"][1]
    assert (new["trading_code"], new["money_code"], new["is_resident"]) == ("ALFA/C2", "ALFA/C2/KZT", False)
    assert "ALFA/C2/KZT" in client.get(reverse("admission:clients")).text
    trade("ALFA/C2", "ALFA", 1)


def test_a_position_opened_before_signing_keeps_the_client(alfa, client):
    client.force_login(alfa.operator)
    client.post(reverse("admission:strike_off", args=[Client.objects.get().pk]))
    request = ClientRequest.objects.get()
    trade("ALFA/C1", "ALFA", 1)

    assert refusal_of(clients.sign, request, alfa.first) == ("client_has_positions", "CR 3.9")
    trade("ALFA", "ALFA/C1", 1)
    assert refusal_of(clients.sign, request, alfa.first) == ("client_is_dealing", "CR 3.9")
    run_session(clock.today())
    clients.sign(request, alfa.first)
    assert Client.objects.get().state == "struck_off"


@pytest.mark.parametrize(
    ("entry", "code"),
    [
        ({"person": "legal", "is_resident": True}, "particulars_needed"),
        ({"person": "natural"}, "particulars_needed"),
        ({**PERSON, "activity": "banking"}, "not_a_company"),
        ({**PERSON, "code": "C1"}, "code_taken"),
        ({**PERSON, "code": "BETA/C1"}, "bad_code"),
        ({**PERSON, "code": "X" * 21}, "bad_code"),
        ({"action": "cancel", "code": "C9"}, "unknown_client"),
        ({"action": "cancel"}, "unknown_client"),
    ],
)
def test_refusals(alfa, entry, code):
    response = api_client(alfa.operator).post("/api/v1/client-requests/", {"key": "k", "entries": [entry]})

    assert (response.status_code, response.json()["code"]) == (422, code)


@pytest.mark.parametrize("content", [ENGLISH.encode(), RUSSIAN.encode("utf-16")], ids=["plain", "as saved"])
def test_from_a_file(alfa, client, content):
    for _twice in range(2):
        upload(client, alfa.operator, content)
    clients.sign(ClientRequest.objects.get(), alfa.first)

    assert list(Client.objects.values_list("code", "name", "legal_form", "is_resident", "state")) == [
        ("C1", "", "", True, "struck_off"),
        ("C2", "", "", False, "registered"),
        ("K7", "Дала Астық", "partnership", True, "registered"),
    ]


def test_a_faulty_file_names_its_rows_and_keeps_nothing(alfa, client):
    page = upload(
        client, alfa.operator, b"code,person,resident\nA,natural,yes\nC1,natural,yes\nA,natural,no\n"
    )

    assert [(fault["row"], fault["code"]) for fault in page.context["view"].faults] == [
        (3, "code_taken"),
        (4, "client_twice"),
    ]
    assert (
        "at most 1,000 clients"
        in upload(client, alfa.operator, b"person,resident\n" + b"natural,yes\n" * 1001).text
    )
    assert "columns: action, code" in upload(client, alfa.operator, b"a,b\n1,2\n").text
    assert not ClientRequest.objects.exists()


def test_a_load_makes_a_draft_again_once_the_first_is_taken_back(alfa):
    source = Source(ENGLISH.encode(), "clients.csv")
    assert load_now("clients", source, alfa.operator).stored == 3
    signing.cancel(ClientRequest.objects.get(), alfa.operator)
    load_now("clients", source, alfa.operator)

    assert [request.state for request in ClientRequest.objects.all()] == ["draft", "cancelled"]


def test_no_other_member_sees_a_client(alfa, client):
    request = alfa.prepare(clients, entries=[PERSON])
    client.force_login(Firm("BETA").first)

    pk = Client.objects.get().pk
    for url in (
        request.url(),
        reverse("admission:client", args=[pk]),
        reverse("admission:strike_off", args=[pk]),
    ):
        assert client.get(url).status_code == 404
    assert client.get("/api/v1/clients/").json()["count"] == 0
