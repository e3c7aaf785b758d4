"""What the second person sees of a change to a contract type, a spread or an execution date."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.defaults import contribution_changes
from clearing.defaults.approvals import ROLES, describe_execution, holders
from clearing.limits.pages.forecast import margin_forecast
from clearing.market.live import SeriesDay
from clearing.models import ContractType, Series, SpreadRate
from clearing.rules.initial_margin import MarginModel, Spread
from clearing.terms import changes
from core.models import Decision
from core.rules.money import ZERO
from core.rules.text import Input, Text
from core.web import Block, Column, Table
from members.approvals.acts import Act, old_to_new
from members.approvals.kinds import Effect
from members.models import Account, Member

# A day, the name of one of the type's terms, and its value from that day.
_Figures = Sequence[Sequence[Any]]


def _change_type(contract_type: ContractType, decision: Decision, figures: _Figures) -> None:
    for day, name, value in figures:
        if name == "guarantee":
            contribution_changes.change(contract_type, value, day, decision)
        else:
            changes.change_board_figure(contract_type, name, value, day, decision)


def _describe_type(contract_type: ContractType, decision: Decision, figures: _Figures) -> Effect:
    facts: list[Input] = []
    for day, name, value in figures:
        old = getattr(contract_type.terms_on(day), name)
        change = old_to_new(changes.in_words(name, old), changes.in_words(name, value))
        facts += [(changes.LABELS[name], change), (_("In force from"), day)]
    return Effect(Text(_("Change the terms of %(type)s"), type=contract_type.code), facts)


def _forecast_type(contract_type: ContractType, decision: Decision, figures: _Figures) -> list[Block]:
    blocks: list[Block] = []
    for day, name, value in figures:
        if name == "guarantee":
            blocks.append(_contributions(contract_type.code, value))
        elif name == "maintenance_pct":
            blocks += _maintenance(contract_type.code, value, day)
    return blocks


def _maintenance(code: str, percent: Decimal, day: date) -> list[Block]:
    return margin_forecast(
        day, lambda model, market: replace(model, maintenance_pct={**model.maintenance_pct, code: percent})
    )


def _contributions(fund: str, required: Decimal) -> Table:
    accounts = Account.objects.filter(
        kind=Account.Kind.GUARANTEE, fund=fund, member__status__in=Member.TRADING
    )
    columns = [
        Column(_("Member"), "member.code"),
        Column(_("Balance"), "balance", "money"),
        Column(_("Will be called"), lambda account: max(required - account.balance, ZERO), "money"),
        Column(_("Will go to margin"), lambda account: max(account.balance - required, ZERO), "money"),
    ]
    rows = list(accounts.select_related("member").order_by("member__code"))
    return Table(columns, rows, _("Guarantee contribution"))


def _describe_spread(
    first: Series,
    second: Series,
    rate: Decimal | None,
    valid_from: date,
    decision: Decision,
    replaces: SpreadRate | None = None,
) -> Effect:
    rates = map(changes.spread_in_words, (changes.spread_rate_on(first, second, valid_from), rate))
    facts: list[Input] = [(_("Rate per leg"), old_to_new(*rates)), (_("In force from"), valid_from)]
    if replaces:
        row = Text("%(pair)s, %(day)s", pair=str(replaces), day=replaces.valid_from)
        facts.append((_("In place of"), row))
    title = Text(_("New spread rate for %(pair)s from %(day)s"), pair=f"{first} / {second}", day=valid_from)
    return Effect(title, facts)


def _forecast_spread(
    first: Series, second: Series, rate: Decimal | None, valid_from: date, **rest: object
) -> list[Block]:
    pair = {first.code, second.code}

    def changed(model: MarginModel, market: dict[str, SeriesDay]) -> MarginModel:
        others = [spread for spread in model.spreads if {spread.first, spread.second} != pair]
        added = [Spread(min(pair), max(pair), rate)] if rate is not None and pair <= set(market) else []
        return replace(model, spreads=(*others, *added))

    return margin_forecast(valid_from, changed)


CHANGE_TYPE = Act(
    "contract_terms", _("Terms of a contract type"), ROLES, _change_type, _describe_type, _forecast_type
)
SET_SPREAD = Act(
    "spread_rate", _("Spread rate"), ROLES, changes.set_spread, _describe_spread, _forecast_spread
)
POSTPONE_EXECUTION = Act(
    "postpone_execution",
    _("A later execution date"),
    ROLES,
    changes.postpone_execution,
    describe_execution,
    holders,
)
