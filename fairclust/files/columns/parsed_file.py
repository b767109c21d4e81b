"""One file of an instance, laid out, with its columns read as checked numbers and names."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fairclust.base import terms, words
from fairclust.base.headings import could_name_all_areas, is_a_share, is_total, plain_heading, unit_of
from fairclust.files.columns import figures, marks
from fairclust.files.columns.roles import Roles
from fairclust.files.sheets import notation
from fairclust.files.sheets.money import names_a_scale
from fairclust.files.sheets.questions import Question, Suggestion
from fairclust.files.sheets.sheet import Sheet
from fairclust.spaces import Position, systems

LISTED = 20  # headings in one sentence; the rest are counted
ROUNDING = 0.005  # by which a published total may differ from the sum of its parts
LEAST_TELLING_SUM = 100  # a smaller figure is often the sum of the others by chance


class ParsedFile(Roles):
    target = ""  # the coordinate system that its positions are to be given in, if not its own
    has_unreachable = False  # whether some of its pairs were given the cost of an unreachable one
    is_joined_demand = False  # whether its people were joined with the areas of another file
    is_summed = False  # whether its people are the sum of its populations or groups, in a last column
    places: Sequence[Position] = ()  # for a file of sites or facilities, where each row is in the instance

    @cached_property
    def site_values(self) -> dict[str, figures.Figures]:
        """By role, the costs and capacities that were taken from it."""
        return {}

    def add_up_people(self) -> None:
        """Where no column has an area's people, those of its populations or groups do. Their faults are found later."""
        summed = self.source.use.summed
        if "weight" in self.roles or not summed or self.kind == "edges" or not self.counted.keys() >= set(summed):
            return
        columns = [self.counted[heading] for heading in summed]
        sums = np.nansum([figures.people_in(self, column).values for column in columns], axis=0)
        heading = " + ".join(map(self.sheet.heading, columns))
        self.roles["weight"] = self.sheet.add_column(heading, sums.tolist(), like=columns[0])
        self.is_summed = True
        self.headings = self.sheet.header or [""] * self.sheet.width

    def refuse_total(self) -> None:
        """A spreadsheet's first or last row often sums the others, and would count as one more area."""
        cells = self.sheet.cells
        for row in (len(cells) - 1, 0) if len(cells) > 2 else ():
            for column in np.flatnonzero(list(map(is_total, cells[row]))):
                if sum(map(is_total, cells[:, column])) == 1:
                    raise self.sheet.faults([(row, int(column))], "{} looks like a row of totals", "Skip or rename it.")

    def check_sum_of_others(self) -> None:
        """A row with the people of all the others is refused if it is named so, and else pointed out."""
        weights = self.known_weights()
        cells = self.sheet.cells
        if weights is None or self.kind == "long" or len(weights) < 3:
            return
        for row in dict.fromkeys([len(weights) - 1, 0, int(np.argmax(weights))]):
            others = np.delete(weights, row)
            if np.count_nonzero(others) < 2 or not np.isclose(weights[row], others.sum(), rtol=ROUNDING):
                continue
            for column in np.flatnonzero(list(map(could_name_all_areas, cells[row]))):
                if sum(map(could_name_all_areas, cells[:, column])) == 1:
                    problem = "{} looks like a row of totals, with as many people as all the others"
                    raise self.sheet.faults([(row, int(column))], problem, "Skip or rename it.")
            if row in (0, len(others)) and len(others) > 2 and weights[row] == others.sum() > LEAST_TELLING_SUM:
                number = int(self.sheet.rows[row])
                said = f"The people of {self.sheet.row_word} {number} equal the sum of all others, and count as well."
                leaving = {"Leave it out": {"skip": (*self.source.skip, number)}}
                self.sheet.notes.append(Suggestion(self.source, said, leaving))

    @property
    def system(self) -> str:
        """Of its coordinates as they are written, if that is known."""
        return self.sheet.system or self.sheet.chosen_system or (systems.DEGREES if "lat" in self.roles else "")

    @property
    def geographic(self) -> bool:
        return systems.is_geographic(self.target or self.system)

    @property
    def unusual_axes(self) -> list[str] | None:
        """The headings of coordinates that have none of the usual names, by which other files are matched."""
        unusual = self.kind == "points" and self.sheet.header and not set(self.values) & set(self.roles.values())
        return [self.headings[column] for column in self.values] if unusual and len(self.values) > 1 else None

    @property
    def unit(self) -> str:
        """Of its distances, as far as the file says."""
        if self.geographic:
            return ""
        measured = [self.roles["length"]] if "length" in self.roles else self.values
        return (
            self.sheet.unit
            or (self.kind == "points" and systems.unit_of(self.system))
            or unit_of(*(self.headings[column] for column in measured))
        )

    @cached_property
    def decimal(self) -> str:
        """The file's decimal mark. A cell such as 1,234 reads both ways, so other cells decide if they can."""
        sheet = self.sheet
        if self.source.decimal:
            return self.source.decimal
        columns = [*self.values, *(self.roles[role] for role in ("length", "weight") if role in self.roles)]
        doubtful = []
        for column in columns:
            mark, ambiguous = notation.evidence(sheet.cells[:, column])
            if mark:
                return mark
            if ambiguous:
                doubtful.append((column, ambiguous))
        if not doubtful:
            return "."
        column, cell = doubtful[0]
        mark = "," if "," in cell else "."
        is_weight = column == self.roles.get("weight")
        usual = "," if sheet.delimiter == ";" else "."
        if (self.geographic and not is_weight) or (mark == usual and not is_weight):
            return mark
        if is_weight and mark != usual and sheet.delimiter in (",", ";"):
            return usual  # people come in thousands, not in thousandths
        row = int(np.argmax(sheet.cells[:, column] == cell))
        answers = {f"{notation.to_number(cell, decimal):g}": {"decimal": decimal} for decimal in ".,"}
        raise Question(self.source, f"At {sheet.place(row, column)}, which number is {cell}?", answers)

    def numbers(self, column: int, what: str = "") -> np.ndarray:
        """With `what` they are to be weights or the like, which cannot be negative."""
        values = notation.to_numbers(self.sheet.cells[:, column], self.decimal)
        self._refuse_words(np.isnan(values), column)
        if what:
            self.sheet.refuse(values < 0, column, f"the {what} {{}} is negative")
        return values

    def distances(self, columns: list[int], gaps: bool) -> np.ndarray:
        """Of shape (rows, columns), with durations as minutes.

        With `gaps`, one that is missing is NaN, and one may be a negative code; of an edge, any negative number.
        """
        sheet = self.sheet
        cells = self.sheet.cells[:, columns]
        values = np.column_stack([notation.to_numbers(column, self.decimal) for column in cells.T])
        unread = np.isnan(values)
        texts = set(cells[unread])
        if clocks := {text.count(":") for text in texts if notation.is_duration(text)}:
            short = (
                "m:ss" if 2 in clocks or any("ss" in self.headings[c].split(":")[-1][:2] for c in columns) else "h:mm"
            )
            for index, column in enumerate(columns):
                sheet.refuse(values[:, index] > 0, column, "{} has no unit, and other distances are durations")
            minutes = {text: notation.to_minutes(text, short) for text in texts}
            values[unread] = [minutes.get(text, np.nan) for text in cells[unread]]
            sheet.unit = "min"
            sheet.notes.append("Durations are read as minutes" + (f", and 1:05 as {short}." if 1 in clocks else "."))
        negatives = np.unique(values[(values < 0) & gaps])
        codes = [value for value in negatives if self.kind == "edges" or notation.looks_like_a_code(value)]
        for column, written, found in zip(columns, cells.T, values.T, strict=True):
            if (wrong := np.isnan(found)).any():
                self._refuse_words(wrong & ~(gaps & np.isin(written, notation.MISSING)), column)
            sheet.refuse((found < 0) & ~np.isin(found, codes), column, "the distance {} is negative")
        return values

    def _refuse_words(self, wrong: np.ndarray, column: int) -> None:
        if wrong.any():
            self.sheet.refuse_uncalculated(column)
            mixed = any(isinstance(c, str) and notation.is_number(c) for c in self.sheet.cells[wrong, column][:100])
            advice = f"The rest of the file has {self.decimal!r} as its decimal mark." if mixed else ""
            self.sheet.refuse(wrong, column, "{} is not a number", advice)

    def leave_out(self, unwanted: np.ndarray, why: str) -> None:
        """As the sheet's, and says how many people go with those rows."""
        if unwanted.any() and self.kind != "long" and (weights := self.known_weights()) is not None:
            why += f", with {people_of(weights, unwanted)}"
        self.sheet.leave_out(unwanted, why, for_readers=True)

    def leave_out_unplaced(self) -> None:
        if self.sheet.has_geometry:
            last_coordinate = -2 if self.is_summed else -1  # a column of sums comes after it
            self.leave_out(self.sheet.cells[:, last_coordinate] == "", "without a geometry")

    def weights(self) -> np.ndarray | None:
        return self.numbers(self.roles["weight"], "weight") if "weight" in self.roles else None

    def known_weights(self) -> np.ndarray | None:
        """To count the people of rows that are left out, whose cells need not be in order. Those count 0."""
        if "weight" not in self.roles:
            return None
        return np.fmax(notation.to_numbers(self.sheet.cells[:, self.roles["weight"]], self.decimal), 0)

    def note_odd_weights(self) -> None:
        """Shares, and codes for "no value", would pass for people."""
        if (weights := self.known_weights()) is None:
            return
        column = self.roles["weight"]
        heading = self.headings[column]
        named = self.sheet.named_column(column)
        make_one = bool((weights % 1).any()) and np.isclose(weights.sum(), 1, rtol=0.005)
        if is_a_share(heading) or (make_one and "weight" not in plain_heading(heading)):
            self.sheet.tell_readers(f"The figures in {named} are shares or rates, so no count of people is a real one.")
        if names_a_scale(heading):
            self.sheet.tell_readers(f"The figures in {named} count as they are written, even if they are in thousands.")
        for code in notation.codes_among(weights):
            if set(f"{code:.0f}") == {"9"} and code >= 9999:
                row = self.sheet.rows[np.argmax(weights == code)]
                self.sheet.notes.append(
                    f'{code:.0f} in row {row} looks like a code for "no value", and counts as people.'
                )

    def labels(self) -> list[str] | None:
        if "name" not in self.roles:
            return None
        self.sheet.refuse_uncalculated(self.roles["name"])
        return self.sheet.texts(self.roles["name"])

    def names(self, column: int) -> list[str]:
        """Names to join by, so none may be blank."""
        self.sheet.refuse_uncalculated(column)
        names = self.sheet.texts(column)
        self.sheet.refuse(np.array([not name for name in names]), column, "the name is missing")
        return names

    def existing(self) -> np.ndarray:
        """Which rows are marked as today's facilities."""
        if "existing" not in self.roles:
            return np.zeros(len(self.sheet.cells), dtype=bool)
        return marks.todays(self)

    def coordinates(self) -> np.ndarray:
        points = np.column_stack([self.numbers(column) for column in self.values])
        if self.target in ("", self.system):
            return points
        if points.shape[1] != 2:
            raise self.source.error(f"a coordinate system has two axes, and its positions have {points.shape[1]}.")
        if systems.is_geographic(self.system):
            self.require_degrees(points)
        moved = self.moved(points)
        problem = "{} is no place in that coordinate system"
        self.sheet.refuse(~np.isfinite(moved).all(axis=1), self.values[0], problem)
        return moved

    def moved(self, points: np.ndarray) -> np.ndarray:
        return systems.moved(points, self.system, self.target or self.system)

    def require_degrees(self, points: np.ndarray) -> None:
        if points.shape[1] != 2:
            raise self.source.error(f"great-circle distance needs two coordinates, and it has {points.shape[1]}.")
        sizes = np.abs(points)
        advice = ""
        if is_projected(points):
            advice = (
                "These look like projected coordinates, not degrees: "
                f"name their system ({terms.name('crs')}), or use them as x and y."
            )
        elif (sizes <= [90, 360]).all():
            advice = "Are latitude and longitude swapped?"
        self.sheet.refuse(sizes[:, 1] > 90, self.values[1], "the latitude {} is outside ±90", advice)
        self.sheet.refuse(sizes[:, 0] > 360, self.values[0], "the longitude {} is outside ±360", advice)

    @property
    def holds(self) -> str:
        kinds = {"wide": f"a table with {words.count(len(self.values), 'site')}", "long": "a table of pairs"}
        return kinds.get(self.kind, self.kind)

    def description(self) -> str:
        """How the file was read, in a sentence."""
        sheet = self.sheet
        uses = [f"{role} from {sheet.heading(column)}" for role, column in self.roles.items()]
        if self.kind == "points" and not set(self.values) <= set(self.roles.values()):
            uses.insert(0, f"coordinates from {words.some(list(map(sheet.heading, self.values)), LISTED)}")
        uses += [
            f"places of {sheet.heading(pair.end)} from {sheet.heading(pair.x)}, {sheet.heading(pair.y)}"
            for pair in self.end_axes
            if pair.end is not None
        ]
        if self.keys:
            uses.append(f"joined by {sheet.heading(self.keys[-1])}")
        if self.group_columns and "group" not in self.roles:
            uses.append("groups from " + ", ".join(map(sheet.heading, self.group_columns)))
        if further := sorted(set(self.counted.values()) - set(self.roles.values())):
            uses.append(f"counts or shares from {words.some(list(map(sheet.heading, further)), LISTED)}")
        text = f"{words.count(len(sheet.cells), sheet.row_word)} read as {self.holds}"
        text += f": {'; '.join(uses)}." if uses else "."
        unused = words.some([sheet.heading(c) for c in sorted({*self.spare(), *self.several["unused"]})], LISTED)
        return f"{text} Not used: {unused}." if unused else text


def people_of(weights: np.ndarray, some: np.ndarray) -> str:
    return f"{words.figure(weights[some].sum(), 9)} of {words.count(weights.sum(), 'person', 'people')}"


def is_projected(points: np.ndarray) -> bool:
    """Whether most are too large for degrees in either order, so that it is no slip of one row."""
    return bool(len(points)) and bool(np.median(np.abs(points).max(axis=1)) > 360)


def parse(sheet: Sheet, *expected: str, with_demand: bool = False, flat: bool = False) -> ParsedFile:
    file = ParsedFile(sheet, expected, with_demand, flat)
    file.refuse_total()
    file.add_up_people()
    if dropped := sheet.source.use.dropped:
        file.leave_out(np.isin(sheet.rows, dropped), "without trips for every population")
    if sheet.source.role not in ("sites", "existing"):
        file.roles = {role: column for role, column in file.roles.items() if role not in ("cost", "capacity")}
    if sheet.source.role in ("sites", "existing"):
        file.roles.pop("weight", None)
    elif sheet.source.role in ("demand", "groups"):
        file.roles.pop("existing", None)
    if sheet.source.role != "groups":
        file.roles.pop("group", None)
    if sheet.source.role == "existing":
        marks.settle_status(file)
    return file
