"""What a program written against a release can rely on: names, routes, flags, the API and scenario words."""

import ast
import inspect
from importlib import import_module
from pathlib import Path

from django.core.management import get_commands, load_command_class
from django.urls import get_resolver
from drf_spectacular.generators import SchemaGenerator

from core.dated_settings import SETTINGS
from core.timetable import JOBS
from kase_portal.rehearsal import subjects, vocabulary  # noqa: F401  (registers the words)

CHECKOUT = Path(__file__).resolve().parents[2]
PACKAGES = ("kase_portal", "clearing", "repo", "members", "core")
# Importing these starts something.
NOT_IMPORTED = {"kase_portal.__main__", "kase_portal.wsgi"}
PROSE = {"description", "summary", "title", "example", "examples"}


def parameters(function):
    """Name, kind and whether it may be left out. None for what has no signature of its own."""
    function = getattr(function, "__func__", function)
    if not inspect.isfunction(function):
        return None
    found = inspect.signature(function).parameters.values()
    return [[item.name, item.kind.name, item.default is not item.empty] for item in found]


def call_shape(value):
    return parameters(value.__init__ if inspect.isclass(value) else value)


def _defined(body):
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, node
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            for part in (part for target in targets for part in getattr(target, "elts", [target])):
                if isinstance(part, ast.Name):
                    yield part.id, node


def _names_of(module, source):
    found = {name: call_shape(getattr(module, name)) for name in getattr(module, "__all__", ())}
    for name, node in _defined(ast.parse(source).body):
        if name.startswith("_"):
            continue
        value = getattr(module, name)
        found[name] = call_shape(value)
        if isinstance(node, ast.ClassDef):
            for member, _node in _defined(node.body):
                if not member.startswith("_") and hasattr(value, member):
                    found[f"{name}.{member}"] = parameters(getattr(value, member))
    return found


def names():
    found = {}
    for file in sorted(file for package in PACKAGES for file in (CHECKOUT / package).rglob("*.py")):
        path = ".".join(file.relative_to(CHECKOUT).with_suffix("").parts).removesuffix(".__init__")
        if "migrations" not in file.parts and path not in NOT_IMPORTED:
            found[path] = _names_of(import_module(path), file.read_text())
    return found


def routes(patterns=None, prefix="", namespace=""):
    found = set()
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        pattern = prefix + str(entry.pattern)
        if hasattr(entry, "url_patterns"):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            found |= set(routes(entry.url_patterns, pattern, inner))
        elif "app_label" not in pattern:
            found.add(f"{pattern} {namespace}{entry.name}" if entry.name else pattern)
    return sorted(found)


def commands():
    found = {}
    for name, app in get_commands().items():
        if app.split(".")[0] in PACKAGES:
            actions = load_command_class(app, name).create_parser("kase-portal", name)._actions
            flags = [flag for action in actions for flag in action.option_strings or [action.dest]]
            needed = [action.dest for action in actions if action.required]
            found[name] = {"flags": sorted(flags), "needed": needed}
    return found


def _without_prose(node, holds_names=False):
    if isinstance(node, dict):
        kept = {key: value for key, value in node.items() if holds_names or key not in PROSE}
        return {key: _without_prose(value, key == "properties") for key, value in kept.items()}
    return [_without_prose(item) for item in node] if isinstance(node, list | tuple) else node


def api():
    schema = SchemaGenerator().get_schema(public=True)
    return _without_prose({"paths": schema["paths"], "components": schema["components"]})


def words():
    return {
        "set_ups": {key: parameters(item.function) for key, item in vocabulary.SET_UPS.items()},
        "actions": {key: parameters(function) for key, function in vocabulary.ACTIONS.items()},
        "facts": sorted(".".join(key) for key in vocabulary.FACTS),
    }


def registered():
    return {"jobs": sorted(JOBS), "settings": {key: str(item.default) for key, item in SETTINGS.items()}}


PARTS = {part.__name__: part for part in (names, routes, commands, api, words, registered)}
