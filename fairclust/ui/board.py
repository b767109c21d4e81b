"""A document on a canvas, with its history."""

import secrets
import threading
import time
from collections.abc import Callable, Sequence
from copy import copy
from typing import Any, NamedTuple

import numpy as np

from fairclust.base import InputError, listening, words
from fairclust.figures.by_space import projection_for
from fairclust.figures.projection import Projection
from fairclust.model import Instance
from fairclust.planning.document import Document
from fairclust.spaces import Position
from fairclust.ui.editing import Gesture, Tool, after_edit
from fairclust.ui.known import Knowledge

LONGEST_EDIT = 60  # seconds; some edits search for a site
UNDO_STEPS = 100
UNDO_ROWS = 3_000_000  # of agents, edges and table cells, over the whole history


class _State(NamedTuple):
    document: Document
    opened: Instance  # the picture's projection goes by this, so that edits do not shift it
    view: str  # changes when the picture should be fitted afresh

    @classmethod
    def fresh(cls, document: Document) -> "_State":
        return cls(document, document.instance, secrets.token_hex(8))


class Board:
    """It holds no plan: `plan_of` gives a document's, so that an edit can never act on an earlier one's."""

    def __init__(self, document: Document, plan_of: Callable[[Document], list[Position]]) -> None:
        self._state = _State.fresh(document)
        self._plan_of = plan_of
        self.past: list[_State] = []
        self.future: list[_State] = []
        self._lock = threading.RLock()  # a run that Streamlit has abandoned may still be going
        self.revision = 0  # counts edits, refused ones too; widgets that hold unsaved changes go by it
        self.notice = ""
        self.knowledge: Knowledge = {}
        self.acknowledged: tuple[str, int] = ("", 0)  # the browser page, and its last gesture that was applied

    @property
    def document(self) -> Document:
        return self._state.document

    @property
    def view(self) -> str:
        return self._state.view

    @property
    def projection(self) -> Projection:
        return projection_for(self.document.instance, self._state.opened)

    def snapshot(self) -> "Board":
        """To draw from. A run that Streamlit has abandoned goes on while the next one edits the board."""
        with self._lock:
            return copy(self)

    def scratch_copy(self, plan_of: Callable[[Document], list[Position]]) -> "Board":
        """To try gestures on."""
        board = self.snapshot()
        board.past = list(board.past)
        board.future = list(board.future)
        board.knowledge = dict(board.knowledge)
        board._plan_of = plan_of
        board._lock = threading.RLock()
        return board

    def open(self, document: Document) -> None:
        had_work = self.document.options or not self.document.sample
        self._advance(_State.fresh(document), "Undo brings back the instance that you had before." if had_work else "")

    def edit(self, change: Callable[..., Document], *arguments: Any, **keywords: Any) -> None:
        """Apply `change(document, ...)`. If it is refused the document stays as it was, and the notice says why."""
        deadline = time.monotonic() + LONGEST_EDIT

        def check_time() -> None:
            if time.monotonic() > deadline:
                raise InputError(f"That change took over {LONGEST_EDIT} s, and was given up.")

        with self._lock, listening(check_time):
            try:
                changed, notice = after_edit(self.document, change(self.document, *arguments, **keywords))
            except InputError as error:
                changed = self.document
                notice = str(error)
            old, new = self.document.instance, changed.instance
            is_rescaled = old.unit != new.unit and not np.array_equal(old.agents, new.agents)
            self._advance(_State.fresh(changed) if is_rescaled else self._state._replace(document=changed), notice)

    def amend(self, document: Document, changed: Document) -> None:
        """A change that follows from the last edit, and is undone with it."""
        with self._lock:
            if self.document is document:
                self._state = self._state._replace(document=changed)

    def edit_plan(self, change: Callable[..., Document], *arguments: Any) -> None:
        """Apply `change(document, its centers, ...)`."""
        self.edit(lambda document: change(document, self._plan_of(document), *arguments))

    def while_unchanged(self, act: Callable[..., None], *arguments: Any) -> Callable[[], None]:
        """A callback for a control that was worked out from the present document, and is void for any other."""
        drawn_for = self.document

        def callback() -> None:
            if self.document is drawn_for:
                act(*arguments)
            else:
                self.notice = "The plan had changed before that click arrived, so nothing was done."

        return callback

    def receive(self, message: Any, tools: Sequence[Tool]) -> None:
        """Apply the gestures that the canvas has numbered and that were not applied before."""
        with self._lock:
            for event in message["events"] if message else []:
                if (message["page"], event["number"]) <= self.acknowledged and message["page"] == self.acknowledged[0]:
                    continue
                self.acknowledged = message["page"], event["number"]
                if event["tool"] == "undo":
                    self._travel(self.past, self.future)
                elif event["tool"] == "redo":
                    self._travel(self.future, self.past)
                elif event["view"] == self.view:
                    for tool in tools:
                        if tool.name == event["tool"]:
                            self._use(tool, event)

    def _use(self, tool: Tool, event: dict[str, Any]) -> None:
        self.edit(lambda document: tool.apply(Gesture.of(event, document, self.projection, self._plan_of)))
        self.notice = self.notice or tool.afterword

    def _travel(self, source: list[_State], other: list[_State]) -> None:
        if source:
            other.append(self._state)
            self._state = source.pop()
            self.notice = ""
            if len(self.document.options) != len(other[-1].document.options):  # which the picture does not show
                self.notice = f"That leaves {words.count(len(self.document.options), 'kept option')}."
            self.revision += 1

    def _advance(self, state: _State, notice: str) -> None:
        if state != self._state:
            self.past.append(self._state)
            self.future.clear()
        self._state = state
        self.notice = notice
        self.revision += 1
        while len(self.past) > UNDO_STEPS or (len(self.past) > 1 and self._rows() > UNDO_ROWS):
            del self.past[0]

    def _rows(self) -> int:
        return sum(instance.bulk for instance in {state.document.instance for state in self.past})
