from django.utils.translation import gettext_lazy as _

from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu

member_menu.add(_("Overview"), "home", MemberGroup.OVERVIEW, icon="home", order=0)
member_menu.add(_("Public information"), "public", MemberGroup.MARKET, icon="public", order=90, visible=lambda user: True)
staff_menu.add(_("Today"), "admin:index", StaffGroup.TODAY, icon="today", order=0)
