"""Rule out sites of the plane by counting everyone's ball at once, as a convolution on a grid.

Where people are spread evenly, nearly every site is within noise of opening first. Boxes of sites cannot tell them
apart, and measuring each costs n^1.5 in all.
"""

import math

import numpy as np
from scipy import fft

from fairclust.algorithms.balls.openings import MEASURED_AT_ONCE, Opening, Window, opening_radii
from fairclust.auditor.sites.boxes import SiteTree
from fairclust.base import beat
from fairclust.spaces import Points

FINENESS = (1, 2.5, 6)  # cells along a side, over the square root of the number of agents; one grid after another
MOST_ALONG = 6000  # cells, for memory's sake
FEW_LEFT = 0.02  # of the sites: boxes are quicker than another grid
ROUNDING = 2e-5  # of the product of two arrays' norms, at most, in their convolution in single precision


def viable_sites(space: Points, root: SiteTree, window: Window, best: Opening) -> SiteTree | None:
    """Those that may open no later than `best`, which is improved on the way."""
    people = window.people
    tree = root
    for fineness in FINENESS:
        if not 0 < best.radius < math.inf or len(tree.rows) <= FEW_LEFT * len(root.rows):
            break
        beat()
        along = min(math.ceil(fineness * math.sqrt(len(people))), MOST_ALONG)
        shares = most_held(space, tree, window, best.limit(-2), along)
        for site in np.sort(tree.rows[np.argsort(-shares)[:MEASURED_AT_ONCE]])[:, None]:
            distances = space.gaps(root.coordinates.T[site], people.positions)
            near = np.flatnonzero(distances[0] <= best.limit(-2))
            if len(near):
                best.offer(site, opening_radii(distances[:, near], people.only(near), window.need))
        if not len(left := np.flatnonzero(shares >= 1)):
            return None
        tree = SiteTree(tree.rows[left], tree.coordinates.take(left, axis=1))
    return tree


def most_held(space: Points, sites: SiteTree, window: Window, radius: float, along: int) -> np.ndarray:
    """For each site, an upper bound on the share of the need that its ball holds at any radius up to this one."""
    people = window.people
    reach = radius * (1 + 1e-9)
    sides = sites.hi - sites.lo + 2 * reach
    width = sides.max() / along
    shape = [fft.next_fast_len(int(side / width) + 4, real=True) for side in sides]

    def cells_of(coordinates: np.ndarray) -> np.ndarray:
        return np.floor((coordinates - sites.lo[:, None] + reach) / width + 1)

    cells = cells_of(people.positions.T)
    inside = ((cells >= 0) & (cells < np.array(shape)[:, None])).all(axis=0) & (people.costs > window.low)
    full, cell = np.unique(np.ravel_multi_index(tuple(cells[:, inside].astype(np.intp)), shape), return_inverse=True)
    totals = np.bincount(cell, people.weights[inside] / window.need)
    grid = np.zeros(shape, dtype=np.float32)
    grid.flat[full] = totals
    spectrum = fft.rfft2(grid, workers=-1)

    # The ball takes in each cell that comes within reach of any point of the site's own. It wraps around the corner.
    norm = space.norm
    steps = [np.minimum(np.arange(count), count - np.arange(count)) for count in shape]
    across, down = (norm.measure(np.maximum(step - 1.00001, 0) * (width / reach)).astype(np.float32) for step in steps)
    np.less_equal(norm.combine(across[:, None], down, out=grid), 1 + 1e-6, out=grid, casting="unsafe")
    rounding = ROUNDING * np.linalg.norm(totals) * math.sqrt(np.count_nonzero(grid))
    spectrum *= fft.rfft2(grid, workers=-1)
    del grid
    held = fft.irfft2(spectrum, shape, overwrite_x=True, workers=-1)
    return held[tuple(cells_of(sites.coordinates).astype(np.intp))] + rounding
