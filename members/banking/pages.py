from django.forms import BaseForm
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from core import calendar, clock
from core.roles import SIGNATORIES
from core.rules.text import Text
from core.web import Badge, Block, Button, Column, FactRow, MemberPage, Note, ServiceFormPage, Table
from core.web.values import state_badge
from members.banking import accounts, standing_orders, window
from members.banking.forms import BankDetailsForm, ClosingForm, StandingOrderForm
from members.banking.models import BankAccount, StandingOrder
from members.models import Member
from members.paperwork.pages import NUMBER, PREPARED, STATE, PaperPage, PreparePage, SignPage, UsersPage
from members.paperwork.signing import PREPARERS


def window_note() -> Note:
    current = window.current()
    return Note(current.words, "good" if current.is_open else "warn")


class Accounts(MemberPage):
    title = _("Bank details")
    intro = _("Where the exchange pays you. Tell it at once of any change (CR 5.9).")

    @property
    def has_several(self) -> bool:
        return standing_orders.accounts_in_use(self.member).count() > 1

    def get_buttons(self) -> list[Button]:
        new = Button(
            _("Hand in bank details"), reverse("banking:new_account"), "add", primary=True, roles=PREPARERS
        )
        order = Button(_("New standing order"), reverse("banking:new_standing_order"), roles=PREPARERS)
        return [new, order] if self.has_several else [new]

    def get_blocks(self) -> list[Block]:
        columns = [
            NUMBER,
            Column(_("Account number (IBAN)"), "iban"),
            Column(_("Beneficiary's bank"), "bank_name"),
            Column(_("BIK"), "bik"),
            Column(_("The account holds"), "use"),
            STATE,
        ]
        rows = BankAccount.objects.filter(member=self.member)
        table = Table(columns, rows, title=_("Bank accounts"), empty=_("You have handed in no bank details."))
        return [table, *self._standing_orders()] if self.member.kind == Member.Kind.NON_BANK else [table]

    def _standing_orders(self) -> list[Block]:
        current = standing_orders.in_force(self.member, clock.today())

        def state(order: StandingOrder) -> Badge:
            if order == current:
                return Badge(_("In force"), "good")
            if current and order.signed_at and current.signed_at and order.signed_at <= current.signed_at:
                return Badge(_("Replaced"))
            return state_badge(order)

        columns = [NUMBER, PREPARED, Column(_("Valid from"), "valid_from", "date"), Column(_("State"), state)]
        empty = _("With several accounts in use, a standing order says how payouts are divided among them.")
        rows = StandingOrder.objects.filter(member=self.member)
        return [Table(columns, rows, title=_("Standing payout orders"), empty=empty)]


class NewAccount(PreparePage):
    title = _("Hand in bank details")
    intro = _("Both signatories sign them, and two members of the exchange's staff verify them.")
    form_class = BankDetailsForm
    cancel_url = reverse_lazy("banking:accounts")
    facts_title = _("In use now")

    def get_form_kwargs(self) -> dict[str, object]:
        return {"member": self.member}

    def get_initial(self) -> dict[str, object]:
        return {"bin": self.member.bin}

    def get_facts(self) -> list[FactRow]:
        return [(account.bank_name, account.iban) for account in standing_orders.accounts_in_use(self.member)]

    def perform(self, form: BankDetailsForm) -> BankAccount:
        return accounts.prepare(self.member, self.user, key=self.key, **form.cleaned_data)


class AccountPage(PaperPage):
    def get_buttons(self) -> list[Button]:
        close = Button(_("Report as closed"), self.object.url("_close"), roles=SIGNATORIES)
        return [*super().get_buttons(), *([close] if self.object.allows("close") else [])]


class SignAccount(SignPage):
    def get_effects(self) -> list[Block]:
        message = _("Once verified, these details replace %(account)s.")
        return [Note(Text(message, account=old.label), "warn") for old in accounts.replaced_by(self.object)]


class CloseAccount(UsersPage, ServiceFormPage):
    model = BankAccount
    roles = SIGNATORIES
    title = submit_label = _("Report as closed")
    intro = _("This takes effect at once. An accepted transfer to this account will be refused.")
    form_class = ClosingForm
    danger = True

    def get_facts(self) -> list[FactRow]:
        return list(self.object.particulars())

    def perform(self, form: BaseForm) -> BankAccount:
        return accounts.close(self.object, self.user, form.cleaned_data["reason"])


class NewStandingOrder(PreparePage):
    title = _("New standing order")
    intro = _(
        "Each payout is divided in proportion to the amounts. Leave an account empty to pay it nothing."
    )
    form_class = StandingOrderForm
    cancel_url = reverse_lazy("banking:accounts")

    def get_form_kwargs(self) -> dict[str, object]:
        return {"member": self.member}

    def get_initial(self) -> dict[str, object]:
        return {"valid_from": calendar.next_working_day(window.current().day)}

    def get_blocks(self) -> list[Block]:
        return [window_note()]

    def perform(self, form: StandingOrderForm) -> StandingOrder:
        valid_from = form.cleaned_data["valid_from"]
        return standing_orders.prepare(
            self.member, self.user, key=self.key, valid_from=valid_from, shares=form.shares()
        )


class SignStandingOrder(SignPage):
    def get_effects(self) -> list[Block]:
        return [
            window_note(),
            Note(_("Transfers that are already signed go where their signatory saw them go.")),
        ]
