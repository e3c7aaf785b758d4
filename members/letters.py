"""A notice as an e-mail that can be acted on without opening the portal."""

from collections.abc import Iterator

from django.conf import settings
from django.utils.translation import gettext as _

from core import formats
from core.files import letterhead
from core.reading import reading
from core.rules.text import Input
from core.texts import show
from core.web.blocks import Facts
from core.web.panels import Duty, duties_of
from members.models import Notice
from members.notice_kinds import ABOUT_PAYING, RECURRING

_MOST_DUTIES = 10


def subject(notice: Notice) -> str:
    """The firm and the moment keep two notices in the same words out of one thread."""
    words = show(notice.subject)
    if notice.kind not in RECURRING:
        return words
    return f"{notice.member.code}: {words} ({formats.moment(notice.sent_at)})"


def body(notice: Notice) -> str:
    """What is to be paid is as it stands when the message leaves, so a late message asks for no stale sum."""
    member, exchange = notice.member, letterhead.on()
    values = {"exchange": exchange.name, "firm": member.name, "code": member.code}
    parts = [_("From: %(exchange)s\nTo: %(firm)s (%(code)s)") % values, show(notice.subject)]
    if show(notice.body) not in parts[-1]:
        parts.append(show(notice.body))
    return "\n\n".join([*parts, *("\n".join(_how_to_pay(duty)) for duty in _to_pay(notice))])


@reading()
def _to_pay(notice: Notice) -> list[Duty]:
    if notice.kind not in ABOUT_PAYING:
        return []
    duties = [duty for duty in duties_of(notice.member) if duty.flow == "pay" and duty.amount]
    if notice.kind in ("invoice", "repo"):
        duties = [duty for duty in duties if notice.link and notice.link in (str(duty.link), duty.source)]
    return duties[:_MOST_DUTIES]


def _how_to_pay(duty: Duty) -> Iterator[str]:
    yield show(duty.what)
    facts: list[Input] = [(_("Left to pay"), duty.amount and formats.tenge(duty.amount))]
    if duty.due:
        facts.append((_("Due, Almaty time"), duty.due))
    if isinstance(duty.payee, Facts):
        facts += [(fact.label, fact.value) for fact in duty.payee.facts()]
    elif duty.payee:
        facts.append((_("Where to pay"), settings.SITE_URL + duty.payee))
    elif duty.detail:
        facts.append((_("Where to pay"), duty.detail))
    yield from (f"{show(label)}: {show(value)}" for label, value in facts)
