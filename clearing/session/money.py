"""Moves the session's variation margin, and withholds what a payer lacks (CR 13.4)."""

from collections import defaultdict
from decimal import Decimal

from django.db.models import Sum
from django.utils.translation import gettext_lazy as _

from clearing.models import MemberPosition, Session
from clearing.money import debts
from clearing.rules.settlement import Settlement, settle
from core.rules.text import Tenge, Text
from members import ledger
from members.models import Account, Member
from members.notices import notify


def move_money(session: Session, accounts: dict[str, Account]) -> Settlement:
    """`accounts` are the margin accounts as they stood when the session began."""
    variation: dict[str, dict[str, Decimal]] = defaultdict(dict)
    positions = MemberPosition.objects.filter(session=session)
    by_type = positions.values_list("member__code", "series__contract_type__code").annotate(
        Sum("variation_margin")
    )
    for member, contract_type, amount in by_type:
        variation[member][contract_type] = amount
    settlement = settle(variation, {code: account.balance for code, account in accounts.items()})
    ledger.post(
        session.key,
        "variation_margin",
        Text(_("Variation margin for %(day)s"), day=session.day),
        [(accounts[code], amount) for code, amount in settlement.cash.items()],
    )
    members = Member.objects.in_bulk(settlement.net, field_name="code")
    for code, debt in settlement.debts.items():
        debts.book(session, members[code], debt)
    for code, cash in settlement.cash.items():
        if (withheld := settlement.net[code] - cash) > 0:
            _tell_of_withholding(session, members[code], withheld)
    return settlement


def _tell_of_withholding(session: Session, member: Member, withheld: Decimal) -> None:
    notify(
        member,
        "withheld",
        Text(_("%(amount)s of your variation margin is withheld"), amount=Tenge(withheld)),
        Text(
            _("Another member could not pay in full on %(day)s. You now hold a claim on it."),
            day=session.day,
        ),
        clause="FR 22, 30",
        link=f"/certificates/{session.day}/",
    )
