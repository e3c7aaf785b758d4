from decimal import Decimal

from clearing.corrections import reopening
from clearing.market import days
from core import texts
from core.files.source import Source
from core.loads.services import load_now
from members.approvals import services
from members.models import User
from tests.session.conftest import market  # noqa: F401
from tests.support.factories import make_user


def clerk(name="first"):
    return User.objects.filter(username=name).first() or make_user(username=name)


def prepare(remedy, terms):
    return remedy.prepare(clerk(), terms, "A slip")


def correct(remedy, terms):
    return services.approve(prepare(remedy, terms), clerk("second"))


def reopen():
    return correct(reopening.REOPENING, reopening.terms_for(days.last_cleared_day()))


def clear_again():
    return correct(reopening.CLEARING_AGAIN, reopening.terms_for(days.reopened_day()))


def shown(approval):
    facts = approval.effect["facts"]
    return {texts.show(label): texts.show(value).replace("\u00a0", " ") for label, value in facts}


def load_trades(*prices):
    rows = [
        f"L{n},2025-04-07 10:30,F_USDKZT2506,ALFA,BETA,1,{Decimal(price)}" for n, price in enumerate(prices)
    ]
    content = "\n".join(["trade_id,time,series,buyer,seller,quantity,price", *rows])
    return load_now("trades", Source(content.encode(), "day.csv"), clerk())
