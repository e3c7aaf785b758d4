from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.admin import ReadOnlyAdmin, StaffPage, service_action, staff_page
from core.clock import ALMATY
from core.roles import WORKING_STAFF
from core.web import Badge, Block, Button, Column, DetailPage, Note, Stat, Stats, Table
from kase_portal.drills import services
from kase_portal.drills.models import Drill
from kase_portal.rehearsal.scenario import LARGEST_FILE
from kase_portal.rehearsal.shipped import shipped_scenarios
from members.signed_in import SignedInRequest

REFRESH_SECONDS = 3
MOST_ROWS = 1000
COLUMNS = [
    Column(_("Line"), "line", "number"),
    Column(_("Time"), lambda row: datetime.fromisoformat(row["at"]).replace(tzinfo=ALMATY), "moment"),
    Column(pgettext_lazy("check", "Subject"), "subject"),
    Column(_("Fact"), "fact"),
    Column(_("Expected"), "expected"),
    Column(_("Found"), "actual"),
    Column(
        _("Result"),
        lambda row: (
            Badge(pgettext_lazy("check", "Held"), "good") if row["ok"] else Badge(_("Differs"), "bad")
        ),
    ),
    Column(_("Reason"), "reason"),
]


class DrillForm(forms.Form):
    shipped = forms.ChoiceField(
        label=_("One of the product's scenarios"),
        choices=lambda: [("", "—"), *((name, name) for name in shipped_scenarios())],
        required=False,
    )
    upload = forms.FileField(label=_("Or a scenario file of your own"), required=False)

    def clean(self) -> dict[str, Any] | None:
        if self.errors:
            return None
        shipped, upload = self.cleaned_data["shipped"], self.cleaned_data["upload"]
        if bool(shipped) == bool(upload):
            raise forms.ValidationError(_("Either pick a scenario or upload one."))
        if upload:
            return {"file_name": upload.name, "content": upload.read(LARGEST_FILE + 1)}
        return {"file_name": shipped, "content": shipped_scenarios()[shipped].read_bytes()}


@admin.register(Drill)
class DrillAdmin(ReadOnlyAdmin):
    write_roles = WORKING_STAFF
    list_display = ["file_name", "title", "requested_by", "requested_at", "state"]
    list_filter = ["state"]
    search_fields = ["file_name", "title"]
    fields = ["file_name", "requested_by"]

    def change_view(self, request: Any, object_id: str, *args: Any, **kwargs: Any) -> Any:
        # Read first: a drill that finishes while the page is drawn must still refresh it.
        drill = self.get_object(request, object_id)
        response = super().change_view(request, object_id, *args, **kwargs)
        if drill and drill.state in Drill.UNFINISHED:
            response["Refresh"] = REFRESH_SECONDS
        return response

    def get_buttons(self, request: Any, obj: Drill | None) -> list[Button]:
        if obj is None:
            return super().get_buttons(request, obj)
        return [Button(_("Download the scenario"), reverse("admin:drills_file", args=[obj.pk]), "download")]

    def get_blocks(self, request: Any, obj: Drill) -> Iterator[Block]:
        yield Note(obj.get_state_display(), obj.STATE_TONES[obj.state])  # type: ignore[arg-type]
        if obj.error:
            yield Note(obj.error, "bad")
        if not obj.outcomes:
            return
        failed = [outcome for outcome in obj.outcomes if not outcome["ok"]]
        yield Stats(
            [
                Stat(pgettext_lazy("check", "Held"), len(obj.outcomes) - len(failed), "number", tone="good"),
                Stat(_("Differs"), len(failed), "number", tone="bad" if failed else "neutral"),
            ]
        )
        if failed:
            yield Table(COLUMNS, failed[:MOST_ROWS], _("What did not hold"))
        title = _("The first 1,000 results") if obj.outcomes[MOST_ROWS:] else _("All results")
        yield Table(COLUMNS, obj.outcomes[:MOST_ROWS], title)

    @service_action(
        _("Run a drill"),
        form=DrillForm,
        row=False,
        icon="play_arrow",
        intro=_(
            "The scenario is played in a throw-away database, on a simulated clock. Live data is not touched."
        ),
    )
    def run(self, request: SignedInRequest, file_name: str, content: bytes) -> Drill:
        return services.request_drill(file_name, content)


@staff_page("drill-files/<int:pk>/", "drills_file")
class DrillFile(StaffPage, DetailPage):
    model = Drill

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        disposition = f'attachment; filename="drill-{self.object.pk}.yaml"'
        return HttpResponse(
            bytes(self.object.content), "application/yaml", headers={"Content-Disposition": disposition}
        )
