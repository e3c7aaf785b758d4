"""From application to the Board's decision and the trading code (CR 3.1-3.4)."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.admission import first_payments
from clearing.admission.models import Application, Departure
from clearing.admission.rule_settings import FIRST_MARGIN, PUBLIC_APPLICATIONS
from clearing.models import ContractType
from clearing.money import accounts
from core import audit, clock
from core.decisions import require_decision
from core.models import Decision
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Text
from core.states import advance, lock, lock_name
from core.validation import save_valid
from members import ledger
from members.models import Account, Member, User
from members.paperwork import signing

Status = Member.Status
NOT_ADMITTED = (Status.APPLICANT, Status.LEFT)


def types_to_ask_for(member: Member) -> Any:
    types = ContractType.objects.order_by("code")
    if member.status in NOT_ADMITTED:
        return types
    return types.exclude(pk__in=member.cleared_types.values("contract_type"))


def prepare(
    member: Member, user: User | None, *, key: str, contract_types: Sequence[ContractType], **officers: Any
) -> Application:
    """From a firm that has users already. `officers` are its head and chief accountant."""
    application = Application(
        member=member, key=key, name=member.name, kind=member.kind, bin=member.bin, **officers
    )

    def complete() -> None:
        _set_types(application, contract_types)
        _check(application, application.applicant)

    codes = sorted({contract_type.code for contract_type in contract_types})
    return signing.prepare(application, user, [codes, officers], complete)


@transaction.atomic
def sign(application: Application, user: User | None) -> Application:
    application = signing.add_signature(application, user)
    _check(application, application.applicant)
    return advance(application, "submit") if application.signed_at else application


@transaction.atomic
def apply_in_public(
    *, key: str, contract_types: Sequence[ContractType], **particulars: object
) -> Application:
    """From a firm with no users, which signs the printed form. The answer tells nothing of other firms."""
    lock_name("public applications")
    key, digest = f"public:{key}", signing.digest_of([list(contract_types), particulars])
    if known := Application.objects.filter(key=key, digest=digest).first():
        return known
    if not (particulars.get("bin") and particulars.get("email")):
        raise Refusal("contact_needed", _("The application needs the firm's BIN and a contact e-mail."))
    today = Application.objects.exclude(email="").filter(prepared_at__gte=clock.at(clock.today()))
    if (
        today.exclude(state=Application.State.CANCELLED, reason__isnull=False).count()
        >= PUBLIC_APPLICATIONS.current()
    ):
        raise Refusal("too_many", _("No more applications can be taken today. Please try tomorrow."))
    application = save_valid(Application(key=key, digest=digest, signed_at=clock.now(), **particulars))
    _set_types(application, contract_types)
    return advance(application, "submit")


def known_firm(application: Application) -> Member | None:
    """The firm that applied, or the one on the books that has its BIN."""
    return application.member or Member.objects.filter(bin=application.bin).first()


@transaction.atomic
def admit(
    application: Application, decision: Decision, code: str = "", first_margin: Decimal | None = None
) -> Application:
    """A firm that has a trading code keeps it (CR 3.4). `first_margin` is asked of a new member only."""
    require_decision(decision, Decision.Body.BOARD, "CR 3.3")
    ledger.lock_books()
    application = lock(application)
    if not application.allows("admit"):
        raise Refusal("wrong_state", _("%(number)s is not before the Board."), number=application.number)
    member = known_firm(application) or _new_member(application, code)
    if application.is_public and member.status not in NOT_ADMITTED:
        message = _("%(member)s has this BIN and is admitted already. It must apply from its own portal.")
        raise Refusal("already_member", message, "CR 3.1", member=member.code)
    _check(application, member)
    margin = ZERO
    if member.status in NOT_ADMITTED:
        margin = FIRST_MARGIN.current() if first_margin is None else first_margin
        if margin:
            ledger.require_amount(margin)
        member = advance(member, "admit", note=decision.in_words())
        # A guarantee account is never closed, so a firm that comes back must fill those it had.
        application.contract_types.add(
            *ContractType.objects.filter(code__in=ledger.guarantee_accounts(member))
        )
    _open_money_accounts(member, application.type_codes)
    application = advance(application, "admit", decision, member, margin, note=decision.in_words())
    body = Text(
        _("Your trading code is %(code)s. Trading opens once the first payments are in."), code=member.code
    )
    signing.tell(application, _("The Board has admitted you"), body)
    return first_payments.review(member) or application


def refuse(application: Application, decision: Decision, reason: str) -> Application:
    require_decision(decision, Decision.Body.BOARD, "CR 3.3")
    return signing.refuse(application, reason, decision)


@transaction.atomic
def withdraw_public(application: Application) -> Application:
    """By the applicant. It still counts against the day's limit, or one sender could apply without end."""
    ledger.lock_books()
    return advance(application, "cancel")


@transaction.atomic
def set_aside(application: Application) -> Application:
    """By staff, for junk or a duplicate, even one that its sender took back. It frees a place in the day."""
    ledger.lock_books()
    application = lock(application)
    if not application.was_taken_back:
        application = advance(application, "cancel")
    application.keep_reason(reason := _("The exchange has set this application aside."))
    application.save(update_fields=["reason"])
    audit.record("set_aside", application, reason)
    return application


def _set_types(application: Application, contract_types: Sequence[ContractType]) -> None:
    if not contract_types:
        raise Refusal("no_types", _("Choose at least one contract type."), "FR 9")
    application.contract_types.set(contract_types)


def _check(application: Application, member: Member) -> None:
    if member.status not in (*NOT_ADMITTED, Status.ACTIVE):
        message = _("A firm whose status is “%(status)s” can't apply.")
        raise Refusal("cannot_apply", message, "CR 3.2", status=Status(member.status).label)
    others = Application.objects.filter(member=member, state__in=Application.OPEN).exclude(pk=application.pk)
    if other := others.first() or Departure.objects.filter(member=member, state__in=Departure.OPEN).first():
        raise Refusal("already_open", _("%(number)s is still under way."), number=other.number)
    if held := application.contract_types.exclude(pk__in=types_to_ask_for(member)).first():
        raise Refusal("type_held", _("You are admitted to %(code)s already."), code=held.code)


def _new_member(application: Application, code: str) -> Member:
    if not code:
        raise Refusal("code_needed", _("A new member needs a trading code."), "CR 3.4")
    member = save_valid(Member(code=code, name=application.name, kind=application.kind, bin=application.bin))
    audit.record("add", member, Text(_("Added from application %(number)s"), number=application.number))
    return member


def _open_money_accounts(member: Member, funds: list[str]) -> None:
    """The contract types themselves stay shut until they are paid for."""
    accounts.open_accounts(member, [])
    for fund in [] if member.is_national_bank else funds:
        Account.objects.get_or_create(kind=Account.Kind.GUARANTEE, member=member, fund=fund)
