from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request

from core.api.fields import MoneyField, ShownText, ShownWorking
from core.api.queries import read_query
from core.api.views import MemberApi
from core.files.export import PDF
from members.models import Invoice
from members.pages.invoices import invoice_pdf


class InvoiceLineSerializer(serializers.Serializer[Any]):
    description = ShownText()
    amount = MoneyField(source="amount.tenge")
    working = ShownWorking()


class InvoiceSerializer(serializers.ModelSerializer[Invoice]):
    number = serializers.CharField()
    description = ShownText()
    outstanding = MoneyField()
    deadline = serializers.DateTimeField(
        allow_null=True, help_text="Null while force majeure holds it still."
    )
    is_overdue = serializers.BooleanField()
    lines = InvoiceLineSerializer(many=True)

    class Meta:
        model = Invoice
        exclude = ["key", "member", "working_days", "told_due_at"]


class InvoiceQuery(serializers.Serializer[Any]):
    state = serializers.ChoiceField(Invoice.State.choices, required=False)
    kind = serializers.ChoiceField(Invoice.Kind.choices, required=False)


class InvoiceApi(MemberApi):
    queryset = Invoice.objects.all()
    serializer_class = InvoiceSerializer


@extend_schema(summary="Invoices, newest first", parameters=[InvoiceQuery])
class InvoiceList(InvoiceApi, generics.ListAPIView[Invoice]):
    def filter_queryset(self, queryset: Any) -> Any:
        return queryset.filter(**read_query(self.request, InvoiceQuery))


@extend_schema(summary="An invoice")
class InvoiceDetail(InvoiceApi, generics.RetrieveAPIView[Invoice]):
    pass


class InvoicePdf(InvoiceApi):
    @extend_schema(summary="An invoice as PDF", operation_id="invoices_pdf", responses={(200, PDF): bytes})
    def get(self, request: Request, pk: int) -> HttpResponse:
        return invoice_pdf(self.get_object())
