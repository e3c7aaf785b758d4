"""The staff's menu, by task. A task is one line of the menu, and its pages are its tabs."""

from django.utils.translation import gettext_lazy as _

from core.rules.text import Words
from core.web.navigation import Group, StaffGroup, Task


def _task(group: Group, label: Words, icon: str, pages: str) -> Task:
    """A page is a model as app.model, the name of a staff page, or any URL's name with its colon."""
    names = [
        page.removeprefix(":")
        if ":" in page
        else f"admin:{page.replace('.', '_')}_changelist"
        if "." in page
        else f"admin:{page}"
        for page in pages.split()
    ]
    return Task(label, group, icon, tuple(names))


TASKS = [
    _task(
        StaffGroup.CLEARING,
        _("Clear the day"),
        "play_circle",
        "next_session clearing.session clearing.certificate clearing.correction",
    ),
    _task(
        StaffGroup.CLEARING,
        _("Trades and prices"),
        "swap_horiz",
        "clearing.trade clearing.order clearing.suppliedprice fix.link",
    ),
    _task(
        StaffGroup.CLEARING,
        _("Follow up calls"),
        "priority_high",
        "clearing.margincall defaults.guaranteecall",
    ),
    _task(
        StaffGroup.MONEY,
        _("Take money in"),
        "payments",
        "clearing.payment transfers.creditorder transfers.receipt",
    ),
    _task(StaffGroup.MONEY, _("Pay money out"), "outbox", "transfers.transferorder transfers.paymentfile"),
    _task(
        StaffGroup.MONEY,
        _("Reconcile with the bank"),
        "balance",
        "statements.statement statements.bankline reconciliation statements.savedlayout",
    ),
    _task(
        StaffGroup.MONEY,
        _("Invoices and fees"),
        "request_quote",
        "members.invoice makers_fees defaults_overdue",
    ),
    _task(StaffGroup.MONEY, _("Look in the books"), "menu_book", "members.account members.entry"),
    _task(
        StaffGroup.MEMBERS,
        _("Members and clients"),
        "apartment",
        "members.member members.client members.suspension",
    ),
    _task(
        StaffGroup.MEMBERS,
        _("Decide on requests"),
        "how_to_reg",
        "admission.application admission.clientrequest admission.departure",
    ),
    _task(
        StaffGroup.MEMBERS,
        _("Verify bank details"),
        "account_balance",
        "banking.bankaccount banking.standingorder",
    ),
    _task(StaffGroup.MEMBERS, _("Give access"), "key", "members.user access.apitoken"),
    _task(
        StaffGroup.MEMBERS,
        _("Inform members"),
        "campaign",
        "announcements.announcement members.notice members.noticeemail",
    ),
    _task(
        StaffGroup.MARKET,
        _("List contracts"),
        "category",
        "clearing.series clearing.contracttype clearing.spreadrate",
    ),
    _task(
        StaffGroup.MARKET,
        _("Watch the limits"),
        "height",
        "trading_parameters limits:market limits.shift limits.limitdecision",
    ),
    _task(
        StaffGroup.MARKET,
        _("Market makers"),
        "swap_vert",
        "makers.appointment makers.dailyreport makers.volatilityapplication makers.marketstate",
    ),
    _task(StaffGroup.MARKET, _("Halt trading"), "pause_circle", "defaults.tradinghalt defaults.earlyend"),
    _task(
        StaffGroup.DEFAULTS,
        _("Handle an insolvency"),
        "gavel",
        "defaults.default defaults.liquidationorder drills.drill",
    ),
    _task(
        StaffGroup.DEFAULTS,
        _("Test the margins and funds"),
        "monitor_heart",
        "risk.stressrun risk.shock risk.backtest risk.pastprice",
    ),
    _task(
        StaffGroup.DEFAULTS,
        _("Reserve fund"),
        "savings",
        "defaults.reservecontribution defaults.exchangepenalty",
    ),
    _task(StaffGroup.REPO, _("Deals and orders"), "handshake", "repo.deal repo.offer repo.order"),
    _task(StaffGroup.REPO, _("Settle repos"), "send", "repo.instruction repo.claim repo.depositoryaccount"),
    _task(StaffGroup.REPO, _("Securities and instruments"), "inventory_2", "repo.security repo.instrument"),
    _task(
        StaffGroup.EXCHANGE,
        _("Rules and decisions"),
        "tune",
        "settings core.decision :rules exchange_details",
    ),
    _task(
        StaffGroup.EXCHANGE,
        _("Calendar and force majeure"),
        "calendar_month",
        "calendar core.dayoverride core.forcemajeure announcements.forcemajeurenotice",
    ),
    _task(StaffGroup.EXCHANGE, _("Watch the timetable"), "schedule", "timetable core.jobrun core.alert"),
    _task(
        StaffGroup.EXCHANGE,
        _("Audit and evidence"),
        "fact_check",
        "core.auditevent evidence.dayhash seals.sealkey",
    ),
]
