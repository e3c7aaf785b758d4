from django.db import connection

from kase_portal.runtime.scratch import scratch_database

OURS = "relnamespace = 'public'::regnamespace"
SHAPE = [
    f"""SELECT relname, attname, format_type(atttypid, atttypmod), attnotnull, attcollation, reloptions::text
        FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid
        WHERE {OURS} AND relkind = 'r' AND attnum > 0 AND NOT attisdropped AND relname !~ '^auth_'""",
    f"""SELECT relname, pg_get_constraintdef(pg_constraint.oid)
        FROM pg_constraint JOIN pg_class ON pg_class.oid = conrelid WHERE {OURS}""",
    "SELECT tablename, split_part(indexdef, ' USING ', 2) FROM pg_indexes WHERE schemaname = 'public'",
    "SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE NOT tgisinternal",
    "SELECT proname, prosrc FROM pg_proc WHERE pronamespace = 'public'::regnamespace",
    "SELECT app, name FROM django_migrations",
]


def shape():
    with connection.cursor() as cursor:
        return [set(cursor.execute(query).fetchall()) for query in SHAPE]


def test_a_throw_away_database_has_the_shape_that_migrations_give(transactional_db):
    migrated = shape()
    with scratch_database():
        built = shape()
    assert all(migrated)
    assert [row for ours, theirs in zip(built, migrated, strict=True) for row in ours ^ theirs] == []
