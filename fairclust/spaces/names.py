"""Spaces whose sites have names: the vertices of a graph and the columns of a table."""

from itertools import repeat
from typing import Any

import numpy as np

from fairclust.base import InputError, checks
from fairclust.spaces.space import Position, Space


class Names:
    """Distinct names in input order. The number 7 and the text "7" are one name."""

    def __init__(self, values: Any, what: str, member: str) -> None:
        self.values = tuple(checks.names(values, what))
        self._member = member
        self.rows: dict[str, int] = {}
        for row, value in enumerate(self.values):
            if (first := self.rows.setdefault(str(value), row)) != row:
                raise InputError(f"{what}[{row}] repeats the name {checks.shown(value)} of {what}[{first}].")

    def __len__(self) -> int:
        return len(self.values)

    def index(self, value: Any, what: str) -> int:
        try:
            return self.rows[str(checks.name(value, what))]
        except KeyError:
            raise InputError(f"{what} is {checks.shown(value)}, which is not {self._member}.") from None


class NamedSpace(Space):
    """A site's position is the index of its name."""

    names: Names

    def encode(self, positions: Any, what: str) -> np.ndarray:
        given = checks.names(positions, what)
        rows = np.fromiter(map(self.names.rows.get, map(str, given), repeat(-1)), np.intp, len(given))
        for unknown in np.flatnonzero(rows < 0)[:1]:
            self.names.index(given[unknown], f"{what}[{unknown}]")
        rows.flags.writeable = False
        return rows

    def decode(self, positions: np.ndarray) -> list[Position]:
        return [self.names.values[row] for row in positions.tolist()]

    def named_positions(self) -> dict[str, Position]:
        return {str(name): name for name in self.names.values}
