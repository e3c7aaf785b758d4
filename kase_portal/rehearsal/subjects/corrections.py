"""Mistakes put right. Each goes through its approval, with two invented members of staff."""

from decimal import Decimal

from clearing.corrections import executed, reopening, voids
from clearing.corrections.remedies import Remedy, Terms
from clearing.market import days
from core import clock
from core.roles import Role
from kase_portal.rehearsal.vocabulary import Stage, action
from members.approvals import services
from members.models import User


def clerk(name: str) -> User:
    found = User.objects.filter(username=name).first()
    return found or User.objects.create_user(name, roles=[Role.CLEARING])


def _correct(remedy: Remedy, terms: Terms) -> None:
    approval = remedy.prepare(clerk("rehearsal.preparer"), terms, "Rehearsal")
    services.approve(approval, clerk("rehearsal.approver"))


def _last_day() -> Terms:
    return reopening.terms_for(days.reopened_day() or days.last_cleared_day() or clock.today())


@action("reopen_day")
def reopen_day(stage: Stage) -> None:
    _correct(reopening.REOPENING, _last_day())


@action("clear_again")
def clear_again(stage: Stage) -> None:
    _correct(reopening.CLEARING_AGAIN, _last_day())


@action("void_trade")
def void_trade(stage: Stage, *, id: str) -> None:
    _correct(voids.VOID, voids.terms_for(id))


@action("correct_final_price")
def correct_final_price(stage: Stage, *, series: str, price: Decimal) -> None:
    _correct(executed.FINAL_PRICE, executed.terms_for(series, price))
