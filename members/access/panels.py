from django.utils.translation import gettext_lazy as _

from core.roles import Role
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu

member_menu.add(
    _("People"), "access:people", MemberGroup.FIRM, icon="group", order=70, roles=[Role.MEMBER_ADMIN]
)
member_menu.add(_("API tokens"), "access:tokens", MemberGroup.FIRM, icon="key", order=80)
staff_menu.add(_("Users"), "admin:members_user_changelist", StaffGroup.MEMBERS, icon="group", order=60)
staff_menu.add(_("API tokens"), "admin:access_apitoken_changelist", StaffGroup.MEMBERS, icon="key", order=61)
