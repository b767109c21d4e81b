"""A reader's ticks and guesses, which the browser keeps."""

from pathlib import Path

import streamlit as st

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_KEY = "lesson-progress"


class Progress:
    def __init__(self) -> None:
        self._notes: dict[str, str] = {}
        self._was_forgotten = False

    @classmethod
    def current(cls) -> "Progress":
        """With whatever the browser has sent of earlier visits."""
        progress = st.session_state.setdefault("reader", cls())
        stored = (st.session_state.get(_KEY) or {}).get("stored")
        if isinstance(stored, dict) and not progress._was_forgotten:
            progress._notes = {name: str(note) for name, note in stored.items()} | progress._notes
        return progress

    def is_ticked(self, slug: str) -> bool:
        return f"tick {slug}" in self._notes

    def tick(self, slug: str) -> None:
        self._notes[f"tick {slug}"] = ""

    def answer_to(self, question: str) -> str | None:
        """Empty if it was skipped."""
        return self._notes.get(f"answer {question}")

    def answer(self, question: str, choice: str) -> None:
        self._notes[f"answer {question}"] = choice

    def forget(self) -> None:
        self._notes = {}
        self._was_forgotten = True

    def keep(self) -> None:
        mount = st.components.v2.component("fairclust_progress", html="<p></p>", js=_SCRIPT)
        mount(key=_KEY, data={"notes": self._notes, "replaces": self._was_forgotten}, on_stored_change=lambda: None)
