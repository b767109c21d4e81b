"""The baselines: vectorised NumPy that tries every site, a block of sites at a time."""

import numpy as np
from scipy.spatial.distance import cdist

TIE = 1 + 1e-10
BLOCK = 130_000  # distances at once; the quickest size that we found


def dense_audit(points: np.ndarray, centers: np.ndarray, k: int) -> tuple[float, float]:
    """Least β by a partition at each site, and least α by a sort."""
    costs = cdist(centers, points).min(axis=0)
    size = -(-len(points) // k)
    beta = 1.0
    group = 0
    for sites in np.array_split(points, 1 + len(points) ** 2 // BLOCK):
        table = cdist(sites, points)
        while beta < np.inf:
            losses = beta * TIE * table - costs
            totals = np.partition(losses, size - 1, axis=1)[:, :size].sum(axis=1)
            if totals.min() >= 0:
                break
            site = np.argmin(totals)
            members = np.argpartition(losses[site], size - 1)[:size]
            then = table[site, members].sum()
            beta = costs[members].sum() / then if then else np.inf
        running = np.sort(TIE * table - costs, axis=1).cumsum(axis=1)
        group = max(group, np.count_nonzero(running < 0, axis=1).max())
    return beta, max(1, group * k / len(points))


def dense_greedy(points: np.ndarray, k: int) -> np.ndarray:
    """One pass over all sites for each center. In between, only the sites that could be next are measured again."""
    quota = -(-len(points) // k)
    step = 1 + BLOCK // len(points)
    waiting = points
    reach = np.full(len(points), np.inf)
    opened = []

    def radii_of(sites: np.ndarray) -> np.ndarray:
        return np.partition(cdist(sites, waiting), quota - 1, axis=1)[:, quota - 1]

    while len(waiting) >= quota:
        radii = np.concatenate([radii_of(points[start : start + step]) for start in range(0, len(points), step)])
        fresh = np.ones(len(points), dtype=bool)
        while len(waiting) >= quota:
            site = int(np.argmax(radii <= radii.min() * TIE))
            if not fresh[site]:
                stale = np.argpartition(np.where(fresh, np.inf, radii), step)[:step]
                radii[stale] = radii_of(points[stale])
                fresh[stale] = True
                continue
            free = reach > radii[site] * TIE
            if opens := free.all():
                opened.append(site)
                reach = np.minimum(reach, cdist(points[[site]], waiting)[0])
                free = reach > radii[site] * TIE
            waiting = waiting[free]
            reach = reach[free]
            fresh[:] = False
            if opens:
                break
    return points[opened]
