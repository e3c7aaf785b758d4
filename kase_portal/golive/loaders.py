from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from core.loads.kinds import file_kind
from core.roles import Role
from kase_portal.golive.opening import checks, loading
from kase_portal.golive.opening.state import Opening

file_kind(
    "opening",
    _("Opening state of a running market"),
    roles=[Role.CLEARING],
    read=checks.read,
    listing=Opening.listing,
    takes_folder=True,
    template_url=reverse_lazy("admin:opening_template"),
    help=_("One workbook, or all the files of the folder at once. It is for the portal's administrator."),
)(loading.load)
