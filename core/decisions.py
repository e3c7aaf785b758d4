from django.db.models import ManyToOneRel
from django.utils.translation import gettext_lazy as _

from core import audit, clock
from core.models import Decision
from core.refusals import Refusal


def require_decision(decision: Decision, body: Decision.Body, clause: str) -> None:
    """Refuses a decision of another body, or one not yet taken."""
    if decision.body != body:
        raise Refusal("wrong_body", _("This needs a decision of the %(body)s."), clause, body=body.label)
    if decision.decided_on > clock.today():
        raise Refusal("future_decision", _("The decision is dated in the future."), clause)


def is_acted_on(decision: Decision) -> bool:
    """Whether any record cites it, or an approval has carried it out."""
    citations = [
        link for link in Decision._meta.get_fields(include_hidden=True) if isinstance(link, ManyToOneRel)
    ]
    return audit.history(decision).filter(action="carry_out").exists() or any(
        link.field.model._base_manager.filter(**{link.field.name: decision}).exists() for link in citations
    )
