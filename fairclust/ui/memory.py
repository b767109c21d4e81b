"""Results that are worked out once, with progress and a Stop button while they are."""

import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from fairclust.base import Clock, InputError, News, following, listening, tell
from fairclust.model import Instance
from fairclust.planning.document import MAX_TIME_LIMIT, Document
from fairclust.ui.widgets import plain
from fairclust.ui.worker import Job, SearchDied

REMEMBERED = 60  # results
REMEMBERED_ROWS = 3_000_000  # of the instances that those results hold on to
LONGEST_WORK = 2.5 * MAX_TIME_LIMIT  # seconds for any one step
QUICK = 0.3  # seconds that a search may take before it moves to a process of its own
QUIET = 0.5  # seconds before work shows its progress

T = TypeVar("T")
Key = tuple[Hashable, ...]
_UNKNOWN = object()


class Stopped(InputError):
    """The user stopped this work, it ran into the app's limit, or its process died."""


class Memory:
    watches = False  # over long work; else the caller listens for the heartbeat

    def __init__(self) -> None:
        self._results: OrderedDict[Key, Any] = OrderedDict()
        self._stopped: dict[Key, str] = {}  # work that is not started again unasked, and why it ended
        self._news = News(None, "")
        self._bars = 0
        self._slot: Any = None  # where this run shows progress
        self._jobs: dict[Key, Job] = {}  # searches that are under way, or have just ended
        self._awaited: set[Key] = set()  # by this run
        self._cut_short: set[Key] = set()  # searches that the user stopped, whose best plan is remembered
        self._longest: dict[Key, tuple[float, Any]] = {}  # of such a search: its seconds, and its result
        self._shows_stopped = False  # this run, since it last offered a restart

    def begin_run(self) -> None:
        with st.container(key="progress"):
            self._slot = st.empty()
        self._awaited = set()
        self._shows_stopped = False

    def end_run(self) -> None:
        """A search that the page no longer waits for is of no use."""
        for key in self._jobs.keys() - self._awaited:
            self._jobs.pop(key).cancel()

    @contextmanager
    def without_progress(self) -> Iterator[None]:
        slot = self._slot
        self._slot = None
        try:
            yield
        finally:
            self._slot = slot

    def remember(self, key: Key, work: Callable[[], T], doing: str = "") -> T:
        """The result of `work`, done once for each key. With `doing`, long work shows progress and can be stopped."""
        self._shows_stopped |= key in self._stopped or key in self._cut_short
        if key in self._stopped:
            raise Stopped(self._stopped[key])
        results = self._results
        result: Any = results.pop(key, _UNKNOWN)  # and put back below, as the most recent
        if result is _UNKNOWN:
            result = self._watched(key, work, doing) if doing and self.watches else work()
        results[key] = result
        while len(results) > REMEMBERED or (len(results) > 12 and self._rows() > REMEMBERED_ROWS):
            results.popitem(last=False)
        return result

    def search(
        self,
        key: Key,
        work: Callable[[], T],
        doing: str,
        draw: Callable[[Any], str] | None = None,
        say: Callable[[Any], str] | None = None,
    ) -> T:
        """As `remember`, for picklable work with a time limit. Stop keeps its best plan.

        `draw` gives that plan as SVG, and `say` puts the search's standing into the page's words.
        """
        if not self.watches or key in self._results or key in self._stopped:
            return self.remember(key, work)
        if key not in self._jobs:
            with Clock(QUICK).enforced():
                return self.remember(key, work)
            self.end_run()
            self._jobs[key] = Job(work)
        job = self._jobs[key]
        self._awaited.add(key)

        def wait() -> T:
            worded: tuple[Any, str] = None, ""
            while not job.done.wait(0.05):
                share, text, centers, standing = job.news
                if standing is not worded[0]:
                    worded = standing, say(standing) if say and standing else text
                tell(share, worded[1] if standing else text, centers)
            # The job stays until a later run has no use for it. This run may be ended before it has remembered the
            # result, as by the very click on Stop, and the next would then start the search again.
            try:
                result = job.result()
            except SearchDied as death:
                self._halt(key, str(death))
                self._jobs.pop(key, None)
                raise Stopped(self._stopped[key]) from None
            if not job.was_stopped:
                return result
            # A search that starts again and is stopped sooner has not got as far.
            if job.seconds >= self._longest.get(key, (0.0,))[0]:
                self._longest = {key: (job.seconds, result)}
            self._cut_short.add(key)
            self._shows_stopped = True
            return self._longest[key][1]

        return self.remember(key, lambda: self._watched(key, wait, doing, job.stop, draw))

    def was_cut_short(self, key: Key) -> bool:
        return key in self._cut_short

    def recall(self, key: Key) -> Any:
        """A result if it has been worked out, and otherwise None."""
        return self._results.get(key)

    def forget(self, key: Key) -> None:
        self._results.pop(key, None)
        if job := self._jobs.pop(key, None):
            job.cancel()

    def forget_stops(self) -> None:
        for key in self._cut_short:
            self.forget(key)
        self._stopped = {}
        self._cut_short = set()

    def _halt(self, key: Key, why: str) -> None:
        self._stopped[key] = why
        self._shows_stopped = True

    def _note(self, news: News) -> None:
        self._news = news

    def offer_restart(self, place: str) -> None:
        """If what this run has shown since the last offer rests on work that was stopped, or died."""
        if self._shows_stopped:
            st.button("Run it again", key=f"restart-{place}", on_click=self.forget_stops)
        self._shows_stopped = False

    def _rows(self) -> int:
        parts = {part.instance if isinstance(part, Document) else part for key in list(self._results) for part in key}
        return sum(part.bulk for part in parts if isinstance(part, Instance))

    def _watched(
        self,
        key: Key,
        work: Callable[[], T],
        doing: str,
        stop: Callable[[], None] | None = None,
        draw: Callable[[Any], str] | None = None,
    ) -> T:
        start = time.monotonic()
        slot = self._slot
        due = start + QUIET
        bar = None
        picture = None
        drawn = ""
        self._news = News(None, "")

        def show() -> None:
            # Updating an element is also what lets Streamlit end this run when the user does something else.
            nonlocal due, bar, picture, drawn
            if (now := time.monotonic()) < due:
                return
            if now - start > LONGEST_WORK:
                self._halt(key, f"{doing} took over {LONGEST_WORK:.0f} s, the app's limit. The command line has none.")
                raise Stopped(self._stopped[key])
            if slot is None:
                return
            if bar is None:
                self._bars += 1
                with slot.container():
                    picture = st.empty()
                    with st.container(horizontal=True, vertical_alignment="center"):
                        bar = st.empty()
                        st.button(
                            "Stop",
                            key=f"stop-{self._bars}",
                            on_click=stop or partial(self._halt, key, f"{doing} was stopped."),
                        )
            share, text, centers, _ = self._news
            if draw and picture and centers is not None and repr(centers.tolist()) != drawn:
                drawn = repr(centers.tolist())
                picture.image(draw(centers), width="stretch")
            due = now + 0.25
            spent = now - start
            bar.progress(
                min(1.0, spent / (spent + 10) if share is None else share), f"{doing}, {spent:.0f} s. {plain(text)}"
            )

        try:
            with listening(show), following(self._note):
                return work()
        finally:
            if bar is not None:
                slot.empty()
