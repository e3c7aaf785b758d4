"""Each certificate's figures, recomputed from its positions and the journal."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Model, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from clearing.models import (
    AccountResult,
    Certificate,
    ClaimChange,
    DebtChange,
    MemberPosition,
    SeriesResult,
    Session,
    TradingAccount,
)
from clearing.money import debts
from clearing.rules.initial_margin import MarginModel
from clearing.rules.margin_call import top_up
from clearing.session.account_margins import work_out_accounts
from clearing.verification.positions import sessions_since
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from core.verification import check, differs
from members.models import Account, Member, Posting


@check(_("Certificates equal their positions and the journal"))
def certificates_hold(since: date) -> Iterator[Text]:
    for session in sessions_since(since):
        model = MarginModel.from_json(session.margin_model)
        live = session.series_results.exclude(source=SeriesResult.Source.CORRECTED)
        for result in live.select_related("series"):
            if (rate := model.rates[result.series.code].rate) != result.applied_margin_rate:
                subject = f"{session.day} {result.series}"
                yield differs(subject, _("margin rate used"), Tenge(result.applied_margin_rate), Tenge(rate))
        yield from _member_figures(session, model)
        yield from _account_figures(session, model)


@check(_("Debts equal claims"))
def debts_equal_claims(since: date) -> Iterator[Text]:
    by_type, by_claim = _sums(DebtChange.objects.all(), "debtor__code"), debts.all_debts()
    for code in sorted({*by_type, *by_claim}):
        if by_type[code] != by_claim.get(code, ZERO):
            yield differs(code, _("debt"), Tenge(by_type[code]), Tenge(by_claim.get(code, ZERO)))


def _sums(rows: QuerySet[Model], key: str) -> dict[Any, Decimal]:
    return defaultdict(lambda: ZERO, rows.values_list(key).annotate(Sum("amount")))


def _member_figures(session: Session, model: MarginModel) -> Iterator[Text]:
    certificates = list(session.certificates.defer("entries"))
    closing: dict[int, dict[str, int]] = defaultdict(dict)
    variation: dict[int, Decimal] = defaultdict(lambda: ZERO)
    positions = MemberPosition.objects.filter(session=session)
    for member_id, series, quantity, amount in positions.values_list(
        "member_id", "series__code", "closing", "variation_margin"
    ):
        closing[member_id][series] = quantity
        variation[member_id] += amount
    for member in Member.objects.filter(pk__in=set(closing) - {item.member_id for item in certificates}):
        yield Text(
            _("%(member)s had positions on %(day)s, and has no certificate"),
            member=member.code,
            day=session.day,
        )
    if not certificates:
        return

    journal = Posting.objects.filter(entry_id__lte=max(item.last_entry_id for item in certificates))
    margins = journal.filter(account__kind=Account.Kind.MARGIN)
    held = _sums(journal.filter(account__kind=Account.Kind.GUARANTEE), "account__member_id")
    key = session.key
    balance = _sums(margins, "account__member_id")
    for member in Member.objects.filter(code__in=session.paid_since):
        balance[member.pk] -= session.paid_since_by(member.code)
    moved = _sums(margins.filter(entry__key__startswith=key), "account__member_id")
    paid = _sums(margins.filter(entry__key=key), "account__member_id")
    new_debts = ClaimChange.objects.filter(session=session)
    unpaid, withheld = _sums(new_debts, "debtor_id"), _sums(new_debts, "claimant_id")
    seen = ClaimChange.objects.filter(pk__lte=max(item.last_claim_change_id for item in certificates))
    owed, claimed = _sums(seen, "debtor_id"), _sums(seen, "claimant_id")

    for certificate in certificates:
        pk = certificate.member_id
        margin = model.margin(closing[pk])
        recomputed = {
            "opening_margin": balance[pk] - moved[pk],
            "variation_margin": variation[pk],
            "margin": balance[pk],
            "initial_margin": margin.initial,
            "maintenance_margin": margin.maintenance,
            "debt": owed[pk],
            "claims": claimed[pk],
            "guarantee_balance": held[pk],
        }
        # Only an active member is called, and the working has inputs only where the test was made.
        called = bool(certificate.workings["top_up"]["inputs"])
        recomputed["top_up"] = (
            top_up(margin.initial, margin.maintenance, balance[pk], owed[pk]) if called else ZERO
        )
        yield from _compare(certificate, recomputed)
        if (due := variation[pk] + unpaid[pk] - withheld[pk]) != paid[pk]:
            yield differs(
                certificate.number, _("variation margin in the journal"), Tenge(paid[pk]), Tenge(due)
            )


def _compare(certificate: Certificate, recomputed: dict[str, Decimal]) -> Iterator[Text]:
    for name, working in certificate.workings.items():
        field: Any = Certificate._meta.get_field(name)
        stored, explained = getattr(certificate, name), Decimal(working["result"]["tenge"])
        for found in dict.fromkeys([recomputed.get(name, stored), explained]):
            if found != stored:
                yield differs(certificate.number, field.verbose_name, Tenge(stored), Tenge(found))


def _account_figures(session: Session, model: MarginModel) -> Iterator[Text]:
    rows = AccountResult.objects.filter(session=session).values_list(
        "account_id", "variation_margin", "initial_margin"
    )
    stored = {account_id: figures for account_id, *figures in rows}
    for _member_id, account_id, *recomputed in work_out_accounts(session, model):
        kept = stored.get(account_id, [None, None])
        for label, before, now in zip(
            (_("variation margin"), _("initial margin")), kept, recomputed, strict=True
        ):
            if before != now:
                yield differs(
                    f"{session.day} {TradingAccount.objects.get(pk=account_id)}", label, before, now
                )
