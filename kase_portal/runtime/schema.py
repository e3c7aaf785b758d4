"""Builds an empty database straight from the models, several times faster than migrating.

For throw-away databases and the demo alone. A test holds its result equal to that of the migrations.
"""

from django.apps import apps
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection, migrations
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder


def create_from_models() -> None:
    graph = MigrationLoader(None).graph
    plan = dict.fromkeys(node for leaf in graph.leaf_nodes() for node in graph.forwards_plan(leaf))
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
    with connection.schema_editor() as editor:
        for operation in (operation for node in plan for operation in graph.nodes[node].operations):
            # What models can't say: functions, storage settings, first rows.
            if isinstance(operation, migrations.RunPython):
                operation.code(apps, editor)  # type: ignore[arg-type]
            elif isinstance(operation, migrations.RunSQL):
                operation.database_forwards("", editor, None, None)  # type: ignore[arg-type]
    recorder = MigrationRecorder(connection)
    recorder.ensure_schema()
    recorder.migration_qs.bulk_create(recorder.Migration(app=app, name=name) for app, name in plan)
    emit_post_migrate_signal(verbosity=0, interactive=False, db=connection.alias, apps=apps)
    connection.close()
