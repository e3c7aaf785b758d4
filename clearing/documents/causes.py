"""What moved a member's excess between its certificate and the one before."""

from clearing.documents.contents import Contents, on_tick
from clearing.models import Certificate, MemberPosition, SeriesResult
from clearing.rules.excess_change import Close, ExcessChange, SeriesChange, excess_change
from clearing.rules.initial_margin import MarginModel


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
    )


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
    )
