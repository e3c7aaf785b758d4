"""The Council raises or lowers a guarantee contribution (FR 4, 13; CR 15.3)."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.defaults.guarantee_calls import GONE
from clearing.market import listing
from clearing.models import ContractTerms, ContractType
from clearing.models.contracts import in_force
from clearing.money.contributions import required_contributions
from core import audit, calendar, clock
from core.decisions import require_decision
from core.models import Decision
from core.reckoning import Scope, reckon
from core.refusals import Refusal
from core.rules.text import Tenge, Text
from members import ledger
from members.announcements.funds import announce_contribution, call_off_contribution
from members.models import Account
from members.notices import notify


@transaction.atomic
def change(
    contract_type: ContractType, amount: Decimal, valid_from: date, decision: Decision
) -> ContractTerms:
    """Announces it. The first morning's work then calls what is lacking, or releases the excess.

    Putting back the figure of the day before calls off a change that is still to come.
    """
    require_decision(decision, Decision.Body.COUNCIL, "FR 13")
    if valid_from < clock.today():
        raise Refusal("terms_backdated", _("Terms can't begin on a day that has passed."))
    ledger.lock_books()
    history = list(ContractTerms.objects.filter(contract_type=contract_type))
    before, old = (in_force(history, day).guarantee for day in (valid_from - calendar.DAY, valid_from))
    terms = listing.set_figure(contract_type, "guarantee", amount, valid_from)
    if valid_from > clock.today() and amount == before != old:
        call_off_contribution(contract_type.code, amount, valid_from)
    else:
        announce_contribution(contract_type.code, old, amount, valid_from)
    words = Text(_("It changes from %(old)s to %(new)s."), old=Tenge(old), new=Tenge(amount))
    audit.record("change_contribution", contract_type, words, decision=decision.pk, valid_from=valid_from)
    reckon(Scope.MONEY, cause=_("The required contribution has changed."))
    return terms


def release_excess(day: date) -> None:
    """Call it with the books locked."""
    required = required_contributions(day)
    accounts = Account.objects.filter(kind=Account.Kind.GUARANTEE).exclude(member__status__in=GONE)
    for account in accounts.select_related("member").order_by("pk"):
        if account.member and (excess := account.balance - required[account.fund]) > 0:
            why = Text(_("Excess over the required %(type)s contribution"), type=account.fund)
            margin = ledger.margin_account(account.member)
            ledger.move(
                f"contribution-excess:{day}:{account.pk}", "contribution_excess", why, account, margin, excess
            )
            body = Text(_("%(amount)s is in your margin account."), amount=Tenge(excess))
            notify(account.member, "contribution_excess", why, body, clause="CR 15.3", link="/statement/")
