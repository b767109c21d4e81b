"""What the user has answered in the dialog that loads files. An answer lapses only with the upload that it is about."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar
from uuid import uuid4

import streamlit as st

from fairclust.files.sheets.source import MAX_BYTES
from fairclust.roads import Rules

T = TypeVar("T")

# For each option, the files that it is about. Of each list of slots, the first that is filled counts.
_DISTANCES = ["table", "main"]
_ABOUT = {
    "metric": [["main"]],
    "unreachable": [_DISTANCES],
    "common_areas": [["main"], ["demand", "table"]],
    "groups": [["main"]],
    "people": [["demand", "main"]],
    "max_leg": [["main"], ["roads"]],
    "spread_sites": [["main"], ["roads"]],
    "k": [["main"]],
    "unit": [_DISTANCES],
    "convert": [_DISTANCES],
}
_NO_KEYWORDS = ("k", "unit", "convert", "people")  # the dialog applies these itself


def set_uploads(uploads: dict[str, str]) -> None:
    """Which upload is in each slot now. An upload keeps its answers when it moves to another slot."""
    st.session_state["load-uploads"] = uploads


def most_megabytes() -> int:
    """Of a further file. Only a saved instance may have more."""
    return min(MAX_BYTES // 1_000_000, st.get_option("server.maxUploadSize"))


def identity(slot: str) -> str:
    return st.session_state["load-uploads"].get(slot, "")


class Options:
    """Those that are about the load as a whole."""

    def __init__(self) -> None:
        self.uploads: dict[str, str] = st.session_state["load-uploads"]
        self._given: dict[str, tuple[Any, set[str]]] = st.session_state.setdefault("load-options", {})

    def get(self, keyword: str) -> Any:
        value, about = self._given.get(keyword, (None, set()))
        return value if about <= set(self.uploads.values()) else None

    def set(self, keyword: str, value: Any) -> None:
        filled = ([self.uploads[slot] for slot in slots if slot in self.uploads] for slots in _ABOUT[keyword])
        self._given[keyword] = value, {uploads[0] for uploads in filled if uploads}

    def of_reading(self) -> dict[str, Any]:
        """As the keywords of `read`."""
        keywords = [keyword for keyword in _ABOUT if keyword not in _NO_KEYWORDS]
        return {keyword: self.get(keyword) for keyword in keywords if self.get(keyword) is not None}


@dataclass
class TripAnswers:
    """How trips on roads are worked out. An answer that does not apply just now is kept until it does again."""

    travel: str = "car"
    measure: str = "minutes"
    traffic: float = 1.0
    speeds: dict[str, dict[str, float]] = field(default_factory=dict)  # for each way of travelling
    edition: str = field(default_factory=lambda: uuid4().hex)  # for the key of a widget that holds its own edits

    @property
    def is_drive_time(self) -> bool:
        return Rules(self.travel, self.measure).is_drive_time

    def of_reading(self) -> dict[str, Any]:
        """As the keywords of `read`."""
        traffic = self.traffic if self.is_drive_time else None
        return {
            "travel": self.travel,
            "measure": self.measure,
            "speeds": self.speeds.get(self.travel),
            "traffic": traffic,
        }


def trip_answers() -> TripAnswers:
    """They are about no one file, and lapse when all the files that they were last changed for have gone."""
    uploads = set(st.session_state["load-uploads"].values())
    answers, as_last_seen, about = st.session_state.get("load-trips", (None, "", set()))
    if not uploads & about:
        answers = TripAnswers()
    if repr(answers) != as_last_seen:
        st.session_state["load-trips"] = answers, repr(answers), uploads
    return answers


def corrections(slot: str) -> dict[str, Any]:
    """As the keywords of `Source`."""
    return st.session_state.setdefault("load-corrections", {}).setdefault(identity(slot), {"columns": {}})


def correct(slot: str, choices: dict[str, Any]) -> None:
    amend(corrections(slot), choices)


def amend(chosen: dict[str, Any], choices: dict[str, Any]) -> None:
    """A choice of None goes back to automatic.

    A widget holds on to its file's `corrections`, as it can still be set off once another upload has that slot.
    """
    columns = chosen["columns"] | choices.get("columns", {})
    chosen.update(choices, columns={role: column for role, column in columns.items() if column is not None})


def start_again(chosen: dict[str, Any]) -> None:
    chosen.clear()
    chosen["columns"] = {}


def last(name: str, key: object, work: Callable[[], T]) -> T:
    """Keeps one result, since a reading can be as large as its file."""
    results = st.session_state.setdefault("load-results", {})
    if results.get(name, (None,))[0] != key:
        results[name] = key, work()
    return results[name][1]


def forget_answers() -> None:
    for key in ("load-options", "load-trips", "load-corrections", "load-results", "load-unfolded"):
        st.session_state.pop(key, None)
