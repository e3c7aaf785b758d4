"""Stores many new rows of a model with one COPY, which is several times quicker than `bulk_create`."""

from collections.abc import Iterable, Sequence

from django.db import connection
from django.db.models import Model


def copy_into(model: type[Model], fields: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Other fields get their defaults. `rows` are drawn during the COPY, so they must not query."""
    stored = {field.name: field for field in model._meta.fields if field.concrete and not field.primary_key}
    others = [field for name, field in stored.items() if name not in fields and not field.has_db_default()]
    defaults = [field.get_db_prep_save(field.get_default(), connection) for field in others]
    quote = connection.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in [*map(stored.__getitem__, fields), *others])
    statement = f"COPY {quote(model._meta.db_table)} ({columns}) FROM STDIN"
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        for row in rows:
            copy.write_row((*row, *defaults))
