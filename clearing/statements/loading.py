"""Takes a statement in: checks whose it is, passes over known lines, and settles the new ones."""

from collections import defaultdict
from dataclasses import asdict, dataclass, field, replace
from datetime import time, timedelta
from hashlib import sha256

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.rule_settings import BANK_IBAN
from clearing.statements import matching, payers
from clearing.statements.models import BankLine, Sighting, Statement
from clearing.statements.rule_settings import MATCH_DAYS
from clearing.statements.rules import overlap
from clearing.statements.rules.balances import Stretch
from clearing.statements.rules.content import Content
from core import audit, clock
from core.files.faults import excerpt
from core.refusals import Refusal
from members import ledger
from members.banking.rules.details import compact, is_valid_iban

_END_OF_DAY = time(23, 59, 59)


@dataclass
class Loaded:
    lines: list[BankLine] = field(default_factory=list)
    credits: list[matching.Credit] = field(default_factory=list)


@transaction.atomic
def load(content: Content) -> Loaded:
    if content.read_for:
        content = content.read_for(payers.holder())
    _check(content)
    ledger.lock_books()
    first_day, last_day = content.period
    facts = {"format": content.format, "opening": content.opening, "closing": content.closing}
    ids = "".join(each.entry_id + each.transaction_id + each.doubt for each in content.movements)
    digest = sha256((repr((facts, content.period, content.movements)) + ids).encode()).hexdigest()
    statement, is_new = Statement.objects.get_or_create(
        digest=digest, defaults={"first_day": first_day, "last_day": min(last_day, clock.today()), **facts}
    )
    if not is_new:
        return Loaded()
    audit.record("load", statement, _("Loaded"))
    lines = _store_lines(statement, content)
    credits = matching.settle(lines)
    return Loaded(list(BankLine.objects.filter(pk__in=[line.pk for line in lines])), credits)


def _store_lines(statement: Statement, content: Content) -> list[BankLine]:
    """Returns the new ones. A line that may be a repeat is stored too, with its twin."""
    pairs = _pairs(statement, content)
    new: dict[int, BankLine] = {}
    for place, movement in enumerate(content.movements):
        twin, likeness = pairs.get(place, (None, overlap.Likeness.OTHER))
        if likeness < overlap.Likeness.SAME_ID:
            # With no time of day, this is the moment by which the money had surely come.
            received_at = movement.at or min(clock.at(movement.day, _END_OF_DAY), clock.now())
            new[place] = BankLine(
                format=content.format, twin_id=twin, received_at=received_at, **asdict(movement)
            )
    lines = BankLine.objects.bulk_create(sorted(new.values(), key=lambda line: line.received_at))
    ids = [new[place].pk if place in new else pairs[place][0] for place in range(len(content.movements))]
    statement.lines.add(*ids)
    Sighting.objects.bulk_create(
        Sighting(statement=statement, line_id=id, reference=movement.reference)
        for id, movement in zip(ids, content.movements, strict=True)
    )
    return lines


def _check(content: Content) -> None:
    ours = {compact(BANK_IBAN.on(day)) for day in content.period} - {""}
    if ours and (others := content.accounts - ours):
        message = _("This is a statement of %(theirs)s, but the correspondent account is %(ours)s.")
        raise Refusal("wrong_account", message, "CR appendix 1", theirs=excerpt(min(others)), ours=min(ours))
    if not ours and (mistyped := [each for each in content.accounts if _is_false_iban(each)]):
        message = _("This is a statement of %(theirs)s, which is not a valid IBAN.")
        raise Refusal("wrong_account", message, "CR appendix 1", theirs=excerpt(min(mistyped)))
    for movement in content.movements:
        if (movement.at or clock.at(movement.day)) > clock.now():
            message = _("The statement has a line of %(when)s, which is still to come.")
            raise Refusal("future_line", message, when=movement.at or movement.day)


def _is_false_iban(account: str) -> bool:
    """All that can be told of an account while the exchange has not given its own."""
    return account.startswith("KZ") and not is_valid_iban(account)


def _pairs(statement: Statement, content: Content) -> dict[int, tuple[int, overlap.Likeness]]:
    """Sets the file against the statements of its own days, and of days near enough to be its value days."""
    margin, (first, last) = timedelta(days=MATCH_DAYS.current()), content.period
    near = Statement.objects.filter(last_day__gte=first - margin, first_day__lte=last + margin)
    near = near.exclude(pk=statement.pk).order_by("pk")
    stored = Statement.lines.through.objects.filter(statement__in=near).order_by("bankline_id")
    lines = BankLine.objects.filter(pk__in=stored.values("bankline_id")).order_by("pk").in_bulk()
    movements = {pk: line.movement for pk, line in lines.items()}
    ids = {
        pk: line.twin_id if line.twin_id and line.state == line.State.REPEAT else pk
        for pk, line in lines.items()
    }
    known = [overlap.Known(ids[pk], line.format, movements[pk]) for pk, line in lines.items()]
    held: dict[int, list[int]] = defaultdict(list)
    sightings = Sighting.objects.filter(statement__in=near)
    for owner, format, pk, reference in sightings.values_list(
        "statement", "statement__format", "line", "reference"
    ):
        held[owner].append(pk)
        if reference and reference != movements[pk].reference:
            known.append(overlap.Known(ids[pk], format, replace(movements[pk], reference=reference)))
    # An earlier release did not keep the order of a statement's lines.
    for owner, pk in stored.exclude(statement__in=list(held)).values_list("statement", "bankline"):
        held[owner].append(pk)
    stretches = [
        Stretch(
            (each.first_day, each.last_day),
            each.opening,
            each.closing,
            [movements[pk] for pk in held[each.pk]],
            [ids[pk] for pk in held[each.pk]],
        )
        for each in near.exclude(opening=None).exclude(closing=None)
    ]
    new = None
    if content.opening is not None and content.closing is not None:
        new = Stretch(
            (statement.first_day, statement.last_day), content.opening, content.closing, content.movements
        )
    return overlap.pair(content.movements, content.format, known, new, stretches)
