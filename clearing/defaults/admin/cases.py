"""The staff's page of each default, and its liquidation orders."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.contrib import admin
from django.db.models import Q, Sum
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_fsm import can_proceed

from clearing.defaults import dues, endings, insolvency, orders, penalties
from clearing.defaults.admin import forms
from clearing.defaults.approvals import ROLES, UNDO_INSOLVENCY
from clearing.defaults.models import Default, LiquidationOrder, TransferredPosition, Waterfall
from clearing.defaults.pages import blocks
from clearing.defaults.pages.views import DRAW_COLUMNS
from clearing.models import ClaimChange
from core.admin import ReadOnlyAdmin, admin_url, column, service_action
from core.admin.fields import ReasonForm
from core.fetching import Together
from core.models import Decision
from core.roles import WORKING_STAFF
from core.rules.money import ZERO
from core.rules.text import Text
from core.web import Block, Button, Column, Facts, Note, Table
from core.web.outcomes import form_key
from members.approvals import services as approvals
from members.approvals.wording import once_live, outcome_of
from members.signed_in import SignedInRequest

MEMBER = Column(_("Member"), "member.code")


def _claimants(case: Default) -> Table:
    changes = ClaimChange.objects.filter(debtor=case.member)
    # The same firm's earlier and later defaults have pages of their own.
    cases = Default.objects.filter(member=case.member).exclude(waterfall=None)
    if earlier := cases.filter(pk__lt=case.pk).first():
        changes = changes.filter(at__date__gte=earlier.reinstated_on)
    if case.state == Default.State.REINSTATED:
        changes = changes.filter(at__date__lt=case.reinstated_on)
    rows = changes.values("claimant__code").annotate(
        withheld=Sum("amount", filter=Q(session__isnull=False), default=ZERO),
        paid=-Sum("amount", filter=Q(session=None), default=ZERO),
        left=Sum("amount"),
    )
    columns = [
        Column(_("Member"), "claimant__code"),
        Column(_("Withheld"), "withheld", "money"),
        Column(_("Paid since"), "paid", "money"),
        Column(_("Still to come"), "left", "money"),
    ]
    return Table(columns, list(rows.order_by("claimant__code")), _("Claimants"))


def _others(case: Default) -> Iterator[Table]:
    """The parts of other members, which only staff may see."""
    if case.state not in (Default.State.CURED, Default.State.UNDONE):
        yield _claimants(case)
    if waterfall := case.waterfall:
        draws = waterfall.draws.select_related("member")
        yield Table([MEMBER, *DRAW_COLUMNS], list(draws), _("Contributions drawn for that day's defaulters"))
        taken = TransferredPosition.objects.filter(day=waterfall.day, default=None).select_related(
            "series__contract_type"
        )
        yield Table([MEMBER, *blocks.TRANSFER_COLUMNS[1:]], list(taken), _("Positions taken over that day"))
    link = Column(
        _("Order"), str, link=lambda order: reverse("admin:defaults_liquidationorder_change", args=[order.pk])
    )
    yield Table([link, *blocks.ORDER_COLUMNS], list(case.orders.all()), _("Liquidation orders"))


def _that_day(waterfall: Waterfall) -> Facts:
    return Facts(
        [
            (_("Defaulters"), ", ".join(sorted(waterfall.defaults.values_list("member__code", flat=True)))),
            (_("Reserve fund after the session"), waterfall.reserve_balance, "money"),
            (_("Most that it may pay"), waterfall.reserve_cap, "money"),
            (_("State"), waterfall.get_state_display()),
        ],
        Text(_("Waterfall of %(day)s"), day=waterfall.day),
    )


@admin.register(Default)
class DefaultAdmin(ReadOnlyAdmin):
    write_roles = WORKING_STAFF
    list_display = ["member", "opened_at", "ground", "state", "owed"]
    list_filter = ["state", "ground"]
    list_select_related = ["member"]
    search_fields = ["member__code", "member__name"]
    fieldsets: Any = [(None, {"fields": []})]
    owed = column(
        _("Still owed"), Together(lambda cases: [due.total for due in dues.dues_of_each(cases)]), "money"
    )

    def get_buttons(self, request: Any, obj: Default | None) -> list[Button]:
        firm = [Button(obj.member.name, admin_url(obj.member), "apartment")] if obj else []
        return [*firm, *super().get_buttons(request, obj)]

    def get_blocks(self, request: Any, obj: Default) -> Iterator[Block]:
        yield from blocks.standing(obj)
        yield from blocks.waterfall(obj)
        yield blocks.particulars(obj)
        if obj.waterfall:
            yield _that_day(obj.waterfall)
        yield from (table for table in _others(obj) if table.rows)
        yield from blocks.records(obj)

    @service_action(
        _("Undo the insolvency"),
        form=ReasonForm,
        roles=UNDO_INSOLVENCY.roles,
        available=lambda case: can_proceed(case.undo),
        summary=lambda case: [(_("Why it was mistaken"), insolvency.require_undoable(case))],
        intro=once_live(_("Nothing changes until a colleague approves it.")),
    )
    def undo(self, request: SignedInRequest, obj: Default, reason: str) -> Any:
        return outcome_of(
            approvals.prepare(
                UNDO_INSOLVENCY, request.user, {"default": obj.pk}, reason, key=form_key(request)
            )
        )

    @service_action(
        _("Invoice the penalty so far"),
        roles=ROLES,
        available=lambda case: case.state not in Default.CLOSED and penalties.running(case.member),
        summary=lambda case: [
            (line.description, line.amount, "money") for line in penalties.running(case.member)
        ],
    )
    def invoice_penalty(self, request: SignedInRequest, obj: Default) -> None:
        penalties.invoice_running(obj.member)

    @service_action(
        _("Reinstate"),
        form=forms.BoardForm,
        available=lambda case: can_proceed(case.decide_reinstatement),
        offered=lambda case: not endings.obstacles(case),
        summary=lambda case: [Note(obstacle, "bad") for obstacle in endings.obstacles(case)],
        intro=_("It takes effect on the next working day (CR 24.3)."),
    )
    def reinstate(self, request: SignedInRequest, obj: Default, decision: Decision) -> Default:
        return endings.reinstate(obj, decision)

    @service_action(
        _("Expel"),
        form=forms.ExpulsionForm,
        danger=True,
        available=lambda case: can_proceed(case.expel) and endings.ground_for_expulsion(case),
        summary=lambda case: [
            (_("Ground"), endings.ground_for_expulsion(case)),
            (_("Still owed"), dues.dues_of(case).total, "money"),
        ],
    )
    def expel(self, request: SignedInRequest, obj: Default, decision: Decision, from_repo: bool) -> Default:
        return endings.expel(obj, decision, from_repo)


def _room_to_reprice(order: LiquidationOrder) -> list[tuple[Any, ...]]:
    market = orders.market_of(order)
    return [
        (_("Remaining"), order.remaining, "number"),
        (_("Price"), order.limit_price, "number"),
        (_("Lower limit"), market.lower, "number"),
        (_("Upper limit"), market.upper, "number"),
        (_("May be changed from"), orders.splittable_from(order), "moment"),
    ]


@admin.register(LiquidationOrder)
class LiquidationOrderAdmin(ReadOnlyAdmin):
    write_roles = ROLES
    list_display = [
        "__str__",
        "default",
        "series",
        "side",
        "quantity",
        "remaining",
        "at_price",
        "placed_at",
        "state",
    ]
    list_filter = ["state", "side"]
    search_fields = ["default__member__code", "series__code"]
    list_select_related = ["default__member", "series__contract_type"]
    fields = ["default"]
    at_price = column(_("Price"), "limit_price", "number", working="working")

    def get_blocks(self, request: Any, obj: LiquidationOrder) -> list[Block]:
        return [Table([Column(_("Order"), str), *blocks.ORDER_COLUMNS], [obj, *obj.parts.order_by("pk")])]

    @service_action(
        _("Split or reprice"),
        form=forms.SplitForm,
        available=lambda order: can_proceed(order.replace),
        summary=_room_to_reprice,
        initial=lambda order: {"quantity_1": order.remaining, "price_1": order.limit_price},
    )
    def split(
        self, request: SignedInRequest, obj: LiquidationOrder, parts: list[tuple[int, Decimal]]
    ) -> None:
        orders.split_order(obj, parts)
