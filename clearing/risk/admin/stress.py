from django.contrib import admin
from django.db.models import Max, QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from clearing.risk import stress_tests
from clearing.risk.models import Shock, ShockResult, StressRun, TypeMove
from clearing.risk.pages import stress_blocks
from core.admin import ModelAdmin, ReadOnlyAdmin, StaffPage, TabularInline, column, service_action, staff_page
from core.roles import Role
from core.rules.text import Words
from core.web import Block, Column, Table


class TypeMoves(TabularInline):
    model = TypeMove
    allow_delete = True


@admin.register(Shock)
class ShockAdmin(ModelAdmin):
    write_roles = [Role.RISK]
    allow_delete = True
    list_display = ["shock", "currency_pct", "index_pct", "share_pct", "other_pct", "in_use"]
    search_fields = ["name"]
    inlines = [TypeMoves]
    shock = column(_("Shock"), "title")


@admin.register(StressRun)
class StressRunAdmin(ReadOnlyAdmin):
    write_roles = [Role.RISK]
    list_display = ["ran_at", "day", "is_daily", "failing", "uncovered"]
    list_filter = ["is_daily", "day"]
    fields = ["day", "ran_at", "is_daily"]
    failing = column(_("Most members failing"), "most_failing", "number")
    uncovered = column(_("Most left uncovered by the largest two"), "most_uncovered", "money")

    def get_queryset(self, request: HttpRequest) -> QuerySet[StressRun]:
        worst = {"most_failing": Max("results__failing"), "most_uncovered": Max("results__uncovered")}
        return super().get_queryset(request).annotate(**worst).order_by("-pk")

    def get_blocks(self, request: HttpRequest, obj: StressRun) -> list[Block]:
        return list(stress_blocks.run_blocks(obj))

    @service_action(
        _("Run now"),
        row=False,
        icon="play_arrow",
        intro=_("Tries each shock in use on the positions and balances as they stand. No money moves."),
        summary=lambda obj: [
            Table(
                [Column(_("Shock"), "title")],
                Shock.objects.filter(in_use=True),
                empty=_("No shock is in use."),
            )
        ],
    )
    def run(self, request: HttpRequest) -> StressRun:
        return stress_tests.run_now()


@staff_page("risk/stressrun/shocks/<int:pk>/", "shock_result")
class ShockResultPage(StaffPage):
    def get_title(self) -> Words:
        self.result = get_object_or_404(ShockResult, pk=self.kwargs["pk"])
        return f"{self.result} · {self.result.run}"

    def get_blocks(self) -> list[Block]:
        return list(stress_blocks.result_blocks(self.result))
