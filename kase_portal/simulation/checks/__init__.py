"""What must hold whatever happens. Each module here registers its own with `witness.check`."""

from importlib import import_module
from pkgutil import iter_modules

for module in iter_modules(__path__):
    import_module(f"{__name__}.{module.name}")
