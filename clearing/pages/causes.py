"""A certificate's answer to "why was I called?"."""

from django.utils.translation import gettext_lazy as _

from clearing.documents.causes import causes_of
from clearing.documents.contents import Contents
from clearing.models import SeriesResult
from core.web import Block, Column, Note, SideBySide, Table

_NAMED = 3


def cause_blocks(contents: Contents) -> list[Block]:
    if any(result.source == SeriesResult.Source.OPENING for result in contents.prices.values()):
        return [Note(_("These figures were carried over from the old system. No earlier session is here."))]
    certificate, change = contents.certificate, causes_of(contents)
    steps = Table(
        [Column(_("Step"), 0), Column(_("Amount"), 1, "money")],
        [
            (_("Excess after the previous session"), change.before.working),
            *((group.label, group.working) for group in change.groups),
        ],
        _("Why you were called") if certificate.top_up else _("How your excess changed"),
        totals=[
            _("Shortfall after this session") if change.after.excess < 0 else _("Excess after this session"),
            change.after.working,
        ],
    )
    largest = Table(
        [Column(_("Cause"), "what"), Column(_("Amount"), "amount", "money")],
        change.largest(_NAMED, falls_only=bool(certificate.top_up)),
        _("The largest causes"),
        _("Nothing lowered your excess in this session.")
        if certificate.top_up
        else _("Nothing has changed."),
    )
    return [SideBySide([steps, largest])]
