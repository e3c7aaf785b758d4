"""A back-test's proposal becomes the limit as any other decision does, with a second person."""

from datetime import date

from django.utils.translation import gettext_lazy as _

from clearing.limits import approvals as limits
from clearing.models import Series
from clearing.risk import backtests
from clearing.risk.models import BackTest
from core.models import Decision
from core.roles import Role
from members.approvals.acts import Act


def _as_decided(
    test: BackTest, decision: Decision, valid_from: date | None = None
) -> tuple[Series, Decision, list[limits.Change]]:
    limit = {"price_limit": test.price_limit, "price_limit_pct": test.price_limit_pct}
    return test.series, decision, [{"valid_from": valid_from, **limit}]


ACCEPT_LIMIT = Act(
    "accept_limit",
    _("Accept the limit"),
    (Role.RISK, Role.CLEARING),
    backtests.accept,
    lambda **arguments: limits.describe(*_as_decided(**arguments)),
    lambda **arguments: limits.forecast(*_as_decided(**arguments)),
)
