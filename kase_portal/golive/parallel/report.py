"""A parallel run's result, for the terminal and as a workbook."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core import texts
from core.files.export import Sheet, workbook_bytes
from kase_portal.golive.parallel.comparing import Comparison, first_differences
from kase_portal.golive.parallel.playing import Outcome
from kase_portal.rehearsal.player import written

_MOST_INCIDENTS_PRINTED = 20


def lines(outcome: Outcome) -> Iterator[str]:
    differing = sum(not each.ok for each in outcome.comparisons)
    if differing:
        yield f"{differing:,} of {len(outcome.comparisons):,} figures differ. The first difference of each:"
    else:
        yield f"All {len(outcome.comparisons):,} figures agree."
    for each in first_differences(outcome.comparisons):
        old, ours = each.old, "none" if each.ours is None else written(each.ours)
        apart = "" if each.difference is None else f" ({each.difference:+f})"
        yield ""
        yield f"{old.subject}, {old.day}, {old.fact}: old {written(old.value)}, ours {ours}{apart}"
        yield from (f"    {line}" for line in _working(each))
    if outcome.incidents:
        yield ""
        yield "What the portal would not do:"
    for incident in outcome.incidents[:_MOST_INCIDENTS_PRINTED]:
        yield f"    {incident.at:%Y-%m-%d %H:%M} {texts.show(incident.what)}"
    if (more := len(outcome.incidents) - _MOST_INCIDENTS_PRINTED) > 0:
        yield f"    The workbook has {more:,} more."


def workbook(outcome: Outcome) -> bytes:
    headers = [_("Trading day"), _("Subject"), _("Figure"), _("Old system"), _("Portal"), _("Difference")]
    firsts = (
        [*(_cells(each) if number == 0 else [None] * len(headers)), line]
        for each in first_differences(outcome.comparisons)
        for number, line in enumerate(_working(each) or [""])
    )
    every = ([*_cells(each), each.ok] for each in outcome.comparisons)
    incidents = ([each.at, each.what] for each in outcome.incidents)
    return workbook_bytes(
        [
            Sheet(_("First differences"), [*headers, _("Working")], firsts),
            Sheet(_("All figures"), [*headers, _("Agrees")], every),
            Sheet(_("Refused"), [_("Time"), _("What")], incidents),
        ]
    )


def _cells(each: Comparison) -> Sequence[object]:
    ours = each.ours if isinstance(each.ours, Decimal | int | None) else written(each.ours)
    return [each.old.day, each.old.subject, each.old.fact, each.old.value, ours, each.difference]


def _working(each: Comparison) -> list[str]:
    if not each.working:
        return []
    shown = texts.show_working(each.working)
    formula = f"{shown['formula']} ({shown['clause']})" if shown["clause"] else shown["formula"]
    return [formula, *(f"  {item['label']}: {item['value']}" for item in shown["inputs"])]
