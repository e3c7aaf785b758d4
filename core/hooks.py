"""Extension points, through which a lower module calls a higher one without importing it."""

from collections.abc import Callable
from typing import Generic, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Hook(Generic[Arguments, Result]):
    """Calls its functions in the order of INSTALLED_APPS, inside the caller's transaction."""

    def __init__(self) -> None:
        self._functions: list[Callable[Arguments, Result]] = []

    def add(self, function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        self._functions.append(function)
        return function

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> list[Result]:
        return [function(*args, **kwargs) for function in self._functions]
