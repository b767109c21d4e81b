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
JUNCTION_REACH = 0.005  # km. Neither places nor roads are drawn more exactly than this.
CREDIT = "© OpenStreetMap contributors (ODbL)"

# The bits of a stretch's marks
LOCAL = 1  # only at the start or the end of a trip
SEALED = 2  # no place joins it: a tunnel, a bridge or a motor road

_ARRAYS = {
    "points": ("<i4", 2),
    "sizes": ("<i4", 1),
    "ends": ("<i4", 2),
    "costs": ("<f8", 2),
    "ranks": ("<i4", 1),
    "marks": ("<i4", 1),
}


@dataclass(frozen=True, eq=False)
class Network:
    points: np.ndarray  # (points, 2): longitudes and latitudes times PER_DEGREE, one stretch after another
    sizes: np.ndarray  # the points in each stretch
    ends: np.ndarray  # (stretches, 2): the junctions at its start and its end
    costs: np.ndarray  # (stretches, 2): along it and against it; infinite where that is not allowed
    ranks: np.ndarray  # 0 for a motorway, which no place joins, 1 for a main road and 2 for the rest
    marks: np.ndarray
    leg_cost: float  # per km between a place and its road
    travel: str  # a key of TRAVEL
    traffic: float = 1.0  # the factor that `costs` include; 1 for free roads
    credit: str = CREDIT  # empty for the user's own lines
    junction_reach: float = 0.0  # km along a road within which a place is at its junction; version 2 has none
    cut_off: Network | None = None  # the file's other roads, which do not lead here and back; they are not saved

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle of an earlier release has no marks."""
        vars(self).update({"marks": np.zeros_like(state["ranks"])} | state)

    @property
    def version(self) -> int:
        """The lowest version of the instance file that can hold it."""
        needs_reach = self.junction_reach > 0 and self.is_one_way.any()
        return 3 if self.marks.any() or self.traffic != 1 or not self.credit or needs_reach else 2

    @cached_property
    def is_one_way(self) -> np.ndarray:
        return np.isinf(self.costs).any(axis=1)

    @cached_property
    def is_local(self) -> np.ndarray:
        return self.marks & LOCAL > 0

    @cached_property
    def is_open_to_join(self) -> np.ndarray:
        return (self.ranks > 0) & (self.marks & SEALED == 0)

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

    @property
    def km(self) -> float:
        import shapely

        return float(shapely.length(self.lines(self.flat.places(self.degrees))).sum())

    @cached_property
    def joinable(self) -> tuple[np.ndarray, Any]:
        """The stretches that places may join, and a tree of their lines on the flat map."""
        import shapely

        stretches = np.flatnonzero(self.is_open_to_join) if self.is_open_to_join.any() else np.arange(len(self.sizes))
        return stretches, shapely.STRtree(self.lines(self.flat.places(self.degrees))[stretches])

    @cached_property
    def as_json(self) -> dict[str, Any]:
        packed = {
            name: zlib.compress(getattr(self, name).astype(kind).tobytes(), 1) for name, (kind, _) in _ARRAYS.items()
        }
        fields: dict[str, Any] = {name: base64.b64encode(data).decode() for name, data in packed.items()}
        fields |= {"leg_cost": self.leg_cost, "travel": self.travel}
        if self.version == 2:
            del fields["marks"]
            return fields
        return fields | {"traffic": self.traffic, "credit": self.credit, "junction_reach": self.junction_reach}

    @classmethod
    def from_json(cls, data: Any) -> Network:
        data = checks.mapping(data, "layout.roads")
        arrays: dict[str, Any] = {}
        try:
            for name, (kind, columns) in _ARRAYS.items():
                if name == "marks" and name not in data:  # version 2 has none
                    arrays[name] = np.zeros_like(arrays["ranks"])
                    continue
                raw = zlib.decompressobj().decompress(base64.b64decode(data[name]), 32 * MOST_POINTS)
                arrays[name] = np.frombuffer(raw, kind).reshape((-1, 2) if columns == 2 else -1)
            network = cls(
                **arrays,
                leg_cost=checks.number(data["leg_cost"], "layout.roads.leg_cost", least=0),
                travel=data["travel"],
                traffic=checks.number(data.get("traffic", 1), "layout.roads.traffic", least=1),
                credit=CREDIT if data.get("credit", CREDIT) else "",
                junction_reach=checks.number(data.get("junction_reach", 0), "layout.roads.junction_reach", least=0),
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
            0 < count == len(self.ends) == len(self.costs) == len(self.ranks) == len(self.marks)
            and self.travel in TRAVEL
            and self.sizes.min() >= 2
            and self.sizes.sum() == len(self.points)
            and 0 <= self.ends.min() <= self.ends.max() <= 2 * count
            and (self.costs >= 0).all()
            and (np.abs(self.degrees) <= [180, 90]).all()
        )
