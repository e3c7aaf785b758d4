"""Payments in, and the margin calls that they meet."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Model
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from clearing.models import ContractType, MarginCall, Payment
from clearing.money import approvals, margin_calls, payments, returns
from core import clock
from core.admin import ReadOnlyAdmin, admin_url, column, service_action
from core.admin.fields import ReasonForm
from core.fetching import Together, fetch
from core.roles import Role
from core.rules.text import Text, Words
from core.web import Badge, Block, Facts, Link, MoneyField, Note
from core.web.outcomes import form_key
from members.approvals.wording import outcome_of
from members.models import Account, Member
from members.signed_in import SignedInRequest

LOOKALIKE_SPAN = timedelta(days=7)
_PAYERS = Member.objects.exclude(status__in=[Member.Status.APPLICANT, Member.Status.LEFT])


class MemberField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Member) -> str:
        return f"{obj.code} · {obj.name}"


class PaymentForm(forms.Form):
    member = MemberField(_PAYERS, label=_("Member"))
    amount = MoneyField(label=_("Amount"))
    purpose = forms.ChoiceField(label=_("Purpose"), choices=Payment.Purpose.choices)
    fund = forms.ChoiceField(
        label=_("Contract type"),
        required=False,
        choices=lambda: [("", "—"), *ContractType.objects.values_list("code", "code")],
        help_text=_("For a guarantee contribution to one fund."),
    )
    received_at = forms.DateTimeField(
        label=_("Reached the bank"), required=False, help_text=_("Almaty time. Leave empty for now.")
    )
    reference = forms.CharField(
        label=_("The bank's reference"),
        required=False,
        max_length=100,
        help_text=_("A reference is credited once, however often it is entered."),
    )

    def clean_received_at(self) -> datetime | None:
        moment = self.cleaned_data["received_at"]
        if moment and abs(moment.year - clock.today().year) > 1:
            raise forms.ValidationError(_("Check the year."))
        return moment


class _TakingBackForm(ReasonForm):
    taken_at = forms.DateTimeField(
        label=_("Taken back at"), required=False, help_text=_("Almaty time. Leave empty for now.")
    )


class _MoveForm(ReasonForm):
    member = MemberField(_PAYERS, label=_("The member that made the payment"))
    field_order = ["member"]


def _stands(payment: Payment) -> bool:
    return not returns.is_returned(payment)


def _links(payment: Payment) -> list[tuple[Any, Any]]:
    found: list[tuple[Words, Model]] = []
    if origin := getattr(payment, "moved_from", None):
        found.append((_("Moved here from"), origin.payment))
    if back := getattr(payment, "returned", None):
        found.append(
            (_("Moved to"), back.moved_to) if back.moved_to else (_("Taken back by the bank"), back.entry)
        )
        found += [(_("Invoiced to the member, and due at once"), back.invoice)] if back.invoice else []
    return [(label, Link(str(row), admin_url(row))) for label, row in found]


def _sources(payment: Payment) -> list[tuple[Any, ...]]:
    sources = returns.sources(payment)
    fetch([account for account, _part in sources], Account.NAMED_BY)
    parts = [(str(account), part, "money") for account, part in sources]
    return [(_("Reached the bank"), payment.received_at), (_("Reference"), payment.key), *parts]


def _standing(payment: Payment) -> Badge:
    if (back := getattr(payment, "returned", None)) is None:
        return Badge(_("Credited"), "good")
    return Badge(_("Moved to another member") if back.moved_to_id else _("Taken back by the bank"), "bad")


def _lookalikes(member: Member, amount: Decimal, received_at: datetime | None) -> list[Note]:
    """The same money may already have come in a bank statement."""
    moment = received_at or clock.now()
    near = Payment.objects.filter(
        member=member, amount=amount, received_at__range=(moment - LOOKALIKE_SPAN, moment + LOOKALIKE_SPAN)
    )
    words = _(
        "A payment of this amount from this member, received %(when)s, is already credited. "
        "Confirm only if this is another one."
    )
    return [Note(Text(words, when=payment.received_at), "bad") for payment in near.order_by("received_at")]


def _effect(
    _row: Any, /, member: Member, amount: Decimal, purpose: str, received_at: datetime | None, **_rest: Any
) -> list[Any]:
    return [
        *_lookalikes(member, amount, received_at),
        (_("Member"), f"{member.code} · {member.name}"),
        (_("Will be credited"), amount, "money"),
        (_("Purpose"), Payment.Purpose(purpose).label),
        (_("Top-up owed now"), margin_calls.top_up(member), "money"),
    ]


def _record(request: HttpRequest, reference: str, **payment: Any) -> Payment:
    return payments.receive_by_hand(reference or form_key(request), **payment)


@admin.register(Payment)
class PaymentAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = ["received_at", "member", "amount", "purpose", "fund", "recorded_at", "standing"]
    list_filter = ["purpose", "member", "received_at"]
    list_select_related = ["member", "returned"]
    search_fields = ["member__code", "key"]
    fields = [*list_display, "key", "entry"]
    standing = column(_("State"), _standing, "state")

    def get_blocks(self, request: HttpRequest, obj: Payment) -> list[Block]:
        return [Facts(links, _("Linked records"))] if (links := _links(obj)) else []

    @service_action(
        _("The bank took it back"),
        form=_TakingBackForm,
        summary=_sources,
        available=_stands,
        danger=True,
        intro=_("It is taken from the member's accounts as far as they reach, and the rest is invoiced."),
    )
    def take_back(self, request: SignedInRequest, obj: Payment, **entries: Any) -> Any:
        return outcome_of(approvals.prepare_taking_back(obj, request.user, key=form_key(request), **entries))

    @service_action(
        _("Move it to another member"),
        form=_MoveForm,
        summary=_sources,
        available=_stands,
        intro=_("It counts for the right member from when it reached the bank."),
    )
    def move(self, request: SignedInRequest, obj: Payment, **entries: Any) -> Any:
        return outcome_of(approvals.prepare_move(obj, request.user, key=form_key(request), **entries))

    @service_action(
        _("Record a payment"),
        form=PaymentForm,
        row=False,
        icon="add",
        review=_effect,
        intro=_("For money that has reached the correspondent account and is in no loaded bank statement."),
    )
    def record(self, request: HttpRequest, **entries: Any) -> Payment:
        return _record(request, **entries)


@admin.register(MarginCall)
class MarginCallAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = ["issued_at", "member", "amount", "left", "due", "state"]
    list_filter = ["state", "member", "issued_at"]
    search_fields = ["member__code", "member__name"]
    list_select_related = ["member"]
    fields = [
        "member",
        "session",
        "initial_margin",
        "amount",
        "left",
        "issued_at",
        "due",
        "ended_at",
        "state",
    ]
    left = column(_("Left to pay"), Together(margin_calls.remaining_on), "money")
    due = column(_("Due"), "deadline", "moment")

    @service_action(
        _("Record a payment"),
        form=PaymentForm,
        icon="payments",
        available=lambda call: call.state == MarginCall.State.OPEN,
        initial=lambda call: {"member": call.member, "amount": margin_calls.remaining(call)},
        summary=lambda call: [(_("Left to pay"), margin_calls.remaining_working(call), "money")],
        review=_effect,
    )
    def record(self, request: HttpRequest, obj: MarginCall, **entries: Any) -> None:
        _record(request, **entries)
