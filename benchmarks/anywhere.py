"""Proofs where centers may go anywhere, against the plain integer programme and the plain box method."""

import math

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array


def plain_programme(people: np.ndarray, k: int, limit: float) -> tuple[float, bool]:
    """The least β on a line, and whether HiGHS proved it. A binary says that a person's center is at most the j-th."""
    along = np.sort(people - people.min()) / np.ptp(people)
    n, size = len(along), math.ceil(len(along) / k)
    center, cost, beta = np.arange(k), k + np.arange(n), k + n
    uses = beta + 1 + np.arange(n * k).reshape(n, k)
    rows: list[tuple[dict[int, float], float, float]] = []
    for i, x in enumerate(along):
        rows.append((dict.fromkeys(uses[i], 1), 1, 1))
        for j in range(k):
            rows.append(({cost[i]: 1, center[j]: 1, uses[i, j]: -x}, 0, np.inf))
            rows.append(({cost[i]: 1, center[j]: -1, uses[i, j]: x - 1}, -1, np.inf))
            if i:
                rows.append((dict.fromkeys(uses[i - 1, : j + 1], 1) | dict.fromkeys(uses[i, : j + 1], -1), 0, np.inf))
    rows += [({center[j]: 1, center[j - 1]: -1}, 0, np.inf) for j in range(1, k)]
    for start in range(n - size + 1):
        window = along[start : start + size]
        total = np.abs(window - np.median(window)).sum()
        rows.append((dict.fromkeys(cost[start : start + size], 1 / total) | {beta: -1}, -np.inf, 0))
    matrix = lil_array((len(rows), uses.max() + 1))
    for index, (terms, _, _) in enumerate(rows):
        matrix[index, list(terms)] = list(terms.values())
    is_beta = np.arange(matrix.shape[1]) == beta
    result = milp(
        is_beta,
        constraints=LinearConstraint(matrix.tocsr(), [row[1] for row in rows], [row[2] for row in rows]),
        integrality=np.arange(matrix.shape[1]) > beta,
        bounds=Bounds(is_beta, np.where(is_beta, np.inf, 1)),
        options={"time_limit": limit, "mip_rel_gap": 1e-7},
    )
    return result.fun or math.inf, result.status == 0
