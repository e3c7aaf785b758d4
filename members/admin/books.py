"""The ledger, to look at only: money moves through services."""

from typing import Any

from django.contrib import admin
from django.db.models import OuterRef, QuerySet, Subquery, Sum
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.admin import ReadOnlyAdmin, admin_url, column, list_url
from core.web import Block, Column, Table
from members.models import Account, Entry, Posting
from members.pages.blocks import AMOUNT_COLUMNS

NEWEST_POSTINGS = 50


@admin.register(Account)
class AccountAdmin(ReadOnlyAdmin):
    list_display = ["kind", "member", "fund", "balance"]
    list_filter = ["kind", "member"]
    list_select_related = ["member"]
    search_fields = ["member__code", "member__name"]
    ordering = ["kind", "member__code", "fund"]
    fields = list_display

    def get_blocks(self, request: HttpRequest, obj: Account) -> list[Block]:
        columns = [
            Column(_("Booked"), "entry.booked_at", "moment"),
            Column(_("Description"), "entry.description", link=lambda row: admin_url(row.entry)),
            *AMOUNT_COLUMNS,
        ]
        postings = obj.postings.select_related("entry").order_by("-pk")[:NEWEST_POSTINGS]
        more = list_url(Entry, postings__account=obj.pk)
        return [Table(columns, postings, _("Latest postings"), more=more)]


@admin.register(Entry)
class EntryAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "booked_at", "description", "moved"]
    list_filter = ["booked_at"]
    search_fields = ["key", "=kind"]
    ordering = ["-pk"]
    fields = ["description", "booked_at", "value_at", "kind", "key", "reverses"]
    moved = column(_("Amount"), "moved", "money")

    def lookup_allowed(self, lookup: str, value: Any, request: Any = None) -> bool:
        return lookup == "postings__account" or super().lookup_allowed(lookup, value, request)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Entry]:
        credits = Posting.objects.filter(entry=OuterRef("pk"), amount__gt=0).values("entry")
        moved = Subquery(credits.annotate(total=Sum("amount")).values("total"))
        return super().get_queryset(request).annotate(moved=moved)

    def get_blocks(self, request: HttpRequest, obj: Entry) -> list[Block]:
        account = Column(_("Account"), "account", link=lambda row: admin_url(row.account))
        postings = obj.postings.select_related("account__member").order_by("line")
        return [Table([account, *AMOUNT_COLUMNS], postings, _("Postings"))]
