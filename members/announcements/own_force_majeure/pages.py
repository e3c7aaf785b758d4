from django import forms
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from core import clock
from core.web import Button, Column, DetailPage, FactRow, ListPage, MemberPage, ServiceFormPage
from members.announcements.forms import EndForm
from members.announcements.models import ForceMajeureNotice
from members.announcements.own_force_majeure import services
from members.paperwork.signing import PREPARERS

_GIVE = _("Give notice of force majeure")
_END = _("Report its end")


class _NoticeForm(forms.Form):
    began_at = forms.DateTimeField(label=_("Began"))
    expected_end = forms.DateTimeField(label=_("Expected to end"))
    description = forms.CharField(
        label=_("What happened"), max_length=2000, widget=forms.Textarea({"rows": 3})
    )
    evidence = forms.CharField(
        label=_("Evidence"),
        max_length=2000,
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("The issuer, number and date of the document that proves it, if you have one yet."),
    )


class Notices(MemberPage, ListPage):
    model = ForceMajeureNotice
    title = _("Force majeure")
    intro = _("If an event beyond your control keeps you from paying, tell the exchange at once (CR 30.2).")
    columns = [
        Column(_("Number"), str, link=True),
        Column(_("Began"), "began_at", "moment"),
        Column(_("Expected to end"), "expected_end", "moment"),
        Column(_("Ended"), "ended_at", "moment"),
        Column(_("State"), "state", "state"),
    ]
    buttons = [Button(_GIVE, reverse_lazy("announcements:give_force_majeure"), primary=True, roles=PREPARERS)]
    empty = _("You have given no notice of force majeure.")


class GiveNotice(MemberPage, ServiceFormPage):
    roles = PREPARERS
    title = submit_label = _GIVE
    intro = _("Your deadlines stay as they are until the exchange accepts the notice.")
    form_class = _NoticeForm
    cancel_url = reverse_lazy("announcements:own_force_majeure_list")

    def get_initial(self) -> dict[str, object]:
        return {"began_at": clock.now()}

    def perform(self, form: _NoticeForm) -> ForceMajeureNotice:
        return services.give(self.member, self.key, **form.cleaned_data)


class NoticePage(MemberPage, DetailPage):
    model = ForceMajeureNotice

    def get_buttons(self) -> list[Button]:
        url = reverse("announcements:end_force_majeure", args=[self.object.pk])
        return [Button(_END, url, primary=True, roles=PREPARERS)] if services.may_end(self.object) else []

    def get_facts(self) -> list[FactRow]:
        notice = self.object
        return [
            (_("Began"), notice.began_at),
            (_("Expected to end"), notice.expected_end),
            (_("Ended"), notice.ended_at),
            (_("What happened"), notice.description),
            (_("Evidence"), notice.evidence),
        ]


class EndNotice(MemberPage, ServiceFormPage):
    model = ForceMajeureNotice
    roles = PREPARERS
    title = submit_label = _END
    form_class = EndForm

    def get_initial(self) -> dict[str, object]:
        return {"ended_at": clock.now()}

    def perform(self, form: EndForm) -> ForceMajeureNotice:
        return services.end(self.object, **form.cleaned_data)
