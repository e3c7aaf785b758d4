"""Staff admit a firm whose application came on paper, in one step (CR 3.1-3.4)."""

from collections.abc import Sequence
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.admission import applications, first_payments
from clearing.admission.models import Application
from clearing.models import ContractType, Payment
from clearing.money import payments
from clearing.money.contributions import contributions
from core import clock, stage
from core.keys import first_use
from core.models import Decision
from core.refusals import Forbidden, Refusal
from core.roles import Role, require_role
from core.states import advance
from core.validation import save_valid
from members import ledger
from members.models import Member, User
from members.paperwork import signing

_NOT_GIVEN = "—"


@transaction.atomic
def admit(
    user: User,
    decision: Decision,
    *,
    key: str,
    code: str,
    name: str,
    kind: str,
    bin: str,
    email: str,
    contract_types: Sequence[ContractType],
    first_margin: Decimal,
    head_name: str = "",
    accountant_name: str = "",
) -> Application:
    """A firm that is on the books already, under this code, keeps its row. A known key gives the first."""
    require_role(user, Role.MEMBERSHIP)
    ledger.lock_books()
    key, digest = f"direct:{key}", signing.digest_of([code, name, bin, list(contract_types), first_margin])
    if known := first_use(Application.objects.all(), key, digest=digest):
        return known
    if not contract_types:
        raise Refusal("no_types", _("Choose at least one contract type."), "FR 9")
    application = Application(
        key=key,
        digest=digest,
        member=_firm_on_the_books(code, bin, kind),
        name=name,
        kind=kind,
        bin=bin,
        email=email,
        head_position=_NOT_GIVEN,
        head_name=head_name or _NOT_GIVEN,
        accountant_name=accountant_name or _NOT_GIVEN,
        signed_at=clock.now(),
    )
    save_valid(application).contract_types.set(contract_types)
    application = advance(application, "submit", note=_("Entered by staff"))
    return applications.admit(application, decision, code, first_margin)


@transaction.atomic
def credit_first_payments(user: User, application: Application) -> None:
    """Records all that the firm has left to pay, which opens its trading."""
    if not stage.acts_alone(user):
        raise Forbidden("portal_is_live", _("Record each payment on its own page."))
    member, reference = application.applicant, application.number
    if first_payments.awaiting(member) is None:
        return
    for fund, contribution in contributions(member).items():
        if contribution.short:
            payments.receive_by_hand(
                f"{reference}/{fund}",
                member,
                amount=contribution.short,
                purpose=Payment.Purpose.GUARANTEE,
                fund=fund,
            )
    if (left := application.first_margin - ledger.margin_balance(member)) > 0:
        payments.receive_by_hand(reference, member, amount=left, purpose=Payment.Purpose.MARGIN)


def contact_of(member: Member) -> str:
    """The e-mail address on the firm's latest application."""
    given = Application.objects.filter(member=member).exclude(email="").order_by("-pk")
    return given.values_list("email", flat=True).first() or ""


def _firm_on_the_books(code: str, bin: str, kind: str) -> Member | None:
    if other := Member.objects.filter(bin=bin).exclude(code=code).first():
        raise Refusal("bin_taken", _("This BIN is that of %(member)s."), member=other.code)
    member = Member.objects.filter(code=code).first()
    if member is None:
        return None
    if member.bin not in ("", bin) or member.status not in applications.NOT_ADMITTED:
        raise Refusal(
            "code_taken", _("%(name)s has the trading code %(code)s."), "CR 3.4", name=member.name, code=code
        )
    if member.kind != kind:
        message = _("%(member)s is on the books as: %(kind)s.")
        raise Refusal("other_kind", message, member=code, kind=Member.Kind(member.kind).label)
    member.bin = bin
    return save_valid(member)
