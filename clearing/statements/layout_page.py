"""The page on which staff match a bank's columns. The browser sends the sample at each change."""

from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from clearing.statements import layouts, payers
from clearing.statements.models import SavedLayout
from clearing.statements.readers import checks, headers, table
from clearing.statements.readers.headers import Heading, Layout
from clearing.statements.rules.content import Content
from core.admin import StaffPage, admin_url, list_url
from core.files import cells
from core.files.faults import excerpt
from core.files.grids import grids_of
from core.files.source import Source
from core.refusals import Refusal
from core.roles import Role
from core.rules.text import Text
from core.web import Block, Column, Note, ServiceFormPage, Stat, Stats, Table

_SHOWN_LINES = 10
_SAMPLE_ROWS = 20


class _LayoutForm(forms.Form):
    bank = forms.CharField(label=_("Bank"), max_length=100)
    file = forms.FileField(label=_("A statement of this bank"), help_text=_("CSV or XLSX. It is not loaded."))
    header_row = forms.IntegerField(
        label=_("Row of the header"),
        min_value=1,
        required=False,
        help_text=_("Leave empty to have it found."),
    )

    def __init__(self, *args: Any, heading: Heading | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, label in layouts.WORDS.items():
            hint = _("Only if the bank has words of its own. Separate them with commas.")
            self.fields[name] = forms.CharField(label=label, max_length=300, required=False, help_text=hint)
        self.columns = [] if heading is None else self._add_columns(heading)

    def _add_columns(self, heading: Heading) -> list[str]:
        """Each starts with our own reading. Its name holds the header's row, so another row starts afresh."""
        rows = list(islice(heading.grid.rows(), heading.row, heading.row + _SAMPLE_ROWS))
        data, names = {name: self.data[name] for name in self.data}, []
        self.data = data
        for place, role in enumerate(heading.roles):
            seen = dict.fromkeys(cells.clean(row[place]) for row in rows if place < len(row))
            samples = [excerpt(cell) for cell in seen if cell]
            names.append(name := f"column_{heading.row}_{place}")
            self.fields[name] = forms.ChoiceField(
                label=heading.title_at(place),
                choices=[("", "—"), *headers.ROLES.items()],
                required=False,
                help_text=" · ".join(samples[:3]),
            )
            data.setdefault(name, role or ("" if samples else headers.IGNORED))
        return names

    def layout_for(self, heading: Heading) -> Layout:
        own_words = {
            name: [word for word in map(cells.clean, self.data.get(name, "")[:300].split(",")) if word]
            for name in layouts.WORDS
        }
        return Layout(heading.titles, [self.data[name] for name in self.columns], **own_words)


class MatchColumns(StaffPage, ServiceFormPage):
    roles = [Role.CLEARING]
    title = _("Match a bank's columns")
    intro = _("Do this once. Every later statement with the same header is then read in the same way.")
    submit_label = _("Save the layout")
    template_name = "statements/layout.html"
    form_class = _LayoutForm
    fault: Refusal | None = None

    @cached_property
    def _source(self) -> Source | None:
        if (file := self.request.FILES.get("file")) is None:
            return None
        checks.size(file.size or 0)
        return Source(file.read(), file.name or "")

    @cached_property
    def _heading(self) -> Heading | None:
        """The row that staff name, or else the one that looks most like a header."""
        row = self.request.POST.get("header_row", "")
        try:
            if self._source is None:
                return None
            found = headers.every_candidate(grids_of(self._source), layouts.saved())[0]
        except Refusal as refusal:
            self.fault = refusal
            return None

        def promise(heading: Heading) -> tuple[bool, int]:
            return not heading.missing, sum(
                bool(title) and not title[0].isdigit() for title in heading.titles
            )

        return max((each for each in found if row in ("", str(each.row))), key=promise, default=None)

    def get_form_kwargs(self) -> dict[str, object]:
        return {"heading": self._heading}

    def get_success_url(self, result: Any) -> Any:
        return admin_url(result) if result else list_url(SavedLayout)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "_preview" in request.POST:
            return self.get(request)
        response: HttpResponse = super().post(request, *args, **kwargs)
        return response

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = kwargs["form"]
        if "_preview" in self.request.POST:
            # Nothing is being saved yet, so a field that is still empty is no fault.
            form.errors.clear()
        return super().get_context_data(
            columns=[form[name] for name in (*form.columns, *(layouts.WORDS if form.columns else ()))],
            preview=self._preview(form),
            **kwargs,
        )

    def perform(self, form: _LayoutForm) -> SavedLayout:
        layout, _content = self._read(form)
        return layouts.save(form.cleaned_data["bank"], layout)

    def _read(self, form: _LayoutForm) -> tuple[Layout, Content]:
        if self._heading is None or self._source is None:
            raise self.fault or Refusal("no_header", _("Choose a statement whose header is in that row."))
        layout = form.layout_for(self._heading)
        headers.check(layout)
        heading = replace(self._heading, roles=list(layout.roles), layout=layout)
        return layout, table.read_under(heading, self._source, payers.holder())

    def _preview(self, form: _LayoutForm) -> list[Block]:
        if not self.request.FILES:
            return [
                Note(_("Choose a statement to see its columns, and its lines as they will be read."), "info")
            ]
        try:
            _layout, content = self._read(form)
        except Refusal as refusal:
            return [Note(line, "warn") for line in str(refusal).splitlines()[:_SHOWN_LINES]]
        came, went = checks.turnover(content.movements)
        sums = [Stat(_("Money in"), came, "money"), Stat(_("Money out"), went, "money")]
        left_out = len(content.pending) + len(content.rejected)
        columns = [
            Column(_("Day"), "day", "date"),
            Column(_("Amount"), "amount", "money"),
            Column(_("Payer or beneficiary"), "party"),
            Column(_("BIN"), "bin"),
            Column(_("Purpose of payment"), "purpose"),
        ]
        return [
            Stats(sums),
            *(
                [Note(Text(_("Lines left out for their status: %(count)s."), count=left_out))]
                if left_out
                else []
            ),
            Table(
                columns, content.movements[:_SHOWN_LINES], title=_("The first lines, as they will be read")
            ),
        ]
