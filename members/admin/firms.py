from decimal import ROUND_FLOOR, Decimal
from itertools import chain
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, When
from django.db.models.functions import NullIf
from django.http import HttpRequest, HttpResponseRedirect
from django.utils.translation import gettext_lazy as _

from core import clock
from core.admin import admin_url, column, money_column, state_column
from core.admin.fields import decision_for_edits
from core.models import Decision
from core.reckoning import Scope, reckon
from core.roles import Role
from core.rules.money import ZERO
from core.web import Badge, Block, Button, Note
from core.web.navigation import url_if_any
from core.web.values import state_badge
from members import expulsions
from members.approvals import firms
from members.approvals.proposing import ProposingAdmin, decision_in, hold_back
from members.models import Member, Suspension
from members.notices import notify
from members.pages import hooks

_FAILING = (Member.Status.INSOLVENT, Member.Status.LIQUIDATING, Member.Status.DEFAULTED)
_FAILING_FIRST = Case(When(Q(status__in=_FAILING) | Q(debt__gt=0), then=0), default=1).asc()


def _condition(row: Any) -> Badge:
    if row.suspended_now and row.status not in _FAILING:
        return Badge(_("Suspended"), "bad")
    return Badge(row.get_status_display(), "bad") if row.status in _FAILING else state_badge(row, "status")


def _cover(row: Any) -> Decimal | None:
    """Rounded down, so that a member who is short never reads as 100."""
    return None if row.cover is None else row.cover.quantize(Decimal("0.1"), ROUND_FLOOR)


class _MemberForm(forms.ModelForm):
    decision = decision_for_edits(
        Decision.Body.COUNCIL, hint=_("Needed to let an expelled firm back into repo.")
    )


@admin.register(Member)
class MemberAdmin(ProposingAdmin):
    form = _MemberForm
    write_roles = [Role.MEMBERSHIP]
    list_display = ["code", "name", "condition", "held", "initial_margin", "excess", "cover"]
    ordering = [_FAILING_FIRST]
    list_filter = ["status", "kind", "repo_admitted"]
    search_fields = ["code", "name", "bin"]
    fields = ["code", "name", "kind", "bin", "repo_admitted", "standing"]
    standing = state_column("status", _("Status"))
    condition = column(_("Status"), _condition, order="status")
    held = money_column("held", _("Margin balance less debt"), order="held")
    initial_margin = money_column("initial_margin", _("Initial margin"), order="initial_margin")
    excess = money_column("excess", _("Excess or shortfall"), order="excess")
    cover = column(_("Cover, %"), _cover, "number", order="cover")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Member]:
        (members,) = hooks.with_margins(Member.objects.all())
        held = F("margin") - F("debt")
        return members.annotate(
            held=held,
            excess=held - F("initial_margin"),
            cover=held * 100 / NullIf("initial_margin", ZERO),
            suspended_now=Exists(Suspension.in_force(clock.today()).filter(member=OuterRef("pk"))),
        )

    def get_ordering(self, request: HttpRequest) -> list[Any]:
        """The weakest first. Other pages ask too, for their choices of a member, and get them by code."""
        page = getattr(request.resolver_match, "url_name", "")
        if page not in (self.url_name("changelist"), self.url_name("export")):
            return ["code"]
        return [_FAILING_FIRST, F("cover").asc(nulls_last=True), "code"]

    def get_readonly_fields(self, request: HttpRequest, obj: Member | None = None) -> list[str]:
        # Once accounts are open they carry the code, and the kind has decided which of them exist.
        has_accounts = obj is not None and obj.accounts.exists()
        return ["standing", *(["code", "kind"] if has_accounts else [])]

    def get_fields(self, request: HttpRequest, obj: Member | None = None) -> list[Any]:
        may_return = obj and self.may_write(request) and expulsions.was_expelled(obj)
        return [*super().get_fields(request, obj), *(["decision"] if may_return else [])]

    def save_model(self, request: HttpRequest, obj: Member, form: Any, change: bool) -> None:
        # Payments are matched to a firm by its BIN, and an expelled firm is known by it.
        is_known = change and form.initial["bin"] and (obj.accounts.exists() or expulsions.was_expelled(obj))
        new_bin = is_known and hold_back(form, "bin")
        is_ticked = change and obj.repo_admitted and expulsions.was_expelled(obj)
        returns = is_ticked and hold_back(form, "repo_admitted")
        # Saved first: while setting up, a proposal takes effect at once, and the old values would undo it.
        super().save_model(request, obj, form, change)
        if new_bin:
            self.propose(request, firms.CHANGE_BIN, member=obj, **new_bin)
        if returns:
            decision = decision_in(form, Decision.Body.COUNCIL, "RR 31")
            self.propose(request, firms.READMIT_TO_REPO, member=obj, decision=decision)
        if change and "repo_admitted" in form.changed_data and not obj.repo_admitted:
            subject = _("Your firm is no longer admitted to repo")
            notify(obj, "repo", subject, _("Open deals run on."), link="/membership/")
            reckon(Scope.REPO)

    def get_title(self, obj: Member) -> str:
        return f"{obj.name} ({obj.code})"

    def get_blocks(self, request: HttpRequest, obj: Member) -> list[Block]:
        suspended = [Note(_("The Board has suspended this member from all markets."), "bad")]
        return [
            *(suspended if obj.is_suspended() else []),
            *chain.from_iterable([*hooks.member_blocks(obj), *hooks.member_records(obj)]),
        ]

    def get_buttons(self, request: HttpRequest, obj: Member | None) -> list[Button]:
        admit = Button(
            _("Admit a firm"), url_if_any("admin:admit_firm"), "how_to_reg", roles=self.write_roles
        )
        added = chain.from_iterable(hooks.member_buttons(obj)) if obj else [admit]
        return [*super().get_buttons(request, obj), *added]

    def response_post_save_add(self, request: HttpRequest, obj: Member) -> HttpResponseRedirect:
        """Its own page offers the next steps: admission, and inviting its administrator."""
        return HttpResponseRedirect(admin_url(obj))
