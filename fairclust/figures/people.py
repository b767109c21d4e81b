"""Draw people in casts: each cast has one look, and so many people of each row of agents."""

from dataclasses import dataclass, replace

import numpy as np

from fairclust.base import words
from fairclust.figures.marks import Labels, Layer, Marks, Segments
from fairclust.figures.projection import Ground
from fairclust.spaces import Graph, group_equal

MOST_TIPS = 1500
STACK = 16  # on a line, taller stacks become bars
COLUMNS = 200  # on a line, more positions than this are binned
FLOOR, CEILING = 0.05, 0.8  # of a line's stacks, as shares of the picture's height


@dataclass(frozen=True)
class Cast:
    rows: np.ndarray
    counts: np.ndarray
    color: str
    shape: str = "circle"
    opacity: float = 0.85
    legend: str = ""


def people_layers(
    ground: Ground, places: np.ndarray, casts: list[Cast], trips: np.ndarray | None, most: int, remarks: list[str]
) -> list[Layer]:
    """Later casts are drawn on top. No more than about `most` marks are drawn, and `remarks` says so."""
    casts = [cast for cast in casts if len(cast.rows)]
    if not casts:
        return []
    if ground.mode == "line":
        return _stacks(ground, places[:, 0], casts[::-1], remarks)
    instance = ground.instance
    total = sum(len(cast.rows) for cast in casts)
    if (stride := -(-total // most)) > 1:
        remarks.append(f"Showing 1 in {stride} of {len(places):,} rows; the verdict uses all.")
        casts = [replace(cast, rows=cast.rows[::stride], counts=cast.counts[::stride]) for cast in casts]
    spots = instance.demand.of_row if ground.mode == "plane" else np.arange(len(places))
    crowding = np.bincount(spots[spots >= 0], instance.weights[spots >= 0])
    usual = float(np.clip(60 / np.sqrt(len(crowding)), 1.5, 6))
    largest = crowding.max()
    biggest = min(usual * np.sqrt(largest / crowding.mean()), 12.0)
    named = instance.labels or isinstance(instance.space, Graph) or total <= MOST_TIPS

    layers: list[Layer] = []
    for cast in casts:
        first, group = group_equal(spots[cast.rows])
        rows, counts = cast.rows[first], np.bincount(group, cast.counts)
        sizes = np.maximum(
            biggest * np.sqrt(counts / largest), usual * (0.55 if biggest > usual and len(crowding) < 2000 else 1)
        )
        tips = None
        if named and total <= MOST_TIPS:
            tips = [
                f"{name}: {words.people(ground.instance, count)}"
                for name, count in zip(instance.agent_names(rows), counts, strict=True)
            ]
            if trips is not None:
                tips = [
                    f"{tip}, trip {words.distance(instance, trips[row])}" for tip, row in zip(tips, rows, strict=True)
                ]
        grab = "vertex" if isinstance(instance.space, Graph) else "agent"
        layers.append(
            Marks(places[rows], cast.color, sizes, cast.shape, cast.opacity, grab=grab, tips=tips, legend=cast.legend)
        )
    return layers


def _stacks(ground: Ground, along: np.ndarray, casts: list[Cast], remarks: list[str]) -> list[Layer]:
    columns, column_of = np.unique(along, return_inverse=True)
    binned = len(columns) > COLUMNS
    if binned:
        remarks.append(f"{len(columns):,} positions are drawn in {COLUMNS} bins; the verdict uses each.")
        width = (columns[-1] - columns[0]) / COLUMNS
        column_of = np.minimum((along - columns[0]) / width, COLUMNS - 1).astype(np.intp)
        columns = columns[0] + width * (np.arange(COLUMNS) + 0.5)
    heights = [np.bincount(column_of[cast.rows], cast.counts, len(columns)) for cast in casts]
    totals = np.sum(heights, axis=0)
    dots = totals.max() <= STACK and not ground.instance.divisible
    step = (CEILING - FLOOR) / (max(totals.max(), 12) if dots else totals.max())
    size = float(np.clip(300 / len(columns), 2.5, 6.5))

    layers: list[Layer] = []
    below = np.zeros(len(columns))
    for cast, height in zip(casts, heights, strict=True):
        used = np.flatnonzero(height)
        if dots:
            used = np.repeat(used, height[used].astype(int))
            level = below[used] + np.arange(len(used)) - np.searchsorted(used, used)
        else:
            level = below[used] + height[used]
            ends = [np.column_stack([columns[used], FLOOR / 2 + step * at]) for at in (below[used], level)]
            layers.append(Segments(np.stack(ends, axis=1), cast.color, size * 1.2, cast.opacity))
        places = np.column_stack([columns[used], (FLOOR if dots else FLOOR / 2) + step * level])
        tips = [
            f"{words.people(ground.instance, totals[at])} {'near' if binned else 'at'} {columns[at]:.7g}" for at in used
        ]
        layers.append(
            Marks(places, cast.color, size, cast.shape, cast.opacity, grab="agent", tips=tips, legend=cast.legend)
        )
        below += height
    if not dots and len(columns) <= 40:
        layers.append(
            Labels(np.column_stack([columns, FLOOR / 2 + step * totals]), list(map(words.figure, totals)), lift=16)
        )
    return layers
