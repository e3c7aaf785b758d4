"""What admins and inlines share: who may look and write, and the fields of their forms."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib.admin.widgets import RelatedFieldWidgetWrapper
from django.db import models
from django.http import HttpRequest
from django.utils.translation import gettext_noop
from unfold import admin as unfold
from unfold.widgets import INPUT_CLASSES, UnfoldAdminCheckboxSelectMultipleWidget, UnfoldAdminTextInputWidget

from core.fetching import links_in
from core.roles import STAFF_ROLES, has_role
from core.web.fields import NumberField

# Marked so that our catalogs replace Django's wording, which does not decline the name in Russian or Kazakh.
gettext_noop("Add another %(verbose_name)s")


class RoleAccess:
    write_roles: Sequence[str] = ()
    allow_delete = False

    def may_write(self, request: HttpRequest) -> bool:
        return has_role(request.user, *self.write_roles)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.has_view_permission(request)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request.user, *STAFF_ROLES)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.may_write(request)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.may_write(request)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.allow_delete and self.may_write(request)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if isinstance(db_field, models.DecimalField) and not db_field.choices:
            options = {"form_class": NumberField, "widget": UnfoldAdminTextInputWidget, **options}
        if db_field.get_internal_type() == "DateField":
            options = {
                "widget": forms.DateInput({"class": " ".join(INPUT_CLASSES), "type": "date"}, "%Y-%m-%d"),
                **options,
            }
        if isinstance(db_field, models.ManyToManyField):
            options = {"widget": UnfoldAdminCheckboxSelectMultipleWidget, **options}
        field = super().formfield_for_dbfield(db_field, request, **options)  # type: ignore[misc]
        if field and isinstance(field.widget, RelatedFieldWidgetWrapper):
            # Its menu of pop-up windows can't be reached by keyboard.
            field.widget = field.widget.widget
        if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
            field.queryset = field.queryset.prefetch_related(*links_in(field.queryset.model))
        return field


class InlineAccess(RoleAccess):
    """With no `write_roles` of its own, an inline follows its parent's."""

    extra = 0
    admin_site: Any
    parent_model: Any

    def may_write(self, request: HttpRequest) -> bool:
        if self.write_roles:
            return super().may_write(request)
        return self.admin_site.get_model_admin(self.parent_model).may_write(request)

    def get_queryset(self, request: HttpRequest) -> Any:
        rows = super().get_queryset(request)  # type: ignore[misc]
        return rows.prefetch_related(*links_in(rows.model))

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **options)
        is_chosen = isinstance(field, forms.ModelChoiceField) and db_field.related_model != self.parent_model
        if is_chosen and self.may_write(request):
            # Or each row's form would read them again.
            field.choices = list(iter(field.choices))
        return field


class TabularInline(InlineAccess, unfold.TabularInline):
    pass


class StackedInline(InlineAccess, unfold.StackedInline):
    pass


class ReadOnlyInline(TabularInline):
    can_delete = False
    hide_title = True

    def may_write(self, request: HttpRequest) -> bool:
        return False
