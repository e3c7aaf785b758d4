"""Every dated setting, and each one's history."""

from dataclasses import replace
from itertools import groupby
from typing import Any

from django.http import Http404
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from core import clock
from core.admin import StaffPage, staff_page
from core.dated_settings import SETTINGS, Setting
from core.models import SettingValue
from core.roles import WORKING_STAFF
from core.rules.text import Words
from core.setting_guide import guide
from core.web import Badge, Button, Column, DetailPage, FactRow, ListPage, Table
from core.web.navigation import url_if_any


def _origin(setting: Setting[Any]) -> Badge:
    return Badge(_("Assumed"), "warn") if setting.assumed else Badge(_("Rulebook"))


@staff_page("settings/", "settings")
class SettingsPage(StaffPage, ListPage):
    title = _("Rule settings")
    intro = _("An assumed figure is ours, for want of the KASE document that sets it.")
    search = ["label"]
    per_page = 500
    template_name = "admin/settings.html"

    def get_queryset(self) -> list[Setting[Any]]:
        return sorted(SETTINGS.values(), key=lambda setting: guide.subject_of(setting.key)[0])

    def get_columns(self) -> list[Column]:
        coming = SettingValue.objects.filter(valid_from__gt=clock.today()).order_by("-valid_from")
        next_changes = dict(coming.values_list("key", "valid_from"))
        return [
            Column(_("Setting"), "label", link=lambda setting: reverse("admin:setting", args=[setting.key])),
            Column(_("What it does"), lambda setting: guide.help_for(setting.key)),
            Column(_("Value now"), "current"),
            Column(_("Default value"), "default"),
            Column(_("Next change"), lambda setting: next_changes.get(setting.key), "date"),
            Column(_("Clause"), "clause"),
            Column(_("Origin"), _origin),
            Column(_("Topic"), lambda setting: guide.subject_of(setting.key)[1]),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        """One table for each subject. Exports keep the help and the subject in columns of their own."""
        context = super().get_context_data(**kwargs)
        name, _help, now, _default, *rest, _topic = context["table"].columns

        def explained(setting: Setting[Any]) -> str:
            cell = '<span class="k-setting">{}<span class="k-setting k-muted">{}</span></span>'
            return format_html(cell, name.html(setting), guide.help_for(setting.key))

        columns = [Column(name.label, explained), replace(now, kind="number"), *rest]
        by_subject = groupby(self.rows, key=lambda setting: guide.subject_of(setting.key)[1])
        return {**context, "subjects": [Table(columns, list(rows), title) for title, rows in by_subject]}


@staff_page("settings/<str:key>/", "setting")
class SettingPage(StaffPage, DetailPage):
    def get_object(self) -> Setting[Any]:
        if self.kwargs["key"] not in SETTINGS:
            raise Http404
        return SETTINGS[self.kwargs["key"]]

    def get_title(self) -> Words:
        return self.object.label

    def get_buttons(self) -> list[Button]:
        url = url_if_any("admin:approvals_change_setting", self.object.key)
        return [Button(_("Propose a change"), url, primary=True, roles=WORKING_STAFF)] if url else []

    def get_facts(self) -> list[FactRow]:
        setting = self.object
        return [
            (_("What it does"), guide.help_for(setting.key)),
            (_("Value now"), setting.current()),
            (_("Default value"), setting.default),
            (_("Clause"), setting.clause),
            (_("Origin"), _origin(setting)),
            (_("Key"), setting.key),
        ]

    def get_tables(self) -> list[Table]:
        columns = [
            Column(_("In force from"), "valid_from", "date"),
            Column(_("Value"), lambda row: self.object.parse(row.value)),
            Column(_("Source"), "source"),
        ]
        rows = SettingValue.objects.filter(key=self.object.key).order_by("-valid_from", "-pk")
        return [Table(columns, rows, _("History"), empty=_("The default has never been changed."))]
