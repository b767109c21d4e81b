"""Draw people in groups: each group has one look, and so many people of each row of agents."""

from dataclasses import dataclass, replace

import numpy as np

from fairclust.base import words
from fairclust.figures.marks import Labels, Layer, Marks, Regions, Segments
from fairclust.figures.projection import Projection
from fairclust.spaces import group_equal

MOST_TIPS = 1500
SHADING = 0.8  # the opacity of an area, over that of its mark
STACK = 16  # on a line, taller stacks become bars
COLUMNS = 200  # on a line, more positions than this are binned
RING_HOLE = 10.0  # pixels, as are the next two
RING_RADIUS = 28.0
THINNEST_RING = 2.5
FLOOR = 0.05  # of the picture's height: where a line's stacks of people start
CEILING = 0.76  # and where the highest ends


@dataclass(frozen=True)
class Group:
    rows: np.ndarray
    counts: np.ndarray
    color: str
    shape: str = "circle"
    opacity: float = 0.85
    legend: str = ""


def people_layers(
    projection: Projection,
    places: np.ndarray,
    groups: list[Group],
    trips: np.ndarray | None,
    most: int,
    remarks: list[str],
) -> list[Layer]:
    """Later groups are drawn on top. No more than about `most` marks are drawn, and `remarks` says so."""
    groups = [group for group in groups if len(group.rows)]
    if not groups:
        return []
    if projection.mode == "line":
        return _stacks(projection, places[:, 0], groups[::-1], remarks)
    if projection.gathers_areas:
        return _rings(projection, places, groups, trips)
    instance = projection.instance
    has_shapes = "shapes" in instance.layout
    layers: list[Layer] = [Regions(group.rows, group.color, group.opacity * SHADING) for group in groups if has_shapes]
    total = sum(len(group.rows) for group in groups)
    if (stride := -(-total // most)) > 1:
        remarks.append(f"Showing 1 in {stride} of {len(places):,} rows; the verdict uses all.")
        groups = [replace(group, rows=group.rows[::stride], counts=group.counts[::stride]) for group in groups]
    spots = instance.demand.of_row if projection.mode == "plane" else np.arange(len(places))
    crowding = np.bincount(spots[spots >= 0], instance.weights[spots >= 0])
    usual = float(np.clip(60 / np.sqrt(len(crowding)), 1.5, 6))
    usual = max(usual, 3.0) if "roads" in instance.layout and len(crowding) < 3000 else usual  # or the roads hide them
    largest = crowding.max()
    biggest = min(usual * np.sqrt(largest / crowding.mean()), 12.0)
    for group in groups:
        first, spot_of = group_equal(spots[group.rows])
        rows = group.rows[first]
        counts = np.bincount(spot_of, group.counts)
        sizes = np.maximum(
            biggest * np.sqrt(counts / largest), usual * (0.55 if biggest > usual and len(crowding) < 2000 else 1)
        )
        tips = None
        if total <= MOST_TIPS:
            tips = [
                f"{name}: {projection.instance.say_people(count)}"
                for name, count in zip(instance.agent_names(rows), counts, strict=True)
            ]
            if trips is not None:
                tips = [f"{tip}, trip {instance.say_distance(trips[row])}" for tip, row in zip(tips, rows, strict=True)]
        grab = projection.agent_grab
        opacity = group.opacity
        if has_shapes:  # a mark then only carries its tip, and its shape where that says something
            is_drawn = group.shape != "circle" or None in instance.layout["shapes"].polygons[rows]
            sizes = np.minimum(sizes, min(usual, 3.0))
            opacity = opacity if is_drawn else 0.0
        layers.append(
            Marks(places[rows], group.color, sizes, group.shape, opacity, grab=grab, tips=tips, legend=group.legend)
        )
    return layers


def _rings(projection: Projection, places: np.ndarray, groups: list[Group], trips: np.ndarray | None) -> list[Layer]:
    """At each facility a ring for each group, whose area shows its people. The first group is the innermost."""
    first, spot_of = group_equal(places)
    counts = np.array([np.bincount(spot_of[group.rows], group.counts, len(first)) for group in groups])
    inside = counts.cumsum(axis=0)
    radii = np.sqrt(RING_HOLE**2 + (RING_RADIUS**2 - RING_HOLE**2) * inside / inside.max())
    for index in range(len(groups)):  # a few people must not vanish
        below = radii[index - 1] if index else RING_HOLE
        radii[index] = np.maximum(radii[index], below + THINNEST_RING * (counts[index] > 0))
    layers: list[Layer] = []
    for group, people, sizes in reversed(list(zip(groups, counts, radii, strict=True))):
        spots = np.flatnonzero(people)
        tips = [projection.instance.say_people(count) for count in people[spots]]
        if trips is not None:
            means = (
                np.bincount(spot_of[group.rows], group.counts * trips[group.rows], len(first))[spots] / people[spots]
            )
            tips = [
                f"{tip}, average trip {projection.instance.say_distance(mean)}"
                for tip, mean in zip(tips, means, strict=True)
            ]
        at = places[first[spots]]
        layers.append(Marks(at, "paper", sizes[spots]))  # so that a faded ring does not take the colour of the next
        layers.append(
            Marks(at, group.color, sizes[spots], opacity=group.opacity, grab="agent", tips=tips, legend=group.legend)
        )
    return layers


def _stacks(projection: Projection, along: np.ndarray, groups: list[Group], remarks: list[str]) -> list[Layer]:
    columns, column_of = np.unique(along, return_inverse=True)
    binned = len(columns) > COLUMNS
    if binned:
        remarks.append(f"{len(columns):,} positions are drawn in {COLUMNS} bins; the verdict uses each.")
        width = (columns[-1] - columns[0]) / COLUMNS
        column_of = np.minimum((along - columns[0]) / width, COLUMNS - 1).astype(np.intp)
        columns = columns[0] + width * (np.arange(COLUMNS) + 0.5)
    heights = [np.bincount(column_of[group.rows], group.counts, len(columns)) for group in groups]
    totals = np.sum(heights, axis=0)
    dots = totals.max() <= STACK and not projection.instance.divisible
    step = (CEILING - FLOOR) / (max(totals.max(), 12) if dots else totals.max())
    size = float(np.clip(300 / len(columns), 2.5, 7.5))

    layers: list[Layer] = []
    below = np.zeros(len(columns))
    for group, height in zip(groups, heights, strict=True):
        used = np.flatnonzero(height)
        if dots:
            used = np.repeat(used, height[used].astype(int))
            level = below[used] + np.arange(len(used)) - np.searchsorted(used, used)
        else:
            level = below[used] + height[used]
            ends = [np.column_stack([columns[used], FLOOR / 2 + step * at]) for at in (below[used], level)]
            layers.append(Segments(np.stack(ends, axis=1), group.color, size * 1.2, group.opacity))
        places = np.column_stack([columns[used], (FLOOR if dots else FLOOR / 2) + step * level])
        tips = [
            f"{projection.instance.say_people(totals[at])} {'near' if binned else 'at'} {columns[at]:.7g}"
            for at in used
        ]
        layers.append(
            Marks(places, group.color, size, group.shape, group.opacity, grab="agent", tips=tips, legend=group.legend)
        )
        below += height
    if not dots and len(columns) <= 40:
        layers.append(
            Labels(np.column_stack([columns, FLOOR / 2 + step * totals]), list(map(words.figure, totals)), lift=16)
        )
    return layers
