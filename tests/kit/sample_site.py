"""A small site that uses every piece of the kit, served on top of the real URLs."""

from datetime import date, timedelta
from decimal import Decimal

from django import forms
from django.contrib import admin
from django.urls import path
from django.utils.translation import gettext_lazy as _
from unfold.sites import UnfoldAdminSite

from core import clock, texts, web
from core.admin import ModelAdmin, ReadOnlyAdmin, ReadOnlyInline, column, service_action
from core.refusals import Refusal
from core.roles import Role
from core.rules.text import Tenge, Text, Working
from core.states import advance
from kase_portal import urls
from members.models import Invoice, Member

WORKING = Working(
    "Rate × contracts", "CR 18.4", Tenge(Decimal(1250)), [("Rate", Tenge(Decimal(125))), ("Contracts", 10)]
)


def make_invoice(member, key, amount="1250.00", **fields):
    fields = {
        "kind": "fine",
        "description": texts.store(Text("Late report")),
        "due_at": clock.now(),
        **fields,
    }
    return Invoice.objects.create(member=member, key=key, amount=Decimal(amount), lines=[], **fields)


class Invoices(web.MemberPage, web.ListPage):
    model = Invoice
    title = "Invoices"
    per_page = 3
    columns = [
        web.Column("Key", "key", link=lambda row: f"/sample/{row.pk}/"),
        web.Column("Firm", "member.code"),
        web.Column("Kind", "kind"),
        web.Column("For", "description"),
        web.Column("Issued", "issued_at", "moment"),
        web.Column("Amount", "amount", "money", working=lambda row: WORKING),
        web.Column("State", "state", "state"),
    ]
    search = ["key"]
    filters = [web.ChoiceFilter("kind", "Kind", Invoice.Kind.choices), web.DateRangeFilter("issued_at")]
    related = ["member"]
    buttons = [web.Button("New invoice", "/sample/new/", "add", primary=True, roles=[Role.OPERATOR])]


class InvoicePage(web.MemberPage, web.DetailPage):
    model = Invoice

    def get_stats(self):
        return [
            web.Stat("Amount", self.object.amount, "money", working=WORKING),
            web.Stat("Late", 2, note="days", tone="bad"),
        ]

    def get_facts(self):
        return [
            ("Due", self.object.due_at),
            ("Letters", "ӘәҒғҚқҢңӨөҰұҮүҺһІі"),
            ("Paid", self.object.paid, "money"),
        ]

    def get_workings(self):
        return [("The fine", WORKING)]

    def get_blocks(self):
        days = [date(2025, 4, 1) + timedelta(days=count) for count in range(9)]
        line = web.Series("Balance", [(day, Decimal(900_000 + day.day**2 * 7000)) for day in days])
        band = web.Band("Limits", [(day, Decimal(850_000), Decimal(1_200_000)) for day in days])
        return [
            web.LineChart("Balance", [line], band, [web.Threshold("Minimum", Decimal(800_000))], "money"),
            web.StackedBar(
                "Cover", [web.Segment("Margin", Decimal(60)), web.Segment("Fund", Decimal(30))], total=120
            ),
        ]

    @web.action("Cancel it", roles=[Role.OPERATOR])
    def cancel(self):
        advance(self.object, "cancel")


class AmountForm(forms.Form):
    amount = web.MoneyField(label="Amount", help_text="In tenge.")
    day = forms.DateField(label="Day", required=False, initial=date(2025, 4, 7))


class NewInvoice(web.MemberPage, web.ServiceFormPage):
    title = "New invoice"
    roles = [Role.OPERATOR]
    form_class = AmountForm
    success_url = "/sample/"

    def get_facts(self):
        return [("Limit", Decimal(5000), "money")]

    def perform(self, form):
        invoice = make_invoice(self.member, self.key, form.cleaned_data["amount"])
        if invoice.amount > 5000:
            raise Refusal("too_much", _("Too much."), "CR 1.1")


class ReviewedInvoice(NewInvoice):
    def review(self, form):
        return [("Will be owed", form.cleaned_data["amount"], "money")]


class InvoiceAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = ["key", "member", "description", "due_at", "amount", "left", "state"]
    list_filter = ["state"]
    search_fields = ["key"]
    left = column("Left", "outstanding", "money", working=lambda row: WORKING)

    @service_action(
        "Cancel it",
        available=lambda invoice: invoice.state == "unpaid",
        summary=lambda invoice: [("Forgiven", invoice.amount, "money")],
    )
    def cancel(self, request, invoice):
        advance(invoice, "cancel")

    @service_action("Fine everyone", form=AmountForm, row=False, roles=[Role.RISK])
    def fine(self, request, amount, day):
        for member in Member.objects.all():
            make_invoice(member, member.code, amount)
        return "Everyone is fined."


class Invoicing(ReadOnlyInline):
    model = Invoice
    fields = ["key", "amount"]


class MemberAdmin(ModelAdmin):
    write_roles = [Role.MEMBERSHIP]
    fields = ["name"]
    inlines = [Invoicing]

    def save_model(self, request, obj, form, change):
        super().save_model(request, obj, form, change)
        if obj.name == "Refused":
            raise Refusal("bad_name", _("Not that name."), "CR 2.2")


site = UnfoldAdminSite()
site.extra_urls = admin.site.extra_urls
site._registry = {
    **admin.site._registry,
    Invoice: InvoiceAdmin(Invoice, site),
    Member: MemberAdmin(Member, site),
}
# The real admins' own URLs stay reachable behind the sample's, as the menus name them.
admin_urls = [*site.get_urls(), *admin.site.get_urls()]

urlpatterns = [
    path("sample/", Invoices.as_view()),
    path("sample/<int:pk>/", InvoicePage.as_view()),
    path("sample/new/", NewInvoice.as_view()),
    path("sample/reviewed/", ReviewedInvoice.as_view()),
    path("admin/", (admin_urls, "admin", "admin")),
    *(pattern for pattern in urls.urlpatterns if getattr(pattern, "namespace", None) != "admin"),
]
