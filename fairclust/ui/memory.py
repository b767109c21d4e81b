"""Results that are worked out once, with progress and a Stop button while they are."""

import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st

from fairclust.base import InputError, following, listening
from fairclust.model import Instance
from fairclust.planning.document import MAX_TIME_LIMIT, Document
from fairclust.ui.widgets import plain

REMEMBERED = 60  # results
REMEMBERED_ROWS = 3_000_000  # of the instances that those results hold on to
LONGEST_WORK = 2.5 * MAX_TIME_LIMIT  # seconds for any one step
QUIET = 0.5  # seconds before work shows its progress

T = TypeVar("T")
_UNKNOWN = object()


class Stopped(InputError):
    """The user stopped this work, or it ran into the app's limit."""


class Memory:
    watches = False  # over long work; else the caller listens for the heartbeat

    def __init__(self) -> None:
        self._results: OrderedDict[tuple[Hashable, ...], Any] = OrderedDict()
        self._stopped: set[tuple[Hashable, ...]] = set()
        self._progress: tuple[float | None, str] = (None, "")
        self._bars = 0
        self._slot: Any = None  # where this run shows progress

    def begin_run(self) -> None:
        with st.container(key="progress"):
            self._slot = st.empty()

    @contextmanager
    def without_progress(self) -> Iterator[None]:
        slot, self._slot = self._slot, None
        try:
            yield
        finally:
            self._slot = slot

    def remember(self, key: tuple[Hashable, ...], work: Callable[[], T], doing: str = "") -> T:
        """The result of `work`, done once for each key. With `doing`, long work shows progress and can be stopped."""
        if key in self._stopped:
            raise Stopped(f"{doing} was stopped.")
        results = self._results
        result: Any = results.pop(key, _UNKNOWN)  # and put back below, as the most recent
        if result is _UNKNOWN:
            result = self._watched(key, work, doing) if doing and self.watches else work()
        results[key] = result
        while len(results) > REMEMBERED or (len(results) > 12 and self._rows() > REMEMBERED_ROWS):
            results.popitem(last=False)
        return result

    def recall(self, key: tuple[Hashable, ...]) -> Any:
        """A result if it has been worked out, and otherwise None."""
        return self._results.get(key)

    def forget(self, key: tuple[Hashable, ...]) -> None:
        self._results.pop(key, None)

    def forget_stops(self) -> None:
        self._stopped.clear()

    def _note(self, share: float | None, text: str) -> None:
        self._progress = share, text

    def offer_restart(self) -> None:
        if self._stopped:
            st.button("Run what was stopped", on_click=self.forget_stops)

    def _rows(self) -> int:
        parts = {part.instance if isinstance(part, Document) else part for key in list(self._results) for part in key}
        return sum(part.bulk for part in parts if isinstance(part, Instance))

    def _watched(self, key: tuple[Hashable, ...], work: Callable[[], T], doing: str) -> T:
        start, slot = time.monotonic(), self._slot
        due, bar = start + QUIET, None
        self._progress = None, ""

        def show() -> None:
            # Updating an element is also what lets Streamlit end this run when the user does something else.
            nonlocal due, bar
            if (now := time.monotonic()) < due:
                return
            if now - start > LONGEST_WORK:
                self._stopped.add(key)
                raise Stopped(f"{doing} took over {LONGEST_WORK:.0f} s, the app's limit. The command line has none.")
            if slot is None:
                return
            if bar is None:
                self._bars += 1
                with slot.container(horizontal=True, vertical_alignment="center"):
                    bar = st.empty()
                    st.button("Stop", key=f"stop-{self._bars}", on_click=self._stopped.add, args=(key,))
            share, text = self._progress
            due, spent = now + 0.25, now - start
            bar.progress(
                min(1.0, spent / (spent + 10) if share is None else share), f"{doing}, {spent:.0f} s. {plain(text)}"
            )

        try:
            with listening(show), following(self._note):
                return work()
        finally:
            if bar is not None:
                slot.empty()
