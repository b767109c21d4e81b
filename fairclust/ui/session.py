"""One browser tab's state: its document, and what has been worked out for it. Tabs share nothing."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fairclust.algorithms import lookup, solve_or_nearest
from fairclust.auditor import Report, Tradeoff, audit, tradeoff
from fairclust.base import InputError
from fairclust.files.samples import sample
from fairclust.model import Instance, Plan
from fairclust.spaces import Position
from fairclust.ui.board import Board
from fairclust.ui.document import Document, Settings
from fairclust.ui.memory import Memory

FIRST_SAMPLE = "market-town"


class Session(Memory):
    def __init__(self) -> None:
        super().__init__()
        self.start(Document.opened(sample(FIRST_SAMPLE), FIRST_SAMPLE))
        self.restoring = st.query_params.get("work")  # a record in the browser's storage, until it has arrived
        self.restored = "", ""  # the view that was restored, and from which record
        self.sent: dict[str, Any] = {}  # to that storage
        self.address: dict[str, str] = {}  # the query that was last written
        self.last_step: object = None  # through the browser's history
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

    def planned(self, instance: Instance, algorithm: str, settings: Settings) -> tuple[Plan, str]:
        """The algorithm's plan and a remark on it. Where no plan is fair enough, the nearest and the reason."""
        work = partial(solve_or_nearest, instance, algorithm, progress=self.report, **settings.keywords(algorithm))
        return self.remember(_plan_key(instance, algorithm, settings), work, lookup(algorithm).title)[:2]

    def audited(self, instance: Instance, centers: list[Position], alpha: float, beta: float) -> Report:
        key = "audit", instance, repr(centers), alpha, beta
        return self.remember(key, lambda: audit(instance, centers, alpha, beta), "Auditing")

    def curve_of(self, instance: Instance, centers: list[Position]) -> Tradeoff:
        points = 50 if len(instance.agents) <= 20_000 else 12
        key = "curve", instance, repr(centers)
        return self.remember(key, lambda: tradeoff(instance, centers, points=points), "The trade-off curve")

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


def _plan_key(instance: Instance, algorithm: str, settings: Settings) -> tuple[Hashable, ...]:
    return "plan", instance, algorithm, *settings.keywords(algorithm).items()
