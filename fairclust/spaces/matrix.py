"""A table of distances or travel times, which need not be a metric."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from fairclust.base import InputError, checks, words
from fairclust.spaces.names import NamedSpace, Names


class Matrix(NamedSpace):
    """An agent's position is the index of its row; a site's is the index of its column."""

    kind = "matrix"
    own_fields = ("distances",)
    usual_sites = "listed"
    listed_noun = "sites of the table"
    is_metric = False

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

    @classmethod
    def from_fields(cls, data: Mapping[str, Any]) -> "Matrix":
        return cls(*(checks.field(data, key) for key in ("agents", "sites", "distances")))

    def read_agents(self, data: Mapping[str, Any]) -> np.ndarray:
        return np.arange(len(self.row_names))

    def describe(self, rows: int) -> tuple[str, str]:
        return f"a table of {words.count(rows, 'area')}", "distances"

    def agent_names(self, agents: np.ndarray, rows: np.ndarray) -> list[str]:
        return [str(self.row_names[row]) for row in rows]

    def layout_sizes(self) -> dict[str, int]:
        return {"agents": len(self.row_names), "sites": len(self.names)}

    def bulk(self, agents: int, sites: int) -> int:
        return agents * sites

    def fields(self) -> dict[str, Any]:
        return {"agents": list(self.row_names), "sites": list(self.names.values), "distances": self._by_site.T}

    def scaled_fields(self, scale: Callable[[np.ndarray], np.ndarray]) -> dict[str, Any]:
        return {"distances": scale(self._by_site.T)}

    def distances(self, sites: np.ndarray, agents: np.ndarray) -> np.ndarray:
        return self._by_site[np.ix_(sites, agents)]
