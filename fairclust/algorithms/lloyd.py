"""Lloyd's iteration: the baselines k-means++ and k-medians, and recentering for other objectives."""

from collections.abc import Callable

import numpy as np

from fairclust.algorithms.options import Found, Options
from fairclust.base import beat
from fairclust.model import Instance
from fairclust.spaces import Points, Space, distinct, middles

Middle = Callable[[np.ndarray, np.ndarray], np.ndarray]  # from a cluster's points and weights to its center
Seeding = Callable[[np.ndarray, np.ndarray], np.ndarray]  # from points and their shares of the people to k rows

MOST_ROUNDS = 300  # scikit-learn's limit
MOST_VISITS = 20_000_000  # rounds × agents; on more, the last rounds move a handful of people


def obstacle(instance: Instance) -> str | None:
    if instance.space.axes:
        return None
    return "k-means and k-medians need coordinates. On graphs and tables use p-median."


def kmeans(instance: Instance, options: Options) -> Found:
    def spread_out(points: np.ndarray, shares: np.ndarray) -> np.ndarray:
        from sklearn.cluster import kmeans_plusplus  # slow to import, and only needed here

        shifted = points - points.mean(axis=0)  # the seeding squares coordinates, which loses digits far from 0
        return kmeans_plusplus(shifted, instance.k, sample_weight=shares, random_state=options.seed)[1]

    return _baseline(instance, spread_out, "euclidean", middles.mean)


def kmedians(instance: Instance, options: Options) -> Found:
    """Plain Lloyd's, which starts from people picked at random."""

    def at_random(points: np.ndarray, shares: np.ndarray) -> np.ndarray:
        return options.rng().choice(len(points), instance.k, replace=False, p=shares)

    return _baseline(instance, at_random, "manhattan", middles.median)


def _baseline(instance: Instance, seeding: Seeding, metric: str, middle: Middle) -> Found:
    space, (positions, weights, _) = instance.space, instance.demand
    assert isinstance(space, Points)
    if instance.k >= len(positions):
        return Found(distinct(instance.snap(positions)))
    points = space.embed(positions)
    seeds = points[seeding(points, weights / weights.sum())]
    return Found(
        distinct(instance.snap(space.unembed(lloyd(Points(points.shape[1], metric), points, weights, seeds, middle))))
    )


def lloyd(
    space: Space, points: np.ndarray, weights: np.ndarray, centers: np.ndarray, middle: Middle, fixed: int = 0
) -> np.ndarray:
    """Move each center to the middle of its cluster until no agent changes cluster. The first `fixed` stay."""
    centers, clusters = centers.copy(), np.full(len(points), -1)
    points = np.asfortranarray(points)
    for _ in range(min(MOST_ROUNDS, MOST_VISITS // len(points) + 1)):
        beat()
        previous, (clusters, _) = clusters, space.nearest(centers, points)
        moved = previous != clusters
        if not moved.any():
            break
        for cluster in np.unique(np.append(previous[moved], clusters[moved])):
            if cluster >= fixed and len(members := np.flatnonzero(clusters == cluster)):
                inside = points.T.take(members, axis=1).T
                centers[cluster] = inside[0] if len(inside) == 1 else middle(inside, weights[members])
    return centers
