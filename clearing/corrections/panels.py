from django.utils.translation import gettext_lazy as _

from core.web.navigation import StaffGroup, staff_menu

staff_menu.add(
    _("Corrections"), "admin:clearing_correction_changelist", StaffGroup.CLEARING, icon="undo", order=45
)
