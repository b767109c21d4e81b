"""A sheet's columns, as they are given roles: by the user, or by their headings."""

import re
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fairclust.base import headings, words
from fairclust.base.headings import NO, ROLES, YES, exact_role, hinted_role, plain_heading
from fairclust.files.sheets import notation
from fairclust.files.sheets.questions import Question
from fairclust.files.sheets.sheet import SAMPLE, Sheet, listed

MOST_ENDS = 8  # columns that are tried as the two ends of a pair
MOST_PAIRS = 0.7  # of all, which make a table with gaps
_NAMING = ("name", "source", "target")
EVERY_ROW = "all"  # in place of a column, for the role oneway
SEVERAL = ("unused", "site")  # the roles that any number of columns can have
# These roles may be given as HEADING=VALUE|VALUE, for the rows that have one of those values.
_MARKING = ("existing", "oneway")


class AxisPair(NamedTuple):
    """Two columns of coordinates."""

    x: int
    y: int
    in_degrees: bool
    end: int | None = None  # in a table of pairs, the column whose places they are


class Columns:
    """`roles` maps a role to its column. `values` are a point's coordinates, or a wide table's sites."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.source = sheet.source
        self.marking: dict[str, list[str]] = {}  # for a role, the values that the user said mean yes
        given = sheet.source.columns
        self._chosen = {role: self._column(role, given[role]) for role in given if role not in SEVERAL}
        self.several = {role: self._columns(role, given.get(role)) for role in SEVERAL}
        self.headings = sheet.header or [""] * sheet.width
        self.counted = {heading: c for heading in sheet.source.use.counted if (c := self._headed(heading)) is not None}
        self.index = self._index_column()
        self.roles = {role: column for role, column in self._chosen.items() if column is not None}
        self.values: list[int] = []
        self.end_axes: list[AxisPair] = []
        self.keys: list[int] = []  # further columns that it was joined by
        self.group_columns: list[int] = []

    def is_chosen(self, role: str) -> bool:
        return role in self._chosen

    def chosen(self, role: str) -> int | None:
        """The column that the user gave this role, whether or not such a file has a use for it."""
        return self._chosen.get(role)

    def _headed(self, heading: str) -> int | None:
        """Several files are searched for it, so a number is no column's place here."""
        written = list(map(self.sheet.heading, range(self.sheet.width)))
        if heading in written:
            return written.index(heading)
        return None if heading.isdecimal() else self.sheet.column_called(heading)

    def spare(self) -> list[int]:
        taken = {
            *self.roles.values(),
            *self.values,
            *self.keys,
            *self.group_columns,
            *self.counted.values(),
            *self.several["unused"],
            self.index,
        }
        taken.update(self.sheet.split[1:] if self.sheet.split else ())
        taken.update(column for pair in self.end_axes for column in (pair.x, pair.y))
        return [column for column in range(self.sheet.width) if column not in taken]

    def _column(self, role: str, given: Any) -> int | None:
        if role not in ROLES:
            raise self.source.error(f"columns have no role {role!r}. The roles are: {', '.join(ROLES)}.")
        if given in ("", None):
            return None
        if (column := self.sheet.column_called(given)) is not None:
            return column
        if (role, given) == ("oneway", EVERY_ROW):
            return None
        heading, equals, values = str(given).partition("=")
        if role in _MARKING and equals and (column := self.sheet.column_called(heading)) is not None:
            self.marking[role] = values.split("|")
            return column
        known = words.some(self.sheet.header or [], 30) or f"numbered 1 to {self.sheet.width}"
        raise self.source.error(f"it has no column {given!r} to use as {role}. Its columns are {known}.")

    def _columns(self, role: str, given: Any) -> list[int]:
        return [column for one in listed(given) if (column := self._column(role, one)) is not None]

    def _index_column(self) -> int | None:
        """The row numbers that R and pandas put first."""
        sheet = self.sheet
        heading = self.headings[0]
        if not sheet.header or sheet.width < 2 or 0 in self._chosen.values():
            return None
        unnamed = re.fullmatch(r"|Unnamed: 0|\.\.\.1|#|(?i:index|row|no\.?)", heading)
        if unnamed or (heading == "X" and "x" in self.headings):
            return 0 if all(str(cell).isdecimal() for cell in sheet.cells[:SAMPLE, 0]) else None
        return None

    def named(self, role: str) -> list[int]:
        """The spare columns whose headings name this role best, and whose cells suit it."""
        if role in self._chosen:
            return [self.roles[role]] if role in self.roles else []
        tests = [
            lambda heading: exact_role(heading) == role,
            lambda heading: not exact_role(heading) and hinted_role(heading) == role,
            lambda heading: role == "weight" and headings.counts_heads(heading),
        ]
        found: list[int] = []
        for doubt, test in enumerate(tests):
            if not found or role == "name":  # a row may have several names, and nothing hangs on the choice
                found += [c for c in self.spare() if test(self.headings[c]) and self._suits(c, role, doubt > 0)]
        return found

    def _suits(self, column: int, role: str, only_hinted: bool) -> bool:
        """A heading can mislead: a feature may be called area, u or current."""
        heading = plain_heading(self.headings[column])
        cells = self.sheet.cells[:SAMPLE, column]
        if role == "existing":
            return heading == "existing" or notation.mostly(lambda c: notation.as_text(c).lower() in YES | NO, cells)
        if role == "weight" and headings.is_a_share(self.headings[column]):
            return self.adds_up_to_a_whole(column)
        if role in ("source", "target") and only_hinted and headings.axis_of(self.headings[column]):
            return False
        if role in _NAMING:
            may_measure = heading in ("area", "u", "v", "target") or (only_hinted and not headings.numbers_are(heading))
            return not may_measure or "name" in heading or self.could_be_names(column)
        # One that is blank, or has a few numbers among its words, is faulty and not something else.
        is_blank = np.isin(cells, notation.MISSING).all()
        return not only_hinted or bool(is_blank) or any(map(notation.is_amount, cells))

    def axes(self, flat: bool = False) -> tuple[str, ...]:
        """The roles of the coordinates that were chosen or are named. Degrees come first, unless `flat` is wanted."""

        def is_certain(role: str) -> bool:
            return any(role in self.roles or exact_role(self.headings[c]) == role for c in self.named(role))

        def has(first: str, second: str) -> bool:
            return bool(self.named(first) and self.named(second))

        if not any(axis in self.roles for axis in "xyz") and not (flat and has("x", "y")):
            one_is_certain = not has("x", "y") and (is_certain("lon") or is_certain("lat"))
            if has("lon", "lat") or one_is_certain:
                return "lon", "lat"
        if has("x", "y") or is_certain("x") or any(axis in self.roles for axis in "yz"):
            return tuple(axis for axis in "xyz" if self.named(axis))
        return ()

    def sample(self, column: int) -> np.ndarray:
        """The numbers among its first cells."""
        cells = self.sheet.cells[:SAMPLE, column]
        values = notation.to_numbers(cells, self.source.decimal or notation.evidence(cells)[0] or ".")
        return values[~np.isnan(values)]

    def disagreements(self, column: int, others: list[int]) -> int:
        """How many more variants the other columns have than the one for each value of this column."""
        cells = pd.DataFrame(self.sheet.cells[:, [column, *others]], dtype=object)
        return int(cells[0].duplicated().sum() - cells.duplicated().sum())

    def adds_up_to_a_whole(self, column: int) -> bool:
        """Shares of all the people weigh the areas as their numbers would. Shares of each area's people do not."""
        cells = self.sheet.cells[:, column]
        total = notation.to_numbers(cells, self.source.decimal or notation.evidence(cells)[0] or ".").sum()
        return bool(np.isclose(total, [1, 100], rtol=0.005).any())

    def is_whole(self, column: int) -> bool:
        return not (self.sample(column) % 1).any()

    def is_amounts(self, column: int) -> bool:
        """Whether it is mostly numbers or durations, where it is not marked as missing."""
        cells = self.sheet.cells[:SAMPLE, column]
        return notation.mostly(notation.is_amount, cells[~np.isin(cells, notation.MISSING)])

    def could_be_names(self, column: int) -> bool:
        return not self.sheet.is_numeric(column) or self.is_whole(column) or self._is_codes(column)

    def _is_codes(self, column: int) -> bool:
        """No measurement is written as 01003."""
        cells = self.sheet.cells[:SAMPLE, column]
        return len({len(str(cell)) for cell in cells}) == 1 and any(re.match(r"0\d{3}", str(cell)) for cell in cells)

    def measurements(self) -> list[int]:
        """The spare columns of numbers that are not known to be codes, classes or counts."""
        names = [c for c in self.spare() if exact_role(self.headings[c]) == "name" and self._suits(c, "name", False)]
        return [
            column
            for column in self.spare_numbers()
            if not (headings.numbers_are(self.headings[column]) or column in names or self._is_codes(column))
        ]

    def take(self, role: str, *, like: str = "") -> bool:
        columns = self.named(like or role) if role not in self._chosen else self.named(role)
        if len(columns) > 1 and role == "name":
            columns = [min(columns, key=self._rank_as_name)]
        if role == "weight":
            columns = [column for column in columns if not headings.is_a_share(self.headings[column])] or columns
        if len(columns) > 1:
            answers = {f"{self.sheet.heading(c)} (column {c + 1})": {"columns": {role: c + 1}} for c in columns}
            raise Question(self.source, f"Which column is the {role}?", answers)
        if columns:
            self.roles[role] = columns[0]
        return bool(columns)

    def _rank_as_name(self, column: int) -> tuple[bool, int]:
        """A region that many rows share comes after the name of each row."""
        names = self.sheet.cells[:SAMPLE, column]
        heading = plain_heading(self.headings[column])
        usual = ROLES["name"].index(heading) if heading in ROLES["name"] else len(ROLES["name"])
        return 2 * len(set(names)) <= len(names), usual

    def spare_numbers(self) -> list[int]:
        return [column for column in self.spare() if self.sheet.is_numeric(column)]

    def spare_texts(self) -> list[int]:
        return [column for column in self.spare() if not self.is_amounts(column)]

    def crossed(self) -> tuple[int, int] | None:
        """Two columns of names whose pairs are all there, once each, with a distance: a table, under any headings.

        Most pairs will do under a heading such as "time". Without that heading, one of the two has to be words.
        """
        lengths = self.named("length")
        taken = {*lengths, *self.named("weight"), *(c for c in self.spare() if headings.axis_of(self.headings[c]))}
        free = [column for column in self.spare() if column not in taken]
        if not lengths and (len(free) != 3 or self.axes()):
            return None
        candidates = [column for column in free[:MOST_ENDS] if self._could_be_an_end(column)]
        candidates.sort(key=self.is_amounts)  # a name before its number
        codes = {column: pd.factorize(self.sheet.cells[:, column]) for column in candidates}
        rows = len(self.sheet.cells)
        for ends in combinations(candidates, 2):
            (first, firsts), (second, seconds) = (codes[end] for end in ends)
            has_words = not all(map(self.is_amounts, ends))
            if not lengths and not (has_words and all(self.is_amounts(c) for c in free if c not in ends)):
                continue
            least = MOST_PAIRS if lengths and has_words else 1
            pairs = len(np.unique(first * len(seconds) + second))
            both_repeat = min(len(firsts), len(seconds)) > 1 and max(len(firsts), len(seconds)) < pairs
            if both_repeat and pairs >= least * max(rows, len(firsts) * len(seconds)):
                return min(ends), max(ends)
        return None

    def _could_be_an_end(self, column: int) -> bool:
        heading = self.headings[column]
        kinds = (
            headings.names_a_measure,
            headings.names_a_feature,
            headings.names_an_occasion,
            headings.is_no_distance,
        )
        is_other = any(test(heading) for test in kinds) or headings.numbers_are(heading) in ("counts", "classes")
        return self.could_be_names(column) and (not is_other or exact_role(heading) == "name")

    def take_ends(self) -> None:
        if not (self.named("source") or self.named("target")) and (ends := self.crossed()):
            self.roles["source"], self.roles["target"] = ends
        if "source" in self.roles and "target" in self.roles:
            return
        found = [self.take(role) for role in ("source", "target")]
        for role, known in zip(("source", "target"), found, strict=True):
            if not known:
                spare = [column for column in self.spare() if column not in self.named("length")]
                likely = [c for c in spare if c in self.named("name") or not self.is_amounts(c)]
                likely = likely if self.sheet.header else spare
                if not (likely or spare):
                    raise self.source.error(f"it has no {role} column.")
                self.roles[role] = (likely or spare)[0]
