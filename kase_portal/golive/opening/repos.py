"""Securities, depository accounts, and the repos that are open."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core import calendar, clock
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Working
from core.states import advance
from core.validation import save_valid
from kase_portal.golive.opening import tables
from kase_portal.golive.opening.checks import not_in
from kase_portal.golive.opening.market import require_same
from kase_portal.golive.opening.state import Opening, Row, faults_in
from members.models import Client, Member
from repo import timeline
from repo.checks import require_between
from repo.loaders import BOND_COLUMNS
from repo.locking import lock_market
from repo.market import bonds, prices
from repo.models import Controller, Deal, DepositoryAccount, Instrument, Issuer, Party, Security, Side
from repo.models.fields import MAX_PRICE, MAX_QUANTITY
from repo.rule_settings import AUTOMATIC_YEAR
from repo.rules import cover, direct
from repo.rules.figures import PRICE_STEP, Figure
from repo.running import revaluation
from repo.trading import quotes

_LONGEST_TERM_DAYS = 3660
_NEEDED = {
    Deal.Method.DIRECT: ("closing_price", "coverage_pct", "risk_level_pct"),
    Deal.Method.AUTOMATIC: ("instrument", "rate"),
}


def bring_in(opening: Opening, members: dict[str, Member]) -> None:
    lock_market()
    opening.store_each(tables.SECURITIES, lambda row: _add_security(row, opening.day))
    opening.store_each(tables.DEPOSITORY_ACCOUNTS, lambda row: _add_account(row, members[row.member]))
    opening.store_each(tables.REPO_INSTRUMENTS, _add_instrument)
    payments = _compensation_by_deal(opening)
    opening.store_each(tables.REPOS, lambda row: _add_deal(row, payments[row.id], opening.day))


def _add_security(row: Row, day: date) -> None:
    issuer = Issuer.objects.get_or_create(name=row.issuer)[0]
    security = Security.objects.filter(code=row.code).first() or save_valid(
        Security(code=row.code, isin=row.isin, name=row.name, issuer=issuer)
    )
    require_same(security, isin=row.isin, issuer=issuer)
    terms = {column.name: getattr(row, column.name) for column in BOND_COLUMNS}
    if any(value is not None for value in terms.values()):
        bonds.set_terms(security, bonds.checked(**terms))
    prices.record(security, row.price, row.clean_price, day)


def _add_account(row: Row, member: Member) -> None:
    client = None
    if row.client:
        code = row.client.removeprefix(f"{member.code}/")
        if (client := Client.objects.filter(member=member, code=code).first()) is None:
            raise not_in(tables.CLIENTS.name, f"{member.code}/{code}")
    controller = Controller.objects.get_or_create(name=row.controller)[0] if row.controller else None
    fields = {"member": member, "client": client, "controller": controller}
    known = DepositoryAccount.objects.filter(number=row.number).first()
    require_same(known or save_valid(DepositoryAccount(number=row.number, **fields)), **fields)


def _add_instrument(row: Row) -> None:
    securities = Security.objects.in_bulk(row.securities, field_name="code")
    if unknown := [code for code in row.securities if code not in securities]:
        raise not_in(tables.SECURITIES.name, unknown[0])
    fields = {"term": row.term, "haircut_pct": row.haircut_pct}
    instrument = Instrument.objects.filter(code=row.code).first() or save_valid(
        Instrument(code=row.code, **fields)
    )
    require_same(instrument, **fields)
    instrument.securities.add(*securities.values())


def _compensation_by_deal(opening: Opening) -> dict[str, list[Row]]:
    deals = {row.id: row for row in opening[tables.REPOS]}
    payments = defaultdict(list)
    with faults_in(tables.COMPENSATION) as faults:
        for row in sorted(opening[tables.COMPENSATION], key=lambda row: row.day):
            deal = deals[row.repo]
            if deal.method != Deal.Method.DIRECT:
                refusal = Refusal("not_direct", _("Only a direct repo has compensation."), "RA 15")
                faults.add(row.line, "repo", refusal)
            elif not deal.opened_on <= row.day <= opening.day:
                message = _("This must be from %(first)s to %(last)s.")
                faults.add(
                    row.line, "day", Refusal("bad_day", message, first=deal.opened_on, last=opening.day)
                )
            payments[row.repo].append(row)
    return payments


def _add_deal(row: Row, payments: list[Row], day: date) -> None:
    """The opening has settled, so the depository is sent no instruction for it."""
    _check_deal(row, payments, day)
    numbers = {Side.SELLER: row.seller_account, Side.BUYER: row.buyer_account}
    accounts = {side: DepositoryAccount.objects.get(number=number) for side, number in numbers.items()}
    deal = _priced(row)
    deal.seller, deal.buyer = accounts[Side.SELLER].member, accounts[Side.BUYER].member
    if deal.seller == deal.buyer:
        raise Refusal("own_deal", _("The two accounts must be of two different members."))
    if row.closing_amount not in (None, deal.closing_amount):
        message = _("These terms give a closing amount of %(ours)s, not %(given)s.")
        raise Refusal(
            "amount_differs", message, ours=Tenge(deal.closing_amount), given=Tenge(row.closing_amount)
        )
    deal.save()
    for side, account in accounts.items():
        confirmed_at = deal.concluded_at if account.controller_id else None
        Party.objects.create(
            deal=deal, side=side, member=account.member, account=account, opening_confirmed_at=confirmed_at
        )
    deal = advance(deal, "open")
    for payment in payments:
        deal.compensations.create(
            day=payment.day, amount=payment.amount, returned=cover.returned_part(payment.amount, deal.held)
        )
    timeline.record(
        deal, "bring_in", Text(_("Brought in from the old system, where it was %(number)s."), number=row.id)
    )
    if deal.is_direct:
        revaluation.revalue(deal)


def _check_deal(row: Row, payments: list[Row], day: date) -> None:
    if missing := [name for name in _NEEDED[row.method] if getattr(row, name) is None]:
        raise Refusal("empty_cell", _("A value is needed for %(name)s."), name=", ".join(missing))
    if not row.opened_on <= day < calendar.working_day_from(row.closing_date):
        raise Refusal("not_open", _("This repo was not open at the end of %(day)s."), day=day)
    require_between(
        _("Term, days"), (row.closing_date - row.opened_on).days, 1, _LONGEST_TERM_DAYS, Decimal(1)
    )
    require_between(_("Quantity"), row.quantity, 1, MAX_QUANTITY, Decimal(1))
    require_between(_("Opening price"), row.opening_price, PRICE_STEP, MAX_PRICE)
    if row.method == Deal.Method.DIRECT:
        require_between(_("Closing price"), row.closing_price, PRICE_STEP, MAX_PRICE)
        require_between(_("Coverage k, %"), row.coverage_pct, PRICE_STEP - 100, quotes.MAX_COVERAGE)
        require_between(_("Risk level, %"), row.risk_level_pct, PRICE_STEP, quotes.MAX_COVERAGE)
    held = sum((payment.amount for payment in payments), ZERO)
    if row.compensation_held not in (None, held):
        message = _(
            "The compensation held is %(given)s, but its payments in the table “compensation” "
            "add up to %(held)s. Interest runs from the day of each."
        )
        raise Refusal("amount_differs", message, given=Tenge(row.compensation_held), held=Tenge(held))


def _priced(row: Row) -> Deal:
    deal = Deal(
        method=row.method,
        security=Security.objects.get(code=row.security),
        quantity=row.quantity,
        concluded_at=clock.at(row.opened_on),
        opened_on=row.opened_on,
        term=(row.closing_date - row.opened_on).days,
        agreed_date=row.closing_date,
        closing_date=calendar.working_day_from(row.closing_date),
    )
    as_agreed = _("As agreed, and brought in from the old system")
    deal.set_figure("opening_price", Figure(row.opening_price, Working(as_agreed, "", row.opening_price)))
    deal.set_figure("opening_amount", direct.amount(row.quantity, row.opening_price))
    if deal.is_direct:
        deal.year, deal.closing_price = direct.year_length(row.opened_on), row.closing_price
        deal.coverage_pct, deal.risk_level_pct = row.coverage_pct, row.risk_level_pct
        deal.buyer_keeps_income, deal.seller_votes = row.buyer_keeps_income, row.seller_votes
        deal.set_figure("rate", direct.rate(row.opening_price, row.closing_price, deal.term, deal.year))
        deal.set_figure("closing_amount", direct.amount(row.quantity, row.closing_price))
    else:
        deal.year, deal.rate = AUTOMATIC_YEAR.on(row.opened_on), row.rate
        deal.instrument, deal.matched_amount = (
            Instrument.objects.get(code=row.instrument),
            deal.opening_amount,
        )
        deal.explain("quantity", Working(as_agreed, "", row.quantity))
    require_between(_("Rate R, %"), deal.rate, -quotes.MAX_RATE, quotes.MAX_RATE)
    if not deal.is_direct:
        quotes.price_automatic_closing(deal)
    return quotes.with_fee(deal)
