"""What moved a member's excess between its certificate and the one before."""

from django.db.models import Sum
from django.utils.translation import gettext_lazy as _

from clearing.documents.contents import Contents, on_tick
from clearing.models import Certificate, MemberPosition, SeriesResult
from clearing.rules.excess_change import Cause, Close, ExcessChange, SeriesChange, excess_change
from clearing.rules.initial_margin import MarginModel
from core.rules.money import ZERO
from core.rules.text import Text
from members.models import Account, Posting

# By the kind of their journal entries, none of which a session makes.
_MOVEMENTS = {
    "payment": _("Payments to your margin account"),
    "payment_return": _("Payments that the bank took back, or that were not yours"),
    "transfer": _("Transfers out of your margin account"),
}


def causes_of(contents: Contents) -> ExcessChange:
    """A first certificate starts from nothing."""
    certificate = contents.certificate
    earlier = Certificate.objects.filter(member=certificate.member_id, day__lt=certificate.day)
    previous = earlier.select_related("session").order_by("-day").first()
    model = MarginModel.from_json(certificate.session.margin_model)
    return excess_change(
        _close(previous) if previous else Close(),
        _close(certificate),
        certificate.opening_margin,
        [_change(position, contents.prices[position.series_id]) for position in contents.net_positions],
        (MarginModel.from_json(previous.session.margin_model) if previous else model, model),
        _movements(previous, certificate),
    )


def _movements(previous: Certificate | None, certificate: Certificate) -> list[Cause]:
    postings = Posting.objects.filter(
        account__member=certificate.member_id,
        account__kind=Account.Kind.MARGIN,
        entry__gt=previous.last_entry_id if previous else 0,
        entry__lte=certificate.last_entry_id,
        entry__kind__in=_MOVEMENTS,
    )
    sums = dict.fromkeys(_MOVEMENTS, ZERO) | dict(postings.values_list("entry__kind").annotate(Sum("amount")))
    # What came after a day was first cleared counts in the next session, though it is booked before this one.
    code = certificate.member.code
    sums["payment"] -= certificate.session.paid_since_by(code)
    sums["payment"] += previous.session.paid_since_by(code) if previous else ZERO
    return [Cause("money", Text(words), sums[kind]) for kind, words in _MOVEMENTS.items()]


def _close(certificate: Certificate) -> Close:
    return Close(certificate.margin, certificate.debt, certificate.initial_margin)


def _change(position: MemberPosition, result: SeriesResult) -> SeriesChange:
    return SeriesChange(
        code=result.series.code,
        opening=position.opening,
        closing=position.closing,
        executed=result.leaves_no_position,
        previous_price=on_tick(result, "previous_price"),
        price=on_tick(result, "price"),
        carried=result.series.contract.worth((result.price - result.previous_price) * position.opening),
        variation_margin=position.variation_margin,
        is_correction=result.source == SeriesResult.Source.CORRECTED,
    )
