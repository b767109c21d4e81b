"""Ways as a file draws them, and how they become a network: chains of plain nodes are merged into stretches."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fairclust.base import InputError
from fairclust.roads.network import JUNCTION_REACH, LOCAL, MOST_POINTS, PER_DEGREE, Network
from fairclust.roads.rules import LEG, TRAVEL, Rules
from fairclust.roads.waits import Steps, seconds_lost
from fairclust.spaces import Globe

_MAIN_ROADS = ("trunk", "primary", "secondary")


class Settlement(NamedTuple):
    """The point that stands for a neighbourhood, a village or the like."""

    name: str
    kind: str  # its tag `place`
    degrees: tuple[float, float]


@dataclass(frozen=True)
class Ways:
    # For each node of each way, one way after another
    nodes: np.ndarray  # ways meet where they have the same number here
    points: np.ndarray  # as in a Network; out of range where the file lacks the node
    # For each way
    sizes: np.ndarray
    speeds: np.ndarray  # (ways, 2): km/h along it and against it; 0 where that is not allowed
    ranks: np.ndarray  # as in a Network
    marks: np.ndarray  # likewise
    priorities: np.ndarray | None = None  # see `waits.priority_of`; without them no time is lost at junctions
    # Numbers of nodes
    signals: tuple[list[int], list[int]] = ([], [])  # that face those who go along a way, and against it
    gates: list[int] = field(default_factory=list)  # closed to through traffic
    blocks: list[int] = field(default_factory=list)  # closed to all
    credit: str = ""
    # What places are described by. Only an extract has these.
    names: list[str] = field(default_factory=list)  # for each way; blank where it is no named street
    settlements: list[Settlement] = field(default_factory=list)

    @property
    def has_names(self) -> bool:
        return any(self.names) or bool(self.settlements)

    @property
    def is_placed(self) -> np.ndarray:
        """For each node, whether the file says where it is."""
        return (np.abs(self.points) <= np.array([180, 90]) * PER_DEGREE).all(axis=1)


def rank_of(kind: str) -> int:
    kind = kind.removesuffix("_link")
    if kind == "motorway":
        return 0
    return 1 if kind in _MAIN_ROADS else 2


def numbered_by_place(points: np.ndarray) -> np.ndarray:
    """A number for each point, the same for equal ones."""
    return (points[:, 0].astype(np.int64) << 32) + points[:, 1]


def check_points(count: int) -> None:
    if count > MOST_POINTS:
        raise InputError(
            f"its roads have more than {MOST_POINTS:,} points, which is the limit. Cut out a smaller area."
        )


def network_of(ways: Ways, rules: Rules) -> Network:
    """The longest part in which all stretches lead to each other. The rest is its `cut_off`."""
    way = np.repeat(np.arange(len(ways.sizes)), ways.sizes)
    placed = ways.is_placed
    # A step joins two neighbours on a way. Where an extract was cut off, one of them has no place.
    steps = np.flatnonzero((way[:-1] == way[1:]) & placed[:-1] & placed[1:])
    if not len(steps):
        raise InputError(f"it has no road that can be travelled {TRAVEL[rules.travel]}.")
    _, node, uses = np.unique(ways.nodes, return_inverse=True, return_counts=True)
    is_block = np.isin(ways.nodes, ways.blocks)
    starts = np.flatnonzero((np.diff(steps, prepend=-2) > 1) | (uses[node[steps]] > 1) | is_block[steps])
    counts = np.diff(starts, append=len(steps))
    rows = np.column_stack([steps[starts], steps[starts + counts - 1] + 1])  # of each stretch's first and last node
    of_way = way[rows[:, 0]]
    ends = node[rows]
    ends[is_block[rows]] = len(uses) + np.arange(is_block[rows].sum())  # each side of a block is a dead end

    step_km = _km_between(ways.points[steps], ways.points[steps + 1])
    km = np.add.reduceat(step_km, starts)
    speeds = ways.speeds[of_way]
    costs = np.column_stack([km, km])
    if rules.measure == "minutes":
        costs *= 60 / np.where(speeds > 0, speeds, 1)
        if ways.priorities is not None and rules.travel != "walk":
            along, against = (np.isin(ways.nodes, facing) for facing in ways.signals)
            signals = np.column_stack([along[steps], along[steps + 1], against[steps], against[steps + 1]])
            priorities = ways.priorities[of_way]
            costs += seconds_lost(Steps(starts, step_km, signals), ends, priorities, rules.travel) / 60
    costs = np.where(speeds > 0, costs * rules.traffic, np.inf)

    kept = _in_main_part(ends, costs, km, np.ones(len(km), dtype=bool))
    if not kept.any():
        raise InputError(f"none of its roads leads there and back {TRAVEL[rules.travel]}.")
    is_gate = np.isin(ways.nodes, ways.gates)
    has_gate = np.logical_or.reduceat(is_gate[steps] | is_gate[steps + 1], starts)
    # A road that can only be reached through local ones is local too.
    is_public = _in_main_part(ends, costs, km, kept & ~has_gate & (ways.marks[of_way] & LOCAL == 0))
    marks = ways.marks[of_way] | np.where(is_public, 0, LOCAL)

    def part(chosen: np.ndarray) -> Network:
        sizes = counts[chosen] + 1
        points = ways.points[np.repeat(rows[chosen, 0] - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())]
        return Network(
            points=points,
            sizes=sizes,
            ends=np.unique(ends[chosen], return_inverse=True)[1].reshape(-1, 2),
            costs=costs[chosen],
            ranks=ways.ranks[of_way[chosen]],
            marks=marks[chosen],
            leg_cost=rules.cost_per_km(rules.speeds[LEG]),
            travel=rules.travel,
            traffic=rules.traffic,
            credit=ways.credit,
            junction_reach=JUNCTION_REACH,
        )

    return part(kept) if kept.all() else replace(part(kept), cut_off=part(~kept))


def _km_between(tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    globe = Globe()
    chords = np.linalg.norm(globe.embed(tails / PER_DEGREE) - globe.embed(heads / PER_DEGREE), axis=1)
    return 2 * globe.radius * np.arcsin(np.minimum(chords / 2, 1))


def _in_main_part(ends: np.ndarray, costs: np.ndarray, km: np.ndarray, among: np.ndarray) -> np.ndarray:
    """Which stretches lie in the longest set that all lead to each other, if only those `among` are used."""
    along, against = (among & np.isfinite(side) for side in costs.T)
    links = np.vstack([ends[along], ends[against, ::-1]])
    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(ends.max() + 1,) * 2)
    parts = connected_components(graph, connection="strong")[1][ends]
    is_inside = among & (parts[:, 0] == parts[:, 1])
    return is_inside & (parts[:, 0] == np.argmax(np.bincount(parts[:, 0], km * is_inside)))
