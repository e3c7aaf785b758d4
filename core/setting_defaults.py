"""A default that changes in a release applies from tomorrow: past days keep the figure that they had."""

from datetime import date

from django.db import transaction

from core import calendar, clock
from core.dated_settings import SETTINGS
from core.models import SeenDefault, SettingValue
from core.snapshot import forget

_SOURCE = "kase-portal"


@transaction.atomic
def follow_the_release() -> None:
    """Call it before a release does any work on a database."""
    seen = dict(SeenDefault.objects.select_for_update().values_list("key", "value"))
    defaults = {key: str(setting.default) for key, setting in SETTINGS.items()}
    news = [SeenDefault(key=key, value=value) for key, value in defaults.items() if seen.get(key) != value]
    for row in news:
        if row.key in seen:
            _date_the_change(row.key, seen[row.key], row.value)
    SeenDefault.objects.bulk_create(
        news, update_conflicts=True, unique_fields=["key"], update_fields=["value"]
    )
    forget()


def _date_the_change(key: str, old: str, new: str) -> None:
    stored, tomorrow = SettingValue.objects.filter(key=key), clock.today() + calendar.DAY
    set_by_staff = stored.filter(valid_from__lte=tomorrow).exclude(source=_SOURCE).exists()
    if not stored.filter(valid_from=date.min).exists():
        SettingValue.objects.create(key=key, valid_from=date.min, value=old, source=_SOURCE)
    if not set_by_staff:
        SettingValue.objects.create(key=key, valid_from=tomorrow, value=new, source=_SOURCE)
