from functools import cache

from django.conf import settings
from django.db import Error, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from kase_portal.celery import app
from kase_portal.ops.rate_limit import redis_at


def database_state() -> str:
    try:
        applied = MigrationRecorder(connection).applied_migrations()
    except Error:
        return "down"
    return "ok" if _latest_migrations() <= set(applied) else "not migrated"


def broker_answers() -> bool:
    try:
        if client := redis_at(settings.CELERY_BROKER_URL, 1):
            with client:
                return bool(client.ping())
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
    except Exception:  # Each kind of broker fails with errors of its own.
        return False
    return True


@cache
def _latest_migrations() -> frozenset[tuple[str, str]]:
    return frozenset(MigrationLoader(None).graph.leaf_nodes())
