"""A certificate's parts, read from its session's rows. Pages, files and the API all show these."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from clearing import exchange_details
from clearing.documents.trades import MemberTrades
from clearing.models import (
    AccountResult,
    Certificate,
    MemberPosition,
    PositionLine,
    PositionMove,
    SeriesResult,
    Session,
    TradingAccount,
)
from clearing.rules.initial_margin import MarginModel
from clearing.rules.variation_margin import variation_margin_working
from core.rules.text import Tenge, Text, Value, Words, Working, verbatim
from members.models import Member

FIGURES = {
    "opening_margin": _("Margin before the session"),
    "variation_margin": _("Variation margin"),
    "margin": _("Margin after the session"),
    "initial_margin": _("Initial margin"),
    "maintenance_margin": _("Maintenance margin"),
    "top_up": _("Top-up"),
    "debt": _("Debt"),
    "claims": _("Claims"),
    "guarantee_balance": _("Guarantee contributions held"),
    "guarantee_obligation": _("Guarantee obligation"),
}


@dataclass(frozen=True)
class Figure:
    label: Words
    value: Value
    working: Any


@dataclass(frozen=True)
class ExplainedAccount:
    account: TradingAccount
    variation_margin: Decimal
    initial_margin: Decimal
    workings: dict[str, Working]
    positions: list[PositionLine]


def payment_details(day: date) -> list[tuple[Words, Any]]:
    """The correspondent account, as it stands on the day (CR appendix 1)."""
    if not exchange_details.are_set(day):
        return [(_("Account"), _("The exchange has not yet given its account. Do not pay until it has."))]
    return [(setting.label, value) for setting, value in exchange_details.to_pay_into(day).items()]


def margin_purpose(member: Member) -> str:
    """What to write on the payment order, so that the bank's statement is matched by itself."""
    return _("Margin, member %(code)s") % {"code": member.code}


def prices_of(session: Session | int) -> list[SeriesResult]:
    results = SeriesResult.with_replaced.filter(session=session).select_related("series__contract_type")
    return list(results.order_by("series__contract_type__code", "series__execution_date"))


def find_certificate(member: Member, day: date, revision: str | int | None = None) -> Certificate:
    """The day's latest, unless a revision is named."""
    issued = Certificate.with_replaced.filter(member=member, day=day).select_related("session")
    for certificate in issued.defer("session__margin_model").order_by("-pk"):
        if not revision or str(revision) == str(certificate.session.revision):
            return certificate
    raise Http404


class Contents:
    def __init__(self, certificate: Certificate) -> None:
        self.certificate = certificate
        self._own_rows = {"session": certificate.session_id, "member": certificate.member_id}

    def replacement_notice(self) -> Text | None:
        if (replaced_at := self.certificate.replaced_at) is None:
            return None
        words = _("REPLACED. The day was reopened on %(when)s, and this certificate no longer holds.")
        return Text(words, when=replaced_at)

    def figures(self) -> list[Figure]:
        """The ten balances and obligations, then whatever other rules have added."""
        certificate = self.certificate
        return [
            *(
                Figure(label, Tenge(getattr(certificate, name)), certificate.workings[name])
                for name, label in FIGURES.items()
            ),
            *(Figure(**entry) for entry in certificate.entries),
        ]

    @cached_property
    def prices(self) -> dict[int, SeriesResult]:
        """By series id."""
        return {result.series_id: result for result in prices_of(self.certificate.session_id)}

    @cached_property
    def net_positions(self) -> list[MemberPosition]:
        found = {row.series_id: row for row in MemberPosition.with_replaced.filter(**self._own_rows)}
        return [found[series] for series in self.prices if series in found]

    @cached_property
    def has_moves(self) -> bool:
        """Whether any of the member's positions was moved without a trade (CR 22)."""
        certificate = self.certificate
        moves = PositionMove.objects.filter(day=certificate.day, account__member=certificate.member_id)
        return any(row.moved for row in self.net_positions) or moves.exists()

    def accounts(self) -> QuerySet[AccountResult]:
        """In the primary key's order, so that a page of them needs no sorting: own account first."""
        return AccountResult.objects.filter(**self._own_rows).select_related("account").order_by("account_id")

    def lines(self) -> QuerySet[PositionLine]:
        rows = PositionLine.objects.filter(**self._own_rows).select_related("account")
        return rows.order_by("account_id", "series_id")

    def line_count(self) -> int:
        return sum(row.line_count for row in self.net_positions)

    def trades(self) -> MemberTrades:
        certificate = self.certificate
        replaced = certificate.session if certificate.replaced_at else None
        return MemberTrades(certificate.member, certificate.day, as_cleared_by=replaced)

    def series_code(self, position: PositionLine | MemberPosition) -> str:
        return self.prices[position.series_id].series.code

    def variation_working(self, position: PositionLine | MemberPosition) -> Working:
        result = self.prices[position.series_id]
        traded = position.bought - position.sold + position.moved
        return variation_margin_working(
            result.series.contract,
            result.price,
            result.previous_price,
            position.opening,
            traded,
            position.cost,
        )

    def explain_account(self, account_id: int) -> ExplainedAccount:
        """One account's margins, worked out again from its lines and the rates that the session used."""
        result = get_object_or_404(self.accounts(), account__pk=account_id)
        lines = list(self.lines().filter(account=result.account_id))
        parts = [(verbatim(self.series_code(line)), Tenge(line.variation_margin)) for line in lines]
        model = MarginModel.from_json(self.certificate.session.margin_model)
        margin = model.margin({self.series_code(line): line.closing for line in lines})
        variation = Working(
            _("The sum over the account's series"), "CR 18.2", Tenge(result.variation_margin), parts
        )
        workings = {"variation_margin": variation, "initial_margin": margin.initial_working}
        return ExplainedAccount(
            result.account, result.variation_margin, result.initial_margin, workings, lines
        )


def on_tick(result: SeriesResult, field: str) -> Decimal:
    """One of a result's prices, with the tick's decimals."""
    return result.series.contract.to_tick(getattr(result, field))
