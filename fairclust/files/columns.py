"""A sheet's columns, as they are given roles: by the user, or by their headings."""

import re
from typing import Any

from fairclust.files.headings import ROLES, exact_role, hinted_role, plain_heading
from fairclust.files.sheet import SAMPLE, Sheet
from fairclust.files.source import Question


class Columns:
    """`roles` maps a role to its column. `values` are a point's coordinates, or a wide table's sites."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.source = sheet, sheet.source
        self._chosen = {role: self._column(role, given) for role, given in sheet.source.columns.items()}
        self.headings = sheet.header or [""] * sheet.width
        self.index = self._index_column()
        self.roles = {role: column for role, column in self._chosen.items() if column is not None}
        self.values: list[int] = []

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
        sheet, heading = self.sheet, self.headings[0]
        if not sheet.header or sheet.width < 2 or 0 in self._chosen.values():
            return None
        unnamed = re.fullmatch(r"|Unnamed: 0|\.\.\.1|#|(?i:index|row|no\.?)", heading)
        if unnamed or (heading == "X" and "x" in self.headings):
            return 0 if all(str(cell).isdecimal() for cell in sheet.cells[:SAMPLE, 0]) else None
        return None

    def named(self, role: str) -> list[int]:
        """The spare columns whose headings name this role; failing those, the ones that hint at it."""
        if role in self._chosen:
            return [self.roles[role]] if role in self.roles else []
        spare = self.spare()
        if exact := [column for column in spare if exact_role(self.headings[column]) == role]:
            return exact
        hinted = [c for c in spare if not exact_role(self.headings[c]) and hinted_role(self.headings[c]) == role]
        return [column for column in hinted if role in ("name", "source", "target") or self.sheet.is_numeric(column)]

    def take(self, role: str, *, like: str = "") -> bool:
        columns = self.named(like or role) if role not in self._chosen else self.named(role)
        if len(columns) > 1 and role == "name":
            usual = {word: rank for rank, word in enumerate(ROLES["name"])}
            columns = [min(columns, key=lambda column: usual.get(plain_heading(self.headings[column]), 99))]
        if len(columns) > 1:
            answers = {f"{self.sheet.heading(c)} (column {c + 1})": {"columns": {role: c + 1}} for c in columns}
            raise Question(self.source, f"Which column is the {role}?", answers)
        if columns:
            self.roles[role] = columns[0]
        return bool(columns)

    def spare_numbers(self) -> list[int]:
        return [column for column in self.spare() if self.sheet.is_numeric(column)]

    def spare_texts(self) -> list[int]:
        return [column for column in self.spare() if not self.sheet.is_numeric(column)]

    def take_ends(self) -> None:
        found = [self.take(role) for role in ("source", "target")]
        for role, known in zip(("source", "target"), found, strict=True):
            if not known:
                spare = [column for column in self.spare() if column not in self.named("length")]
                likely = [c for c in spare if c in self.named("name") or not self.sheet.is_numeric(c)]
                likely = likely if self.sheet.header else spare
                if not (likely or spare):
                    raise self.source.error(f"it has no {role} column.")
                self.roles[role] = (likely or spare)[0]
