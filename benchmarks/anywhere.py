"""Proofs where centers may go anywhere, on a line against the plain integer programme."""

import math
import threading
from functools import partial
from itertools import product
from time import perf_counter

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array

from benchmarks.common import Rows, against, seconds, timed
from fairclust import Instance, audit, solve
from fairclust.base import following, stopped_by
from fairclust.base.clock import News

LINES = {(20, 4): 0, (40, 8): 10}  # people and k: speed-up asked
LONGEST = 60  # seconds
SHAPES = "uniform", "clustered"


def _people(shape: str, n: int, axes: int, seed: int) -> np.ndarray:
    rng = np.random.default_rng(seed)
    if shape == "uniform":
        return rng.random((n, axes))
    return rng.random((6, axes))[rng.integers(6, size=n)] + rng.normal(size=(n, axes)) * 0.05


def on_lines() -> Rows:
    for (n, k), shape, seed in product([*LINES, (200, 10)], SHAPES, range(3)):
        people = _people(shape, n, 1, seed)[:, 0]
        instance = Instance.from_dict({"space": "line", "k": k, "agents": people})
        ours, plan = timed(solve, instance, "fairest")
        beta = audit(instance, plan.centers).least_beta
        baseline = ""
        ratio = ""
        if (n, k) in LINES:
            theirs, (plain, proved) = timed(plain_programme, people, k, LONGEST)
            if (plan.lower_bound or 1) > plain + 1e-4 or (proved and plan.optimal and abs(beta - plain) > 1e-4):
                raise AssertionError(f"The integer programme found {plain}, and ours {plan}.")
            baseline = seconds(theirs) if proved else f"not in {LONGEST} s"
            ratio = ("over " if not proved else "") + against(theirs / ours, least=LINES[n, k])
        yield {
            "People, k": f"{n}, {k}, {shape}",
            "Least β": f"{beta:.5f}",
            "Proved in": seconds(ours) if plan.optimal else f"**missed**; at least {plan.lower_bound:.5f}",
            "Plain": baseline,
            "Faster by": ratio,
        }


def in_planes() -> Rows:
    for k, n in product((2, 3, 4, 5), (20, 50, 100)):
        row = {"k, people": f"{k}, {n}"}
        for metric, shape in product(("euclidean", "manhattan"), SHAPES):
            fields = {"space": "points", "metric": metric, "k": k, "agents": _people(shape, n, 2, seed=n + k)}
            row[f"{metric.title()}, {shape}"] = _time_to_target(Instance.from_dict(fields))
        yield row


def _meets_target(k: int, bound: float, beta: float) -> bool:
    return bound * 1.01 >= beta if k <= 3 else bound - 1 >= (beta - 1) / 2


def _time_to_target(instance: Instance) -> str:
    """The search is stopped as soon as it reports a bound that meets the target."""
    stop = threading.Event()
    start = perf_counter()
    with following(partial(_stop_at_target, instance.k, stop)), stopped_by(stop):
        plan = solve(instance, "fairest", time_limit=10 if instance.k <= 3 else LONGEST)
    time = perf_counter() - start
    bound = plan.lower_bound or 1
    beta = audit(instance, plan.centers).least_beta
    return f"{bound:.3f} of {beta:.3f}, " + (seconds(time) if _meets_target(instance.k, bound, beta) else "**missed**")


def _stop_at_target(k: int, stop: threading.Event, news: News) -> None:
    claim = news.standing and news.standing.claim
    if claim and _meets_target(k, claim.bound, news.standing.best[claim.measure]):
        stop.set()


def plain_programme(people: np.ndarray, k: int, limit: float) -> tuple[float, bool]:
    """The least β on a line, and whether HiGHS proved it. There is a binary for each person and center."""
    along = np.sort(people - people.min()) / np.ptp(people)
    n = len(along)
    size = math.ceil(len(along) / k)
    center = np.arange(k)
    cost = k + np.arange(n)
    beta = k + n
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
