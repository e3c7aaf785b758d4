"""Manual postings: money moved between two ledger accounts on the word of two members of staff."""

from decimal import Decimal
from typing import TypedDict

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal
from core.roles import Role
from core.rules.text import Input, Tenge, Text
from members import ledger
from members.approvals import hooks, services
from members.approvals.kinds import Effect, Kind, Move
from members.approvals.models import Approval
from members.models import Account, User
from members.notices import notify_all


class _Terms(TypedDict):
    source: int
    target: int
    amount: str
    wording: str


def accounts() -> QuerySet[Account]:
    """Money in suspense belongs to particular payments, and leaves it only with them."""
    rows = Account.objects.exclude(kind=Account.Kind.SUSPENSE).select_related("member")
    return rows.order_by("member__code", "-kind", "fund")


def prepare(
    user: User, source: Account, target: Account, amount: Decimal, wording: str, reason: str, key: str = ""
) -> Approval:
    """Members read `wording` on their statements. `reason` is for staff."""
    ledger.require_amount(amount)
    terms = {"source": source.pk, "target": target.pk, "amount": f"{amount:.2f}", "wording": wording}
    return services.prepare(MANUAL_POSTING, user, terms, reason, key=key)


def _move(terms: _Terms) -> Move[Account]:
    found = accounts().in_bulk([terms["source"], terms["target"]])
    if len(found) != 2:
        raise Refusal(
            "bad_accounts", _("Choose two different accounts, neither of them the suspense account.")
        )
    return Move(found[terms["source"]], found[terms["target"]], Decimal(terms["amount"]))


def _describe(terms: _Terms) -> Effect:
    move = _move(terms)
    if move.source.kind != Account.Kind.CORRESPONDENT and move.source.balance < move.amount:
        raise Refusal(
            "insufficient_funds",
            _("%(account)s holds %(balance)s, which is less than %(amount)s."),
            account=str(move.source),
            balance=Tenge(move.source.balance),
            amount=Tenge(move.amount),
        )
    facts: list[Input] = [(_("Wording on statements"), terms["wording"])]
    if move.source.kind == Account.Kind.CORRESPONDENT:
        facts.append((_("At the bank"), _("The books will say that this money has come in.")))
    if move.target.kind == Account.Kind.CORRESPONDENT:
        facts.append(
            (_("At the bank"), _("The books will say that this money has gone out. No payment is sent."))
        )
    return Effect(_title(move), facts, [move])


def _title(move: Move[Account]) -> Text:
    return Text(_("Manual posting of %(amount)s"), amount=Tenge(move.amount))


def _apply(approval: Approval) -> None:
    post(f"approval:{approval.pk}", _move(approval.terms), approval.terms["wording"])


def post(key: str, move: Move[Account], wording: str) -> None:
    """Staff reach this through a second person's approval."""
    ledger.require_amount(move.amount)
    words = Text(_("Manual posting: %(wording)s"), wording=wording)
    ledger.move(key, "manual", words, move.source, move.target, move.amount)
    touched = list(dict.fromkeys(end.member for end in (move.source, move.target) if end.member))
    notify_all(touched, "manual_posting", _title(move), words, link="/statement/")
    if move.target.member and move.target.kind == Account.Kind.MARGIN:
        hooks.margin_added_by_hand(move.target.member)
    hooks.posted_by_hand(touched)


MANUAL_POSTING = Kind("manual_posting", _("Manual posting"), [Role.CLEARING], _describe, _apply)
