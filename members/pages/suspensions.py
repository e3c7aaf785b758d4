"""What a suspended firm is told on every page."""

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import clock
from core.rules.text import Text
from core.web.panels import Restriction
from members.models import Suspension


def restriction_of(suspension: Suspension) -> Restriction:
    has_begun = suspension.starts_on <= clock.today()
    title = (
        _("Your firm is suspended from all markets since %(day)s")
        if has_begun
        else _("Your firm will be suspended from all markets on %(day)s")
    )
    if suspension.ground == Suspension.Ground.UNPAID:
        meaning = _(
            "Fees or penalties are overdue. A suspended firm places no futures orders and concludes no repo "
            "deals, and its futures positions are liquidated (CR 22.7, 27.3)."
        )
        way_out, link = (
            _("The suspension ends once the overdue invoices are paid."),
            reverse("members:invoices"),
        )
    else:
        meaning = _(
            "The Board has found that it no longer meets the requirements. A suspended firm places no "
            "futures orders and concludes no repo deals. What it owes is still due (CR 3.2)."
        )
        way_out, link = _("The Board may lift the suspension once the requirements are met."), ""
    return Restriction(
        Text(title, day=suspension.starts_on),
        meaning,
        [(way_out, None)],
        link,
        "bad" if has_begun else "warn",
    )
