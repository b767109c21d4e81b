"""The middle of weighted points, in several senses. Points have shape (count, dimension), and weights (count,)."""

import numpy as np

MOST_STEPS = 200  # Newton's method needs a handful; only a median beside an agent creeps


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
    for _ in range(MOST_STEPS):
        offsets = points - site
        lengths = np.linalg.norm(offsets, axis=1)
        away = lengths > 0
        units = offsets[away] / lengths[away, None]
        pulls = weights[away] / lengths[away]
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
        least = min(totals)
        site = moves[int(np.argmin(totals))]
    return site
