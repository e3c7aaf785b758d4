"""Tests get a PostgreSQL server of their own: one for each pytest process.

It starts from a copy of a migrated cluster, which is kept until a migration or a dependency changes.
"""

import hashlib
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from django.apps import apps
from django.conf import settings
from django.db import connection, connections, transaction
from django.db.backends.postgresql.operations import DatabaseOperations

from kase_portal.runtime.database import connected_to, migrate
from kase_portal.runtime.postgres import THROW_AWAY, Postgres
from kase_portal.runtime.system import locked
from kase_portal.settings.environment import database_from

__all__ = ["django_db_setup"]

CHECKOUT = Path(__file__).resolve().parents[2]
KEPT = CHECKOUT / ".pytest_cache" / "postgres"
MIGRATED = "kase_scratch_migrated"
SHAPE_THE_SCHEMA = (
    "requirements.txt",
    "core/db.py",
    "kase_portal/runtime/postgres.py",
    "clearing/limits/database.py",
)


def schema_fingerprint():
    files = [
        file for app in apps.get_app_configs() for file in sorted(Path(app.path).glob("migrations/*.py"))
    ]
    files += [CHECKOUT / name for name in SHAPE_THE_SCHEMA]
    return hashlib.sha256(b"".join(bytes(file) + file.read_bytes() for file in files)).hexdigest()[:16]


def add_migrated_database(server, blocker):
    server.create_database(MIGRATED)
    with blocker.unblock(), connected_to(server.url(MIGRATED)):
        migrate()


def copy_migrated_cluster(destination, blocker):
    KEPT.mkdir(parents=True, exist_ok=True)
    kept = KEPT / schema_fingerprint()
    with locked(KEPT / "lock"):
        if not kept.exists():
            for outdated in filter(Path.is_dir, KEPT.iterdir()):
                shutil.rmtree(outdated)
            with Postgres(destination.parent, THROW_AWAY, outlives_us=False).in_use() as server:
                add_migrated_database(server, blocker)
            Path(shutil.move(server.cluster, KEPT / "draft")).rename(kept)
        shutil.copytree(kept, destination)


@contextmanager
def server_home():
    with tempfile.TemporaryDirectory(prefix="kase-test-") as home:
        yield Path(home)


def flush_past_the_guards(self, statements):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        for statement in statements:
            cursor.execute(statement)


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment, django_db_blocker):
    DatabaseOperations.execute_sql_flush = flush_past_the_guards
    with server_home() as home:
        server = Postgres(home, THROW_AWAY, outlives_us=False)
        copy_migrated_cluster(server.cluster, django_db_blocker)
        with server.in_use():
            # Changed in place: Django's connection already holds this dictionary.
            settings.DATABASES["default"].update(database_from(server.url(MIGRATED)), CONN_MAX_AGE=0)
            yield
            connections.close_all()
