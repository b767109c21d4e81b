"""Further columns of people: counts or shares within each area, and other scenarios of demand."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fairclust.base import InputError, headings, terms, words
from fairclust.files.building.groups import rows_of_agents
from fairclust.files.building.opening import content_of
from fairclust.files.columns import figures
from fairclust.files.columns.columns import Columns
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.formats.instance_file import SCENARIOS
from fairclust.files.sheets.questions import Question, Suggestion
from fairclust.files.sheets.sheet import Sheet
from fairclust.files.sheets.source import Source
from fairclust.model import Instance
from fairclust.model.splitting import TODAYS, demand_fields, demands_of

WHOLES = {"percent": 100, "fractions": 1}  # all of an area's people, in each way of writing a share
WAYS = {"people": "Numbers of people", "percent": "Percentages", "fractions": "Fractions of 1"}
LARGE_AREA = 500  # people. If most are larger, a column that stays within 100 may well hold percentages.


class Counts(NamedTuple):
    """A column, with a figure for each row of agents."""

    file: ParsedFile
    column: int
    rows: np.ndarray  # of the file; -1 where it lacks the area
    values: np.ndarray  # as they are written; NaN for a blank
    sign: str

    @property
    def heading(self) -> str:
        return self.file.sheet.heading(self.column)

    def refuse(self, wrong: np.ndarray, problem: str, advice: str = "") -> None:
        """`wrong` marks rows of agents."""
        sheet = self.file.sheet
        sheet.refuse(np.isin(np.arange(len(sheet.cells)), self.rows[wrong]), self.column, problem, advice)

    def require_all(self, instance: Instance) -> None:
        if len(absent := np.flatnonzero(self.rows < 0)):
            raise self.file.source.error(f"it has no {self.heading} for {words.some(instance.agent_names(absent))}.")
        self.refuse(np.isnan(self.values), "{} is no number of people", "Write 0 where there are none.")


def require_counted_columns(sources: Mapping[str, Source]) -> None:
    """For files that could not be read to the end. A mistyped heading would be the cause of a question about them."""
    contents = [content_of(source) for source in sources.values() if source.use.counted]
    files = [Columns(content) for content in contents if isinstance(content, Sheet)]
    for heading in files[0].source.use.counted if files else ():
        if not any(heading in file.counted for file in files):
            raise _no_column(heading, [file.sheet for file in files])


def _no_column(heading: str, sheets: Sequence[Sheet]) -> InputError:
    known = dict.fromkeys(sheet.heading(column) for sheet in sheets for column in range(sheet.width - sheet.added))
    names = words.either([sheet.source.name for sheet in sheets])
    return InputError(f"There is no column {heading!r} in {names}. The columns are: {words.some(list(known), 30)}.")


def counts_of(instance: Instance, files: Sequence[ParsedFile], heading: str) -> Counts:
    holders = [file for file in files if heading in file.counted and file.kind != "edges"]
    if not holders:
        about = [file for file in files if file.source.role in ("", "demand", "groups") and file.kind != "edges"]
        if not about:
            raise InputError(f"The column {heading!r} needs a table of areas ({terms.name('demand')}) to come from.")
        raise _no_column(heading, [file.sheet for file in about])
    file = max(holders, key=lambda file: "weight" in file.roles)
    column = file.counted[heading]
    rows = rows_of_agents(instance, files, file, [column])
    found = figures.people_in(file, column)
    figures.refuse_faults(file, column, found, rows, "")
    return Counts(file, column, rows, np.append(found.values, np.nan)[rows], found.sign)


def written_in(counts: Counts, instance: Instance) -> str:
    """One of WAYS. The user's word goes before a guess, but not before a % sign or a heading that is plain."""
    source = counts.file.source
    heading = counts.heading
    values = counts.values[~np.isnan(counts.values)]
    counts.file.sheet.has_parts = True
    most = values.max(initial=0)
    is_share = headings.names_a_part(heading)
    if counts.sign or (is_share and most > 1):
        return "percent"
    possible = [way for way in WAYS if most <= WHOLES.get(way, most) and not (way == "people" and is_share)]
    if source.parts_in in possible or len(possible) == 1 or not most:
        return source.parts_in if source.parts_in in possible else possible[0]
    answers = {WAYS[way]: {"parts_in": way} for way in possible}
    if not is_share and not (values % 1).any():
        if np.median(instance.weights) > LARGE_AREA and not counts.file.is_summed:
            del answers[WAYS["people"]]
            said = f"The figures in {counts.file.sheet.named_column(counts.column)} are taken as numbers of people."
            counts.file.sheet.notes.append(Suggestion(source, said, answers))
        return "people"
    if counts.file.is_summed and not is_share and most > 1:
        return "people"
    if most <= 1 and not headings.names_a_percentage(heading) and (is_share or not instance.divisible):
        return "fractions"
    example = words.figure(most, 6)
    raise Question(source, f"What are the figures in {heading}, which go up to {example}?", answers)


def require_totals(files: Sequence[ParsedFile], counts: Counts, why: str) -> None:
    """That the areas' people come from a column of their own."""
    if any("weight" in file.roles and not file.is_summed for file in files):
        return
    file = next((file for file in files if file.source.role == "demand"), files[0])
    problem = f"{why} each area's number of people."
    if answers := file.weight_answers():
        raise Question(file.source, f"{problem} Which column is that?", answers)
    raise file.source.error(f"{problem} There is no column for that beside {counts.heading}.")


def with_scenarios(instance: Instance, files: Sequence[ParsedFile], wanted: Mapping[str, str]) -> Instance:
    """`wanted` has the heading for each scenario's name."""
    if not wanted:
        return instance
    if len(wanted) > SCENARIOS:
        raise InputError(f"There are {len(wanted)} further scenarios of demand; the limit is {SCENARIOS}.")
    demands = demands_of(instance)
    for name, heading in wanted.items():
        counts = counts_of(instance, files, heading)
        if name in demands:
            raise InputError(f"“{TODAYS}” is the name of the areas' own people. Give the scenario another.")
        if not any("weight" in file.roles for file in files):
            require_totals(files, counts, "Beside a scenario, today's demand needs")
        counts.require_all(instance)
        named = counts.file.sheet.named_column(counts.column)
        if counts.sign or headings.is_a_share(counts.heading) or not counts.values.any():
            raise counts.file.source.error(f"a scenario of demand needs numbers of people, and {named} has none.")
        demands[name] = counts.values
        counts.file.sheet.tell_readers(f"The scenario “{name}” has {instance.say_people(counts.values.sum())}.")
    return instance.replace(unfinished=True, **demand_fields(demands))
