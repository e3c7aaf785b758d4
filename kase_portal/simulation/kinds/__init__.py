"""The kinds of fact. Each module here is found by itself, and registers its own with `world.kind`."""

from importlib import import_module
from pkgutil import iter_modules

for module in iter_modules(__path__):
    import_module(f"{__name__}.{module.name}")
