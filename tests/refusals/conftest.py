from tests.corrections.test_in_the_next_session import ended  # noqa: F401
from tests.defaults.conftest import shock  # noqa: F401
from tests.guards.conftest import clerk  # noqa: F401
from tests.makers.conftest import pit  # noqa: F401
from tests.money.conftest import alfa  # noqa: F401
from tests.repo.conftest import market as repo  # noqa: F401
from tests.session.conftest import market  # noqa: F401
from tests.statements.conftest import firm  # noqa: F401
