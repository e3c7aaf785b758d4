from dataclasses import dataclass

from core.rules.text import Words


@dataclass(frozen=True)
class Summary:
    """What some clauses say, with the document's own figures, and our `reading` where they leave a choice."""

    clauses: str
    title: Words
    says: Words
    reading: Words = ""
