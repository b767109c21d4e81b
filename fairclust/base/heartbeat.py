"""Lets a host show progress in, and stop, work that has no time limit of its own.

Long loops call `beat()`. It does nothing unless the caller is inside `listening(callback)`; a
callback stops the work by raising.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[], None] | None] = ContextVar("listener", default=None)


def beat() -> None:
    if (listener := _listener.get()) is not None:
        listener()


@contextmanager
def listening(callback: Callable[[], None]) -> Iterator[None]:
    token = _listener.set(callback)
    try:
        yield
    finally:
        _listener.reset(token)
