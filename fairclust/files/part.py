"""One file of an instance, laid out, with its columns read as checked numbers and names."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from fairclust.files import notation
from fairclust.files.headings import is_total
from fairclust.files.roles import Layout
from fairclust.files.sheet import Sheet
from fairclust.files.source import Question

_YES = {"y", "yes", "true", "1", "x", "t", "existing", "open"}
_NO = {"n", "no", "false", "0", "", "f", "new", "candidate", "closed", "proposed"}


class Part(Layout):
    def refuse_total(self) -> None:
        """A spreadsheet's last row often sums the others, and would count as one more area."""
        sheet = self.sheet
        for column, cell in enumerate(sheet.cells[-1]):
            if is_total(cell) and len(sheet.cells) > 2:
                raise sheet.faults(
                    [(len(sheet.cells) - 1, column)], "{} looks like a row of totals", "Skip or rename it."
                )

    @property
    def geographic(self) -> bool:
        return "lat" in self.roles

    @property
    def axes(self) -> list[str] | None:
        """The headings of coordinates that have none of the usual names, by which other files are matched."""
        unusual = self.kind == "points" and self.sheet.header and not set(self.values) & set(self.roles.values())
        return [self.headings[column] for column in self.values] if unusual and len(self.values) > 1 else None

    @cached_property
    def decimal(self) -> str:
        """The file's decimal mark. A cell such as 1,234 reads both ways, so other cells decide if they can."""
        sheet = self.sheet
        if self.source.decimal:
            return self.source.decimal
        columns = [*self.values, *(self.roles[role] for role in ("length", "weight") if role in self.roles)]
        doubtful = []
        for column in columns:
            mark, twofold = notation.evidence(sheet.cells[:, column])
            if mark:
                return mark
            if twofold:
                doubtful.append((column, twofold))
        if not doubtful:
            return "."
        column, cell = doubtful[0]
        mark = "," if "," in cell else "."
        is_weight, usual = column == self.roles.get("weight"), "," if sheet.delimiter == ";" else "."
        if (self.geographic and not is_weight) or (mark == usual and not is_weight):
            return mark
        if is_weight and mark != usual and sheet.delimiter in (",", ";"):
            return usual  # people come in thousands, not in thousandths
        row = int(np.argmax(sheet.cells[:, column] == cell))
        answers = {f"{notation.to_number(cell, decimal):g}": {"decimal": decimal} for decimal in ".,"}
        raise Question(self.source, f"At {sheet.place(row, column)}, which number is {cell}?", answers)

    def numbers(self, column: int, what: str = "", blanks: bool = False) -> np.ndarray:
        """With `what` (weight, distance) they cannot be negative. Allowed blanks become NaN."""
        cells = self.sheet.cells[:, column]
        values = notation.to_numbers(cells, self.decimal)
        wrong = np.isnan(values)
        if wrong.any():
            wrong &= ~np.isin(cells, notation.MISSING) if blanks else True
            mixed = any(isinstance(cell, str) and notation.is_number(cell) for cell in cells[wrong][:100])
            advice = f"The rest of the file has {self.decimal!r} as its decimal mark." if mixed else ""
            self.sheet.refuse(wrong, column, "{} is not a number", advice)
        if what:
            self.sheet.refuse(values < 0, column, f"the {what} {{}} is negative")
        return values

    def weights(self) -> np.ndarray | None:
        return self.numbers(self.roles["weight"], "weight") if "weight" in self.roles else None

    def labels(self) -> list[str] | None:
        return self.sheet.texts(self.roles["name"]) if "name" in self.roles else None

    def names(self, role: str = "name") -> list[str]:
        """Names to join by, so none may be blank."""
        names = self.sheet.texts(self.roles[role])
        self.sheet.refuse(np.array([not name for name in names]), self.roles[role], "the name is missing")
        return names

    def existing(self) -> np.ndarray:
        """Which rows are marked as today's facilities."""
        if "existing" not in self.roles:
            return np.zeros(len(self.sheet.cells), dtype=bool)
        marks = [mark.casefold() for mark in self.sheet.texts(self.roles["existing"])]
        unknown = np.array([mark not in _YES | _NO for mark in marks])
        self.sheet.refuse(unknown, self.roles["existing"], "{} is neither yes nor no")
        return np.array([mark in _YES for mark in marks])

    def coordinates(self, degrees: bool) -> np.ndarray:
        points = np.column_stack([self.numbers(column) for column in self.values])
        if degrees:
            self._check_degrees(points)
        return points

    def _check_degrees(self, points: np.ndarray) -> None:
        if points.shape[1] != 2:
            raise self.source.error(f"great-circle distance needs two coordinates, and it has {points.shape[1]}.")
        sizes = np.abs(points)
        advice = ""
        if np.median(sizes.max(axis=1)) > 360:
            advice = "These look like projected coordinates, not degrees: use them as x and y."
        elif (sizes <= [90, 360]).all():
            advice = "Are latitude and longitude swapped?"
        self.sheet.refuse(sizes[:, 1] > 90, self.values[1], "the latitude {} is outside ±90", advice)
        self.sheet.refuse(sizes[:, 0] > 360, self.values[0], "the longitude {} is outside ±360", advice)

    def description(self) -> str:
        """How the file was read, in a sentence."""
        sheet = self.sheet
        kind = {
            "points": "points",
            "names": "names",
            "edges": "edges",
            "wide": f"a table with {len(self.values):,} sites",
            "long": "a table of pairs",
        }[self.kind]
        uses = [f"{role} from {sheet.heading(column)}" for role, column in self.roles.items()]
        if self.kind == "points" and not set(self.values) <= set(self.roles.values()):
            uses.insert(0, "coordinates from " + ", ".join(sheet.heading(column) for column in self.values[:8]))
        unused = ", ".join(sheet.heading(column) for column in self.spare()[:12])
        text = f"{len(sheet.cells):,} {sheet.row_word}s read as {kind}: {'; '.join(uses)}."
        return text + (f" Not used: {unused}." if unused else "")


def part_of(sheet: Sheet, *expected: str) -> Part:
    part = Part(sheet, expected)
    if part.kind not in expected:
        raise sheet.source.error(f"here it has to be {' or '.join(expected)}, not {part.kind}.")
    part.refuse_total()
    return part
