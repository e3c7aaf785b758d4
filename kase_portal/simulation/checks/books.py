"""The books verify, and a second reckoning changes nothing."""

from core import texts
from core.verification import verify
from kase_portal.rehearsal.subjects.soundness import changed_by_reckoning
from kase_portal.simulation.faults import Fault
from kase_portal.simulation.witness import Witness, check

_VERIFY, _RECKONING = "books verify", "second reckoning"


@check(_VERIFY, "after the moment")
def books_verify(witness: Witness) -> None:
    """Sessions, which no later fact changes, are recomputed once, at the end."""
    run = witness.run
    is_last = run.now == run.market.moments[-1]
    if witness.almanac.is_down(run.now):
        return
    if not (is_last or run.acts and run.acts[-1].at == run.now):
        return
    since = run.market.set_up["start"] if is_last else witness.almanac.working_day_after(run.now.date())
    for finding in verify(since):
        for difference in finding.differences:
            raise Fault(
                _VERIFY, f"{finding.label}: {texts.show(difference)}", {"exchange": {"differences": 0}}
            )


@check(_RECKONING, "after each fact")
def nothing_is_left_to_book(witness: Witness) -> None:
    """Judged by the statements that reach the database, not by what the reckoning says of itself."""
    if not witness.almanac.is_down(witness.run.now) and (tables := changed_by_reckoning()):
        message = f"Another reckoning writes to {', '.join(sorted(tables))}"
        raise Fault(_RECKONING, message, {"exchange": {"reckoned": True}})
