"""Finds every route, action, kind of file and command through which something may be written."""

from types import SimpleNamespace

from django.core.management import get_commands
from django.urls import get_resolver
from django.views.generic import RedirectView

from core.loads.kinds import KINDS
from core.web import DetailPage
from tests.release.surface import PACKAGES

WRITING = ("post", "put", "patch", "delete")
# The admin's own views that only show something.
SHOWING = ("_export", "_history", "_pdf")


def ways_in(superuser):
    """By the name that docs/guards.md uses, where each is written."""
    request = SimpleNamespace(user=superuser)
    found = {way: pattern for pattern, name, view in _routes() for way in _ways(name, view, request)}
    found |= {f"file:{name}": "a kind of file" for name in KINDS}
    ours = [name for name, app in get_commands().items() if app.split(".")[0] in PACKAGES]
    return found | {f"command:{name}": "a command" for name in ours}


def _routes(patterns=None, prefix="/", namespace=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        pattern = prefix + str(entry.pattern).strip("^$")
        if hasattr(entry, "url_patterns"):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from _routes(entry.url_patterns, pattern, inner)
        else:
            yield pattern, namespace + entry.name if entry.name else pattern, entry.callback


def _ways(name, view, request):
    kind = getattr(view, "view_class", None) or getattr(view, "cls", None)
    if model_admin := getattr(view, "model_admin", None):
        return [name] if _edits(model_admin, name.rpartition("_")[2], request) else []
    if kind is None:
        # Nothing tells whether a plain function writes, unless it is the admin site's own.
        return [] if name.endswith(SHOWING) or hasattr(view, "admin_site") else [name]
    if issubclass(kind, RedirectView):
        return []
    if issubclass(kind, DetailPage):
        actions = [f"{name}?do={each}" for each in dir(kind) if hasattr(getattr(kind, each), "page_action")]
        return actions + ([] if kind.post is DetailPage.post else [name])
    methods = [each for each in WRITING if each in (getattr(view, "actions", None) or dir(kind))]
    if hasattr(view, "cls"):
        return [name if method == "post" else f"{method.upper()} {name}" for method in methods]
    return [name] if methods else []


def _edits(model_admin, view, request):
    if view == "changelist":
        return model_admin.list_editable or model_admin.actions
    return view in ("add", "change", "delete") and getattr(model_admin, f"has_{view}_permission")(request)
