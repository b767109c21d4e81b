"""Arrays of positions as sets that keep their order. A position is a row: (count,) or (count, dimension)."""

import numpy as np
import pandas as pd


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
