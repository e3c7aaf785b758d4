from django.utils.translation import gettext_lazy as _

from core.web.navigation import StaffGroup, staff_menu

staff_menu.add(_("Drills"), "admin:drills_drill_changelist", StaffGroup.DEFAULTS, icon="science", order=90)
