"""Give a sheet's columns the roles that its kind of table has."""

from typing import Any

import numpy as np

from fairclust.files import notation
from fairclust.files.columns import Columns
from fairclust.files.headings import AXES, exact_role, is_total, names_a_site
from fairclust.files.kinds import kind_of
from fairclust.files.sheet import SAMPLE, Sheet
from fairclust.files.source import Question

ROLES_OF_KIND = {
    "points": (*AXES, "weight", "name", "existing"),
    "names": ("name", "weight", "existing"),
    "edges": ("source", "target", "length"),
    "long": ("source", "target", "length", "weight"),
    "wide": ("name", "weight"),
}


class Layout(Columns):
    """`expected` is the kinds that make sense for the part which the file plays."""

    def __init__(self, sheet: Sheet, expected: tuple[str, ...]) -> None:
        super().__init__(sheet)
        given = sheet.source.kind or (expected[0] if len(expected) == 1 else None)
        self._kind_is_known, self.kind = bool(given), given or kind_of(sheet, expected)
        self.roles = {role: column for role, column in self.roles.items() if role in ROLES_OF_KIND[self.kind]}
        {"points": self._points, "names": self._names, "wide": self._wide}.get(self.kind, self._pairs)()

    def _pairs(self) -> None:
        self.take_ends()
        if self.kind == "long":
            self.take("weight")
        if self.take("length") or (self.kind == "edges" and self.take("length", like="weight")):
            return
        numbers = [] if self.is_chosen("length") else self.spare_numbers()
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
            named = [column for column in spare[:1] if column in self.named("name")] or wordy
            if not named and self.index is None and names_a_site(self.headings[0]):
                raise self.source.error("it has no column that names its areas; choose one.")
            self.roles["name"] = named[0] if named else 0
        if self.is_chosen("weight") or not any(names_a_site(self.headings[column]) for column in self.named("weight")):
            self.take("weight")
        others = [c for c in spare if exact_role(self.headings[c]) in ("lon", "lat") or is_total(self.headings[c])]
        self.values = [column for column in self.spare() if column not in wordy + others]
        if not self.values:
            raise self.source.error("it has no columns of distances.")

    def _names(self) -> None:
        self.take("weight")
        self.take("existing")
        if not self.take("name"):
            self.roles["name"] = (self.spare_texts() or self.spare() or [0])[0]
        name_and_one_more = self.sheet.width - (self.index is not None) == 2
        if name_and_one_more and not self.is_chosen("weight") and (numbers := self.spare_numbers()):
            self.roles["weight"] = numbers[0]

    def _points(self) -> None:
        flat = any(axis in self.roles for axis in "xyz")
        geographic = not flat and bool(self.named("lon") or self.named("lat"))
        for role in ("lon", "lat") if geographic else ("x", "y", "z"):
            if self.take(role):
                self.values.append(self.roles[role])
            elif geographic:
                raise self.source.error(f"it has no {role} column to go with the other; choose one.")
        for role in ("weight", "existing", "name"):
            self.take(role)
        if not self.values or ("y" in self.roles and "x" not in self.roles):
            self.values = sorted(self.values + self._unnamed_coordinates())
        if "name" not in self.roles and not self.is_chosen("name") and (texts := self.spare_texts()):
            self.roles["name"] = texts[0]
        if not self.values:
            advice = " Demand without coordinates needs a travel table beside it." if "weight" in self.roles else ""
            raise self.source.error(f"it has no column of numbers to use as positions.{advice}")

    def _unnamed_coordinates(self) -> list[int]:
        numbers = self.spare_numbers()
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
