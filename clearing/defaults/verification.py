"""The records of defaults against the journal and against each other."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Model, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from clearing.defaults import dues
from clearing.defaults.models import Arrear, Cover, Draw, Repayment, Waterfall
from clearing.money import debts
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Words
from core.verification import check, differs
from members.models import Account, Member, Posting


def _sum(rows: QuerySet[Model], field: str = "amount") -> Decimal:
    return rows.aggregate(total=Sum(field, default=ZERO))["total"]


def _compare(subject: Words, figures: list[tuple[Words, Decimal, Decimal]]) -> Iterator[Text]:
    for figure, stored, recomputed in figures:
        if stored != recomputed:
            yield differs(subject, figure, Tenge(stored), Tenge(recomputed))


@check(_("Waterfalls equal the journal, and keep to the reserve fund's cap"))
def waterfalls_equal_the_journal(since: date) -> Iterator[Text]:
    for waterfall in Waterfall.objects.exclude(state=Waterfall.State.PLANNED):
        key, subject = f"waterfall:{waterfall.day}", Text(_("Waterfall of %(day)s"), day=waterfall.day)
        covers = Cover.objects.filter(default__waterfall=waterfall)
        repayments = Repayment.objects.filter(default__waterfall=waterfall)
        own = Posting.objects.filter(entry__key=f"{key}:own", account__kind=Account.Kind.GUARANTEE)
        funds = Posting.objects.filter(entry__key=f"{key}:funds")
        reserve = -_sum(funds.filter(account__kind=Account.Kind.RESERVE))
        yield from _compare(
            subject,
            [
                (_("own contribution"), _sum(covers, "own"), -_sum(own)),
                (_("reserve fund"), _sum(covers, "reserve"), reserve),
                (_("reserve fund, within its cap"), reserve, min(reserve, waterfall.reserve_cap)),
                (_("other members' contributions"), _sum(covers, "members"), _sum(waterfall.draws.all())),
                (_("restored"), _sum(waterfall.draws.all(), "restored"), _sum(repayments, "members")),
            ],
        )
        for draw in Draw.objects.filter(waterfall=waterfall).select_related("member"):
            posted = -_sum(funds.filter(account__member=draw.member, account__fund=draw.fund))
            yield from _compare(
                f"{waterfall.day} {draw.member} {draw.fund}",
                [
                    (_("drawn"), draw.amount, posted),
                    (_("restored"), draw.restored, _sum(draw.restorations.all())),
                ],
            )


@check(_("Repayments to the funds equal the journal"))
def repayments_equal_the_journal(since: date) -> Iterator[Text]:
    received = Posting.objects.filter(entry__kind="fund_restored", entry__reversal=None, amount__gt=0)
    repaid = Repayment.objects.all()
    to_reserve = _sum(received.filter(account__kind=Account.Kind.RESERVE))
    yield from _compare(
        _("All defaults"),
        [
            (_("reserve fund"), _sum(repaid, "reserve"), to_reserve),
            (_("restored"), _sum(repaid, "members") + _sum(repaid, "own"), _sum(received) - to_reserve),
        ],
    )


@check(_("The sums on which penalties run equal the debts"))
def arrears_equal_the_debts(since: date) -> Iterator[Text]:
    for member in Member.objects.filter(pk__in=Arrear.objects.values("member")):
        late = _sum(Arrear.objects.filter(member=member), "remaining")
        owed = debts.debt_of(member) + dues.owed_to_funds(member)
        yield from _compare(member.code, [(_("unpaid variation margin"), late, owed)])
