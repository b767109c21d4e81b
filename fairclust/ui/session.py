"""One browser tab's state: its document, and what has been worked out for it. Tabs share nothing."""

from __future__ import annotations

import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st

from fairclust.algorithms.registry import lookup, solve
from fairclust.base import words
from fairclust.base.errors import InputError, NoFairPlan
from fairclust.base.heartbeat import listening
from fairclust.files.samples import sample
from fairclust.model.instance import Instance
from fairclust.model.plan import Plan
from fairclust.spaces import Position
from fairclust.ui.board import Board
from fairclust.ui.document import MAX_TIME_LIMIT, Document, Settings
from fairclust.ui.widgets import plain

FIRST_SAMPLE = "market-town"
REMEMBERED = 60  # results
REMEMBERED_ROWS = 3_000_000  # of the instances that those results hold on to
LONGEST_WORK = 2.5 * MAX_TIME_LIMIT  # seconds for any one step
QUIET = 0.5  # seconds before work shows its progress

T = TypeVar("T")
_UNKNOWN = object()


class Stopped(InputError):
    """The user stopped this work, or it ran into the app's limit."""


class Session:
    def __init__(self) -> None:
        self.start(Document.opened(sample(FIRST_SAMPLE), FIRST_SAMPLE))
        self.restoring = st.query_params.get("work")  # a record in the browser's storage, until it has arrived
        self.restored = "", ""  # the view that was restored, and from which record
        self.sent: dict[str, Any] = {}  # to that storage
        self.address: dict[str, str] = {}  # the query that was last written
        self.last_step: object = None  # through the browser's history
        self._results: OrderedDict[tuple[Hashable, ...], Any] = OrderedDict()
        self._stopped: set[tuple[Hashable, ...]] = set()
        self._progress: tuple[float | None, str] = (None, "")
        self._bars = 0
        self._slot: Any = None  # where this run shows progress
        if st.query_params.keys() & {"d", "sample"}:
            try:
                self.start(Document.from_link(st.query_params.to_dict()))
            except InputError as error:
                self.board.notice = f"{error} This is a sample instead."

    @classmethod
    def current(cls) -> Session:
        if "session" not in st.session_state:
            st.session_state["session"] = cls()
        return st.session_state["session"]

    def start(self, document: Document) -> None:
        self.board = Board(document, self.centers_of)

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

    def link(self, as_sample: bool = True) -> dict[str, str] | None:
        """The query of an address that reopens the document; None if it is too large for one."""
        document = self.board.document
        return self.remember(
            ("link", document, as_sample), (document if as_sample else replace(document, sample=None)).link
        )

    def planned(self, instance: Instance, algorithm: str, settings: Settings) -> tuple[Plan, str]:
        """The algorithm's plan and a remark on it. Where no plan is fair enough, the nearest and the reason."""
        entry = lookup(algorithm)

        def work() -> tuple[Plan, str]:
            try:
                plan = solve(instance, algorithm, progress=self.report, **settings.keywords(algorithm))
            except NoFairPlan as refusal:
                assert refusal.nearest
                return refusal.nearest, f"{refusal} This is the fairest plan found."
            return plan, words.proof(plan, entry.objective)

        return self.remember(_plan_key(instance, algorithm, settings), work, entry.title)

    def centers_of(self, document: Document) -> list[Position]:
        """The plan that the document shows, or will show; none if its algorithm cannot run."""
        if document.centers or document.is_own:
            return document.centers or []
        try:
            with self.without_progress():  # an edit comes before the page that would show it
                return self.planned(document.instance, document.settings.algorithm, document.settings)[0].centers
        except InputError:
            return []

    def saved(self) -> Instance:
        """The document, with its plan if that is known. A search that is under way is not waited for."""
        document = self.board.document
        if document.centers or document.is_own:
            return document.saved(document.centers)
        found = self.recall(_plan_key(document.instance, document.settings.algorithm, document.settings))
        return document.saved(found and found[0].centers)

    def remember(self, key: tuple[Hashable, ...], work: Callable[[], T], doing: str = "") -> T:
        """The result of `work`, done once for each key. With `doing`, long work shows progress and can be stopped."""
        if key in self._stopped:
            raise Stopped(f"{doing} was stopped.")
        results = self._results
        result: Any = results.pop(key, _UNKNOWN)  # and put back below, as the most recent
        if result is _UNKNOWN:
            result = self._watched(key, work, doing) if doing else work()
        results[key] = result
        while len(results) > REMEMBERED or (len(results) > 12 and self._rows() > REMEMBERED_ROWS):
            results.popitem(last=False)
        return result

    def recall(self, key: tuple[Hashable, ...]) -> Any:
        """A result if it has been worked out, and otherwise None."""
        return self._results.get(key)

    def forget_stops(self) -> None:
        self._stopped.clear()

    def report(self, share: float, text: str) -> None:
        """A search's progress callback."""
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
            with listening(show):
                return work()
        finally:
            if bar is not None:
                slot.empty()


def _plan_key(instance: Instance, algorithm: str, settings: Settings) -> tuple[Hashable, ...]:
    return "plan", instance, algorithm, *settings.keywords(algorithm).items()
