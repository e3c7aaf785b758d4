"""Settings, by subject. What differs between installations comes from the environment."""

import django_stubs_ext

from .api import *  # noqa: F403
from .application import *  # noqa: F403
from .deployment import *  # noqa: F403
from .interface import *  # noqa: F403
from .logs import *  # noqa: F403
from .operations import *  # noqa: F403
from .sign_in import *  # noqa: F403

django_stubs_ext.monkeypatch()
