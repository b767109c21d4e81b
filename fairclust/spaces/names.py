"""Named positions: the vertices of a graph and the columns of a table."""

from typing import Any

import numpy as np

from fairclust.base import checks
from fairclust.base.errors import InputError


class Names:
    """Distinct names in input order. The number 7 and the text "7" are one name."""

    def __init__(self, values: Any, what: str, member: str) -> None:
        self.values = tuple(checks.names(values, what))
        self._member = member
        self._index: dict[str, int] = {}
        for row, value in enumerate(self.values):
            if (first := self._index.setdefault(str(value), row)) != row:
                raise InputError(f"{what}[{row}] repeats the name {checks.shown(value)} of {what}[{first}].")

    def __len__(self) -> int:
        return len(self.values)

    def index(self, value: Any, what: str) -> int:
        try:
            return self._index[str(checks.name(value, what))]
        except KeyError:
            raise InputError(f"{what} is {checks.shown(value)}, which is not {self._member}.") from None

    def encode(self, values: Any, what: str) -> np.ndarray:
        given = checks.names(values, what)
        rows = np.array([self._index.get(str(value), -1) for value in given], dtype=np.intp)
        for unknown in np.flatnonzero(rows < 0)[:1]:
            self.index(given[unknown], f"{what}[{unknown}]")
        rows.flags.writeable = False
        return rows

    def decode(self, rows: np.ndarray) -> list[str | int]:
        return [self.values[row] for row in rows.tolist()]
