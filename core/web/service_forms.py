"""A form that calls one service."""

from collections.abc import Iterable
from functools import cached_property
from hashlib import sha256
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.refusals import Refusal
from core.rules.text import Words
from core.web.blocks import Fact, Facts, Note
from core.web.outcomes import all_or_nothing, form_key, succeeded
from core.web.pages import Page


class ServiceFormPage(Page):
    """With no `form_class` it is a confirmation. With a `model`, `self.object` is the URL's row."""

    template_name = "kit/service_form.html"
    form_class: type[forms.BaseForm] = forms.Form
    submit_label: Words = _("Confirm")
    danger = False
    facts_title: Any = ""
    success_message: Words = _("Done.")
    success_url: StrOrPromise = ""
    cancel_url: StrOrPromise = ""

    @cached_property
    def object(self) -> Any:
        return self.get_object()

    @cached_property
    def key(self) -> str:
        return form_key(self.request)

    def get_object(self) -> Any:
        return get_object_or_404(self.get_queryset(), **self.kwargs) if self.model and self.kwargs else None

    def get_initial(self) -> dict[str, Any]:
        return {}

    def get_form_kwargs(self) -> dict[str, Any]:
        return {}

    def get_form(self) -> Any:
        sent = (self.request.POST, self.request.FILES) if self.request.method == "POST" else ()
        return self.form_class(*sent, **{"initial": self.get_initial(), **self.get_form_kwargs()})

    def get_facts(self) -> Iterable[Fact | tuple[Any, ...]]:
        """Shown beside the form."""
        return ()

    def review(self, form: Any) -> Iterable[Note | Fact | tuple[Any, ...]]:
        """What the valid form will do. If there is any, the user sees it and confirms before `perform`."""
        return ()

    def perform(self, form: Any) -> Any:
        """Calls the service, in a transaction. May return the new row, a message or a response."""
        raise NotImplementedError

    def get_success_url(self, result: Any) -> Any:
        pages = (row.get_absolute_url() for row in (result, self.object) if hasattr(row, "get_absolute_url"))
        return self.success_url or next(pages, "/")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.render_to_response(self.get_context_data(object=self.object, form=self.get_form()))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        context = {"object": self.object}
        form = self.get_form()
        if form.is_valid():
            try:
                effects = list(self.review(form))
                if effects and request.POST.get("_reviewed") != self.fingerprint(form):
                    notes = [item for item in effects if isinstance(item, Note)]
                    facts = Facts([item for item in effects if not isinstance(item, Note)])
                    context |= {"review": [*notes, facts], "reviewed": self.fingerprint(form)}
                else:
                    with all_or_nothing():
                        result = self.perform(form)
                    return succeeded(request, result, self.success_message, self.get_success_url(result))
            except Refusal as refusal:
                form.add_error(None, str(refusal))
        return self.render_to_response(self.get_context_data(form=form, **context))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            facts=Facts(list(self.get_facts()), self.facts_title),
            cancel_url=self.cancel_url or self.get_success_url(None),
            **kwargs,
        )

    def fingerprint(self, form: Any) -> str:
        """Changes with the entries, so that what is confirmed is what was reviewed."""
        return sha256(repr([str(field.data) for field in form]).encode()).hexdigest()
