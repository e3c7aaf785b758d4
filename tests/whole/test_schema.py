from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.validation import validate_schema

from tests.whole.routes import all_routes


def test_the_schema_is_valid_builds_with_no_warning_and_has_every_route():
    GENERATOR_STATS.reset()
    schema = SchemaGenerator().get_schema(public=True)
    validate_schema(schema)
    assert not GENERATOR_STATS
    routes = [route for route in all_routes() if route.pattern.startswith("api/v1/")]
    # The schema and its page are not in it.
    assert len(schema["paths"]) == len(routes) - 2
