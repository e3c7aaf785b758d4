"""Tests get a PostgreSQL server of their own: one for each pytest process."""

import pytest
from django.conf import settings
from django.db import connection, transaction
from django.db.backends.postgresql.operations import DatabaseOperations

from kase_portal.runtime.scratch import scratch_server
from kase_portal.settings.environment import database_from

__all__ = ["django_db_modify_db_settings"]


def flush_past_the_guards(self, statements):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        for statement in statements:
            cursor.execute(statement)


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    DatabaseOperations.execute_sql_flush = flush_past_the_guards
    with scratch_server() as server:
        found = database_from(server.url("kase_portal"))
        # Changed in place: Django's connection already holds this dictionary.
        settings.DATABASES["default"].update(found, CONN_MAX_AGE=0)
        yield server
