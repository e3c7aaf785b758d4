"""One record's page: its facts, tables, workings, history and what can be done with it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal
from core.roles import require_role
from core.rules.text import Words
from core.web.blocks import Button, Fact, Facts, Stat, Table
from core.web.outcomes import all_or_nothing, succeeded
from core.web.pages import Page
from core.web.values import state_badge

Method = TypeVar("Method", bound=Callable[..., Any])


@dataclass(frozen=True)
class Action:
    label: Words
    roles: Sequence[str]
    available: Callable[[Any], bool]
    danger: bool


def action(
    label: Words,
    *,
    roles: Sequence[str],
    available: Callable[[Any], bool] = lambda row: True,
    danger: bool = False,
) -> Callable[[Method], Method]:
    """Makes a DetailPage's method a POST button, for users with one of `roles`."""

    def mark(method: Any) -> Any:
        method.page_action = Action(label, roles, available, danger)
        return method

    return mark


class DetailPage(Page):
    """`self.object` is the row of `get_queryset()` that the URL's arguments name."""

    template_name = "kit/detail.html"
    state_field = "state"
    show_history = True

    @cached_property
    def object(self) -> Any:
        return self.get_object()

    def get_object(self) -> Any:
        return get_object_or_404(self.get_queryset(), **self.kwargs)

    def get_title(self) -> Words:
        return self.title or str(self.object)

    def get_stats(self) -> Iterable[Stat]:
        return ()

    def get_facts(self) -> Iterable[Fact | tuple[Any, ...]]:
        return ()

    def get_tables(self) -> Iterable[Table]:
        return ()

    def get_workings(self) -> Iterable[tuple[Any, Any]]:
        """(title, Working) pairs, shown open."""
        return ()

    def get_downloads(self) -> Iterable[tuple[Any, Any]]:
        """(label, URL) pairs."""
        return ()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        row = self.object
        context = super().get_context_data(
            object=row,
            badge=state_badge(row, self.state_field) if hasattr(row, self.state_field) else None,
            stats=list(self.get_stats()),
            facts=Facts(list(self.get_facts())),
            tables=list(self.get_tables()),
            workings=list(self.get_workings()),
            **kwargs,
        )
        context["buttons"] += [Button(label, url, icon="download") for label, url in self.get_downloads()]
        context["buttons"] += [
            Button(each.label, f"?do={name}", post=True, primary=True, danger=each.danger, roles=each.roles)
            for name, each in self._actions().items()
            if each.available(row)
        ]
        return context

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        row, name = self.object, request.GET.get("do", "")
        chosen = self._actions().get(name)
        if chosen is None:
            raise Http404
        require_role(request.user, *chosen.roles)
        try:
            if not chosen.available(row):
                raise Refusal("not_available", _("This can't be done now."))
            with all_or_nothing():
                result = getattr(self, name)()
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(request.path)
        return succeeded(request, result, _("Done."), request.path)

    def _actions(self) -> dict[str, Action]:
        members = {name: item for base in reversed(type(self).__mro__) for name, item in vars(base).items()}
        return {name: item.page_action for name, item in members.items() if hasattr(item, "page_action")}
