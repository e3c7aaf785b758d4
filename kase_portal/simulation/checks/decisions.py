"""A decision takes effect on its day, and changes only what it names."""

from datetime import time
from decimal import Decimal
from typing import Any

from clearing.defaults.models import Draw
from core import clock
from kase_portal.simulation.faults import Fault
from kase_portal.simulation.witness import Witness, check
from members.models import Account

_LIMITS, _CONTRIBUTIONS = "limits in force", "contributions"
_AFTER_THE_MORNING = time(9, 30)


@check(_LIMITS, "after the timetable")
def limits_are_as_last_decided(witness: Witness) -> None:
    decided = sorted(witness.run.taken("change_limits"), key=lambda act: act.fields["valid_from"])
    if not (decided and _is_quiet_morning(witness)):
        return
    for series, terms in witness.run.market.set_up["series"].items():
        figures = dict(terms)
        for act in decided:
            if act.fields["series"] == series and act.fields["valid_from"] <= witness.now.date():
                figures |= act.fields
        kind = witness.run.market.set_up["contract_types"][terms["type"]]
        limit, point_value = figures["price_limit"], kind["tick_value"] / Decimal(kind["tick"])
        found = witness.run.read("series", series, "settlement_price", "upper_limit", "margin_rate")
        expected = {
            "upper_limit": found["settlement_price"] + limit,
            "margin_rate": figures.get("margin_rate", 2 * limit * point_value),
        }
        for fact, value in expected.items():
            if found[fact] != value:
                raise Fault(
                    _LIMITS, f"{series} {fact} is {found[fact]}, not {value}", {series: {fact: value}}
                )


@check(_CONTRIBUTIONS, "after the timetable")
def contributions_are_full_or_called(witness: Witness) -> None:
    """Nothing is held or called above the required amount. Only a waterfall's draw may go uncalled."""
    if not _is_quiet_morning(witness):
        return
    required = _required(witness)
    accounts = Account.objects.filter(kind="guarantee").values_list("member__code", "fund", "balance")
    held = {(member, fund): balance for member, fund, balance in accounts}
    for member, history in witness.statuses.items():
        since, status = history[-1]
        if status != "active" or since == witness.now:
            continue
        for fund, amount in required.items():
            if held[member, fund] > amount:
                message = f"{member} holds {held[member, fund]} in {fund}, where {amount} is required"
                raise Fault(_CONTRIBUTIONS, message, {member: {f"guarantee.{fund}": amount}})
        if short := sum(amount - held[member, fund] for fund, amount in required.items()):
            _require_called(witness, member, short)


def _require_called(witness: Witness, member: str, short: Decimal) -> None:
    """FR 29: required - balance - the unrestored draws of waterfalls that ran after the call."""
    called = {call.fund: call.issued_at for call in witness.calls_on(member)}
    later = Draw.objects.filter(member__code=member)
    for fund, issued_at in called.items():
        later = later.exclude(fund=fund, waterfall__ran_at__lte=issued_at)
    least = short - sum(draw.amount - draw.restored for draw in later)
    due = witness.run.read("member", member, "guarantee_due")["guarantee_due"]
    if not least <= due <= short:
        expected = short if due > short else least
        message = f"{member} is called for {due}, not {expected}"
        raise Fault(_CONTRIBUTIONS, message, {member: {"guarantee_due": expected}})


def _required(witness: Witness) -> dict[str, Any]:
    required = {
        code: terms["guarantee"] for code, terms in witness.run.market.set_up["contract_types"].items()
    }
    for act in witness.run.taken("change_contribution"):
        if act.fields["valid_from"] <= witness.now.date():
            required[act.fields["type"]] = act.fields["amount"]
    return required


def _is_quiet_morning(witness: Witness) -> bool:
    """The morning's work has just run, and on time."""
    day, almanac = witness.now.date(), witness.almanac
    was_down = any(began <= witness.now and ended >= clock.at(day) for began, ended in almanac.downtime)
    return witness.now.time() == _AFTER_THE_MORNING and almanac.is_working(day) and not was_down
