"""Work out what kind of table a sheet is, and which column plays which role."""

import re
from typing import Any

import numpy as np

from fairclust.files import notation
from fairclust.files.headings import ROLES, exact_role, hinted_role, plain_heading
from fairclust.files.sheet import SAMPLE, Sheet
from fairclust.files.source import Question

AXES = ("x", "y", "z", "lon", "lat")
ROLES_OF_KIND = {
    "points": (*AXES, "weight", "name", "existing"),
    "names": ("name", "weight", "existing"),
    "edges": ("source", "target", "length"),
    "long": ("source", "target", "length", "weight"),
    "wide": ("name", "weight"),
}
_SITE_WORDS = re.compile(r"site|store|clinic|facilit|hospital|depot|school|station|cent(er|re)|librar|shop", re.I)


class Layout:
    """`kind`, `roles` (role → column), and `values`: a point's coordinates or a wide table's sites.

    `expected` is the kinds that make sense for the part which the file plays.
    """

    def __init__(self, sheet: Sheet, expected: tuple[str, ...]) -> None:
        self.sheet, self.source = sheet, sheet.source
        self._chosen = {role: self._column(role, given) for role, given in sheet.source.columns.items()}
        self._headings = sheet.header or [""] * sheet.width
        self.index = self._index_column()
        self.roles = {role: column for role, column in self._chosen.items() if column is not None}
        self.values: list[int] = []
        self._kind_is_known = bool(sheet.source.kind) or len(expected) == 1
        self.kind = sheet.source.kind or self._kind(expected)
        self.roles = {role: column for role, column in self.roles.items() if role in ROLES_OF_KIND[self.kind]}
        {"points": self._points, "names": self._names, "wide": self._wide}.get(self.kind, self._pairs)()

    def is_chosen(self, role: str) -> bool:
        return role in self._chosen

    def spare(self) -> list[int]:
        taken = {*self.roles.values(), *self.values, self.index}
        return [column for column in range(self.sheet.width) if column not in taken]

    def _column(self, role: str, given: Any) -> int | None:
        if role not in ROLES:
            raise self.source.error(f"columns have no role {role!r}. The roles are: {', '.join(ROLES)}.")
        if given in ("", None):
            return None
        header = self.sheet.header or []
        for alike in (str, str.casefold):
            if isinstance(given, str) and alike(given) in (headings := [alike(heading) for heading in header]):
                return headings.index(alike(given))
        if str(given).isdecimal() and 1 <= int(given) <= self.sheet.width:
            return int(given) - 1
        known = ", ".join(header[:30]) or f"numbered 1 to {self.sheet.width}"
        raise self.source.error(f"it has no column {given!r} to use as {role}. Its columns are {known}.")

    def _index_column(self) -> int | None:
        """The row numbers that R and pandas put first."""
        sheet, heading = self.sheet, self._headings[0]
        if not sheet.header or sheet.width < 2 or 0 in self._chosen.values():
            return None
        unnamed = re.fullmatch(r"|Unnamed: 0|\.\.\.1|#|(?i:index|row|no\.?)", heading)
        if unnamed or (heading == "X" and "x" in self._headings):
            return 0 if all(str(cell).isdecimal() for cell in sheet.cells[:SAMPLE, 0]) else None
        return None

    def _named(self, role: str) -> list[int]:
        """The spare columns whose headings name this role; failing those, the ones that hint at it."""
        if role in self._chosen:
            return [self.roles[role]] if role in self.roles else []
        spare = self.spare()
        if exact := [column for column in spare if exact_role(self._headings[column]) == role]:
            return exact
        hinted = [c for c in spare if not exact_role(self._headings[c]) and hinted_role(self._headings[c]) == role]
        return [column for column in hinted if role in ("name", "source", "target") or self.sheet.is_numeric(column)]

    def _take(self, role: str, *, like: str = "") -> bool:
        columns = self._named(like or role) if role not in self._chosen else self._named(role)
        if len(columns) > 1 and role == "name":
            usual = {word: rank for rank, word in enumerate(ROLES["name"])}
            columns = [min(columns, key=lambda column: usual.get(plain_heading(self._headings[column]), 99))]
        if len(columns) > 1:
            answers = {f"{self.sheet.heading(c)} (column {c + 1})": {"columns": {role: c + 1}} for c in columns}
            raise Question(self.source, f"Which column is the {role}?", answers)
        if columns:
            self.roles[role] = columns[0]
        return bool(columns)

    def _spare(self, numeric: bool) -> list[int]:
        return [column for column in self.spare() if self.sheet.is_numeric(column) == numeric]

    def _kind(self, expected: tuple[str, ...]) -> str:
        sheet = self.sheet
        if len(expected) == 1:
            return expected[0]
        has = {role: bool(self._named(role)) for role in ROLES}
        if "points" in expected and any(has[axis] for axis in AXES) and not (has["source"] and has["target"]):
            return "points"
        if "edges" not in expected:
            return "names"
        numbers, texts = self._spare(True), self._spare(False)
        name_like = {*texts, *self._named("source"), *self._named("target"), *self._named("name")}
        paired = has["length"] and sheet.width <= 8 and (len(name_like) > 1 or has["source"] or has["target"])
        if (has["source"] and has["target"]) or paired or (not sheet.header and len(texts) == 2 and sheet.width <= 3):
            return self._edges_or_long("points" in expected)
        if "points" not in expected:
            return "long" if len(texts) == 2 and len(numbers) == 1 else "wide"
        sites = [column for column in numbers if column not in self._named("weight") and column not in name_like]
        headings = [self._headings[column] for column in sites]
        if len(sites) > 1 and all(map(_SITE_WORDS.search, headings)):
            return "wide"
        if not (sheet.header and name_like and len(sites) > 1):
            return "points"
        if any(str(cell).startswith("-") for cell in sheet.cells[:SAMPLE, sites].ravel()):
            return "points"
        if set(headings) <= set(sheet.texts(min(name_like))):
            return "wide"
        answers = {"Distances to sites": {"kind": "wide"}, "Coordinates": {"kind": "points"}}
        raise Question(self.source, f"What do the columns {', '.join(headings[:4])} hold?", answers)

    def _edges_or_long(self, stands_alone: bool) -> str:
        before = dict(self.roles)
        self._ends()
        ends = self.roles["source"], self.roles["target"]
        self.roles = before
        sources, targets = (set(self.sheet.texts(column)) for column in ends)
        if len(self.sheet.cells) == len(sources) * len(targets) and min(len(sources), len(targets)) > 1:
            full_table = not sources & targets or sources == targets
            if full_table and not (
                stands_alone and [plain_heading(self._headings[c]) for c in ends] == ["source", "target"]
            ):
                return "long"
        if not sources & targets and (not stands_alone or plain_heading(self._headings[ends[0]]) == "origin"):
            return "long"
        if (
            sources & targets
            or min(len(sources), len(targets)) == 1
            or plain_heading(self._headings[ends[0]]) == "source"
        ):
            return "edges"
        answers = {"Edges of a network": {"kind": "edges"}, "Distances from areas to sites": {"kind": "long"}}
        raise Question(self.source, "What are its rows?", answers)

    def _ends(self) -> None:
        found = [self._take(role) for role in ("source", "target")]
        for role, known in zip(("source", "target"), found, strict=True):
            if not known:
                spare = [column for column in self.spare() if column not in self._named("length")]
                likely = [c for c in spare if c in self._named("name") or not self.sheet.is_numeric(c)]
                likely = likely if self.sheet.header else spare
                if not (likely or spare):
                    raise self.source.error(f"it has no {role} column.")
                self.roles[role] = (likely or spare)[0]

    def _pairs(self) -> None:
        self._ends()
        if self.kind == "long":
            self._take("weight")
        if self._take("length") or (self.kind == "edges" and self._take("length", like="weight")):
            return
        numbers = [] if self.is_chosen("length") else self._spare(True)
        if len(numbers) > 1:
            answers = {self.sheet.heading(column): {"columns": {"length": column + 1}} for column in numbers}
            raise Question(self.source, "Which column is the distance?", answers)
        if numbers:
            self.roles["length"] = numbers[0]
        elif self.kind == "long":
            raise self.source.error("it has no column of distances.")

    def _wide(self) -> None:
        if not self.sheet.header:
            raise self.source.error("a wide table needs a header that names its sites.")
        spare = self.spare()
        wordy = [column for column in spare if _only_words(self.sheet.cells[:, column])]
        if "name" not in self.roles:
            named = [column for column in spare[:1] if column in self._named("name")] or wordy
            if not named and self.index is None and _SITE_WORDS.search(self._headings[0]):
                raise self.source.error("it has no column that names its areas; choose one.")
            self.roles["name"] = named[0] if named else 0
        if self.is_chosen("weight") or any(exact_role(self._headings[column]) == "weight" for column in self.spare()):
            self._take("weight")
        self.values = [column for column in self.spare() if column not in wordy]
        if not self.values:
            raise self.source.error("it has no columns of distances.")

    def _names(self) -> None:
        self._take("weight")
        self._take("existing")
        if not self._take("name"):
            self.roles["name"] = (self._spare(False) or self.spare() or [0])[0]
        name_and_one_more = self.sheet.width - (self.index is not None) == 2
        if name_and_one_more and not self.is_chosen("weight") and (numbers := self._spare(True)):
            self.roles["weight"] = numbers[0]

    def _points(self) -> None:
        flat = any(axis in self.roles for axis in "xyz")
        geographic = not flat and bool(self._named("lon") or self._named("lat"))
        for role in ("lon", "lat") if geographic else ("x", "y", "z"):
            if self._take(role):
                self.values.append(self.roles[role])
            elif geographic:
                raise self.source.error(f"it has no {role} column to go with the other; choose one.")
        for role in ("weight", "existing", "name"):
            self._take(role)
        if not self.values or ("y" in self.roles and "x" not in self.roles):
            self.values = sorted(self.values + self._unnamed_coordinates())
        if "name" not in self.roles and not self.is_chosen("name") and (texts := self._spare(False)):
            self.roles["name"] = texts[0]
        if not self.values:
            advice = " Demand without coordinates needs a travel table beside it." if "weight" in self.roles else ""
            raise self.source.error(f"it has no column of numbers to use as positions.{advice}")

    def _unnamed_coordinates(self) -> list[int]:
        numbers = self._spare(True)
        if len(numbers) != 3 or self._kind_is_known or "weight" in self.roles or self.is_chosen("weight"):
            return numbers
        first, second, third = (column + 1 for column in numbers)
        values = np.array(
            [[notation.to_number(cell, ".") for cell in row] for row in self.sheet.cells[:SAMPLE, numbers]]
        )
        counts = (values >= 0) & (values % 1 == 0)
        answers: dict[str, dict[str, Any]] = {"Points in three dimensions": {"kind": "points"}}
        if counts[:, 2].all():
            answers["x, y and a weight"] = {"columns": {"x": first, "y": second, "weight": third}}
        if counts[:, 0].all() and len(values) > 2 and (np.diff(values[:, 0]) == 1).all():
            answers["A row number, x and y"] = {"columns": {"name": first, "x": second, "y": third}}
        if counts[:, :2].all() and (values[:, 2] >= 0).all():
            answers["Edges: from, to and length"] = {"kind": "edges"}
        if len(answers) > 1:
            raise Question(self.source, "What do its three columns of numbers hold?", answers)
        return numbers


def _only_words(cells: np.ndarray) -> bool:
    """Whether a column holds names or remarks, as opposed to distances with some gaps or mistakes."""
    return not any(map(notation.is_number, cells)) and any(cell not in notation.MISSING for cell in cells)
