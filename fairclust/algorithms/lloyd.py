"""Lloyd's iteration: the baselines k-means++ and k-medians, and recentering for other objectives."""

from collections.abc import Callable

import numpy as np

from fairclust.base.heartbeat import beat
from fairclust.model.instance import Instance
from fairclust.model.plan import Found, Options
from fairclust.spaces import Points, distinct

Middle = Callable[[np.ndarray, np.ndarray], np.ndarray]  # from a cluster's points and weights to its center
Seeding = Callable[[np.ndarray, np.ndarray], np.ndarray]  # from points and their shares of the people to k rows

MOST_ROUNDS = 300
MOST_VISITS = 20_000_000  # rounds × agents


def obstacle(instance: Instance) -> str | None:
    if isinstance(instance.space, Points):
        return None
    return "k-means and k-medians need coordinates. On graphs and tables use p-median."


def kmeans(instance: Instance, options: Options) -> Found:
    def spread_out(points: np.ndarray, shares: np.ndarray) -> np.ndarray:
        from sklearn.cluster import kmeans_plusplus  # slow to import, and only needed here

        shifted = points - points.mean(axis=0)  # the seeding squares coordinates, which loses digits far from 0
        return kmeans_plusplus(shifted, instance.k, sample_weight=shares, random_state=options.seed)[1]

    return _baseline(instance, spread_out, "euclidean", mean)


def kmedians(instance: Instance, options: Options) -> Found:
    """Plain Lloyd's, which starts from people picked at random."""

    def at_random(points: np.ndarray, shares: np.ndarray) -> np.ndarray:
        return options.rng().choice(len(points), instance.k, replace=False, p=shares)

    return _baseline(instance, at_random, "manhattan", median)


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
    space: Points, points: np.ndarray, weights: np.ndarray, centers: np.ndarray, middle: Middle, fixed: int = 0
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


def mean(points: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return np.average(points, axis=0, weights=weights)


def median(points: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The lower median of each coordinate: the least total Manhattan distance."""
    if (weights == weights[0]).all():
        return np.quantile(points, 0.5, axis=0, method="inverted_cdf")
    return np.quantile(points, 0.5, axis=0, weights=weights, method="inverted_cdf")


def geometric_median(points: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The least total Euclidean distance, by Newton's method where it helps and Weiszfeld's where not."""

    def total(site: np.ndarray) -> float:
        return float(weights @ np.linalg.norm(points - site, axis=1))

    site = mean(points, weights)
    least = total(site)
    for _ in range(200):
        offsets = points - site
        lengths = np.linalg.norm(offsets, axis=1)
        away = lengths > 0
        units, pulls = offsets[away] / lengths[away, None], weights[away] / lengths[away]
        slope = weights[away] @ units
        curvature = pulls.sum() * np.eye(len(site)) - (units.T * pulls) @ units
        newton = np.linalg.lstsq(curvature, slope)[0]
        # On an agent, only the pull in excess of that agent's weight moves the median.
        excess = 1 - weights[~away].sum() / max(float(np.linalg.norm(slope)), 1e-200)
        moves = [
            points[np.argmin(lengths)],
            site + max(excess, 0) * slope / pulls.sum(),
            site + newton,
            site + newton / 4,
        ]
        totals = [total(move) for move in moves]
        if min(totals) >= least:
            break
        least, site = min(totals), moves[int(np.argmin(totals))]
    return site
