"""What apps put on the three first pages, from their `panels.py`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import chain
from typing import Any, Literal, TypeVar

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from core import clock
from core.hooks import Hook
from core.web.blocks import Block

Provider = TypeVar("Provider", bound=Callable[[Any], Any])


@dataclass(frozen=True)
class Duty:
    """Something that a member must do. Once `due` has passed it is shown as overdue, whatever its urgency."""

    what: Any
    amount: Decimal | None = None
    due: datetime | None = None
    link: Any = ""
    urgency: Literal["normal", "urgent", "overdue"] = "normal"
    detail: Any = ""

    @property
    def is_overdue(self) -> bool:
        return self.urgency == "overdue" or (self.due is not None and self.due < clock.now())


@dataclass(frozen=True)
class Need:
    """Work that waits for staff. It is left out when `count` is 0."""

    text: Any
    count: int | None = None
    link: Any = ""
    urgent: bool = False


@dataclass(frozen=True)
class Panel:
    template_name: str
    provide: Callable[[Any], Any]
    order: int
    wide: bool

    def draw(self, request: HttpRequest, subject: Any) -> SafeString | None:
        given = self.provide(subject)
        if given is None:
            return None
        if self.template_name:
            return render_to_string(self.template_name, given, request)
        blocks = [given] if isinstance(given, Block) else given
        return format_html_join("", "{}", ((block,) for block in blocks))


class Panels:
    def __init__(self) -> None:
        self._panels: list[Panel] = []

    def add(
        self, template_name: str = "", *, order: int = 50, wide: bool = False
    ) -> Callable[[Provider], Provider]:
        """The function gives the template's context or, with no template, blocks. None hides the panel."""

        def register(provide: Provider) -> Provider:
            self._panels.append(Panel(template_name, provide, order, wide))
            return provide

        return register

    def draw(self, request: HttpRequest, subject: Any) -> list[tuple[Panel, SafeString]]:
        in_order = sorted(self._panels, key=lambda panel: panel.order)
        return [(panel, html) for panel in in_order if (html := panel.draw(request, subject))]


# These two are called with the member.
member_duties: Hook[[Any], Iterable[Duty]] = Hook()
member_panels = Panels()
# Drawn among the member's panels, and called with the signed-in user.
user_panels = Panels()

# These three are called with the request.
needs_a_person: Hook[[HttpRequest], Iterable[Need]] = Hook()
staff_panels = Panels()
public_panels = Panels()


def duties_of(member: Any) -> list[Duty]:
    """By deadline, with those that have none last."""
    duties = chain.from_iterable(member_duties(member))
    return sorted(duties, key=lambda duty: (not duty.is_overdue, duty.due is None, duty.due))
