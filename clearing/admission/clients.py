"""Requests to register and strike off clients (CR 3.5-3.9). A request is carried out whole, on signing."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.admission.models import ClientLine, ClientRequest
from clearing.market import positions
from clearing.money import accounts
from core.files.faults import Faults, excerpt
from core.files.limits import TooLarge
from core.refusals import Refusal
from core.states import advance
from members.models import Client, Member, User
from members.paperwork import signing

MOST_LINES = 1_000
MAY_REGISTER = (Member.Status.ADMITTED, Member.Status.ACTIVE, Member.Status.INSOLVENT)


class Register:
    """A member's clients as they stand, against which a request's lines are checked in turn."""

    def __init__(self, member: Member) -> None:
        self.member = member
        self.clients = {client.code: client for client in member.clients.all()}
        self._with_positions = {account for account, _series in positions.account_positions(member)}
        self._named: set[str] = set()

    def check(self, line: ClientLine) -> ClientLine:
        """Also puts the code in its short form, and fills in the particulars of a client to strike off."""
        line.code = line.code.removeprefix(f"{self.member.code}/")
        if line.code in self._named:
            raise Refusal("client_twice", _("%(code)s is named twice."), code=excerpt(line.code))
        if line.code:
            self._named.add(line.code)
        if line.action == ClientLine.Action.CANCEL:
            self._check_cancellation(line)
        else:
            self._check_registration(line)
        return line

    def free_codes(self) -> Iterator[str]:
        taken = self._named | self.clients.keys()
        return (code for number in count(1) if (code := f"C{number}") not in taken)

    def _check_cancellation(self, line: ClientLine) -> None:
        client = self.clients.get(line.code)
        if client is None or client.state != Client.State.REGISTERED:
            raise Refusal(
                "unknown_client",
                _("You have no registered client “%(code)s”."),
                "CR 3.9",
                code=excerpt(line.code),
            )
        if client.trading_code in self._with_positions:
            message = _("%(client)s still has open positions.")
            raise Refusal("client_has_positions", message, "CR 3.9", client=client.trading_code)
        accounts.require_not_dealing(client)
        for name in ClientLine.PARTICULARS:
            setattr(line, name, getattr(client, name))

    def _check_registration(self, line: ClientLine) -> None:
        if self.member.status not in MAY_REGISTER:
            message = _("A firm whose status is “%(status)s” can't register clients.")
            raise Refusal(
                "cannot_register", message, "CR 3.5", status=Member.Status(self.member.status).label
            )
        if line.code in self.clients:
            raise Refusal(
                "code_taken", _("You have already used the code %(code)s."), "CR 3.7", code=line.code
            )
        try:
            Client._meta.get_field("code").run_validators(line.code)
        except ValidationError as error:
            message = _("“%(code)s” can't be a client's code. %(why)s")
            raise Refusal("bad_code", message, code=excerpt(line.code), why=error.messages[0]) from error
        if not line.person or line.is_resident is None:
            raise Refusal(
                "particulars_needed", _("A client's legal status and residency are needed."), "CR 3.5"
            )
        if line.person == Client.Person.LEGAL and not (line.legal_form and line.activity):
            raise Refusal(
                "particulars_needed", _("A legal person needs its legal form and activity."), "CR 3.5"
            )
        if line.person == Client.Person.NATURAL and (line.legal_form or line.activity):
            raise Refusal("not_a_company", _("A natural person has no legal form or activity."), "CR 3.5")


def too_many_lines() -> Refusal:
    return TooLarge("too_many_clients", _("One request takes at most %(most)s clients."), most=MOST_LINES)


def prepare(
    member: Member,
    user: User | None,
    *,
    key: str,
    entries: Sequence[Mapping[str, Any]],
    rows: Sequence[int] = (),
) -> ClientRequest:
    """`entries` hold ClientLine's fields. `rows` are their places in a file, for the list of faults."""
    if not entries:
        raise Refusal("no_clients", _("The request names no client."))
    if len(entries) > MOST_LINES:
        raise too_many_lines()
    request = ClientRequest(member=member, key=key)

    def complete() -> None:
        lines = [ClientLine(request=request, **entry) for entry in entries]
        _check(Register(request.member), lines, rows)
        ClientLine.objects.bulk_create(lines)

    return signing.prepare(request, user, [dict(entry) for entry in entries], complete)


@transaction.atomic
def sign(request: ClientRequest, user: User | None) -> ClientRequest:
    request = signing.add_signature(request, user)
    register, lines = Register(request.member), list(request.entries.all())
    _check(register, lines)
    free_codes = register.free_codes()
    for line in lines:
        if line.action == ClientLine.Action.CANCEL:
            accounts.strike_off_client(register.clients[line.code])
        else:
            line.code = line.code or next(free_codes)
            particulars = {name: getattr(line, name) for name in ClientLine.PARTICULARS}
            accounts.register_client(request.member, line.code, **particulars)
    ClientLine.objects.bulk_update(lines, ["code"])
    return advance(request, "carry_out")


def _check(register: Register, lines: list[ClientLine], rows: Sequence[int] = ()) -> None:
    faults = Faults(single=len(lines) == 1 and not rows)
    for row, line in zip(rows or count(1), lines, strict=False):
        try:
            register.check(line)
        except Refusal as refusal:
            faults.add(row, "", refusal)
    faults.raise_if_any()
