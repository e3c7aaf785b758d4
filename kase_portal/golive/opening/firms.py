"""Members, with their clients, bank details and users."""

from django.utils.translation import gettext_lazy as _

from clearing.models import ClearedType, ContractType, TradingAccount
from core import audit
from core.refusals import Refusal
from core.states import advance
from core.validation import save_valid
from kase_portal.golive.opening import checks, tables
from kase_portal.golive.opening.bulk import copy_into
from kase_portal.golive.opening.market import require_same
from kase_portal.golive.opening.state import Opening, Row, faults_in
from members.access import people
from members.banking import accounts as bank_accounts
from members.models import Account, Client, Member

Status = Member.Status
_BROUGHT_IN = _("Brought in with the opening state")


def admit(opening: Opening) -> dict[str, Member]:
    """New rows begin as active, as the firms are. One that was added by hand is kept, if the file agrees."""
    members = Member.objects.in_bulk(field_name="code")
    owners = {member.bin: code for code, member in members.items()}
    with_depository = {row.member for row in opening[tables.DEPOSITORY_ACCOUNTS]}
    with faults_in(tables.MEMBERS) as faults:
        for row in opening[tables.MEMBERS]:
            in_repo = row.code in with_depository if row.repo is None else row.repo
            try:
                if row.bin and (owner := owners.setdefault(row.bin, row.code)) != row.code:
                    raise Refusal("bin_taken", _("This BIN is that of %(member)s."), member=owner)
                members[row.code] = _admit_one(row, members.get(row.code), in_repo)
            except Refusal as refusal:
                faults.add(row.line, "", refusal)
    members = {row.code: members[row.code] for row in opening[tables.MEMBERS]}
    _open_accounts(members, checks.admitted_types(opening))
    return members


def _admit_one(row: Row, known: Member | None, in_repo: bool) -> Member:
    if known is None:
        fields = {"code": row.code, "name": row.name, "kind": row.kind, "bin": row.bin}
        member = Member.objects.create(status=Status.ACTIVE, repo_admitted=in_repo, **fields)
        audit.record("bring_in", member, _BROUGHT_IN)
        return member
    require_same(known, kind=row.kind, **({"bin": row.bin} if row.bin and known.bin else {}))
    known.name, known.bin = row.name, row.bin or known.bin
    known.repo_admitted = known.repo_admitted or in_repo
    member = save_valid(known)
    if member.status == Status.APPLICANT:
        member = advance(member, "admit", note=_BROUGHT_IN)
    return member if member.status == Status.ACTIVE else advance(member, "activate")


def _open_accounts(members: dict[str, Member], admitted: dict[str, set[str]]) -> None:
    """What `accounts.open_accounts` does for one member, for all at once."""
    types = ContractType.objects.in_bulk(field_name="code")
    pairs = [(member, types[code]) for member in members.values() for code in sorted(admitted[member.code])]
    money = [Account(kind=Account.Kind.MARGIN, member=member, fund="") for member in members.values()]
    money += [
        Account(kind=Account.Kind.GUARANTEE, member=member, fund=kind.code)
        for member, kind in pairs
        if not member.is_national_bank
    ]
    Account.objects.bulk_create(money, ignore_conflicts=True)
    ClearedType.objects.bulk_create(
        (ClearedType(member=member, contract_type=kind) for member, kind in pairs), ignore_conflicts=True
    )
    TradingAccount.objects.bulk_create(
        (
            TradingAccount(code=code, member=member, kind=TradingAccount.Kind.OWN)
            for code, member in members.items()
        ),
        ignore_conflicts=True,
    )


def register_clients(opening: Opening, members: dict[str, Member]) -> None:
    known = set(Client.objects.values_list("member__code", "code"))
    rows = [row for row in opening[tables.CLIENTS] if (row.member, row.code) not in known]
    copy_into(
        Client,
        ["member", "code", "name", "person", "legal_form", "activity", "is_resident"],
        (
            (
                members[row.member].pk,
                row.code,
                row.name,
                row.person,
                row.legal_form,
                row.activity,
                row.resident,
            )
            for row in rows
        ),
    )
    new = Client.objects.filter(account=None).values_list("member__code", "code", "member", "pk")
    copy_into(
        TradingAccount,
        ["code", "member", "client", "kind"],
        [
            (f"{firm}/{code}", member, client, TradingAccount.Kind.CLIENT.value)
            for firm, code, member, client in new
        ],
    )


def add_bank_details(opening: Opening, members: dict[str, Member]) -> None:
    def add(row: Row) -> None:
        member = members[row.member]
        if not member.bin:
            raise Refusal(
                "bin_needed", _("Give the BIN of %(member)s in the table “members”."), member=member.code
            )
        details = {"iban": row.iban, "bank_name": row.bank, "bik": row.bik, "kbe": row.kbe, "use": row.use}
        account = bank_accounts.prepare(member, None, key=f"opening:{row.iban}", bin=member.bin, **details)
        if bank_accounts.replaced_by(account):
            message = _("%(member)s has an account already, and only a non-bank can have several.")
            raise Refusal("one_account", message, "CR 5.7", member=member.code)
        audit.record("bring_in", bank_accounts.verify(bank_accounts.sign(account, None)), _BROUGHT_IN)

    opening.store_each(tables.BANK_DETAILS, add)


def add_users(opening: Opening, members: dict[str, Member]) -> None:
    def add(row: Row) -> None:
        names = {"first_name": row.first_name, "last_name": row.last_name, "language": row.language}
        people.add_user(members.get(row.member), row.username, row.email, row.roles, **names)

    opening.store_each(tables.USERS, add)
