"""In the dialog that loads files: populations, groups by counts and scenarios, where columns could give them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from uuid import uuid4

import streamlit as st

from fairclust.base import InputError
from fairclust.base.headings import names_another_demand
from fairclust.files.building.divisions import OTHERS
from fairclust.files.building.opening import content_of
from fairclust.files.columns.columns import Columns
from fairclust.files.columns.figures import could_count_people
from fairclust.files.people import People, Population
from fairclust.files.reading import Reading
from fairclust.files.sheets.questions import Question, Suggestion
from fairclust.files.sheets.sheet import Sheet
from fairclust.files.sheets.source import Source, slot_of
from fairclust.roads import TRAVEL
from fairclust.ui.panels.load_answers import MOST_COLUMNS, Answer, corrections, identity, last, most_megabytes, uploads
from fairclust.ui.widgets import bound, menu, plain

MOST_AT_A_CLICK = 4  # populations
_REST = ""  # in place of a column
_USUAL = "usual"
_OWN_TABLE = "table"


@dataclass
class PeopleAnswers:
    """A population's answers are under its column, and are kept while that is not chosen."""

    populations: list[str] = field(default_factory=list)
    with_rest: bool = False
    names: dict[str, str] = field(default_factory=dict)
    trips: dict[str, str] = field(default_factory=dict)  # _USUAL, _OWN_TABLE or a way of travelling
    groups: list[tuple[str, list[str]]] = field(default_factory=list)  # each heading, with its columns
    scenarios: list[str] = field(default_factory=list)
    is_unfolded: bool = False
    edition: str = field(default_factory=lambda: uuid4().hex)  # for the keys of widgets that hold their own state

    @property
    def columns(self) -> list[str]:
        """Of the populations. One alone stands beside the rest."""
        has_rest = self.populations and (self.with_rest or len(self.populations) == 1)
        return [*self.populations, _REST] if has_rest else self.populations

    @property
    def chosen(self) -> list[str]:
        return [*self.populations, *self.scenarios, *(column for _, columns in self.groups for column in columns)]

    def name(self, column: str) -> str:
        return self.names.get(column, "").strip() or _titles(self.populations).get(column, OTHERS)

    def key(self, column: str) -> str:
        return f"load-population-{hash((self.edition, column))}"


def people_answers() -> PeopleAnswers:
    kept = Answer[PeopleAnswers]("people", ["demand", "main"])
    answers = kept.value
    if answers is None:
        answers = PeopleAnswers()
        kept.give(answers)
    return answers


def own_tables(answers: PeopleAnswers, on_roads: bool) -> dict[str, Source]:
    """By slot. Their uploaders are drawn later, so their files come from the session's state."""
    tables = {}
    for column in answers.columns:
        file = st.session_state.get(f"{answers.key(column)}-table")
        if file and (not on_roads or answers.trips.get(column) == _OWN_TABLE):
            slot = slot_of(answers.name(column))
            uploads()[slot] = file.file_id
            tables[slot] = corrections(slot).applied_to(Source(file.name, file.getvalue()))
    return tables


def people_of(answers: PeopleAnswers, tables: dict[str, Source], on_roads: bool) -> People:
    names = list(map(answers.name, answers.columns))
    headings = [heading for heading, _ in answers.groups]
    for what, given in (("population", names), ("heading of groups", headings)):
        if len(set(given)) < len(given):
            raise InputError(f"Each {what} needs a name of its own.")
    populations = {}
    for name, column in zip(names, answers.columns, strict=True):
        way = answers.trips.get(column) if on_roads else None
        if way == _OWN_TABLE and slot_of(name) not in tables:
            raise InputError(f"Add the travel table of {name}, under “Further columns of people”.")
        populations[name] = Population(column or None, tables.get(slot_of(name)), way if way in TRAVEL else None)
    groups = {heading: {title: column for column, title in _titles(some).items()} for heading, some in answers.groups}
    return People.checked(populations, groups, {title: column for column, title in _titles(answers.scenarios).items()})


def controls(answers: PeopleAnswers, sources: dict[str, Source], outcome: Reading | InputError) -> None:
    """Nothing, unless the areas have further columns that could count people."""
    columns = list(dict.fromkeys([*_offered(sources, outcome, bool(answers.chosen))[:MOST_COLUMNS], *answers.chosen]))
    if not columns:
        return
    is_few = 1 < len(columns) <= MOST_AT_A_CLICK and not any(map(names_another_demand, columns))
    if _asks_for_the_people(outcome) and is_few and not answers.chosen:

        def take_all() -> None:
            answers.populations = columns
            answers.edition = uuid4().hex

        st.button("Each is a population of its own", key="load-populations-all", on_click=take_all)
    answers.is_unfolded |= bool(answers.chosen)  # an expander folds up when its arguments change
    with st.expander("Further columns of people", expanded=answers.is_unfolded):
        about = "Counts or shares of people who may travel differently, such as those with and without a car."
        _choice(answers, "Populations", columns, answers.populations, partial(setattr, answers, "populations"), about)
        for column in answers.columns:
            _population(answers, column, "roads" in sources)
        if len(answers.populations) > 1 and (answers.with_rest or _has_totals(outcome)):
            label = "The rest of each area's people are one more"
            bound(st.checkbox, label, "load-rest", answers.with_rest, partial(setattr, answers, "with_rest"))
        free = [column for column in columns if column not in answers.populations]
        for number in range(len(answers.groups) + 1):
            _group_counts(answers, number, free)
        if forecasts := [column for column in columns if names_another_demand(column) or column in answers.scenarios]:
            about = "Other numbers of people, such as a forecast, on which plans can be judged too."
            commit = partial(setattr, answers, "scenarios")
            _choice(answers, "Scenarios of demand", forecasts, answers.scenarios, commit, about)


def _population(answers: PeopleAnswers, column: str, on_roads: bool) -> None:
    key = answers.key(column)
    called = plain(column.replace("_", " ") or "the rest")
    with st.container(horizontal=True):
        rename = partial(answers.names.__setitem__, column)
        bound(st.text_input, f"Name for {called}", f"{key}-name", answers.name(column), rename, max_chars=60, width=220)
        if on_roads:
            ways = {way: title.capitalize() for way, title in TRAVEL.items()}
            titles = {_USUAL: "As under Travel", **ways, _OWN_TABLE: "From a table"}
            commit = partial(answers.trips.__setitem__, column)
            menu(f"Trips for {called}", f"{key}-trips", answers.trips.get(column, _USUAL), commit, titles, width=180)
        if not on_roads or answers.trips.get(column) == _OWN_TABLE:
            label = f"Travel table for {called}" + ("" if on_roads else ", if it has its own")
            st.file_uploader(label, key=f"{key}-table", max_upload_size=most_megabytes(), width=420)


def _group_counts(answers: PeopleAnswers, number: int, columns: list[str]) -> None:
    """The last is empty, for one more heading."""
    heading, chosen = answers.groups[number] if number < len(answers.groups) else (f"Group {number + 1}", [])
    others = {column for _, some in answers.groups for column in some if column not in chosen}
    if not (offered := list(dict.fromkeys([*(column for column in columns if column not in others), *chosen]))):
        return

    def change(heading: str, some: list[str]) -> None:
        answers.groups[number : number + 1] = [(heading, some)] if some else []

    with st.container(horizontal=True):
        about = "Counts or shares that belong together, such as bands of age. Results then come for each."
        label = "Groups within each area" + (f", heading {number + 1}" if number else "")
        _choice(answers, label, offered, chosen, partial(change, heading), about)
        if chosen:
            name = f"load-counts-{number}"
            bound(
                st.text_input, "Their heading", name, heading, lambda text: change(text or heading, chosen), width=220
            )


def _choice(
    answers: PeopleAnswers, label: str, columns: list[str], chosen: list[str], commit: Callable[..., None], about: str
) -> None:
    key = f"load-people-{hash((answers.edition, label, *columns))}"
    if st.session_state.get(key, chosen) != chosen:  # it was changed by other means
        st.session_state[key] = chosen
    st.multiselect(
        label,
        columns,
        None if key in st.session_state else chosen,
        key=key,
        placeholder="None",
        help=about,
        width=420,
        on_change=lambda: commit(st.session_state[key]),
    )


def _offered(sources: dict[str, Source], outcome: Reading | InputError, is_in_use: bool) -> list[str]:
    """With the column of people itself, which may be only one population's."""
    if not isinstance(outcome, Reading):
        slot = "demand" if "demand" in sources else "main"
        if not (is_in_use or _asks_for_the_people(outcome)):
            return []
        return last("people", (identity(slot), repr(sources[slot])), lambda: _of_unread(sources[slot]))
    files = [file for file in outcome.files if file.source.role in ("", "demand", "groups") and file.kind != "edges"]
    if not any(map(could_count_people, files)):
        return []
    return [
        file.sheet.heading(column)
        for file in files
        for column in sorted({*could_count_people(file), file.roles.get("weight", file.sheet.width)})
        if column < file.sheet.width - file.sheet.added
    ]


def _of_unread(source: Source) -> list[str]:
    try:
        sheet = content_of(source)
        return list(map(sheet.heading, could_count_people(Columns(sheet)))) if isinstance(sheet, Sheet) else []
    except InputError:  # which the dialog shows
        return []


def _asks_for_the_people(outcome: Reading | InputError) -> bool:
    said = [note for file in outcome.files for note in file.sheet.notes] if isinstance(outcome, Reading) else [outcome]
    ways = (way for doubt in said if isinstance(doubt, Question | Suggestion) for way in doubt.answers.values())
    return any("weight" in way.get("columns", ()) for way in ways)


def _has_totals(outcome: Reading | InputError) -> bool:
    return isinstance(outcome, Reading) and not any(file.is_summed for file in outcome.files)


def _titles(columns: list[str]) -> dict[str, str]:
    """Names that read well, such as "No car" for pct_no_car, as long as they tell the columns apart."""
    spaced = (column.replace("_", " ") for column in columns)
    plainer = (" ".join(re.sub(r"(?i)\(?(?:%|\b(?:pct|percent|share)\b)\)?", " ", text).split()) for text in spaced)
    titles = [text[:1].upper() + text[1:] for text in plainer]
    return dict(zip(columns, titles if all(titles) and len(set(titles)) == len(titles) else columns, strict=True))
