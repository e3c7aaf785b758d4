from django.utils.translation import gettext_lazy as _

from core.dated_settings import Setting

PREVIEW_MINUTES = Setting(
    "loads.preview_minutes",
    _("Minutes for which a file's preview awaits confirmation"),
    30,
    assumed=True,
    minimum=1,
    maximum=1440,
)
