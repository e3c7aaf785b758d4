"""What the checks need to know of an account and its member, read in one query under the market's lock."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from datetime import date
from decimal import Decimal

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.utils.translation import gettext_lazy as _

from core import clock
from core.compiled import compiled
from core.refusals import Refusal
from core.rules.text import Tenge
from members import expulsions
from members.models import Client, Member, Suspension
from repo.models import DealerLimit, DepositoryAccount, Holding, Security


@dataclass(frozen=True)
class Dealer:
    """`barred` and `reported` are ids of securities; `limited`, of the counterparties that have a limit."""

    account: DepositoryAccount
    is_suspended: bool
    barred: list[int]
    reported: list[int]
    limited: list[int]
    largest_order: Decimal | None

    @property
    def member(self) -> Member:
        return self.account.member

    def require_may_deal(self, commission_agreement: str, client_order: str) -> None:
        require_in_good_standing(self.member, is_suspended=self.is_suspended)
        client = self.account.client
        if not self.account.is_open or (client and client.state != Client.State.REGISTERED):
            raise Refusal("account_closed", _("The depository account is not in use."))
        if client and not (commission_agreement.strip() and client_order.strip()):
            message = _("A deal for a client needs the commission agreement and the client's order.")
            raise Refusal("no_mandate", message, "RR 4-1")

    def require_can_take(self, security: Security) -> None:
        if security.pk in self.barred:
            message = _("The buyer's depository account can't take %(security)s.")
            raise Refusal("cannot_take", message, "RR 13, 25", security=security.code)

    def require_size(self, amount: Decimal) -> None:
        if self.largest_order is not None and amount > self.largest_order:
            message = _("%(amount)s is above your firm's largest order, %(limit)s.")
            raise Refusal(
                "above_largest_order", message, amount=Tenge(amount), limit=Tenge(self.largest_order)
            )


_FACTS = [field.name for field in fields(Dealer) if field.name != "account"]


def require_in_good_standing(member: Member, *, is_suspended: bool) -> None:
    if is_suspended or not member.repo_admitted or expulsions.is_shut_out_of_repo(member):
        raise Refusal("not_admitted", _("%(member)s may not trade repo now."), "RR 5", member=member.code)


def of(account: DepositoryAccount) -> Dealer:
    return read([account.pk])[account.pk]


def read(ids: Iterable[int]) -> dict[int, Dealer]:
    return {
        row.pk: Dealer(row, **{name: getattr(row, f"its_{name}") for name in _FACTS})
        for row in _with_facts(list(ids), clock.today())
    }


@compiled
def _with_facts(ids: list[int], day: date) -> QuerySet[DepositoryAccount]:
    limits = DealerLimit.objects.filter(member=OuterRef("member"))
    barred = DepositoryAccount.barred.through.objects.filter(depositoryaccount=OuterRef("pk"))
    reported = Holding.objects.filter(account=OuterRef("pk")).order_by().distinct()
    facts = {
        "is_suspended": Exists(Suspension.in_force(day).filter(member=OuterRef("member"))),
        "barred": ArraySubquery(barred.values("security")),
        "reported": ArraySubquery(reported.values("security")),
        "limited": ArraySubquery(limits.exclude(counterparty=None).values("counterparty")),
        "largest_order": Subquery(limits.filter(counterparty=None).values("amount")),
    }
    accounts = DepositoryAccount.objects.filter(pk__in=ids).select_related("member", "client")
    return accounts.annotate(**{f"its_{name}": facts[name] for name in _FACTS})
