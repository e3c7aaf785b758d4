from typing import Any

from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from clearing.money import balances
from clearing.transfers import checks, credits, orders
from clearing.transfers.forms import CreditForm, TransferForm
from clearing.transfers.models import CreditOrder, TransferOrder
from core import calendar, clock
from core.refusals import Refusal
from core.rules.text import Text
from core.web import (
    Badge,
    Block,
    Button,
    ChoiceFilter,
    Column,
    DateRangeFilter,
    Fact,
    ListPage,
    MemberPage,
    Note,
    Stat,
    Stats,
)
from members.banking import standing_orders, window
from members.banking.pages import window_note
from members.models import Member
from members.paperwork.models import with_clause
from members.paperwork.pages import NUMBER, PREPARED, STATE, PaperPage, PreparePage, SignPage
from members.paperwork.signing import PREPARERS

AMOUNT = Column(_("Amount"), "amount", "money")


def _bar_notes(member: Member) -> list[Block]:
    bar = checks.payout_bar(member)
    if bar:
        return [Note(with_clause(bar), "bad")]
    return [Note(with_clause(held), "warn") for held in checks.unconfirmed_bar(member)]


def _withdraw_all(member: Member) -> list[Button]:
    """Not offered where it would be refused, as the whole balance is while a position is open."""
    if not (amount := checks.free_to_order(member)):
        return []
    try:
        checks.check_order(TransferOrder(member=member, amount=amount, source=TransferOrder.Source.MARGIN))
    except Refusal:
        return []
    url = reverse("transfers:new", query={"amount": "all"})
    return [Button(_("Withdraw all"), url, "payments", roles=PREPARERS)]


def _window_badge() -> Badge:
    return Badge(_("Window open"), "good") if window.current().is_open else Badge(_("Window closed"), "warn")


class Transfers(MemberPage, ListPage):
    model = TransferOrder
    title = _("Transfers")
    intro = _("Take out excess margin. An order signed in the window is paid on the next working morning.")
    columns = [
        NUMBER,
        PREPARED,
        AMOUNT,
        Column(_("Pay to"), "destination"),
        Column(_("Payment day"), "pay_on", "date"),
        STATE,
    ]
    filters = [ChoiceFilter("state", _("State"), TransferOrder.State.choices), DateRangeFilter("prepared_at")]
    search = ["amount", "prepared_by__username"]
    buttons = [Button(_("New transfer"), reverse_lazy("transfers:new"), "add", primary=True, roles=PREPARERS)]
    empty = _("You have ordered no transfers.")

    def get_buttons(self) -> list[Button]:
        return [] if checks.payout_bar(self.member) else [*_withdraw_all(self.member), *self.buttons]

    def get_blocks(self) -> list[Block]:
        if checks.payout_bar(self.member):
            return _bar_notes(self.member)
        standing = balances.standing(self.member)
        stats = [
            Stat(_("Excess margin"), standing.excess, "money", working=standing.excess_working),
            Stat(_("Transfers already accepted"), standing.reserved, "money"),
            Stat(_("Signing"), _window_badge(), note=window.current().words),
        ]
        return [*_bar_notes(self.member), Stats(stats)]


class NewTransfer(PreparePage):
    title = _("New transfer")
    intro = _("From your margin account. A guarantee contribution is returned only on leaving (FR 33).")
    template_name = "transfers/new.html"
    form_class = TransferForm
    cancel_url = reverse_lazy("transfers:orders")
    facts_title = _("What you can take out")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(notes=_bar_notes(self.member) or [window_note()], **kwargs)

    def get_buttons(self) -> list[Button]:
        return [] if self.get_initial() else _withdraw_all(self.member)

    def get_initial(self) -> dict[str, object]:
        wants_all = self.request.GET.get("amount") == "all"
        return {"amount": checks.free_to_order(self.member) or None} if wants_all else {}

    def get_facts(self) -> list[Any]:
        if checks.payout_bar(self.member):
            return []
        standing = balances.standing(self.member)
        accounts = [account.iban for account in standing_orders.accounts_in_use(self.member)]
        return [
            *standing.excess_working.inputs,
            Fact(_("Excess margin"), standing.excess, "money", working=standing.excess_working),
            (_("Paid by"), orders.payment_deadline(orders.next_payment_day())),
            Fact(
                _("Bank accounts"),
                ", ".join(accounts) or _("None verified"),
                link=reverse_lazy("banking:accounts"),
            ),
        ]

    def perform(self, form: TransferForm) -> TransferOrder:
        return orders.prepare(self.member, self.user, key=self.key, **form.cleaned_data)


class TransferPage(PaperPage):
    def get_notes(self) -> list[Block]:
        order = self.object
        if order.is_draft:
            return [*super().get_notes(), window_note()]
        if order.state == TransferOrder.State.ACCEPTED:
            due = orders.payment_deadline(order.pay_on)
            return [Note(Text(_("It will be checked again, and paid by %(due)s."), due=due))]
        return []

    def get_workings(self) -> list[tuple[Any, Any]]:
        return [(_("Excess when the order was accepted"), self.object.working)] if self.object.working else []


class SignTransfer(SignPage):
    def get_effects(self) -> list[Block]:
        order, standing = self.object, balances.standing(self.member)
        try:
            orders.check_draft(order)
        except Refusal as refusal:
            return [Note(with_clause(refusal), "bad")]
        due = Text(_("Paid by %(due)s"), due=orders.payment_deadline(orders.next_payment_day()))
        stats = [
            Stat(_("Leaves your margin account"), order.amount, "money", note=due),
            Stat(_("Excess margin"), standing.excess, "money", working=standing.excess_working),
            Stat(
                _("Margin left after all accepted transfers"),
                standing.margin - standing.reserved - order.amount,
                "money",
            ),
        ]
        return [window_note(), Stats(stats)]


class Credits(MemberPage, ListPage):
    model = CreditOrder
    title = _("Credits from currency trading")
    intro = _("Pay margin or a contribution from your tenge account for USD, EUR or RUB trading.")
    columns = [
        NUMBER,
        PREPARED,
        AMOUNT,
        Column(_("From account"), "source"),
        Column(_("Day of the currency trades"), "traded_on", "date"),
        Column(_("Credit as"), "purpose"),
        STATE,
    ]
    filters = [ChoiceFilter("state", _("State"), CreditOrder.State.choices), DateRangeFilter("prepared_at")]
    search = ["amount", "prepared_by__username"]
    buttons = [
        Button(
            _("New credit order"), reverse_lazy("transfers:new_credit"), "add", primary=True, roles=PREPARERS
        )
    ]
    empty = _("You have ordered no credits.")


class NewCredit(PreparePage):
    title = _("New credit order")
    intro = _("It can be signed at any hour. The money counts once the exchange has confirmed it.")
    form_class = CreditForm
    cancel_url = reverse_lazy("transfers:credits")

    def get_form_kwargs(self) -> dict[str, object]:
        return {"member": self.member}

    def get_initial(self) -> dict[str, object]:
        return {"traded_on": calendar.previous_working_day(clock.today() + calendar.DAY)}

    def perform(self, form: CreditForm) -> CreditOrder:
        return credits.prepare(self.member, self.user, key=self.key, **form.entries())
