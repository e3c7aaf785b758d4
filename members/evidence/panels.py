from django.utils.translation import gettext_lazy as _

from core.web.navigation import StaffGroup, staff_menu

staff_menu.add(
    _("Daily hashes"), "admin:evidence_dayhash_changelist", StaffGroup.EXCHANGE, icon="link", order=37
)
