"""How the staff's actions and edit forms hand a change to a second person."""

from typing import Any

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponseRedirect
from django.utils.translation import gettext_lazy as _

from core.admin import ModelAdmin
from core.models import Decision
from core.refusals import Refusal
from core.web.outcomes import form_key
from members import ledger
from members.approvals.acts import Act
from members.approvals.models import Approval
from members.approvals.wording import outcome_of


def propose(request: Any, act: Act, /, **arguments: Any) -> HttpResponseRedirect:
    return show(request, act.propose(request.user, form_key(request), **arguments))


def show(request: HttpRequest, approval: Approval) -> HttpResponseRedirect:
    """Leads to the approval's page, where the one who asked sees what the approver will."""
    if approval.alone or approval.state == Approval.State.PENDING:
        messages.success(request, outcome_of(approval))
    return HttpResponseRedirect(approval.get_absolute_url())


def decision_in(form: BaseForm, body: Decision.Body, clause: str) -> Decision:
    """The field is optional, as most edits need none."""
    if (decision := form.cleaned_data.get("decision")) is None:
        raise Refusal("no_decision", _("This needs a decision of the %(body)s."), clause, body=body.label)
    return decision


def hold_back(form: Any, *names: str) -> dict[str, Any]:
    """Takes these fields' new values off the form's row, so that saving it leaves them as they are."""
    stored = type(form.instance)._default_manager.get(pk=form.instance.pk)
    held = {name: form.cleaned_data[name] for name in names if name in form.changed_data}
    for name in held:
        setattr(form.instance, name, getattr(stored, name))
        form.changed_data.remove(name)
    return held


class ProposingAdmin(ModelAdmin):
    """An edit form, some of whose changes `save_model`, `save_formset` or `delete_model` only propose."""

    def propose(self, request: Any, act: Act, /, **arguments: Any) -> None:
        request.proposed = act.propose(request.user, **arguments)

    def _lock(self, request: HttpRequest, object_id: str) -> None:
        # Proposing locks the books, which come before any row.
        ledger.lock_books()
        super()._lock(request, object_id)

    def construct_change_message(
        self, request: HttpRequest, form: Any, formsets: Any, add: bool = False
    ) -> Any:
        changes = super().construct_change_message(request, form, () if _proposed(request) else formsets, add)
        changes.pop("decision", None)
        return changes

    def log_addition(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        return None if _proposed(request) else super().log_addition(request, obj, message)

    def response_add(self, request: HttpRequest, obj: Any, post_url_continue: Any = None) -> Any:
        return _to_approval(request) or super().response_add(request, obj, post_url_continue)

    def response_change(self, request: HttpRequest, obj: Any) -> Any:
        return _to_approval(request) or super().response_change(request, obj)

    def response_delete(self, request: HttpRequest, obj_display: str, obj_id: Any) -> Any:
        return _to_approval(request) or super().response_delete(request, obj_display, obj_id)


def _proposed(request: HttpRequest) -> Approval | None:
    return getattr(request, "proposed", None)


def _to_approval(request: HttpRequest) -> HttpResponseRedirect | None:
    approval = _proposed(request)
    return show(request, approval) if approval else None
