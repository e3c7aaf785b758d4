from django.utils.translation import gettext_lazy as _

from core import clock
from core.models import Decision
from core.refusals import Refusal


def require_decision(decision: Decision, body: Decision.Body, clause: str) -> None:
    """Refuses a decision of another body, or one not yet taken."""
    if decision.body != body:
        raise Refusal("wrong_body", _("This needs a decision of the %(body)s."), clause, body=body.label)
    if decision.decided_on > clock.today():
        raise Refusal("future_decision", _("The decision is dated in the future."), clause)
