"""Each link's state, and the hold that it puts on the session."""

from datetime import date, datetime

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.fix.models import HeardDay, Link
from clearing.market import days
from clearing.models import CompleteDay
from core import alerts, clock, texts
from core.queueing import enqueue
from core.refusals import Refusal
from core.rules.text import Text, Words
from core.states import advance, lock
from core.tasks import run_timetable
from core.timetable import Wait

GATEWAY_STOPPED = _("The gateway is not running.")


def in_use() -> QuerySet[Link]:
    return Link.objects.exclude(state=Link.State.RETIRED)


@transaction.atomic
def register(name: str) -> Link:
    """From today on, no session runs until this link has been heard after the close."""
    link = lock(Link.objects.get_or_create(name=name)[0])
    return advance(link, "bring_back") if link.state == Link.State.RETIRED else link


@transaction.atomic
def note_state(link: Link, state: Link.State, cause: Words | None = None) -> None:
    """The gateway says this every few seconds, which shows that it lives."""
    link = register(link.name)
    if link.state != Link.State.DOWN and state not in (link.state, Link.State.UP):
        link = advance(link, "lose", note=cause)
    if link.state == Link.State.DOWN and state != Link.State.DOWN:
        link = advance(link, "log_on")
    if link.state == Link.State.CATCHING_UP and state == Link.State.UP:
        link = advance(link, "catch_up")
    link.seen_at, link.cause = clock.now(), texts.store(cause)
    link.save(update_fields=["seen_at", "cause"])


@transaction.atomic
def note_heard(link: Link, moment: datetime) -> None:
    """All that the service had sent by `moment` is stored.

    That vouches for no earlier day: its reports may have been lost when sequence numbers began anew.
    """
    day = clock.day_of(moment)
    if moment >= days.closes_at(day) and HeardDay.objects.get_or_create(link=link, day=day)[1]:
        enqueue(run_timetable)


@transaction.atomic
def retire(link: Link, reason: str) -> Link:
    """For a link that is no longer used. Starting its gateway brings it back."""
    link = lock(link)
    if link.state != Link.State.RETIRED and not link.is_abandoned:
        raise Refusal("link_in_use", _("Stop this link's gateway first."))
    if link.state in (Link.State.UP, Link.State.CATCHING_UP):
        advance(link, "lose", note=GATEWAY_STOPPED)
    enqueue(run_timetable)
    return advance(link, "retire", note=reason)


def alert(link: Link, about: str, cause: object) -> None:
    message = Text("%(link)s: %(cause)s", link=link.name, cause=cause)
    alerts.raise_alert(f"fix:{link.pk}:{about}", message, reverse("admin:fix_link_change", args=[link.pk]))


def holds(day: date) -> list[Wait]:
    """Declaring the day complete overrides them: its trades may have come by file."""
    unheard = [
        link
        for link in in_use().filter(expected_from__lte=day)
        if not link.heard_days.filter(day=day).exists() or link.arrivals.exists()
    ]
    if not unheard or CompleteDay.objects.filter(day=day).exists():
        return []
    message = _(
        "The FIX link %(link)s has not been heard since the close of %(day)s, so trades may be missing. "
        "Bring it back, or load the trades and declare the day complete."
    )
    return [Wait("fix_link_down", message, link=link.name, day=day) for link in unheard]
