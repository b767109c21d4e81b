"""What the user has answered in the dialog that loads files. An answer lapses only with the upload that it is about."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar
from uuid import uuid4

import streamlit as st

from fairclust.files.building.options import LoadOptions
from fairclust.files.sheets.source import MAX_BYTES, Source
from fairclust.roads import Rules

T = TypeVar("T")
AUTOMATIC = "automatic"  # in a menu, for leaving the choice to the reader
MOST_COLUMNS = 300  # in a menu


def set_uploads(by_slot: dict[str, str]) -> None:
    """Which upload is in each slot now. An upload keeps its answers when it moves to another slot."""
    st.session_state["load-uploads"] = by_slot


def uploads() -> dict[str, str]:
    return st.session_state["load-uploads"]


def most_megabytes() -> int:
    """Of a further file. Only a saved instance may have more."""
    return min(MAX_BYTES // 1_000_000, st.get_option("server.maxUploadSize"))


def identity(slot: str) -> str:
    return uploads().get(slot, "")


class Answer(Generic[T]):
    """One answer about the load as a whole. It is None until it is given, and once a file that it is about has gone."""

    def __init__(self, name: str, *about: list[str]) -> None:
        """Of each list of slots, it is `about` the first that is filled."""
        self._name = name
        self._about = about
        self._uploads = uploads()
        self._given: dict[str, tuple[T | None, set[str]]] = st.session_state.setdefault("load-options", {})

    @property
    def value(self) -> T | None:
        value, about = self._given.get(self._name, (None, set()))
        return value if about <= set(self._uploads.values()) else None

    def give(self, value: T | None) -> None:
        filled = ([self._uploads[slot] for slot in slots if slot in self._uploads] for slots in self._about)
        self._given[self._name] = value, {some[0] for some in filled if some}


class LoadAnswers:
    """They are named as the keywords of `load` are, since a `Doubt` names its answers so."""

    def __init__(self) -> None:
        distances = ["table", "main"]
        self.metric = Answer[str]("metric", ["main"])
        self.unreachable = Answer[float]("unreachable", distances)
        self.common_areas = Answer[bool]("common_areas", ["main"], ["demand", "table"])
        self.groups = Answer[list[str]]("groups", ["main"])
        self.max_leg = Answer[float]("max_leg", ["main"], ["roads"])
        self.spread_sites = Answer[int]("spread_sites", ["main"], ["roads"])
        self.k = Answer[int]("k", ["main"])
        self.unit = Answer[str]("unit", distances)
        self.convert = Answer[str]("convert", distances)

    def options(self) -> LoadOptions:
        return LoadOptions(
            metric=self.metric.value,
            unreachable=self.unreachable.value,
            common_areas=bool(self.common_areas.value),
            max_leg=self.max_leg.value,
            spread_sites=self.spread_sites.value,
        )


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

    def added_to(self, options: LoadOptions) -> LoadOptions:
        speeds = self.speeds.get(self.travel)
        traffic = self.traffic if self.is_drive_time else None
        return replace(options, travel=self.travel, measure=self.measure, speeds=speeds, traffic=traffic)


def trip_answers() -> TripAnswers:
    """They are about no one file, and lapse when all the files that they were last changed for have gone."""
    present = set(uploads().values())
    answers, as_last_seen, about = st.session_state.get("load-trips", (None, "", set()))
    if not present & about:
        answers = TripAnswers()
    if repr(answers) != as_last_seen:
        st.session_state["load-trips"] = answers, repr(answers), present
    return answers


@dataclass
class Corrections:
    """To how one upload is read. A widget holds on to them, as it can be set off once another upload has the slot."""

    columns: dict[str, Any] = field(default_factory=dict)  # as in `Source`
    choices: dict[str, Any] = field(default_factory=dict)  # its other keywords

    def amend(self, columns: Mapping[str, Any] | None = None, **choices: Any) -> None:
        """With keywords of `Source`. None goes back to automatic."""
        self.choices |= choices
        self.columns = {role: one for role, one in {**self.columns, **(columns or {})}.items() if one is not None}

    def undo(self) -> None:
        self.columns = {}
        self.choices = {}

    @property
    def are_made(self) -> bool:
        return bool(self.columns) or any(value not in (None, ()) for value in self.choices.values())

    def applied_to(self, source: Source) -> Source:
        return source.choosing(columns=self.columns, **self.choices)


def corrections(slot: str) -> Corrections:
    return st.session_state.setdefault("load-corrections", {}).setdefault(identity(slot), Corrections())


def last(name: str, key: object, work: Callable[[], T]) -> T:
    """Keeps one result, since a reading can be as large as its file."""
    results = st.session_state.setdefault("load-results", {})
    if results.get(name, (None,))[0] != key:
        results[name] = key, work()
    return results[name][1]


def forget_answers() -> None:
    for key in ("load-options", "load-trips", "load-corrections", "load-results", "load-unfolded"):
        st.session_state.pop(key, None)
