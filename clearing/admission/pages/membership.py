from django.urls import reverse, reverse_lazy
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from clearing.admission import applications, first_payments, leaving
from clearing.admission.forms import ApplicationForm, LeavingForm
from clearing.admission.models import Application, Departure
from clearing.admission.pages import blocks
from clearing.admission.rule_settings import REFUND_DAYS
from core.rules.text import Text, Words
from core.web import Block, Button, Column, FactRow, Facts, MemberPage, Note, Table
from core.web.values import state_badge
from members.paperwork.pages import NUMBER, PREPARED, STATE, PaperPage, PreparePage, SignPage
from members.paperwork.signing import PREPARERS


class Membership(MemberPage):
    title = _("Membership")

    def get_buttons(self) -> list[Button]:
        member, buttons = self.member, []
        if member.status in applications.NOT_ADMITTED:
            buttons.append(
                Button(
                    _("Apply for admission"),
                    reverse("admission:new_application"),
                    primary=True,
                    roles=PREPARERS,
                )
            )
        elif member.status == member.Status.ACTIVE and applications.types_to_ask_for(member).exists():
            buttons.append(
                Button(_("Add a contract type"), reverse("admission:new_application"), "add", roles=PREPARERS)
            )
        if member.status in leaving.MAY_ASK:
            buttons.append(Button(_("Leave the market"), reverse("admission:new_departure"), roles=PREPARERS))
        return buttons

    def get_blocks(self) -> list[Block]:
        member = self.member
        cleared = member.cleared_types.order_by("contract_type__code").values_list(
            "contract_type__code", flat=True
        )
        facts = [
            (_("Trading code"), member.code),
            (_("Status"), state_badge(member, "status")),
            (_("Kind of firm"), member.get_kind_display()),
            (_("BIN"), member.bin),
            (_("Contract types"), ", ".join(cleared) if member.status in member.TRADING else ""),
            (_("Admitted to repo"), member.repo_admitted),
        ]
        suspended = (
            [Note(_("The Board has suspended you from all markets."), "bad")] if member.is_suspended() else []
        )
        awaiting = first_payments.awaiting(member)
        return [
            *suspended,
            Facts(facts, title=member.name),
            *(blocks.how_to_pay(awaiting) if awaiting else []),
            self._requests(),
            *self._suspensions(),
        ]

    def _requests(self) -> Table:
        rows = [
            *Application.objects.filter(member=self.member),
            *Departure.objects.filter(member=self.member),
        ]
        rows.sort(key=lambda paper: paper.prepared_at, reverse=True)
        columns = [
            NUMBER,
            Column(_("Request"), lambda paper: capfirst(paper._meta.verbose_name)),
            PREPARED,
            STATE,
        ]
        return Table(columns, rows, title=_("Requests"), empty=_("You have made no requests here."))

    def _suspensions(self) -> list[Block]:
        columns = [
            Column(_("Valid from"), "starts_on", "date"),
            Column(_("Lifted on"), "lifted_on", "date"),
            Column(_("Ground"), "ground"),
            Column(_("Decision"), "decision"),
        ]
        rows = self.member.suspensions.select_related("decision").order_by("-pk")
        return [Table(columns, rows, title=_("Suspensions"))] if rows else []


class NewApplication(PreparePage):
    intro = _("Both signatories sign, and the Board decides. A type opens once its contribution is paid.")
    form_class = ApplicationForm
    cancel_url = reverse_lazy("admission:membership")

    def get_title(self) -> Words:
        return (
            _("Apply for admission")
            if self.member.status in applications.NOT_ADMITTED
            else _("Add a contract type")
        )

    def get_form_kwargs(self) -> dict[str, object]:
        return {"member": self.member}

    def get_facts(self) -> list[FactRow]:
        return [(_("Firm"), self.member.name), (_("Trading code"), self.member.code)]

    def perform(self, form: ApplicationForm) -> Application:
        return applications.prepare(self.member, self.user, key=self.key, **form.cleaned_data)


class ApplicationPage(PaperPage):
    def get_notes(self) -> list[Block]:
        return [*super().get_notes(), *blocks.how_to_pay(self.object)]


class NewDeparture(PreparePage):
    title = _("Leave the market")
    form_class = LeavingForm
    cancel_url = reverse_lazy("admission:membership")
    intro = _("The Council decides. By then you must have no positions and no debts.")

    def get_facts(self) -> list[FactRow]:
        return [
            (
                _("Refunds due by"),
                Text(_("Working day %(count)s after the decision"), count=REFUND_DAYS.current()),
            )
        ]

    def get_blocks(self) -> list[Block]:
        return [*blocks.obstacle_notes(self.member), *blocks.money_to_return(self.member)]

    def perform(self, form: LeavingForm) -> Departure:
        return leaving.prepare(self.member, self.user, key=self.key, **form.cleaned_data)


class DeparturePage(PaperPage):
    def get_notes(self) -> list[Block]:
        return [*super().get_notes(), *blocks.progress_of(self.object)]


class SignDeparture(SignPage):
    def get_effects(self) -> list[Block]:
        return blocks.progress_of(self.object)
