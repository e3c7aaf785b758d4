"""What staff are shown of a day's doubts, and of the inputs that came from their colleagues."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.intake import senders
from clearing.models import Release, Submission
from clearing.rules.contract import plain
from clearing.session.doubts import Doubts
from core.rules.text import Text, Words
from core.web import Block, Column, Note, Table
from core.web.values import Link

_MOST_ROWS = 100


def doubt_notes(doubts: Doubts) -> list[Block]:
    return [Note(text, "bad") for text in doubts.texts]


def sent_by(submission: Submission | None) -> Any:
    if submission is None:
        return _("Not recorded")
    if submission.load:
        words = Text(_("%(sender)s, in “%(file)s”"), sender=_name(submission), file=submission.load.name)
        return Link(words, submission.load.get_absolute_url())
    return _name(submission)


def submissions_table(submissions: Iterable[Submission], title: Words, empty: Words = "") -> Table:
    columns = [
        Column(_("Received"), "sent_at", "moment"),
        Column(_("Sent by"), sent_by),
        Column(_("What"), "kind"),
        Column(_("Trade or series"), "subject"),
        Column(_("Price"), lambda row: None if row.price is None else plain(row.price), "number"),
        Column(_("Rows"), "count", "number"),
    ]
    return Table(columns, submissions, title, empty)


def staff_inputs_table(day: date) -> Table:
    found = senders.from_staff(day)
    title = Text(_("Inputs sent by staff: %(count)s"), count=found.count())
    return submissions_table(found.reverse()[:_MOST_ROWS], title, _("Staff sent nothing for this day."))


def releases_tables(day: date) -> list[Block]:
    releases = Release.objects.filter(day=day).select_related("released_by")
    columns = [
        Column(_("Time"), "released_at", "moment"),
        Column(_("Released by"), "released_by.username"),
        Column(_("Reason"), "reason"),
        Column(_("First doubt"), lambda row: row.doubts[0]),
    ]
    return [Table(columns, releases, _("Releases"))] if releases else []


def _name(submission: Submission) -> Any:
    return submission.sender or Submission.Source(submission.source).label
