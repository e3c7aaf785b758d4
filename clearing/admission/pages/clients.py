from typing import Any

from django.contrib import messages
from django.db.models import Count
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.urls import reverse, reverse_lazy
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from clearing.admission import client_files, clients
from clearing.admission.forms import ClientFileForm, ClientForm
from clearing.admission.models import ClientLine, ClientRequest
from core.files.export import table_response
from core.files.faults import FaultyRows, shown
from core.files.source import Options, Source
from core.refusals import Refusal
from core.web import Block, Button, ChoiceFilter, Column, DetailPage, FactRow, ListPage, MemberPage, Table
from members.models import Client
from members.paperwork.pages import NUMBER, PREPARED, STATE, PreparePage
from members.paperwork.signing import PREPARERS

PARTICULARS = [
    Column(_("Name"), "name"),
    Column(_("Money code"), "money_code"),
    Column(_("Legal status"), "person"),
    Column(_("Legal form"), "legal_form"),
    Column(_("Activity"), "activity"),
    Column(_("Resident"), "is_resident"),
]


def _facts(client: Client) -> list[FactRow]:
    return [
        (_("Trading code"), client.trading_code),
        *((column.label, column.cell(client)) for column in PARTICULARS),
    ]


class Clients(MemberPage, ListPage):
    model = Client
    title = _("Clients")
    columns = [
        Column(
            _("Trading code"),
            "trading_code",
            link=lambda client: reverse("admission:client", args=[client.pk]),
        ),
        *PARTICULARS,
        STATE,
    ]
    search = ["code", "name"]
    filters = [ChoiceFilter("state", _("State"), Client.State.choices)]
    related = ["member"]
    empty = _("You have registered no clients.")
    buttons = [
        Button(
            _("Register a client"), reverse_lazy("admission:new_client"), "add", primary=True, roles=PREPARERS
        ),
        Button(_("From a file"), reverse_lazy("admission:client_file"), "upload", roles=PREPARERS),
        Button(_("Requests"), reverse_lazy("admission:client_requests")),
    ]


class ClientPage(MemberPage, DetailPage):
    model = Client

    def get_facts(self) -> list[FactRow]:
        return _facts(self.object)

    def get_buttons(self) -> list[Button]:
        strike = Button(
            _("Strike off"), reverse("admission:strike_off", args=[self.object.pk]), roles=PREPARERS
        )
        return [strike] if self.object.state == Client.State.REGISTERED else []


class Requests(MemberPage, ListPage):
    model = ClientRequest
    title = _("Client requests")
    columns = [NUMBER, PREPARED, Column(_("Clients"), "client_count", "number"), STATE]
    filters = [ChoiceFilter("state", _("State"), ClientRequest.State.choices)]
    empty = _("You have made no requests here.")

    def get_queryset(self) -> Any:
        return super().get_queryset().annotate(client_count=Count("entries")).order_by("-pk")


class NewClient(PreparePage):
    title = _("Register a client")
    intro = _("The client gets its trading and money codes as soon as the request is signed.")
    form_class = ClientForm
    cancel_url = reverse_lazy("admission:clients")

    def perform(self, form: ClientForm) -> ClientRequest:
        return clients.prepare(self.member, self.user, key=self.key, entries=[form.entry()])


class StrikeOff(PreparePage):
    model = Client
    title = _("Strike off")
    intro = _("A client is struck off only when it has no open position (CR 3.9).")
    cancel_url = reverse_lazy("admission:clients")

    def get_facts(self) -> list[FactRow]:
        return _facts(self.object)

    def perform(self, form: BaseForm) -> ClientRequest:
        entry = {"action": ClientLine.Action.CANCEL, "code": self.object.code}
        return clients.prepare(self.member, self.user, key=self.key, entries=[entry])


class FromFile(PreparePage):
    title = _("Clients from a file")
    intro = _("Registrations and cancellations become one request. If any row is wrong, nothing is kept.")
    form_class = ClientFileForm
    cancel_url = reverse_lazy("admission:clients")
    facts_title = _("Columns")
    buttons = [Button(_("Example file"), reverse_lazy("admission:client_example"), "download")]
    faults: list[dict[str, Any]] = []

    def get_facts(self) -> list[FactRow]:
        columns = [
            ("action", ", ".join(ClientLine.Action.values)),
            ("code", _("Leave it empty to be given the next free one.")),
            ("name", _("For your own reference.")),
            ("person", ", ".join(Client.Person.values)),
            ("legal_form", ", ".join(Client.LegalForm.values)),
            ("activity", ", ".join(Client.Activity.values)),
            ("resident", "yes, no"),
        ]
        return [(format_html("<code>{}</code>", name), hint) for name, hint in columns]

    def get_blocks(self) -> list[Block]:
        columns = [
            Column(_("Row"), "row"),
            Column(_("Column"), "column"),
            Column(_("What is wrong"), "detail"),
            Column(_("Clause"), "clause"),
        ]
        return [Table(columns, self.faults, title=_("Faults"))] if self.faults else []

    def perform(self, form: ClientFileForm) -> ClientRequest:
        sent = form.cleaned_data
        client_files.check_size(sent["file"].size)
        source = Source(
            sent["file"].read(), sent["file"].name, Options(encoding=sent["encoding"], sheet=sent["sheet"])
        )
        try:
            request = client_files.prepare(self.member, self.user, client_files.read(source))
        except FaultyRows as faulty:
            self.faults = shown(faulty.stored())
            raise Refusal(faulty.code, faulty.text.message, "", **faulty.text.values) from faulty
        if not request.is_draft:
            self.success_message = _("These rows were handed in before. Nothing new was made.")
        elif request.repeated_lines():
            messages.warning(
                self.request, _("Some rows repeat others. Look at them before the request is signed.")
            )
        return request


class Example(MemberPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return table_response(
            "clients", [column.name for column in client_files.COLUMNS], client_files.EXAMPLE, "xlsx"
        )
