from itertools import chain
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponseRedirect
from django.utils.translation import gettext_lazy as _

from core.admin import ModelAdmin, admin_url, state_column
from core.roles import Role
from core.web import Block, Button, Note
from core.web.navigation import url_if_any
from members.models import Member
from members.pages import hooks


@admin.register(Member)
class MemberAdmin(ModelAdmin):
    write_roles = [Role.MEMBERSHIP]
    list_display = ["code", "name", "kind", "bin", "repo_admitted", "status"]
    list_filter = ["status", "kind", "repo_admitted"]
    search_fields = ["code", "name", "bin"]
    fields = ["code", "name", "kind", "bin", "repo_admitted", "standing"]
    standing = state_column("status", _("Status"))

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        # Once accounts are open they carry the code, and the kind has decided which of them exist.
        has_accounts = obj is not None and obj.accounts.exists()
        return ["standing", *(["code", "kind"] if has_accounts else [])]

    def get_title(self, obj: Member) -> str:
        return f"{obj.name} ({obj.code})"

    def get_blocks(self, request: HttpRequest, obj: Member) -> list[Block]:
        suspended = [Note(_("The Board has suspended this member from all markets."), "bad")]
        return [*(suspended if obj.is_suspended() else []), *chain.from_iterable(hooks.member_blocks(obj))]

    def get_buttons(self, request: HttpRequest, obj: Any) -> list[Button]:
        admit = Button(
            _("Admit a firm"), url_if_any("admin:admit_firm"), "how_to_reg", roles=self.write_roles
        )
        added = chain.from_iterable(hooks.member_buttons(obj)) if obj else [admit]
        return [*super().get_buttons(request, obj), *added]

    def response_post_save_add(self, request: HttpRequest, obj: Member) -> HttpResponseRedirect:
        """Its own page offers the next steps: admission, and inviting its administrator."""
        return HttpResponseRedirect(admin_url(obj))
