"""A button in the staff site that shows what will happen, and then calls one service."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from django import forms
from django.contrib.admin.utils import quote, unquote
from django.http import Http404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.admin.pages import StaffPage
from core.refusals import Refusal
from core.roles import require_role
from core.rules.text import Words
from core.web.blocks import Block
from core.web.service_forms import ServiceFormPage

Method = TypeVar("Method", bound=Callable[..., Any])


@dataclass(frozen=True)
class service_action:
    """Marks a ModelAdmin method: `(self, request, obj, **cleaned_data)`, or without `obj` if `row=False`.

    `available`, `summary`, `initial` and `form_kwargs` are functions of the row (None if `row=False`).
    `offered` hides the button of an available action whose page would only say why it must wait.
    `summary` gives facts and blocks. `review(obj, **cleaned_data)` gives facts to confirm in a second step.
    `roles` defaults to the admin's `write_roles`.
    """

    label: Words
    form: type[forms.BaseForm] = forms.Form
    roles: Sequence[str] = ()
    available: Callable[[Any], Any] = lambda obj: True
    summary: Callable[[Any], Iterable[Any]] = lambda obj: ()
    initial: Callable[[Any], dict[str, Any]] = lambda obj: {}
    form_kwargs: Callable[[Any], dict[str, Any]] = lambda obj: {}
    review: Callable[..., Iterable[Any]] = lambda obj, /, **entries: ()
    row: bool = True
    intro: Words = ""
    icon: str = ""
    danger: bool = False
    offered: Callable[[Any], Any] = lambda obj: True

    def __call__(self, method: Method) -> Method:
        vars(method)["service_action"] = self
        return method


class ActionPage(StaffPage, ServiceFormPage):
    model_admin: Any = None
    name = ""

    def admit(self, user: Any) -> None:
        super().admit(user)
        self.action: service_action = self.model_admin.service_actions[self.name]
        require_role(user, *(self.action.roles or self.model_admin.write_roles))
        self.form_class, self.danger = self.action.form, self.action.danger
        self.title = self.submit_label = self.action.label
        self.intro = self.action.intro
        self.facts_title = str(self.object or "")
        if not self.action.available(self.object):
            raise Refusal("not_available", _("This can't be done now."))
        self.summary = list(self.action.summary(self.object))

    def get_object(self) -> Any:
        if not self.action.row:
            return None
        found = self.model_admin.get_object(self.request, unquote(self.kwargs["object_id"]))
        if found is None:
            raise Http404
        return found

    def get_initial(self) -> dict[str, Any]:
        return self.action.initial(self.object)

    def get_form_kwargs(self) -> dict[str, Any]:
        return self.action.form_kwargs(self.object)

    def get_facts(self) -> list[Any]:
        facts = [item for item in self.summary if not isinstance(item, Block)]
        return facts or ([(_("Record"), str(self.object))] if self.action.row else [])

    def get_blocks(self) -> list[Block]:
        return [item for item in self.summary if isinstance(item, Block)]

    def review(self, form: Any) -> Iterable[Any]:
        return self.action.review(self.object, **form.cleaned_data)

    def perform(self, form: Any) -> Any:
        subject = [self.object] if self.action.row else []
        return getattr(self.model_admin, self.name)(self.request, *subject, **form.cleaned_data)

    def get_success_url(self, result: Any) -> str:
        row = result if isinstance(result, self.model_admin.model) and result.pk else self.object
        if row is None or row.pk is None:
            return reverse(f"admin:{self.model_admin.url_name('changelist')}")
        return reverse(f"admin:{self.model_admin.url_name('change')}", args=[quote(row.pk)])
