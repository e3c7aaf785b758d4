"""A refusal is an expected "no": it has a stable code and its clause, and is translated on display."""

from core.rules.text import Phrase, Text
from core.texts import show


class Refusal(Exception):
    http_status = 422

    def __init__(self, code: str, message: Phrase, /, clause: str = "", **values: object) -> None:
        super().__init__(code)
        self.code = code
        self.clause = clause
        self.text = Text(message, **values)

    def details(self) -> dict[str, object]:
        """Further fields for the API's error body."""
        return {}

    def __str__(self) -> str:
        return f"{show(self.text)} ({self.clause})" if self.clause else show(self.text)


class Conflict(Refusal):
    """A known key came again with other content."""

    http_status = 409


class Forbidden(Refusal):
    """This user may not do that."""

    http_status = 403
