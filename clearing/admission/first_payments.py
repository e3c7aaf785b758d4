"""Trading opens once the margin and each guarantee contribution are paid (CR 5.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.admission.models import Application
from clearing.money import accounts
from clearing.money.contributions import Contribution, contributions, contributions_of
from core.compiled import compiled
from core.fetching import Together
from core.rules.money import ZERO
from core.rules.text import Text, Words
from core.states import advance, lock
from members import ledger
from members.models import Member
from members.paperwork import signing


@dataclass(frozen=True)
class FirstPayment:
    what: Words
    required: Decimal
    held: Decimal
    # Blank for margin.
    fund: str = ""

    @property
    def left(self) -> Decimal:
        return max(self.required - self.held, ZERO)


def awaiting(member: Member) -> Application | None:
    return _admitted.first(member)


@compiled
def _admitted(member: Member) -> QuerySet[Application]:
    return Application.objects.filter(member=member, state=Application.State.ADMITTED)


def of(application: Application) -> list[FirstPayment]:
    member = application.applicant
    margin = ledger.margin_balance(member) if application.first_margin else ZERO
    return _payments(application, contributions(member), margin)


@Together
def awaited(applications: Sequence[Application]) -> list[list[FirstPayment]]:
    """Only an admitted application awaits any."""
    admitted = [each for each in applications if each.state == Application.State.ADMITTED]
    held = contributions_of(each.applicant.pk for each in admitted)
    margins = {code: account.balance for code, account in ledger.margin_accounts().items()}
    found = {
        each: _payments(each, held[each.applicant.pk], margins.get(each.applicant.code, ZERO))
        for each in admitted
    }
    return [found.get(each, []) for each in applications]


def _payments(application: Application, held: dict[str, Contribution], margin: Decimal) -> list[FirstPayment]:
    """The National Bank has no guarantee account, and so pays only margin."""
    funds = application.type_codes
    payments = [
        FirstPayment(
            Text(_("Guarantee contribution, %(fund)s"), fund=fund), each.required, each.account.balance, fund
        )
        for fund, each in held.items()
        if fund in funds
    ]
    if application.first_margin:
        payments.append(FirstPayment(_("Margin"), application.first_margin, margin))
    return payments


def review(member: Member) -> Application | None:
    """Opens trading if nothing is left to pay. Call it when money has arrived, with the books locked."""
    application = awaiting(member)
    if application is None or any(payment.left for payment in of(application)):
        return None
    member = lock(member)
    accounts.open_accounts(member, application.contract_types.all())
    if member.status == Member.Status.ADMITTED:
        advance(member, "activate")
    application = advance(application, "open_trading")
    body = Text(
        _("Your first payments are in. You can trade %(types)s."), types=", ".join(application.type_codes)
    )
    signing.tell(application, _("Trading is open"), body)
    return application
