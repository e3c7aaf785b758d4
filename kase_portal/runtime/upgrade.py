"""What a release does to a database once its schema is up to date."""

from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext_lazy as _

from core import queueing, setting_defaults
from core.reckoning import reckon
from members.models import Member


def _follow_the_release() -> None:
    """A release may bring other defaults, another national calendar, or a corrected rule."""
    setting_defaults.follow_the_release()
    if Member.objects.exists():
        with queueing.suspended():
            reckon(cause=_("A new version of the portal has worked it out again."))


def after_migrate(plan: Any = None, **_signal: Any) -> None:
    executor = MigrationExecutor(connection)
    if plan is not None and not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        _follow_the_release()
