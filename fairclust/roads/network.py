"""A road network: stretches of road between junctions, from each of which every other can be reached."""

from __future__ import annotations

import base64
import binascii
import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fairclust.base import InputError, checks
from fairclust.roads.rules import TRAVEL
from fairclust.spaces.azimuthal import Azimuthal

MOST_POINTS = 4_000_000  # of the usable roads
PER_DEGREE = 10_000_000  # OpenStreetMap's own precision
_ARRAYS = {"points": ("<i4", 2), "sizes": ("<i4", 1), "ends": ("<i4", 2), "costs": ("<f8", 2), "ranks": ("<i4", 1)}


@dataclass(frozen=True, eq=False)
class Network:
    points: np.ndarray  # (points, 2): longitudes and latitudes times PER_DEGREE, one stretch after another
    sizes: np.ndarray  # the points in each stretch
    ends: np.ndarray  # (stretches, 2): the junctions at its start and its end
    costs: np.ndarray  # (stretches, 2): along it and against it; infinite where that is not allowed
    ranks: np.ndarray  # 0 for a motorway, which no place joins, 1 for a main road and 2 for the rest
    leg_cost: float  # per km between a place and its road
    travel: str  # a key of TRAVEL

    @cached_property
    def degrees(self) -> np.ndarray:
        return self.points / PER_DEGREE

    @cached_property
    def flat(self) -> Azimuthal:
        return Azimuthal(self.degrees)

    def lines(self, places: np.ndarray) -> np.ndarray:
        """A Shapely line for each stretch, given a place for each point."""
        import shapely

        return shapely.linestrings(places, indices=np.repeat(np.arange(len(self.sizes)), self.sizes))

    @cached_property
    def joinable(self) -> tuple[np.ndarray, Any]:
        """The stretches that places may join, and a tree of their lines on the flat map."""
        import shapely

        stretches = np.flatnonzero(self.ranks > 0 if self.ranks.any() else self.ranks == 0)
        return stretches, shapely.STRtree(self.lines(self.flat.places(self.degrees))[stretches])

    @cached_property
    def as_json(self) -> dict[str, Any]:
        packed = {
            name: zlib.compress(getattr(self, name).astype(kind).tobytes(), 1) for name, (kind, _) in _ARRAYS.items()
        }
        return {name: base64.b64encode(data).decode() for name, data in packed.items()} | {
            "leg_cost": self.leg_cost,
            "travel": self.travel,
        }

    @classmethod
    def from_json(cls, data: Any) -> Network:
        data, arrays = checks.mapping(data, "layout.roads"), {}
        try:
            for name, (kind, columns) in _ARRAYS.items():
                raw = zlib.decompressobj().decompress(base64.b64decode(data[name]), 32 * MOST_POINTS)
                arrays[name] = np.frombuffer(raw, kind).reshape((-1, 2) if columns == 2 else -1)
            network = cls(
                **arrays,
                leg_cost=checks.number(data["leg_cost"], "layout.roads.leg_cost", least=0),
                travel=data["travel"],
            )
            if network._is_sound:
                return network
        except (KeyError, TypeError, ValueError, binascii.Error, zlib.error):
            pass
        raise InputError("layout.roads is damaged. Without that field the instance opens, with no roads on its map.")

    @property
    def _is_sound(self) -> bool:
        count = len(self.sizes)
        return bool(
            0 < count == len(self.ends) == len(self.costs) == len(self.ranks)
            and self.travel in TRAVEL
            and self.sizes.min() >= 2
            and self.sizes.sum() == len(self.points)
            and 0 <= self.ends.min() <= self.ends.max() <= 2 * count
            and (self.costs >= 0).all()
            and (np.abs(self.degrees) <= [180, 90]).all()
        )
