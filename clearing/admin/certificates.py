from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from clearing.documents import files
from clearing.documents.contents import Contents
from clearing.models import Certificate
from clearing.pages.certificates import figure_blocks, net_positions_table, prices_table
from core.admin import ReadOnlyAdmin, StaffPage, staff_page
from core.web import Block, Button


@admin.register(Certificate)
class CertificateAdmin(ReadOnlyAdmin):
    list_display = ["number", "day", "member", "variation_margin", "margin", "initial_margin", "top_up"]
    list_filter = ["member", "day"]
    list_select_related = ["member"]
    search_fields = ["number"]
    fields = ["member", "session", "issued_at", "top_up_due_at"]

    def get_blocks(self, request: HttpRequest, obj: Certificate) -> list[Block]:
        contents = Contents(obj)
        return [*figure_blocks(contents), net_positions_table(contents), prices_table(contents)]

    def get_buttons(self, request: HttpRequest, obj: Any) -> list[Button]:
        return [
            Button(each.upper(), reverse("admin:certificate_file", args=[obj.pk, each]), "download")
            for each in (files.Format.values if obj else ())
        ]


@staff_page("certificates/<int:pk>.<str:extension>", "certificate_file")
class CertificateDownload(StaffPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return files.download(get_object_or_404(Certificate, pk=kwargs["pk"]), kwargs["extension"])
