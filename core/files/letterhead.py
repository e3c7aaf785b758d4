"""The exchange's name and details, as they head its documents and sign its e-mails."""

from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext

from core import clock
from core.hooks import Hook


@dataclass(frozen=True)
class Letterhead:
    name: str
    details: str = ""

    def data(self) -> dict[str, str]:
        return {"issuer": self.name, "issuer_details": self.details}


# Gives None until the exchange has given its details.
given: Hook[[date], Letterhead | None] = Hook()


def nameless() -> Letterhead:
    return Letterhead(gettext("Clearing house"))


def on(day: date | None = None) -> Letterhead:
    """In the reader's language, as the details stood on the day."""
    return next(filter(None, given(day or clock.today())), None) or nameless()
