"""Runs the waterfall for one liquidation day's defaulters, and books it (CR 23; FR 20-25)."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.defaults import dues, guarantee_calls
from clearing.defaults.models import Cover, Default, Draw, Waterfall
from clearing.defaults.rule_settings import RESERVE_CAP_PCT, RESTORE_DAYS
from clearing.defaults.rules import waterfall as rules
from clearing.money import debts, repayment
from core import clock, deadlines, texts
from core.reckoning import Scope, reckon
from core.rule_settings import MORNING
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from core.states import advance
from members import ledger
from members.models import Account, Member
from members.notices import notify, notify_all


def fix_reserve_cap(day: date) -> None:
    """After the liquidation day's session, whose repayments count (FR 24)."""
    for waterfall in Waterfall.objects.filter(day=day, state=Waterfall.State.PLANNED):
        waterfall.reserve_balance = ledger.reserve_fund().balance
        waterfall.reserve_cap = rules.reserve_cap(waterfall.reserve_balance, RESERVE_CAP_PCT.on(day))
        waterfall.save(update_fields=["reserve_balance", "reserve_cap"])


def run_due(day: date) -> None:
    """On the working day after the liquidation (FR 23). Call it with the books locked."""
    for waterfall in Waterfall.objects.filter(state=Waterfall.State.PLANNED, day__lt=day).order_by("day"):
        _run(waterfall, day)


def guarantee_balances(members: Iterable[Member]) -> dict[str, dict[str, Decimal]]:
    """By member code, then contract type code: the form that `rules.run_waterfall` takes."""
    balances: dict[str, dict[str, Decimal]] = defaultdict(dict)
    accounts = Account.objects.filter(kind=Account.Kind.GUARANTEE, member__in=members)
    for code, fund, balance in accounts.values_list("member__code", "fund", "balance"):
        balances[code][fund] = balance
    return balances


def _run(waterfall: Waterfall, day: date) -> None:
    cases = list(waterfall.defaults.select_related("member").order_by("member__code"))
    defaulters = [case.member for case in cases]
    active = Member.objects.filter(status=Member.Status.ACTIVE).in_bulk(field_name="code")
    key = f"waterfall:{waterfall.day}"
    # A waterfall that runs late counts from its hour, so that our downtime costs no penalty.
    moment = min(clock.now(), clock.at(day, MORNING.on(day)))

    before = debts.all_debts()
    repayment.repay_together(defaulters, f"{key}:margin", moment)
    after = debts.all_debts()
    outcome = rules.run_waterfall(
        {member.code: debts.debt_by_type(member) for member in defaulters},
        guarantee_balances(defaulters),
        guarantee_balances(active.values()),
        min(waterfall.reserve_cap, ledger.reserve_fund().balance),
    )
    _collect(outcome, defaulters, active, key, moment)
    waterfall = advance(
        waterfall, "run", day, deadlines.within_working_days(clock.today(), RESTORE_DAYS.on(day))
    )
    _announce(waterfall)
    for draw in outcome.draws:
        _record_draw(waterfall, active[draw.member], draw)
    for case in cases:
        code = case.member.code
        _pay_claimants(
            case, [cover for cover in outcome.covers if cover.defaulter == code], f"{key}:{code}", moment
        )
        case = advance(
            case, "cover", before.get(code, ZERO) - after.get(code, ZERO), note=_("the waterfall has run")
        )
        _tell_defaulter(case)
    reckon(Scope.MONEY, cause=_("A default has been met from the funds."))


def _collect(
    outcome: rules.Outcome, defaulters: list[Member], active: dict[str, Member], key: str, moment: datetime
) -> None:
    """Gathers the funds' money in the defaulters' margin accounts, from which it is paid straight on."""
    members = active | {member.code: member for member in defaulters}
    margins = ledger.margin_accounts()

    def contribution(code: str, fund: str) -> Account:
        return ledger.guarantee_accounts(members[code])[fund]

    own: list[ledger.Leg] = []
    for cover in outcome.covers:
        if cover.own:
            own += [
                (contribution(cover.defaulter, cover.fund), -cover.own),
                (margins[cover.defaulter], cover.own),
            ]
    ledger.post(
        f"{key}:own", "waterfall", _("Own guarantee contribution used for the debt"), own, value_at=moment
    )
    legs = [
        (ledger.reserve_fund(), -outcome.total("reserve")),
        *((contribution(draw.member, draw.fund), -draw.amount) for draw in outcome.draws),
        *((margins[cover.defaulter], cover.members + cover.reserve) for cover in outcome.covers),
    ]
    ledger.post(
        f"{key}:funds",
        "waterfall",
        _("Guarantee and reserve funds used for a default"),
        legs,
        value_at=moment,
    )


def _pay_claimants(case: Default, covers: list[rules.Cover], key: str, moment: datetime) -> None:
    Cover.objects.bulk_create(
        Cover(
            default=case,
            fund=cover.fund,
            debt=cover.debt,
            own=cover.own,
            members=cover.members,
            reserve=cover.reserve,
            working=texts.store(cover.working),
        )
        for cover in covers
    )
    covered = {cover.fund: cover.covered for cover in covers}
    source = (ledger.margin_account(case.member), -sum(covered.values(), ZERO))
    why = _("Withheld variation margin paid from the funds")
    debts.pay_claimants(case.member, covered, [source], f"{key}:claims", why, moment)


def _announce(waterfall: Waterfall) -> None:
    notify_all(
        Member.objects.filter(status__in=Member.TRADING),
        "forced_liquidation",
        Text(_("Positions were liquidated by force on %(day)s"), day=waterfall.day),
        _("A member did not meet its obligations. Your own part, if any, is on the page “Defaults”."),
        clause="CR 22.6",
        link=guarantee_calls.PAGE,
    )


def _record_draw(waterfall: Waterfall, member: Member, draw: rules.Draw) -> None:
    Draw.objects.create(
        waterfall=waterfall,
        member=member,
        fund=draw.fund,
        amount=draw.amount,
        working=texts.store(draw.working),
    )
    notify(
        member,
        "contribution_drawn",
        Text(
            _("%(amount)s was drawn from your %(type)s contribution"),
            amount=Tenge(draw.amount),
            type=draw.fund,
        ),
        Text(
            _(
                "It covered a defaulter's debt. If it is not restored by %(due)s, you will be called to "
                "refill it."
            ),
            due=waterfall.restore_by,
        ),
        clause="FR 25",
        link=guarantee_calls.PAGE,
    )


def _tell_defaulter(case: Default) -> None:
    owed = dues.dues_of(case)
    notify(
        case.member,
        "waterfall",
        Text(_("After the waterfall you owe %(amount)s"), amount=Tenge(owed.total)),
        Text(
            _(
                "To the reserve fund: %(reserve)s. To other members' contributions: %(members)s. To your own "
                "contribution: %(own)s. To claimants: %(debt)s. Your payments are applied in this order."
            ),
            **{name: Tenge(amount) for name, amount in vars(owed).items()},
        ),
        clause="FR 25, 27",
        link=case.get_absolute_url(),
    )
