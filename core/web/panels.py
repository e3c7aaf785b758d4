"""What apps put on the three first pages, from their `panels.py`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from itertools import chain
from typing import Any, Literal, TypeVar

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from core import clock
from core.hooks import Hook
from core.reading import Tally, shared
from core.roles import has_role
from core.web.blocks import Block, Payee
from core.web.values import Tone

Provider = TypeVar("Provider", bound=Callable[[Any], Any])


@dataclass(frozen=True)
class Duty:
    """Something that a member must do. Once `due` has passed it is shown as overdue, whatever its urgency.

    `flow` is set where `amount` leaves the firm or comes to it. A user who `may` not do it sees such a sum
    under the words `about`, and does not see any other duty. `payee` is the details to pay by, or the address
    of a page that has them. A duty that `includes` another's `topic` has its sum within its own.
    """

    what: Any
    amount: Decimal | None = None
    due: datetime | None = None
    link: Any = ""
    urgency: Literal["normal", "urgent", "overdue"] = "normal"
    detail: Any = ""
    flow: Literal["pay", "receive", ""] = ""
    payee: Payee | str = ""
    may: Callable[[Any], bool] = lambda user: True
    about: Any = ""
    topic: str = ""
    includes: tuple[str, ...] = ()
    # The day on which the money moves, where the member has no deadline to meet.
    on: date | None = None
    # The page of what it arose from, where that is not `link`. E-mails about that page list it too.
    source: str = ""

    @property
    def is_overdue(self) -> bool:
        return self.urgency == "overdue" or (self.due is not None and self.due < clock.now())


@dataclass(frozen=True)
class Restriction:
    """What bars a firm from business, as every page tells it. `steps` are (what, when) pairs."""

    title: Any
    meaning: Any
    steps: Sequence[tuple[Any, datetime | None]] = ()
    link: Any = ""
    tone: Tone = "bad"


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


# These five are called with the member.
member_duties: Hook[[Any], Iterable[Duty]] = Hook()
# Money that will come or go with nothing more done by the member.
member_flows: Hook[[Any], Iterable[Duty]] = Hook()
member_restrictions: Hook[[Any], Iterable[Restriction]] = Hook()
member_tally = Tally(is_compiled=True)
member_panels = Panels()
# Drawn among the member's panels, and called with the signed-in user.
user_panels = Panels()

# These four are called with the request.
staff_tally = Tally()
needs_a_person: Hook[[HttpRequest], Iterable[Need]] = Hook()
staff_panels = Panels()
public_panels = Panels()


def duties_of(member: Any) -> list[Duty]:
    """By deadline, with no sum twice."""
    duties = list(chain.from_iterable(member_duties(member)))
    included = {topic for duty in duties for topic in duty.includes}
    return by_deadline(duty for duty in duties if duty.topic not in included)


def by_deadline(duties: Iterable[Duty]) -> list[Duty]:
    """Those that have none come last."""

    def place(duty: Duty) -> tuple[bool, bool, datetime | None]:
        moment = duty.due or (clock.at(duty.on, time.max) if duty.on else None)
        return not duty.is_overdue, moment is None, moment

    return sorted(duties, key=place)


@shared
def restrictions_of(member: Any) -> list[Restriction]:
    return list(chain.from_iterable(member_restrictions(member)))


def holders_of(*roles: str) -> Callable[[Any], bool]:
    """For a duty's `may`."""
    return lambda user: has_role(user, *roles)
