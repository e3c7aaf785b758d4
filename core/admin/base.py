"""ModelAdmins in which every staff role may look, and only `write_roles` may write."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import quote, unquote
from django.contrib.admin.views.main import ERROR_FLAG
from django.core import checks
from django.core.exceptions import PermissionDenied
from django.db import DataError
from django.http import HttpRequest
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path, reverse
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_fsm import FSMField
from unfold import admin as unfold

from core import audit, states
from core.admin.access import RoleAccess
from core.admin.actions import ActionPage, service_action
from core.admin.columns import column_of, field_column
from core.admin.lists import StaffList
from core.admin.rows import inline_table, row_badge, row_facts
from core.refusals import Refusal
from core.roles import has_role
from core.rules.text import Words
from core.web.blocks import Block, Button
from core.web.exports import export
from core.web.filters import numbered
from core.web.outcomes import all_or_nothing


class ModelAdmin(RoleAccess, unfold.ModelAdmin):
    actions: Any = None
    in_menu = True
    list_per_page = 50
    change_form_template = "admin/kit_change_form.html"
    change_list_template = "admin/kit_change_list.html"

    def get_title(self, obj: Any) -> Words:
        """A bare date or number is given the name of its kind: "Session 18 Dec 2026"."""
        name = str(obj)
        return name if name[:1].isalpha() else f"{capfirst(self.opts.verbose_name)} {name}"

    def get_blocks(self, request: HttpRequest, obj: Any) -> Iterable[Block]:
        """Stats, facts, tables and charts to show above a row's fields."""
        return ()

    def get_buttons(self, request: HttpRequest, obj: Any) -> list[Button]:
        """The buttons above a row, or above the list when `obj` is None. Extend it to add links."""
        return [
            Button(
                action.label,
                reverse(f"admin:{self.url_name(name)}", args=[] if obj is None else [quote(obj.pk)]),
                icon=action.icon,
                danger=action.danger,
            )
            for name, action in self.service_actions.items()
            if action.row == (obj is not None)
            and has_role(request.user, *(action.roles or self.write_roles))
            and action.available(obj)
            and action.offered(obj)
        ]

    @cached_property
    def service_actions(self) -> dict[str, service_action]:
        members = {name: item for base in reversed(type(self).__mro__) for name, item in vars(base).items()}
        return {
            name: item.service_action for name, item in members.items() if hasattr(item, "service_action")
        }

    def url_name(self, view: str) -> str:
        return f"{self.opts.app_label}_{self.opts.model_name}_{view}"

    def get_urls(self) -> list[URLPattern]:
        guarded = self.admin_site.admin_view
        actions = [
            path(
                f"<path:object_id>/do/{name}/" if action.row else f"do/{name}/",
                guarded(ActionPage.as_view(model_admin=self, name=name)),
                name=self.url_name(name),
            )
            for name, action in self.service_actions.items()
        ]
        exports = path("export.<str:file_format>", guarded(self.export_view), name=self.url_name("export"))
        return [*actions, exports, *super().get_urls()]

    def check(self, **kwargs: Any) -> list[checks.CheckMessage]:
        return super().check(**kwargs) + [
            checks.Error(f"Nobody may use {name}: give it roles, or the admin write_roles.", obj=type(self))
            for name, action in self.service_actions.items()
            if not (action.roles or self.write_roles)
        ]

    # The list

    def get_changelist(self, request: HttpRequest, **options: Any) -> Any:
        return StaffList

    def get_list_filter(self, request: HttpRequest) -> Any:
        """A list that declares no range of days takes one on its first column of dates."""
        declared = list(super().get_list_filter(request))
        dated = [
            name
            for name in (*declared, *self.list_display)
            if (column := field_column(self.model, name)) and column.kind in ("date", "moment")
        ]
        return [*declared, dated[0]] if dated and dated[0] not in declared else declared

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        found, has_duplicates = super().get_search_results(request, queryset, search_term)
        return found | queryset.filter(numbered(queryset, search_term)), has_duplicates

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        context = {
            "title": capfirst(self.opts.verbose_name_plural),
            "buttons": self.get_buttons(request, None),
            **(extra_context or {}),
        }
        try:
            if "%00" in request.GET.urlencode():
                raise Refusal("bad_filter", _("The list's filters are not valid."))
            if ERROR_FLAG in request.GET:
                # The admin has dropped filters that it could not read.
                messages.error(request, _("The list's filters are not valid."))
            with all_or_nothing():
                response = super().changelist_view(request, context)
                if listed := getattr(response, "context_data", {}).get("cl"):
                    response.context_data.update(listed.context(), frame="base.html")
                return response
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(request.get_full_path() if request.method == "POST" else "admin:index")

    def export_view(self, request: HttpRequest, file_format: str) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        columns = [column_of(self, name) for name in self.get_list_display(request)]
        try:
            listed: Any = self.get_changelist_instance(request)
            rows = listed.sorter.sorted()
            return export(self.opts.model_name, columns, rows, file_format)
        except Refusal as refusal:
            messages.error(request, str(refusal))
        except (IncorrectLookupParameters, DataError):
            messages.error(request, _("The list's filters are not valid."))
        return redirect(f"admin:{self.url_name('changelist')}")

    # One row

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> Any:
        return None if "\0" in object_id else super().get_object(request, object_id, from_field)

    def changeform_view(
        self, request: Any, object_id: str | None = None, form_url: str = "", extra_context: Any = None
    ) -> Any:
        try:
            with all_or_nothing():
                if request.method == "POST" and object_id and self.may_write(request):
                    self._lock(request, object_id)
                return super().changeform_view(request, object_id, form_url, extra_context)
        except Refusal as refusal:
            if request.method != "POST":
                messages.error(request, str(refusal))
                return redirect(f"admin:{self.url_name('changelist')}")
            # A second pass shows the form as it was filled in, with the refusal as its error.
            request.refusal = refusal
            return super().changeform_view(request, object_id, form_url, extra_context)

    def _lock(self, request: HttpRequest, object_id: str) -> None:
        if row := self.get_object(request, unquote(object_id)):
            states.lock(row)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form_class = super().get_form(request, obj, change=change, **options)
        refusal = getattr(request, "refusal", None)
        if refusal is None:
            return form_class

        def clean(form: Any) -> None:
            raise forms.ValidationError(str(refusal))

        return type(form_class.__name__, (form_class,), {"clean": clean})

    def render_change_form(self, request: HttpRequest, context: Any, *args: Any, **options: Any) -> Any:
        if (edited := options.get("obj")) is not None:
            # A form that failed has left its entries on the instance.
            row = self.get_object(request, str(edited.pk)) if request.method == "POST" else edited
            context.update(
                title=self.get_title(row),
                badge=row_badge(row),
                subtitle=None,
                buttons=self.get_buttons(request, row),
                blocks=list(self.get_blocks(request, row)),
            )
            if not self.has_change_permission(request, row):
                inlines = map(inline_table, context["inline_admin_formsets"])
                context["blocks"] = [*row_facts(self, request, row), *context["blocks"], *inlines]
                return TemplateResponse(request, "admin/kit_row.html", context)
        else:
            context["title"] = capfirst(gettext("%(name)s: new record") % {"name": self.opts.verbose_name})
        return super().render_change_form(request, context, *args, **options)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        fields = [field for field in self.opts.concrete_fields if not (field.primary_key or field.generated)]
        stateless = [field.name for field in fields if not isinstance(field, FSMField)]
        obj.save(update_fields=stateless if change and len(stateless) < len(fields) else None)

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> Any:
        try:
            with all_or_nothing():
                return super().delete_view(request, object_id, extra_context)
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(f"admin:{self.url_name('change')}", object_id)

    # The audit trail takes the place of the admin's own log.

    def construct_change_message(
        self, request: HttpRequest, form: Any, formsets: Any, add: bool = False
    ) -> Any:
        changes = _changes(form)
        for formset in formsets or ():
            if rows := [_changes(each) for each in formset.forms if each.has_changed()]:
                changes[formset.prefix] = rows
        return changes

    def log_addition(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        return audit.record("add", obj, _("Added"), changes=message)

    def log_change(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        return audit.record("change", obj, _("Changed"), changes=message) if message else None

    def log_deletions(self, request: HttpRequest, queryset: Any) -> Any:
        return [audit.record("delete", row, _("Deleted")) for row in queryset]


def _changes(form: Any) -> dict[str, Any]:
    """Old and new values by field; a password is only named."""
    return {
        name: None
        if "password" in name or isinstance(form.fields[name].widget, forms.PasswordInput)
        else {"from": form.initial.get(name), "to": form.cleaned_data.get(name)}
        for name in form.changed_data
    }


class ReadOnlyAdmin(ModelAdmin):
    """Rows that only services write. `write_roles` is then just the default for its service actions."""

    def may_write(self, request: HttpRequest) -> bool:
        return False
