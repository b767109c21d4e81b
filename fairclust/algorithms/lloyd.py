"""Lloyd's iteration: the baselines k-means++ and k-medians, and recentering for other objectives."""

from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from fairclust.algorithms.options import Options, Step
from fairclust.base import beat, words
from fairclust.model import Instance
from fairclust.spaces import Points, Space, distinct, middles

Middle = Callable[[np.ndarray, np.ndarray], np.ndarray]  # from a cluster's points and weights to its center
Seeding = Callable[[np.ndarray, np.ndarray], np.ndarray]  # from points and their shares of the people to k rows

PSEUDOCODE = (
    "Start from k of the people.",
    "Send everyone to the nearest center.",
    "Move each center to the middle of its people.",
    "Repeat until no one changes center.",
)
MOST_ROUNDS = 300  # scikit-learn's limit
MOST_VISITS = 20_000_000  # rounds × agents; on more, the last rounds move a handful of people


def obstacle(instance: Instance) -> str | None:
    if instance.space.axes:
        return None
    return "k-means and k-medians need coordinates. On graphs and tables use p-median."


def kmeans_steps(instance: Instance, options: Options) -> Iterator[Step]:
    def spread_out(points: np.ndarray, shares: np.ndarray) -> np.ndarray:
        from sklearn.cluster import kmeans_plusplus  # slow to import, and only needed here

        shifted = points - points.mean(axis=0)  # the seeding squares coordinates, which loses digits far from 0
        return kmeans_plusplus(shifted, instance.k, sample_weight=shares, random_state=options.request.seed)[1]

    return _steps(instance, spread_out, "euclidean", middles.mean)


def kmedians_steps(instance: Instance, options: Options) -> Iterator[Step]:
    """Plain Lloyd's, which starts from people picked at random."""

    def at_random(points: np.ndarray, shares: np.ndarray) -> np.ndarray:
        return options.rng().choice(len(points), instance.k, replace=False, p=shares)

    return _steps(instance, at_random, "manhattan", middles.median)


def _steps(instance: Instance, seeding: Seeding, metric: str, middle: Middle) -> Iterator[Step]:
    space = instance.space
    positions, weights, _ = instance.demand
    assert isinstance(space, Points)
    if instance.k >= len(positions):
        yield Step("There is a center for every position.", distinct(instance.snap(positions)), line=3)
        return
    points = space.embed(positions)
    centers = points[seeding(points, weights / weights.sum())]
    yield Step(f"Start with centers on {words.count(instance.k, 'person', 'people')}.", space.unembed(centers))
    for clusters, moved in rounds(Points(points.shape[1], metric), points, weights, centers, middle):
        yield Step("Everyone goes to the nearest center.", space.unembed(centers), groups=clusters, line=1)
        centers = moved
        text = f"Each center moves to the {middle.__name__} of its people."
        yield Step(text, space.unembed(centers), groups=clusters, line=2)
    text = "No one changes center any more" + ("." if instance.anywhere else ", so each takes its nearest site.")
    yield Step(text, distinct(instance.snap(space.unembed(centers))), groups=clusters, line=3)


def lloyd(
    space: Space, points: np.ndarray, weights: np.ndarray, centers: np.ndarray, middle: Middle, fixed: int = 0
) -> np.ndarray:
    return deque(rounds(space, points, weights, centers, middle, fixed), maxlen=1)[0][1]


def rounds(
    space: Space, points: np.ndarray, weights: np.ndarray, centers: np.ndarray, middle: Middle, fixed: int = 0
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each point's cluster, and the centers at their middles, until no point changes. The first `fixed` stay."""
    clusters = np.full(len(points), -1)
    points = np.asfortranarray(points)
    for _ in range(min(MOST_ROUNDS, MOST_VISITS // len(points) + 1)):
        beat()
        previous = clusters
        clusters, _ = space.nearest(centers, points)
        centers = centers.copy()
        moved = previous != clusters
        if not moved.any():
            break
        for cluster in np.unique(np.append(previous[moved], clusters[moved])):
            beat()
            if cluster >= fixed and len(members := np.flatnonzero(clusters == cluster)):
                inside = points.T.take(members, axis=1).T
                centers[cluster] = inside[0] if len(inside) == 1 else middle(inside, weights[members])
        yield clusters, centers
