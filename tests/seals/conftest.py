from tests.pages.conftest import cleared, traded  # noqa: F401
from tests.repo.conftest import market  # noqa: F401
