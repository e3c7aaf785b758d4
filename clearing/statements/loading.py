"""Takes a statement in: checks whose it is, passes over known lines, and settles the new ones."""

from dataclasses import asdict, dataclass, field
from datetime import time
from hashlib import sha256

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.rule_settings import BANK_IBAN
from clearing.statements import matching
from clearing.statements.models import BankLine, Statement
from clearing.statements.rules import overlap
from clearing.statements.rules.content import Content
from core import audit, clock
from core.files.faults import excerpt
from core.refusals import Refusal
from members import ledger
from members.banking.rules.details import compact

_END_OF_DAY = time(23, 59, 59)


@dataclass
class Loaded:
    lines: list[BankLine] = field(default_factory=list)
    credits: list[matching.Credit] = field(default_factory=list)


@transaction.atomic
def load(content: Content) -> Loaded:
    _check(content)
    ledger.lock_books()
    first_day, last_day = content.period
    facts = {"format": content.format, "opening": content.opening, "closing": content.closing}
    digest = sha256(repr((facts, content.period, content.movements)).encode()).hexdigest()
    statement, is_new = Statement.objects.get_or_create(
        digest=digest, defaults={"first_day": first_day, "last_day": min(last_day, clock.today()), **facts}
    )
    if not is_new:
        return Loaded()
    audit.record("load", statement, _("Loaded"))
    pairs = overlap.pair(content.movements, content.format, _known(content))
    seen, lines = [], []
    for place, movement in enumerate(content.movements):
        twin, likeness = pairs.get(place, (None, overlap.Likeness.OTHER))
        if twin and likeness > overlap.Likeness.DOUBTFUL:
            seen.append(twin)
            continue
        # With no time of day, this is the moment by which the money had surely come.
        received_at = movement.at or min(clock.at(movement.day, _END_OF_DAY), clock.now())
        lines.append(
            BankLine(format=content.format, twin_id=twin, received_at=received_at, **asdict(movement))
        )
    lines = BankLine.objects.bulk_create(sorted(lines, key=lambda line: line.received_at))
    statement.lines.add(*seen, *lines)
    credits = matching.settle(lines)
    return Loaded(list(BankLine.objects.filter(pk__in=[line.pk for line in lines])), credits)


def _check(content: Content) -> None:
    ours = {compact(BANK_IBAN.on(day)) for day in content.period} - {""}
    if ours and (others := content.accounts - ours):
        message = _("This is a statement of %(theirs)s, but the correspondent account is %(ours)s.")
        raise Refusal("wrong_account", message, "CR appendix 1", theirs=excerpt(min(others)), ours=min(ours))
    for movement in content.movements:
        if (movement.at or clock.at(movement.day)) > clock.now():
            message = _("The statement has a line of %(when)s, which is still to come.")
            raise Refusal("future_line", message, when=movement.at or movement.day)


def _known(content: Content) -> list[overlap.Known]:
    lines = BankLine.objects.filter(day__range=content.period).exclude(pk__in=_before_opening(content))
    return [
        overlap.Known(
            line.twin_id if line.twin_id and line.state == line.State.REPEAT else line.pk,
            line.format,
            line.movement,
        )
        for line in lines.order_by("pk")
    ]


def _before_opening(content: Content) -> list[int]:
    """A day may come in parts. These lines led up to this part's opening balance, so it can't hold them."""
    day, balance = content.period[0], content.opening
    parts = {each.closing: each for each in Statement.objects.filter(last_day=day).exclude(closing=None)}
    amounts = {}
    while balance is not None and (part := parts.pop(balance, None)):
        amounts.update(dict(part.lines.filter(day=day).values_list("pk", "amount")))
        balance = part.opening
    # If they come to nothing, the balance can't tell before from after.
    return list(amounts) if sum(amounts.values()) else []
