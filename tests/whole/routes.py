"""Every route of the project, with addresses that lead to real rows."""

import re
from dataclasses import dataclass
from itertools import product

from django.apps import apps
from django.urls import get_resolver

from clearing.models import Series, TradingAccount
from core import clock

ARGUMENT = re.compile(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>")
# Views that name no model.
UNDECLARED = {
    "v1/tokens/": "access.ApiToken",
    "announcements/": "announcements.Announcement",
    "repo/confirmations/": "repo.Party",
}


@dataclass
class Route:
    pattern: str
    model: type | None
    view: object = None

    @property
    def arguments(self):
        return ["".join(names) for names in ARGUMENT.findall(self.pattern)]

    def address(self, **values):
        filled = ARGUMENT.sub(lambda found: str(values[found[1] or found[2]]), self.pattern)
        return "/" + filled.replace("^", "").replace("$", "")

    def addresses(self, rows):
        """`rows(model)` gives the keys of the rows to aim at."""
        known = {
            "day": lambda: [clock.today()],
            "extension": lambda: ["json", "xlsx"],
            "code": lambda: [
                Series.objects.first().code,
                apps.get_model("repo.Instrument").objects.first().code,
            ],
            "account": lambda: rows(TradingAccount),
            "pk": lambda: rows(self.model) if self.model else [1],
        }
        choices = [known[name]() if name in known else ["1"] for name in self.arguments]
        return [self.address(**dict(zip(self.arguments, each, strict=True))) for each in product(*choices)]


def all_routes(patterns=None, prefix=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        pattern = prefix + str(entry.pattern)
        if hasattr(entry, "url_patterns"):
            yield from all_routes(entry.url_patterns, pattern)
        else:
            named = [apps.get_model(label) for part, label in UNDECLARED.items() if part in pattern]
            yield Route(pattern, named[0] if named else _model_of(entry.callback), entry.callback)


def _model_of(view):
    kind = getattr(view, "view_class", None) or getattr(view, "cls", None)
    named = getattr(view, "view_initkwargs", {}).get("model") or getattr(kind, "model", None)
    return named or getattr(getattr(kind, "queryset", None), "model", None)
