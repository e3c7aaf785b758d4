from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import BLANK_CHOICE_DASH
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_fsm import can_proceed

from core.admin import ReadOnlyAdmin, StaffPage, column, service_action, staff_page
from core.files import bundles, limits
from core.files.faults import shown
from core.files.source import DATE_ORDERS, DECIMAL_MARKS, ENCODINGS, Options
from core.loads import hooks, services
from core.loads.kinds import KINDS, Kind, kinds_for
from core.loads.models import Load
from core.refusals import Refusal
from core.roles import WORKING_STAFF, has_role
from core.rules.text import Text
from core.web import Button, Column, FactRow, Facts, Note, ServiceFormPage, Stat, Stats, Table
from core.web.blocks import Block

_FROM_THE_FILE = [("", _("Tell from the file"))]


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    widget = _SeveralFiles

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        files = data if isinstance(data, list) else [data]
        return [forms.FileField.clean(self, file, initial) for file in files or [None]]


class UploadForm(forms.Form):
    kind = forms.ChoiceField(label=_("Kind of file"))
    file = _FilesField(label=_("File"), allow_empty_file=True)
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"), choices=_FROM_THE_FILE + DECIMAL_MARKS, required=False
    )
    date_order = forms.ChoiceField(
        label=_("Date order"), choices=_FROM_THE_FILE + DATE_ORDERS, required=False
    )
    encoding = forms.ChoiceField(label=_("Encoding"), choices=[*_FROM_THE_FILE, *ENCODINGS], required=False)
    sheet = forms.CharField(label=_("Sheet of the workbook"), max_length=60, required=False)

    def __init__(self, *args: Any, kinds: list[Kind], **options: Any) -> None:
        super().__init__(*args, **options)
        field: Any = self.fields["kind"]
        field.choices = [*BLANK_CHOICE_DASH, *((kind.name, kind.label) for kind in kinds)]

    def clean(self) -> None:
        files, kind = self.cleaned_data.get("file"), KINDS.get(self.cleaned_data.get("kind", ""))
        if not (files and kind):
            return
        if len(files) == 1:
            self.cleaned_data["file"] = files[0]
        elif not kind.takes_folder:
            self.add_error("file", _("Choose one file at a time."))
        else:
            try:
                self.cleaned_data["file"] = bundles.pack_uploads(files, f"{kind.name}.zip")
            except Refusal as refusal:
                self.add_error("file", str(refusal))


@staff_page("loads/load/upload/", "load_upload")
class UploadPage(StaffPage, ServiceFormPage):
    """`?kind=trades` chooses the kind."""

    roles = WORKING_STAFF
    title = _("Load a file")
    intro = _("You will see a preview first. Nothing is loaded until you confirm it.")
    submit_label = _("Check the file")
    form_class = UploadForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"kinds": kinds_for(self.request.user)}

    def get_initial(self) -> dict[str, Any]:
        return {"kind": self.request.GET.get("kind", "")}

    def get_buttons(self) -> list[Button]:
        return [
            Button(Text(_("Template: %(kind)s"), kind=kind.label), kind.template_url, "download")
            for kind in kinds_for(self.request.user)
            if kind.template_url
        ]

    def get_facts(self) -> list[FactRow]:
        return [
            (_("Largest file, MB"), limits.FILE_BYTES // limits.MEGABYTE, "number"),
            (_("Most rows"), limits.ROWS, "number"),
        ]

    def get_blocks(self) -> list[Block]:
        columns = [
            Column(_("Kind of file"), "label"),
            Column(_("Columns"), _column_names),
            Column(_("Notes"), "help"),
        ]
        title = _("What a file holds (optional columns are in brackets)")
        return [Table(columns, kinds_for(self.request.user), title=title)]

    def get_success_url(self, result: Any) -> str:
        return reverse("admin:loads_load_changelist")

    def perform(self, form: UploadForm) -> Any:
        entries = dict(form.cleaned_data)
        kind, file = entries.pop("kind"), entries.pop("file")
        return redirect(services.submit(kind, file, self.request.user, Options(**entries), preview=True))


def _column_names(kind: Kind) -> str:
    return ", ".join(each.name if each.required else f"[{each.name}]" for each in kind.columns)


@dataclass
class ProgressBar(Block):
    load: Load

    template_name = "loads/progress.html"


class KindFilter(admin.SimpleListFilter):
    title = _("kind of file")
    parameter_name = "kind"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [(kind.name, kind.label) for kind in KINDS.values()]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(kind=self.value()) if self.value() in KINDS else queryset


@admin.register(Load)
class LoadAdmin(ReadOnlyAdmin):
    write_roles = WORKING_STAFF
    list_display = ["name", "kind_label", "state", "received_at", "sender", "new_rows", "reason"]
    list_filter = [KindFilter, "state"]
    list_select_related = ["sender"]
    search_fields = ["name", "sha256"]
    fieldsets: Any = [(None, {"fields": []})]
    kind_label = column(_("Kind of file"), "kind_label", order="kind")
    new_rows = column(_("New rows"), "stored", "number")

    def get_buttons(self, request: HttpRequest, obj: Load | None) -> list[Button]:
        if obj is None:
            upload = Button(_("Load a file"), reverse("admin:load_upload"), icon="upload", primary=True)
            return [upload] if kinds_for(request.user) else []
        if obj.kind not in KINDS or not has_role(request.user, *services.discarding_roles(obj)):
            return []
        if not has_role(request.user, *KINDS[obj.kind].roles):
            stop = Button(_("Discard"), reverse("admin:loads_load_discard", args=[obj.pk]))
            return [stop] if can_proceed(obj.discard) else []
        if obj.state == Load.State.PREVIEWED:
            # This page is the preview, so the buttons need no second one.
            confirm, discard = (
                reverse(f"admin:loads_load_{do}", args=[obj.pk]) for do in ("confirm", "discard")
            )
            return [
                Button(_("Confirm and load"), confirm, primary=True, post=True),
                Button(_("Discard"), discard, post=True),
            ]
        again = Button(_("Load a file"), f"{reverse('admin:load_upload')}?kind={obj.kind}", icon="upload")
        added = [button for buttons in hooks.load_buttons(obj) for button in buttons]
        return [*(super().get_buttons(request, obj) or [again]), *added]

    def get_blocks(self, request: HttpRequest, obj: Load) -> Iterator[Block]:
        for blocks in hooks.load_blocks(obj):
            yield from blocks
        if obj.state in Load.RUNNING:
            yield ProgressBar(obj)
        elif obj.reason:
            yield Note(obj.reason, "bad")
        else:
            yield from _outcome(obj)
        if obj.faults:
            columns = [
                Column(_("Row"), "row"),
                Column(_("Column"), "column"),
                Column(_("Fault"), "detail"),
                Column(_("Clause"), "clause"),
            ]
            yield Table(columns, shown(obj.faults), title=_("Faults"))
        elif obj.first_rows:
            names, *rows = obj.first_rows
            columns = [Column(name, place) for place, name in enumerate(names)]
            yield Table(columns, rows, title=_("The first rows, as understood"))
        yield Facts(
            [
                (_("Kind of file"), obj.kind_label),
                (_("State"), obj.get_state_display()),
                (_("Received"), obj.received_at),
                (_("Sent by"), obj.sender or _("The command line")),
                (_("Size in bytes"), obj.size, "number"),
                ("SHA-256", obj.sha256),
            ]
        )

    def render_change_form(self, request: HttpRequest, context: Any, *args: Any, **options: Any) -> Any:
        response = super().render_change_form(request, context, *args, **options)
        if options["obj"].state in Load.RUNNING:
            response["Refresh"] = "2"
        return response

    @service_action(_("Confirm and load"), available=lambda load: can_proceed(load.confirm))
    def confirm(self, request: HttpRequest, obj: Load) -> Any:
        return redirect(services.confirm(obj, request.user))

    @service_action(_("Discard"), available=lambda load: can_proceed(load.discard), danger=True)
    def discard(self, request: HttpRequest, obj: Load) -> Any:
        return redirect(services.discard(obj, request.user))


def _outcome(load: Load) -> Iterator[Block]:
    yield from (Note(warning, "bad") for warning in load.warnings)
    if load.state == Load.State.PREVIEWED and load.warnings:
        message = _("Check the warnings. Nothing is loaded yet: confirm by %(moment)s, or it is discarded.")
        yield Note(Text(message, moment=load.confirm_by), "warn")
    elif load.state == Load.State.PREVIEWED:
        message = _("No faults were found. Nothing is loaded yet: confirm by %(moment)s, or it is discarded.")
        yield Note(Text(message, moment=load.confirm_by), "warn")
    else:
        yield Note(_("The file is loaded.") if load.stored else _("The file held nothing new."), "good")
    yield Stats(
        [
            Stat(_("New rows"), load.stored, "number"),
            Stat(_("Rows already known"), load.known, "number"),
            *(Stat(label, value) for label, value in load.facts),
        ]
    )
