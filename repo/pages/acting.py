"""One page for every action on a deal. It shows what the action will do before it is done."""

from functools import cached_property
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal
from core.roles import require_role
from core.web import Fact, ServiceFormPage
from members.models import User
from repo import actions, blocks
from repo.checks import side_of
from repo.confirmations import require_revision, revision
from repo.market.eligibility import tradable_securities
from repo.models import Amendment, Deal
from repo.pages.deals import DealPages
from repo.pages.forms import SecurityField, SeenForm
from repo.running import amendments, compensation, early_closing, revaluation
from repo.settlement import closing


class Act(DealPages, ServiceFormPage):
    form_class = SeenForm

    def admit(self, user: User) -> None:
        super().admit(user)
        if self.kwargs["name"] not in actions.ACTIONS:
            raise Http404
        self.user, self.action = user, actions.ACTIONS[self.kwargs["name"]]
        require_role(user, *self.action.roles)
        self.title = self.submit_label = self.action.label
        self.danger, self.facts_title = self.action.danger, self.object.number

    @cached_property
    def side(self) -> str:
        return side_of(self.object, self.member)

    def get_object(self) -> Deal:
        return get_object_or_404(self.get_queryset(), pk=self.kwargs["pk"])

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.action.is_open(self.object, self.side, self.user):
            raise Refusal("not_available", _("This can't be done now."))
        return super().get(request, *args, **kwargs)

    def get_initial(self) -> dict[str, object]:
        return {"seen": revision(self.object)}

    def get_form(self) -> Any:
        form, deal = super().get_form(), self.object
        match self.action.needs:
            case "closing_date":
                form.fields["closing_date"] = forms.DateField(label=_("Closing date"))
            case "security":
                others = (
                    tradable_securities().filter(instruments=deal.instrument).exclude(pk=deal.security_id)
                )
                form.fields["security"] = SecurityField(others, label=_("Security"))
            case "ground":
                grounds = [(each.value, each.label) for each in early_closing.open_grounds(deal, self.side)]
                form.fields["ground"] = forms.ChoiceField(
                    choices=grounds, label=_("ground for early closing")
                )
        return form

    def get_facts(self) -> list[Any]:
        deal = self.object
        facts = [
            Fact(_("Our side"), self.party(deal).get_side_display()),
            Fact(_("Counterparty"), self.their_code(deal)),
            Fact(_("Security"), deal.security.full_name),
            Fact(_("Quantity"), deal.quantity, "number"),
            Fact(_("Closing date"), deal.closing_date),
            blocks.worked(_("Net sum at the close"), closing.net_sum(deal)),
        ]
        if self.action.name == "demand-compensation" and deal.is_direct:
            facts.append(blocks.worked(_("We demand"), revaluation.cover_of(deal).compensation()))
        elif self.action.name == "pay-compensation" and (owed := compensation.unpaid_demand(deal)):
            facts += [
                Fact(_("We pay"), owed.amount, "money", working=owed.working),
                Fact(_("Due"), owed.due_at),
            ]
        elif amendment := amendments.pending(deal):
            facts += blocks.proposal(amendment)
        elif self.action.name == "annul":
            facts += blocks.proposal(Amendment(deal=deal, kind=Amendment.Kind.ANNULMENT))
        return facts

    def review(self, form: Any) -> list[Fact]:
        deal, entry = self.object, form.cleaned_data.get(self.action.needs)
        require_revision(deal, form.cleaned_data["seen"])
        match self.action.needs:
            case "ground":
                day = early_closing.check(deal, self.side, entry)
                amount = early_closing.closing_amount(deal, self.side, entry, day)
                return [Fact(_("New closing date"), day), Fact(_("New closing amount"), amount, "money")]
            case "closing_date":
                return self._proposed(Amendment.Kind.DATE_CHANGE, closing_date=entry)
            case "security":
                return self._proposed(Amendment.Kind.SUBSTITUTION, security=entry)
        return []

    def _proposed(self, kind: str, **change: Any) -> list[Fact]:
        amendment = Amendment(deal=self.object, side=self.side, kind=kind, **change)
        amendments.check_new(amendment)
        return blocks.effects(amendment)

    def perform(self, form: Any) -> None:
        actions.perform(self.action.name, self.object, self.user, **form.cleaned_data)
