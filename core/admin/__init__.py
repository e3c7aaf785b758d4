"""The staff site's kit. docs/pages.md has an example of each piece."""

from core.admin.access import ReadOnlyInline, StackedInline, TabularInline
from core.admin.actions import service_action
from core.admin.base import ModelAdmin, ReadOnlyAdmin
from core.admin.columns import column, money_column, state_column, text_column
from core.admin.fields import decision_field
from core.admin.links import admin_url, list_url
from core.admin.pages import StaffPage, staff_page

__all__ = [
    "ModelAdmin",
    "ReadOnlyAdmin",
    "ReadOnlyInline",
    "StackedInline",
    "StaffPage",
    "TabularInline",
    "admin_url",
    "column",
    "decision_field",
    "list_url",
    "money_column",
    "service_action",
    "staff_page",
    "state_column",
    "text_column",
]
