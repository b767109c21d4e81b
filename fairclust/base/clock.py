"""Time limits, progress reports, and a heartbeat by which a host can stop work that has no limit of its own."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Progress = Callable[[float, str], None]  # the share of the time limit used, and what is happening

_listener: ContextVar[Callable[[], None] | None] = ContextVar("listener", default=None)
_follower: ContextVar[Callable[[float | None, str], None] | None] = ContextVar("follower", default=None)


def beat() -> None:
    """Long loops call this. Inside `listening(callback)` it calls back, and the callback may raise to stop."""
    if (listener := _listener.get()) is not None:
        listener()


def tell(share: float | None, text: str) -> None:
    """A `beat` with news, for whoever is `following`: the share of the work that is done, if that is known."""
    if (follower := _follower.get()) is not None:
        follower(share, text)
    beat()


@contextmanager
def following(callback: Callable[[float | None, str], None]) -> Iterator[None]:
    token = _follower.set(callback)
    try:
        yield
    finally:
        _follower.reset(token)


@contextmanager
def listening(callback: Callable[[], None]) -> Iterator[None]:
    token = _listener.set(callback)
    try:
        yield
    finally:
        _listener.reset(token)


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
        return max(0.0, self._start + self._seconds - time.monotonic())

    def expired(self) -> bool:
        """Ask only when there is work left, which a true answer abandons."""
        beat()
        if self.remaining <= 0:
            self.note_cut()
        return self.remaining <= 0

    def note_cut(self) -> None:
        self.cut_short = self._whole.cut_short = True

    def report(self, text: str) -> None:
        whole = self._whole
        share = 1 - whole.remaining / whole._seconds
        if whole._progress:
            whole._progress(share, text)
        tell(share, text)
