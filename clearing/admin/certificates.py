from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.documents import files
from clearing.documents.contents import Contents
from clearing.models import Certificate
from clearing.pages.certificates import figure_blocks, net_positions_table, prices_table, replacement_notes
from core.admin import ReadOnlyAdmin, StaffPage, column, staff_page
from core.web import Block, Button


@admin.register(Certificate)
class CertificateAdmin(ReadOnlyAdmin):
    list_display = [
        "number",
        "day",
        "member",
        "variation_margin",
        "margin",
        "initial_margin",
        "top_up",
        "replaced",
    ]
    list_filter = ["member", "day"]
    list_select_related = ["member", "session"]
    search_fields = ["number"]
    fields = ["member", "session", "issued_at", "top_up_due_at"]
    replaced = column(_("Replaced"), "replaced_at", "moment")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Certificate]:
        return Certificate.with_replaced.all()

    def get_blocks(self, request: HttpRequest, obj: Certificate) -> list[Block]:
        contents = Contents(obj)
        return [
            *replacement_notes(contents),
            *figure_blocks(contents),
            net_positions_table(contents),
            prices_table(contents),
        ]

    def get_buttons(self, request: HttpRequest, obj: Any) -> list[Button]:
        return [
            Button(each.upper(), reverse("admin:certificate_file", args=[obj.pk, each]), "download")
            for each in (files.Format.values if obj else ())
        ]


@staff_page("certificates/<int:pk>.<str:extension>", "certificate_file")
class CertificateDownload(StaffPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return files.download(
            get_object_or_404(Certificate.with_replaced, pk=kwargs["pk"]), kwargs["extension"]
        )
