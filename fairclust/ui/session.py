"""One browser tab's state: its document, and what has been worked out for it. Tabs share nothing."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from fairclust.base import InputError
from fairclust.base.voice import Voice
from fairclust.files.samples import sample
from fairclust.model import Instance
from fairclust.planning.document import Document
from fairclust.planning.links import link_to, opened_from
from fairclust.ui.board import Board
from fairclust.ui.browser_state import BrowserState
from fairclust.ui.memory import Stopped
from fairclust.ui.results import Results, key_of
from fairclust.ui.widgets import EMBEDDED, LARGE_TYPE

FIRST_SAMPLE = "three-libraries"


class Session(Results):
    watches = True

    def __init__(self) -> None:
        super().__init__()
        self.start(Document.opened(sample(FIRST_SAMPLE), FIRST_SAMPLE))
        self.browser = BrowserState(restoring=st.query_params.get("work"))
        self.last_page = ""
        self.last_notice = ""  # which that page showed
        self.previews: dict[str, list[object]] = {}  # each canvas's latest, which live only while they are held here
        self.opening: Callable[[], Document] | None = None  # makes the document of files that were just loaded
        self.is_embedded = EMBEDDED.items() <= st.query_params.to_dict().items()
        if LARGE_TYPE.items() <= st.query_params.to_dict().items():
            st.session_state["presenting"] = True
        is_chosen = st.query_params.keys() & {"d", "sample", "work"}
        self._first = None if is_chosen else self.board.document
        if st.query_params.keys() & {"d", "sample"}:
            try:
                self.start(opened_from(st.query_params.to_dict()))
            except InputError as error:
                self.board.notice = f"{error} This is a sample instead."

    @classmethod
    def current(cls) -> Session:
        if "session" not in st.session_state:
            st.session_state["session"] = cls()
        return st.session_state["session"]

    def start(self, document: Document) -> None:
        self.board = Board(document, self.centers_of)

    def open_loaded(self) -> None:
        """If the user stops it, the files stay here, to be run again."""
        if not (opening := self.opening):
            return
        try:
            self.board.open(self.remember(("opening", opening), opening, "Working out the trips"))
        except Stopped as stop:
            self.board.notice = self.board.notice or f"{stop} The instance that you had before is still here."
            return
        except InputError as error:
            self.board.notice = str(error)
        self.forget(("opening", opening))
        self.opening = None

    def instead_of_first_sample(self, name: str) -> None:
        """Each page opens on the sample that suits it, for as long as the user has done nothing with any."""
        document = self.board.document
        if document is self._first and not self.board.future and document.sample != name:
            self.start(Document.opened(sample(name), name))
            self._first = self.board.document

    def keep_sample(self) -> None:
        """For a choice that leaves the document as it is, but shows that the user is at work on it."""
        self._first = None

    @property
    def is_untouched(self) -> bool:
        """Whether the first sample is open, as it is for a newcomer."""
        query = link_to(self.board.document) if self.board.document.sample == FIRST_SAMPLE else None
        return query is not None and query == link_to(Document.opened(sample(FIRST_SAMPLE), FIRST_SAMPLE))

    def follow_count(self) -> None:
        """Let k be the number of centers that the search for the fewest or the cheapest finds."""
        document = self.board.document
        if not document.finds_its_count or not (centers := self.result_of(document, Voice.PLANNER).centers):
            return
        if (fitted := document.fitted_to(centers)).instance is not document.instance:
            self.carry_over(document, fitted)
            self.board.amend(document, fitted)

    def link(self, as_sample: bool = True) -> dict[str, str] | None:
        """The query of an address that reopens the document; None if it is too large for one."""
        document = self.lasting()
        return self.remember(
            ("link", document, as_sample), partial(link_to, document if as_sample else replace(document, sample=None))
        )

    def lasting(self) -> Document:
        """What a reload is to find. A search that was cut short would not end on the same plan, so that is kept."""
        document = self.board.document
        found = None if document.centers or document.is_own else self.recall(key_of(document))
        if not found or not found.plan.timed_out:
            return document
        centers = found.plan.centers
        return self.remember(
            ("lasting", document, repr(centers)), lambda: replace(document, centers=centers, sample=None)
        )

    def saved(self) -> Instance:
        """The document, with its plan if that is known. A search that is under way is not waited for."""
        document = self.board.document
        return document.saved(self.known_centers(document))
