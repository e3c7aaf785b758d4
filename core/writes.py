"""Tells work that changed something from work that only looked."""

import re
from collections.abc import Callable
from typing import Any

_READS = ("SELECT", "SAVEPOINT", "RELEASE", "ROLLBACK", "SET")
_CHANGE = re.compile(r'(?:INSERT INTO|UPDATE|DELETE FROM) "?(\w+)')


class Writes:
    """For `connection.execute_wrapper`. A statement that it cannot read counts as a write to "?"."""

    def __init__(self) -> None:
        self.tables: set[str] = set()

    def __call__(self, execute: Callable[..., Any], sql: Any, params: Any, many: bool, context: Any) -> Any:
        result = execute(sql, params, many, context)
        statement = str(sql).lstrip()
        if change := _CHANGE.match(statement):
            if context["cursor"].rowcount:
                self.tables.add(change[1])
        elif not statement.lstrip("(").startswith(_READS):
            self.tables.add("?")
        return result
