from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Summary:
    """What some clauses say, with the document's own figures, and our `reading` where they leave a choice."""

    clauses: str
    title: Any
    says: Any
    reading: Any = ""
