"""Move the centers of a plan in a plane a little, to where the highest of some cuts is lowest.

Boxes close in on a best plan only slowly. A few of these linear programmes reach it to many digits, and prove nothing.
"""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import block_array, coo_array, eye_array

from fairclust.optimize.anywhere.problem import Problem

STRONGEST = 40  # cuts that count
FAN = np.array([-1, -0.4, -0.1, 0, 0.1, 0.4, 1])  # tangents, across the directions in which a center may come to lie
CORNERS = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])


def nudged(problem: Problem, shares: np.ndarray, centers: np.ndarray, reach: float) -> np.ndarray:
    """No coordinate moves by more than `reach`, and everyone keeps their center."""
    offsets = centers[:, :, None] - problem.agents.T
    distances = problem.lengths(offsets)
    costs = np.minimum(distances.min(axis=0), problem.base)
    agents = np.flatnonzero(costs < problem.base)
    owners = distances.argmin(axis=0)[agents]
    offsets = offsets[owners, :, agents]
    normals = _normals(problem, offsets, reach)
    slack = costs[agents, None] - np.einsum("ina,ia->in", normals, offsets)

    # The variables are the centers' moves, the changes in the agents' costs, and that in the highest ratio.
    rows = np.arange(slack.size).repeat(2)
    columns = np.broadcast_to(2 * owners[:, None, None] + np.arange(2), normals.shape)
    moves = coo_array((normals.ravel(), (rows, columns.ravel())), shape=(slack.size, centers.size))
    changes = eye_array(len(agents), format="csr")[np.arange(len(agents)).repeat(slack.shape[1])]
    ratios = shares @ costs
    cuts = np.argsort(-ratios, kind="stable")[:STRONGEST]
    unit = shares[cuts].max()
    result = linprog(
        np.r_[np.zeros(centers.size + len(agents)), 1],
        block_array([[moves, -changes, None], [None, shares[cuts][:, agents] / unit, -np.ones((len(cuts), 1))]]),
        np.r_[slack.ravel(), (ratios.max() - ratios[cuts]) / unit] / reach,
        bounds=[(-1, 1)] * centers.size + [(None, None)] * (len(agents) + 1),
    )
    return centers if result.status else centers + reach * result.x[: centers.size].reshape(centers.shape)


def _normals(problem: Problem, offsets: np.ndarray, reach: float) -> np.ndarray:
    """Of shape (agents, normals, 2). A distance is at least its offset along each."""
    if problem.space.norm.by_axis:
        return np.broadcast_to(CORNERS, (len(offsets), *CORNERS.shape))
    spread = np.minimum(2 * reach / (np.hypot(*offsets.T) + reach / 2), 0.8 * np.pi)
    turns = np.arctan2(offsets[:, 1], offsets[:, 0])[:, None] + spread[:, None] * FAN
    return np.stack([np.cos(turns), np.sin(turns)], axis=2)
