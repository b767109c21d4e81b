"""Time limits, progress reports, and a heartbeat by which a host can stop work that has no limit of its own."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from threading import Event
from typing import Any, NamedTuple, TypeVar

Progress = Callable[[float, str], None]  # the share of the time limit used, and what is happening
OVERRUN = 0.06  # of a time limit: a step that is under way may take so much longer before it is broken off
T = TypeVar("T")


class News(NamedTuple):
    share: float | None  # of the work that is done, if that is known
    text: str
    centers: Any = None  # of a search's best plan so far, in the engine's form
    standing: Any = None  # of a search: what `text` says, as data, for a front end that has other words


_listener: ContextVar[Callable[[], None] | None] = ContextVar("listener", default=None)
_follower: ContextVar[Callable[[News], None] | None] = ContextVar("follower", default=None)
_stop: ContextVar[Event | None] = ContextVar("stop", default=None)


def beat() -> None:
    """Long loops call this. Inside `listening(callback)` it calls back, and the callback may raise to stop."""
    if (listener := _listener.get()) is not None:
        listener()


def tell(share: float | None, text: str, centers: Any = None, standing: Any = None) -> None:
    """A `beat` with news, for whoever is `following`."""
    if (follower := _follower.get()) is not None:
        follower(News(share, text, centers, standing))
    beat()


def listening(callback: Callable[[], None]) -> AbstractContextManager[None]:
    return _setting(_listener, callback)


def following(callback: Callable[[News], None] | None) -> AbstractContextManager[None]:
    return _setting(_follower, callback)


def stopped_by(event: Event) -> AbstractContextManager[None]:
    """Once it is set, every clock has run out, so that searches return the best that they have."""
    return _setting(_stop, event)


@contextmanager
def _setting(variable: ContextVar[T], value: T) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


class _TimeIsUp(Exception):
    pass


class Clock:
    def __init__(self, seconds: float, progress: Progress | None = None) -> None:
        self._start = time.monotonic()
        self._seconds = seconds
        self._progress = progress
        self._whole = self
        self.cut_short = False  # the limit stopped some work, so a seed need not repeat the run

    def part(self, share: float) -> Clock:
        """A clock for this share of the time that is left."""
        part = Clock(self.remaining * share)
        part._whole = self._whole
        return part

    @property
    def remaining(self) -> float:
        return max(0.0, self._left)

    @property
    def _left(self) -> float:
        stop = _stop.get()
        return -float("inf") if stop and stop.is_set() else self._start + self._seconds - time.monotonic()

    def expired(self) -> bool:
        """Ask only when there is work left, which a true answer abandons."""
        beat()
        if is_over := self._left <= 0:
            self.note_cut()
        return is_over

    @contextmanager
    def enforced(self, at_least: float = 0.0) -> Iterator[None]:
        """Leaves the block at its next `beat` once the time is well over, and it has had `at_least` so many seconds."""
        outer = _listener.get()
        signal = _TimeIsUp()
        earliest = time.monotonic() + at_least

        def check() -> None:
            if outer:
                outer()
            if (left := self._left) < -OVERRUN * self._seconds and (
                time.monotonic() > earliest or left == -float("inf")
            ):
                raise signal

        try:
            with listening(check):
                yield
        except _TimeIsUp as raised:
            if raised is not signal:
                raise
            self.note_cut()

    def note_cut(self) -> None:
        self.cut_short = self._whole.cut_short = True

    def report(self, text: str, centers: Any = None, standing: Any = None) -> None:
        whole = self._whole
        share = 1 - whole.remaining / (whole._seconds or 1)
        if whole._progress:
            whole._progress(share, text)
        tell(share, text, centers, standing)
