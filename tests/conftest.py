from hypothesis import settings

from tests.support.clock import *  # noqa: F403
from tests.support.database import *  # noqa: F403

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("seeded")
