"""One browser tab's state: its document, and what has been worked out for it. Tabs share nothing."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import streamlit as st

from fairclust.base import InputError
from fairclust.files.samples import sample
from fairclust.model import Instance
from fairclust.ui.board import Board
from fairclust.ui.document import Document
from fairclust.ui.results import Results

FIRST_SAMPLE = "three-libraries"


class Session(Results):
    watches = True

    def __init__(self) -> None:
        super().__init__()
        self.start(Document.opened(sample(FIRST_SAMPLE), FIRST_SAMPLE))
        self.restoring = st.query_params.get("work")  # a record in the browser's storage, until it has arrived
        self.restored = "", ""  # the view that was restored, and from which record
        self.sent: dict[str, Any] = {}  # to that storage
        self.address: dict[str, str] = {}  # the query that was last written
        self.last_step: object = None  # through the browser's history
        self.previews: dict[
            str, list[object]
        ] = {}  # the latest of each canvas, which live only while they are held here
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

    def link(self, as_sample: bool = True) -> dict[str, str] | None:
        """The query of an address that reopens the document; None if it is too large for one."""
        document = self.board.document
        return self.remember(
            ("link", document, as_sample), (document if as_sample else replace(document, sample=None)).link
        )

    def saved(self) -> Instance:
        """The document, with its plan if that is known. A search that is under way is not waited for."""
        document = self.board.document
        return document.saved(self.known_centers(document))
