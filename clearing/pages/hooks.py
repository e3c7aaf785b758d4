"""Where the apps above add to the staff's pages of sessions, trades and series."""

from django.db.models import Model

from core.hooks import Hook
from core.web import Button

staff_buttons: Hook[[Model], list[Button]] = Hook()


def added_buttons(row: Model) -> list[Button]:
    return [button for buttons in staff_buttons(row) for button in buttons]
