"""Released modules and names, and where each lives now. A moved module is the same object under both."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

# A key or a value is `module`, or `module:name`.
MOVED = {
    "clearing.accounts": "clearing.money.accounts",
    "clearing.admin.feed:CancelForm": "core.admin.fields:ReasonForm",
    "clearing.admin.sessions:DayPage": "clearing.admin.next_session:DayPage",
    "clearing.admin.sessions:DeclareComplete": "clearing.admin.next_session:DeclareComplete",
    "clearing.admin.sessions:NextSession": "clearing.admin.next_session:NextSession",
    "clearing.admin.sessions:PREVIEWERS": "clearing.admin.next_session:PREVIEWERS",
    "clearing.admin.sessions:PreviewSession": "clearing.admin.next_session:PreviewSession",
    "clearing.admin.sessions:RUNNERS": "clearing.admin.next_session:RUNNERS",
    "clearing.admin.sessions:ReleaseDoubt": "clearing.admin.next_session:ReleaseDoubt",
    "clearing.admin.sessions:RunSession": "clearing.admin.next_session:RunSession",
    "clearing.admin.sessions:SessionStep": "clearing.admin.next_session:SessionStep",
    "clearing.admission.admin.forms:BoardReasonForm": "members.admin.suspensions:BoardReasonForm",
    "clearing.admission.admin.forms:SuspendForm": "members.admin.suspensions:SuspendForm",
    "clearing.admission.admin.suspensions": "members.admin.suspensions",
    "clearing.admission.suspensions": "members.suspensions.requirements",
    "clearing.api.member": "clearing.api.members",
    "clearing.balances": "clearing.money.balances",
    "clearing.contributions": "clearing.money.contributions",
    "clearing.days": "clearing.market.days",
    "clearing.debts": "clearing.money.debts",
    "clearing.defaults.admin.forms:BoardForm": "core.admin.fields:BoardForm",
    "clearing.defaults.admin.forms:CouncilForm": "core.admin.fields:CouncilForm",
    "clearing.defaults.admin.forms:SuspensionForm": "members.admin.suspensions:SuspensionForm",
    "clearing.defaults.admin.market:OverdueMembers": "members.admin.suspensions:OverdueMembers",
    "clearing.defaults.admin.market:SuspendMember": "members.admin.suspensions:SuspendMember",
    "clearing.defaults.extensions:lift_suspension": "members.suspensions.arrears:follow_invoice",
    "clearing.defaults.suspensions:LATEST_START_DAYS": "members.suspensions.arrears:LATEST_START_DAYS",
    "clearing.defaults.suspensions:awaiting_decision": "members.suspensions.arrears:awaiting_decision",
    "clearing.defaults.suspensions:earliest_start": "members.suspensions.arrears:earliest_start",
    "clearing.defaults.suspensions:lift_if_paid": "members.suspensions.arrears:lift_if_paid",
    "clearing.defaults.suspensions:liquidate_suspended": "clearing.defaults.suspended:liquidate_suspended",
    "clearing.defaults.suspensions:next_liquidation": "clearing.defaults.suspended:next_liquidation",
    "clearing.defaults.suspensions:suspend": "members.suspensions.arrears:suspend",
    "clearing.defaults.suspensions:unlifted": "members.suspensions.arrears:unlifted",
    "clearing.limits.api.trading": "clearing.limits.api.trading_system",
    "clearing.listing": "clearing.market.listing",
    "clearing.margin_calls": "clearing.money.margin_calls",
    "clearing.market:SeriesDay": "clearing.market.live:SeriesDay",
    "clearing.market:limits_for": "clearing.market.live:limits_for",
    "clearing.market:live_series": "clearing.market.live:live_series",
    "clearing.market:margin_model": "clearing.market.live:margin_model",
    "clearing.market:market_on": "clearing.market.live:market_on",
    "clearing.money.payment_hooks": "clearing.money.hooks",
    "clearing.money.return_approvals": "clearing.money.approvals",
    "clearing.pages.today:day_to_clear": "clearing.session.next_day:day_to_clear",
    "clearing.pages.today:require_day_to_clear": "clearing.session.next_day:require_day_to_clear",
    "clearing.pages.today:timetabled_day": "clearing.session.next_day:timetabled_day",
    "clearing.payments": "clearing.money.payments",
    "clearing.positions": "clearing.market.positions",
    "clearing.repayment": "clearing.money.repayment",
    "clearing.statements.forms:ReasonForm": "core.admin.fields:ReasonForm",
    "core.admin.exchange.calendar:DayOverrideAdmin": "members.admin.calendar:DayOverrideAdmin",
    "kase_portal.drills.services:shipped_scenarios": "kase_portal.rehearsal.shipped:shipped_scenarios",
    "kase_portal.search.page": "kase_portal.search.pages",
    "members.access.changes": "members.access.approvals",
    "members.announcements.backdating": "members.announcements.approvals",
    "members.approvals.forms:ReasonForm": "core.admin.fields:ReasonForm",
    "members.banking.four_eyes": "members.banking.approvals",
    "members.pages.postings": "members.pages.blocks",
    "members.paperwork.admin:ReasonForm": "core.admin.fields:ReasonForMemberForm",
    "members.paperwork.endpoints": "members.paperwork.api",
    "members.paperwork.staff": "members.paperwork.admin",
    "repo.admin.securities:CorporateActionAdmin": "repo.admin.corporate_actions:CorporateActionAdmin",
    "repo.api.deals:Claims": "repo.api.claims:Claims",
    "repo.api.deals:RepoClaimSerializer": "repo.api.claims:RepoClaimSerializer",
    "repo.api.deals:RepoReceiptSerializer": "repo.api.claims:RepoReceiptSerializer",
    "repo.api.deals:RepoWaiverSerializer": "repo.api.claims:RepoWaiverSerializer",
    "repo.display": "repo.blocks",
    "repo.guards": "repo.checks",
}


class _Alias(Loader):
    def exec_module(self, module: ModuleType) -> None:
        # The import system returns whatever stands here once the module has run.
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


class _WithMovedNames(Loader):
    """Runs what is left of the module, if anything is, and looks up the names that have left it on demand."""

    def __init__(self, left: Loader | None) -> None:
        self._left = left

    def exec_module(self, module: ModuleType) -> None:
        def find(name: str) -> Any:
            if (place := MOVED.get(f"{module.__name__}:{name}")) is None:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            return resolve_name(place)

        vars(module)["__getattr__"] = find
        if self._left:
            self._left.exec_module(module)


class _Finder(MetaPathFinder):
    _with_moved_names = {old.partition(":")[0] for old in MOVED if ":" in old}

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if name in MOVED:
            return ModuleSpec(name, _Alias())
        if name not in self._with_moved_names:
            return None
        spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None)
        spec.loader = _WithMovedNames(spec.loader)
        return spec


def keep_released_names() -> None:
    sys.meta_path.insert(0, _Finder())
