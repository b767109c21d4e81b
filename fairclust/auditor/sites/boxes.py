"""Batches of boxes that cover the sites of a coordinate space."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from fairclust.model import Instance

LOOSE_SITES = 6  # per dimension: this many sites are quicker tried than divided into boxes
SIFTED = 16  # times that: a tree this small is checked site by site against a box that was trimmed
OBLONG = 4  # boxes that are so many times longer than wide are only cut across
SLIVER = 1e-12  # of its coordinates: a side this short is halved float by float, so that a search ends
PROBED_SITES = 256  # of a box, among which a probe looks for one near its middle


@dataclass
class Boxes(ABC):
    """`lo` and `hi` are embedded corners, of shape (boxes, dimension)."""

    lo: np.ndarray
    hi: np.ndarray

    def __len__(self) -> int:
        return len(self.lo)

    @abstractmethod
    def only(self, which: np.ndarray, lo: np.ndarray, hi: np.ndarray) -> Boxes:
        """These boxes, each cut down to its row of `lo` and `hi`."""

    @abstractmethod
    def probes(self) -> np.ndarray:
        """A site near the middle of each box."""

    @abstractmethod
    def split(self, wanted: int = 0) -> tuple[Boxes, np.ndarray]:
        """Smaller boxes and loose sites, which together cover what these boxes cover.

        If boxes can be cut anywhere and halving them would give far fewer than are `wanted`, they are cut finer.
        """


class SiteTree:
    """A box around some of a list's sites. It is divided on first use and remembers its parts."""

    __slots__ = ("_parts", "coordinates", "hi", "lo", "rows")

    def __init__(self, rows: np.ndarray, coordinates: np.ndarray) -> None:
        self.rows = rows
        self.coordinates = coordinates  # (dimension, sites)
        self.lo, self.hi = coordinates.min(axis=1), coordinates.max(axis=1)
        self._parts: list[SiteTree] | None = None

    def nearest_row(self, point: np.ndarray) -> int:
        """A site near the point; of many, roughly."""
        stride = max(1, len(self.rows) // PROBED_SITES)
        offsets = self.coordinates[:, ::stride] - point[:, None]
        return self.rows[stride * np.argmin((offsets**2).sum(axis=0))]

    def parts(self) -> list[SiteTree]:
        """Up to four smaller boxes, or none if all the sites are at one place."""
        if self._parts is None:
            widths = (self.hi - self.lo).tolist()
            axes = sorted(range(len(widths)), key=widths.__getitem__)[-2:]
            axes = [axis for axis in axes if widths[axis] > max(widths) / 2]
            quarter = np.zeros(len(self.rows), dtype=np.int8)
            for axis in axes:
                cut = (self.lo[axis] + self.hi[axis]) / 2
                quarter = 2 * quarter + (self.coordinates[axis] > (cut if cut < self.hi[axis] else self.lo[axis]))
            inside = [(quarter == part).nonzero()[0] for part in range(2 ** len(axes) if axes else 0)]
            self._parts = [SiteTree(self.rows[i], self.coordinates.take(i, axis=1)) for i in inside if len(i)]
        return self._parts


_site_trees: WeakKeyDictionary[Instance, SiteTree] = WeakKeyDictionary()


def site_tree(instance: Instance) -> SiteTree:
    """Boxes around the instance's sites, shared by all its searches."""
    if instance not in _site_trees:
        coordinates = np.ascontiguousarray(instance.space.embed(instance.sites).T)
        _site_trees[instance] = SiteTree(np.arange(len(instance.sites)), coordinates)
    return _site_trees[instance]


@dataclass
class SiteBoxes(Boxes):
    """The sites of each tree that lie within its box."""

    sites: np.ndarray
    trees: list[SiteTree]

    @classmethod
    def around(cls, sites: np.ndarray, tree: SiteTree) -> SiteBoxes:
        return cls(tree.lo[None], tree.hi[None], sites, [tree])

    def only(self, which: np.ndarray, lo: np.ndarray, hi: np.ndarray) -> SiteBoxes:
        return SiteBoxes(lo[which], hi[which], self.sites, [self.trees[box] for box in which])

    def probes(self) -> np.ndarray:
        middles = (self.lo + self.hi) / 2
        return self.sites[[tree.nearest_row(middle) for tree, middle in zip(self.trees, middles, strict=True)]]

    def split(self, wanted: int = 0) -> tuple[SiteBoxes, np.ndarray]:
        few = LOOSE_SITES * self.sites.shape[1]
        parts: list[SiteTree] = []
        parents: list[int] = []
        loose: list[int] = []
        for box, tree in enumerate(self.trees):
            if len(tree.rows) <= SIFTED * few:
                inside = (self.lo[box] <= tree.coordinates.T) & (self.hi[box] >= tree.coordinates.T)
                rows = tree.rows[inside.all(axis=1)]
            else:
                rows = tree.rows
            if len(rows) <= few or not tree.parts():
                loose += rows.tolist()
            else:
                parts += tree.parts()
                parents += [box] * len(tree.parts())
        shape = len(parts), self.lo.shape[1]
        lo = np.maximum(np.reshape([part.lo for part in parts], shape), self.lo[parents])
        hi = np.minimum(np.reshape([part.hi for part in parts], shape), self.hi[parents])
        boxes = SiteBoxes(lo, hi, self.sites, parts).only(np.flatnonzero((lo <= hi).all(axis=1)), lo, hi)
        return boxes, self.sites[sorted(loose)]


@dataclass
class PlaneBoxes(Boxes):
    """Boxes of the plane itself, or with `grid` (sorted values for each axis) of its grid points."""

    grid: list[np.ndarray] | None = None

    def only(self, which: np.ndarray, lo: np.ndarray, hi: np.ndarray) -> PlaneBoxes:
        lo, hi = lo[which], hi[which]
        for axis, values in enumerate(self.grid or []):
            lo[:, axis] = values[np.searchsorted(values, lo[:, axis])]
            hi[:, axis] = self._around(hi[:, axis], axis)[0]
        return PlaneBoxes(lo, hi, self.grid)

    def probes(self) -> np.ndarray:
        middles = (self.lo + self.hi) / 2
        return np.column_stack([self._around(middles[:, axis], axis)[0] for axis in range(middles.shape[1])])

    def split(self, wanted: int = 0) -> tuple[PlaneBoxes, np.ndarray]:
        lo, hi = self.lo, self.hi
        along = math.isqrt(wanted // len(self))
        if along >= 2 and self.grid is None:
            sides = (hi - lo).max(axis=0)
            if sides.min() > max(sides.max() / OBLONG, SLIVER * np.abs(hi).max(), 1e-300):
                return self._diced(along), lo[:0]
        limit = (hi - lo).max(axis=1) / 2
        for axis in range(lo.shape[1]):
            wide = hi[:, axis] - lo[:, axis] > limit
            low, high = lo[wide, axis], hi[wide, axis]
            middle = (low + high) / 2
            below, above = self._around(np.where(middle < high, middle, low), axis)
            copies = wide + 1
            upper = np.cumsum(copies)[wide] - 1
            lo, hi, limit = (np.repeat(array, copies, axis=0) for array in (lo, hi, limit))
            hi[upper - 1, axis], lo[upper, axis] = below, above
        point = (lo == hi).all(axis=1)
        return PlaneBoxes(lo[~point], hi[~point], self.grid), lo[point]

    def _diced(self, along: int) -> PlaneBoxes:
        """Each box in `along` × `along` pieces, which share their edges."""
        edges = self.lo[:, None] + (self.hi - self.lo)[:, None] * (np.arange(along + 1) / along)[:, None]
        edges[:, -1] = self.hi
        pieces = np.indices((along, along)).reshape(2, -1).T
        return PlaneBoxes(edges[:, pieces, [0, 1]].reshape(-1, 2), edges[:, pieces + 1, [0, 1]].reshape(-1, 2))

    def _around(self, values: np.ndarray, axis: int) -> tuple[np.ndarray, np.ndarray]:
        """The last allowed coordinate at or below each value, and the first above it."""
        if self.grid is None:
            return values, np.nextafter(values, np.inf)
        after = np.searchsorted(self.grid[axis], values, side="right")
        return self.grid[axis][after - 1], self.grid[axis].take(after, mode="clip")
