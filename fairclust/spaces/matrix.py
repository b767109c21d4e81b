"""A table of distances or travel times, which need not be a metric."""

from typing import Any

import numpy as np

from fairclust.base import checks
from fairclust.base.errors import InputError
from fairclust.spaces.names import Names
from fairclust.spaces.space import Position, Space


class Matrix(Space):
    """An agent's position is the index of its row; a site's is the index of its column."""

    kind = "matrix"

    def __init__(self, agents: Any, sites: Any, distances: Any) -> None:
        self.row_names = tuple(checks.names(agents, "agents"))
        self.names = Names(sites, "sites", "a column of the table")
        table = checks.numbers(distances, "distances", columns=len(self.names), least=0)
        if len(table) != len(self.row_names):
            raise InputError(
                f"distances has {len(table)} rows for {len(self.row_names)} agents; it needs one for each."
            )
        self._by_site = np.ascontiguousarray(table.T)
        self._by_site.flags.writeable = False

    def encode(self, positions: Any, what: str) -> np.ndarray:
        return self.names.encode(positions, what)

    def decode(self, positions: np.ndarray) -> list[Position]:
        return self.names.decode(positions)

    def fields(self) -> dict[str, Any]:
        return {"agents": list(self.row_names), "sites": list(self.names.values), "distances": self._by_site.T}

    def distances(self, sites: np.ndarray, agents: np.ndarray) -> np.ndarray:
        return self._by_site[np.ix_(sites, agents)]
