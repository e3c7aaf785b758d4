"""What scenarios can say, a subject to a module. Each registers its words with `vocabulary`."""

from importlib import import_module
from pkgutil import iter_modules

for module in iter_modules(__path__):
    import_module(f"{__name__}.{module.name}")
