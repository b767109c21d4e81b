"""What every space can do."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from fairclust.base.heartbeat import beat

Position = Any  # as users write it: a number, a list of numbers, or a name

TIE = 1e-10  # distances that differ by less than this, relatively, are equal
BLOCK = 1 << 17  # distances held at once; small enough to stay in the processor's cache


class Space(ABC):
    """Measures from sites to agents.

    Inside the engine positions are arrays with a row each: coordinates, or the index of a vertex,
    row or column. `encode` and `decode` translate from and to what users write.
    """

    kind: str  # the "space" field of an instance file

    @abstractmethod
    def encode(self, positions: Any, what: str) -> np.ndarray:
        """Check a list of positions, which errors call `what`."""

    @abstractmethod
    def decode(self, positions: np.ndarray) -> list[Position]: ...

    @abstractmethod
    def distances(self, sites: np.ndarray, agents: np.ndarray) -> np.ndarray:
        """An array of shape (sites, agents)."""

    @abstractmethod
    def fields(self) -> dict[str, Any]:
        """The fields of an instance file that define this space."""

    def blocks(self, sites: np.ndarray, agents: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
        """The distances a few sites at a time, each block with the index of its first site."""
        step = max(1, BLOCK // max(1, len(agents)))
        for start in range(0, len(sites), step):
            beat()
            yield start, self.distances(sites[start : start + step], agents)

    def nearest(self, sites: np.ndarray, agents: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each agent, the index of its nearest site (the first among equals) and the distance."""
        index = np.zeros(len(agents), dtype=np.intp)
        least = np.full(len(agents), np.inf)
        for start, block in self.blocks(sites, agents):
            distance = block.min(axis=0)
            closer = distance < least
            np.copyto(index, block.argmin(axis=0) + start if len(block) > 1 else start, where=closer)
            np.minimum(least, distance, out=least)
        return index, least


def group_equal(positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first row of each distinct position, in input order, and each row's index among those."""
    columns = positions.T if positions.ndim == 2 else positions[None]
    group, seen = pd.factorize(columns[0])
    for column in columns[1:]:
        if len(seen) == len(group):
            break
        codes, values = pd.factorize(column)
        group, seen = pd.factorize(group * len(values) + codes)
    # Groups are numbered as they appear, so a group's first row is where the running maximum rises.
    return np.flatnonzero(np.diff(np.maximum.accumulate(group), prepend=-1)), group


def distinct(positions: np.ndarray) -> np.ndarray:
    return positions[group_equal(positions)[0]]


def index_in(positions: np.ndarray, pool: np.ndarray) -> np.ndarray:
    """For each position its first row in `pool`, or -1."""
    first, group = group_equal(np.concatenate([pool, positions]))
    rows = first[group[len(pool) :]]
    return np.where(rows < len(pool), rows, -1)


def without(positions: np.ndarray, unwanted: np.ndarray) -> np.ndarray:
    return positions[index_in(positions, unwanted) < 0] if len(unwanted) else positions
