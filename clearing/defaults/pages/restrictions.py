"""What a firm in default is told on every page."""

from django.utils.translation import gettext_lazy as _

from clearing.defaults import outlook
from clearing.defaults.models import Default
from core.web.panels import Restriction
from members.models import Member

Status = Member.Status

WORDS = {
    Status.INSOLVENT: (
        _("Your firm is insolvent on the futures market"),
        _(
            "A call was not paid in time. No money can be taken out. Pay or close positions before the "
            "check, or your positions will be liquidated (CR 21)."
        ),
    ),
    Status.LIQUIDATING: (
        _("Your firm's futures positions are being liquidated"),
        _(
            "You can place no futures orders and take no money out. The exchange is closing your own and "
            "your clients' positions (CR 22)."
        ),
    ),
    Status.DEFAULTED: (
        _("Your firm is barred from the futures market after liquidation"),
        _(
            "You can place no futures orders and take no money out until the Board reinstates you. "
            "What you pay in goes first to what you owe (CR 23, 24)."
        ),
    ),
    Status.EXPELLED: (
        _("Your firm has been expelled"),
        _("You can place no futures orders and conclude no repo deals. What you owe is still due."),
    ),
}
_REINSTATEMENT = _(
    "The Board may reinstate you once all is paid and the transferred series have been executed"
)


def restriction(member: Member, case: Default | None) -> Restriction:
    title, meaning = WORDS[Status(member.status)]
    if case is None:
        return Restriction(title, meaning)
    if case.state == Default.State.RECOVERING:
        # The sums that stand in the way are among its duties, and on the case's own page.
        ahead = [*outlook.restoring(case), outlook.Step(_REINSTATEMENT)]
    else:
        ahead = outlook.next_steps(case)
    steps = [(step.what, step.at) for step in ahead]
    return Restriction(title, meaning, steps, case.get_absolute_url())
