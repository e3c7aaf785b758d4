"""Points Django at a database that is known only once its server runs, and migrates it."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import DEFAULT_DB_ALIAS, OperationalError, connection, connections
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from core import setting_defaults, stage
from core.models import SetUp
from core.snapshot import forget
from kase_portal.runtime.schema import create_from_models
from kase_portal.runtime.system import CannotStart
from kase_portal.settings.environment import database_from

_MIGRATION_LOCK = 0x4B415345


@contextmanager
def connected_to(url: str) -> Iterator[None]:
    """The connection that was there before is left untouched, and comes back afterwards."""
    before = connections.settings[DEFAULT_DB_ALIAS], connections[DEFAULT_DB_ALIAS]
    filled_in = connections.configure_settings({DEFAULT_DB_ALIAS: database_from(url)})
    connections.settings[DEFAULT_DB_ALIAS] = filled_in[DEFAULT_DB_ALIAS]
    connections[DEFAULT_DB_ALIAS] = connections.create_connection(DEFAULT_DB_ALIAS)
    _forget_cached_rows()
    try:
        yield
    finally:
        connections[DEFAULT_DB_ALIAS].close()
        connections.settings[DEFAULT_DB_ALIAS], connections[DEFAULT_DB_ALIAS] = before
        _forget_cached_rows()


def require_connection() -> None:
    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise CannotStart(f"Cannot reach the database that DATABASE_URL names: {error}") from error


def migrate(announce: Callable[[str], object] = str) -> None:
    """Applies what is missing, one process at a time."""
    with connection.cursor() as cursor:
        # Another process may migrate for long, and nothing can be served before it is done.
        cursor.execute("SET lock_timeout = 0")
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
    # Migrating makes model classes by the thousand, and collecting them often only slows it.
    thresholds = gc.get_threshold()
    gc.set_threshold(1_000_000, 2)
    try:
        if _lacks_migrations():
            announce("Bringing the database up to date…")
            if settings.DEMO and is_empty():
                create_from_models()
            else:
                call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
        setting_defaults.follow_the_release()
    finally:
        gc.set_threshold(*thresholds)
        connection.close()


def make_ready(*, upgrade: bool) -> None:
    """Gives an empty database its tables. One that others may be using is changed only with `upgrade`."""
    if upgrade or is_empty():
        with set_up_if_new():
            migrate()
    elif _lacks_migrations():
        raise CannotStart("The database is from an earlier release. Run `kase-portal migrate` first.")


def _lacks_migrations() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def is_empty() -> bool:
    return not connection.introspection.table_names()


@contextmanager
def set_up_if_new() -> Iterator[None]:
    """Around migrating: a database that gets its tables now begins in the set-up stage."""
    # Permissions are written last, so a first migration that was cut short still counts as new.
    permissions = apps.get_model("auth", "Permission")
    new = not (_has_table(permissions) and permissions.objects.exists())
    yield
    if new and not settings.DEMO and _has_table(SetUp):
        stage.begin_set_up()


def _has_table(model: type[Model]) -> bool:
    return model._meta.db_table in connection.introspection.table_names()


def _forget_cached_rows() -> None:
    apps.get_model("contenttypes", "ContentType").objects.clear_cache()
    forget()
