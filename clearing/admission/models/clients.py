from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import transition

from core.db import state_field
from core.rules.text import Input, Text, Words
from members.models import Client
from members.paperwork.models import DRAFT_LABEL, Lines, Paper, appendix

_MOST_REPEATS_SHOWN = 20


class ClientRequest(Paper):
    """Registers clients, or cancels their registration: one, or a file of them (CR 3.5-3.9, appendix 3)."""

    PREFIX = "CL"
    FORM = appendix(3)
    PAGE = "admission:client_request"
    PARTS = ("entries",)
    CLAUSE = "CR 3.5"

    class State(models.TextChoices):
        DRAFT = "draft", DRAFT_LABEL
        DONE = "done", _("Carried out")
        CANCELLED = "cancelled", _("Cancelled")

    state = state_field(_("state"), State, State.DRAFT)

    class Meta(Paper.Meta):
        verbose_name = _("client request")
        verbose_name_plural = _("client requests")

    def wording(self) -> Words:
        return _("Please make these changes to the register of the clients whom we serve.")

    def small_print(self) -> list[Words]:
        return [_("We answer in full for our clients' initial and variation margin (CR 3.8).")]

    def particulars(self) -> list[Input]:
        actions = [line.action for line in self.entries.all()]
        repeats = self.repeated_lines()
        warning = Text(
            _("%(rows)s. Each will be registered as a client of its own."), rows=", ".join(repeats)
        )
        return [
            *([(_("Rows that repeat an earlier one"), warning)] if repeats else []),
            (_("Clients to register"), actions.count(ClientLine.Action.REGISTER)),
            (_("Clients to strike off"), actions.count(ClientLine.Action.CANCEL)),
        ]

    def repeated_lines(self) -> list[str]:
        """Registrations like an earlier one, as "3 = 1". Two with no name differ by their codes."""
        first_places: dict[tuple[Any, ...], int] = {}
        repeats = []
        for place, line in enumerate(self.entries.all() if self.is_draft else (), 1):
            name = " ".join(line.name.casefold().split())
            likeness = (name or line.code, line.person, line.legal_form, line.activity, line.is_resident)
            if (
                line.action == ClientLine.Action.REGISTER
                and first_places.setdefault(likeness, place) != place
            ):
                repeats.append(f"{place} = {first_places[likeness]}")
        return repeats[:_MOST_REPEATS_SHOWN] + ["…"] * (len(repeats) > _MOST_REPEATS_SHOWN)

    def lines(self) -> Lines:
        headers = [
            _("Request"),
            _("Trading code"),
            _("Name"),
            _("Legal status"),
            _("Legal form"),
            _("Activity"),
            _("Residency"),
        ]
        code = self.member.code
        return Lines(_("Clients"), headers, [line.cells(code) for line in self.entries.all()])

    @transition(state, State.DRAFT, State.DONE)
    def carry_out(self) -> None: ...

    @transition(state, State.DRAFT, State.CANCELLED)
    def cancel(self) -> None: ...


class ClientLine(models.Model):
    """A registration with no `code` is given one when it is carried out."""

    class Action(models.TextChoices):
        REGISTER = "register", _("Register")
        CANCEL = "cancel", _("Strike off")

    PARTICULARS = ("name", "person", "legal_form", "activity", "is_resident")

    request = models.ForeignKey(ClientRequest, models.PROTECT, related_name="entries")
    action = models.CharField(_("request"), max_length=10, choices=Action.choices, default=Action.REGISTER)
    code = models.CharField(_("code"), max_length=50, blank=True)
    name = models.CharField(_("name"), max_length=200, blank=True)
    person = models.CharField(_("legal status"), max_length=10, choices=Client.Person.choices, blank=True)
    legal_form = models.CharField(
        _("legal form"), max_length=15, choices=Client.LegalForm.choices, blank=True
    )
    activity = models.CharField(_("activity"), max_length=15, choices=Client.Activity.choices, blank=True)
    is_resident = models.BooleanField(_("resident"), null=True, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.action} {self.code}"

    def cells(self, member_code: str) -> list[Any]:
        return [
            self.Action(self.action).label,
            f"{member_code}/{self.code}" if self.code else _("To be assigned"),
            self.name or None,
            Client.Person(self.person).label,
            Client.LegalForm(self.legal_form).label if self.legal_form else None,
            Client.Activity(self.activity).label if self.activity else None,
            _("Resident") if self.is_resident else _("Non-resident"),
        ]
