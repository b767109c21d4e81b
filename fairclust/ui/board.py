"""A document on a canvas, with its history."""

import secrets
import threading
from collections.abc import Callable
from typing import Any

from fairclust.errors import InputError
from fairclust.spaces import Position
from fairclust.ui.document import Document
from fairclust.ui.editing import Gesture, Tool, after_edit
from fairclust.ui.picture.ground import Ground, ground_for

UNDO_STEPS = 100
UNDO_ROWS = 3_000_000  # of agents, edges and table cells, over the whole history


class Board:
    def __init__(self, document: Document) -> None:
        self._past: list[tuple[Document, Document]] = []
        self._future: list[tuple[Document, Document]] = []
        self.document = document
        self._opened = document  # the picture's projection and view go by this, so that edits do not shift them
        self._token = secrets.token_hex(4)
        self._lock = threading.Lock()  # a run that Streamlit has abandoned may still be going
        self.shown: list[Position] = []  # the centers on screen
        self.notice = ""
        self.acknowledged: tuple[str, int] = (
            "",
            0,
        )  # the browser page, and its last gesture that was applied

    @property
    def view(self) -> str:
        """Changes when the picture should be fitted afresh."""
        return f"{self._token}-{id(self._opened)}"

    @property
    def ground(self) -> Ground:
        return ground_for(self.document.instance, self._opened.instance)

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def open(self, document: Document) -> None:
        self._remember()
        self.document = self._opened = document
        self.notice = ""

    def edit(self, change: Callable[[Document], Document]) -> bool:
        """Apply a change. If it is refused the document stays as it was, and the notice says why."""
        try:
            changed, self.notice = after_edit(self.document, change(self.document))
        except InputError as error:
            self.notice = str(error)
            return False
        if changed is not self.document:
            self._remember()
            self.document = changed
        return True

    def receive(self, message: Any, tools: list[Tool]) -> None:
        """Apply the gestures that the canvas has numbered and that were not applied before."""
        with self._lock:
            for event in message["events"] if message else []:
                if (message["page"], event["number"]) <= self.acknowledged and message["page"] == self.acknowledged[0]:
                    continue
                self.acknowledged = message["page"], event["number"]
                if event["tool"] == "undo":
                    self._travel(self._past, self._future)
                elif event["tool"] == "redo":
                    self._travel(self._future, self._past)
                elif event["view"] == self.view:
                    for tool in tools:
                        if tool.name == event["tool"]:
                            self._use(tool, event)

    def _use(self, tool: Tool, event: dict[str, Any]) -> None:
        self.edit(lambda document: tool.apply(Gesture.of(event, document, self.ground, self.shown)))

    def _travel(self, source: list[tuple[Document, Document]], other: list[tuple[Document, Document]]) -> None:
        if source:
            other.append((self.document, self._opened))
            self.document, self._opened = source.pop()
            self.notice = ""

    def _remember(self) -> None:
        self._past.append((self.document, self._opened))
        self._future.clear()
        while len(self._past) > UNDO_STEPS or (len(self._past) > 1 and self._rows() > UNDO_ROWS):
            del self._past[0]

    def _rows(self) -> int:
        return sum(instance.bulk for instance in {document.instance for document, _ in self._past})
