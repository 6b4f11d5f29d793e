"""Work on many cells that other processes can share, as each cell has its own random streams."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

_CELLS_AT_ONCE = 10
_helpers: ContextVar[Executor | None] = ContextVar("helpers", default=None)


@contextlib.contextmanager
def helped_by(executor: Executor | None) -> Iterator[None]:
    """Let `executor` do what is spread within the block."""
    token = _helpers.set(executor)
    try:
        yield
    finally:
        _helpers.reset(token)


def spread(function: Callable[..., T], *columns: Iterable[Any]) -> Iterator[T]:
    """Return what `map` does, from the helpers if there are any."""
    if executor := _helpers.get():
        return executor.map(function, *columns, chunksize=_CELLS_AT_ONCE)
    return map(function, *columns)
