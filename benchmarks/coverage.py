"""Coverage problems against plain HiGHS, and against PySAL's spopt with CBC, which needs `pip install spopt`."""

import math
import os
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array, eye_array, hstack

from benchmarks.common import Rows, against, cloud, plane, public_file, public_instance, seconds, timed
from fairclust import Instance, fewest, load, serve, solve

TIME_LIMIT = 10  # seconds, for both sides

# The standard in metres, and k. Without a k, the problem is the fewest sites that reach everyone.
PROBLEMS: dict[str, list[tuple[int, int | None]]] = {
    "San Francisco": [(3000, 2), (3000, 4), (3000, 8), (5000, 2), (5000, 4), (5000, None)],
    "Porto Alegre": [(2000, 10), (2000, 25), (3000, 5), (3000, 10), (6500, None)],
}


def _ours(instance: Instance, within: float, k: int | None) -> float:
    plan = solve(instance, "max-cover", within=within) if k else fewest(instance, within)
    assert plan.optimal
    return serve(instance, plan.centers).share_within(within) * instance.n if k else len(plan.centers)


def _theirs(table: Any, weights: Any, within: float, k: int | None) -> float:
    from pulp import PULP_CBC_CMD
    from spopt.locate import LSCP, MCLP

    with warnings.catch_warnings(action="ignore"):
        model = MCLP.from_cost_matrix(table, weights, within, k) if k else LSCP.from_cost_matrix(table, within)
        return model.solve(PULP_CBC_CMD(msg=False), results=False).problem.objective.value()


def against_spopt() -> Rows:
    for name, problems in PROBLEMS.items():
        city = public_instance(name)
        table = city.space.distances(city.sites, city.demand.positions).T
        totals = [0.0, 0.0]
        for within, k in problems:
            ours, found = timed(_ours, city.replace(k=k or 1), within, k, repeats=5)
            theirs, optimum = timed(_theirs, table, city.demand.weights, within, k, repeats=5)
            if abs(found - optimum) > 1e-3:
                raise AssertionError(f"{name}, {within}, {k}: {found} against spopt's {optimum}.")
            totals = [totals[0] + ours, totals[1] + theirs]
            yield _row(f"{name}, {within:,} m, {f'k = {k}' if k else 'fewest'}", f"{optimum:,.0f}", ours, theirs)
        yield _row(f"{name}, in all", "", *totals)


def _row(problem: str, optimum: str, ours: float, theirs: float) -> dict[str, str]:
    times = {
        "fairclust": seconds(ours),
        "spopt": seconds(theirs),
        "Faster by (≥ 10×)": against(theirs / ours, least=10),
    }
    return {"Problem": problem, "Optimum": optimum} | times


class Problem(NamedTuple):
    """With no `k` it asks for the fewest sites, with no standard for the shortest worst trip, else for most people."""

    within: float | None = None
    share: float = 1
    k: int | None = None
    time_limit: float = TIME_LIMIT

    def __str__(self) -> str:
        if self.within is None:
            return f"worst trip, k = {self.k}"
        if self.k is None:
            return f"fewest for {self.share:.0%} within {self.within:,g}"
        return f"people beyond {self.within:,g}, k = {self.k}"


class Result(NamedTuple):
    value: float
    bound: float

    def __str__(self) -> str:
        if self.bound >= self.value * (1 - 1e-9):
            return f"{self.value:,.6g}, proved"
        return f"{self.value:,.6g}, bound {self.bound:,.6g}" if self.value < math.inf else "no plan"


def _cities() -> Iterator[tuple[str, Instance, list[Problem]]]:
    yield "San Francisco, 16", public_instance("San Francisco"), [Problem(5000), Problem(3000, k=4), Problem(k=4)]
    by_car = [Problem(6500), Problem(3000, 0.95), Problem(2000, k=25), Problem(k=10)]
    yield "Porto Alegre by car, 100", public_instance("Porto Alegre"), by_car
    for sites, within, k in ((200, 0.15, 12), (500, 0.1, 25)):
        problems = [Problem(within), Problem(within, 0.9), Problem(within, k=k), Problem(k=k)]
        yield f"uniform, {sites}", _town(sites), problems
    on_foot = load(public_file("poa-cells.csv"), k=1, roads=public_file("poa-roads.osm.pbf"), travel="walk")
    walks = [Problem(15, time_limit=30), Problem(15, 0.9), Problem(15, k=20), Problem(15, k=50), Problem(k=20)]
    yield "Porto Alegre on foot, 1,227", on_foot, [*walks, Problem(8), Problem(8, 0.9)]
    large = [Problem(0.08), Problem(0.08, 0.9), Problem(0.08, k=40), Problem(0.03, k=200), Problem(k=40)]
    yield "uniform, 2,000", _town(2000), large


def _town(sites: int) -> Instance:
    return plane(cloud("uniform", sites), weights=np.random.default_rng(1).integers(1, 1000, sites))


def _searched(city: Instance, problem: Problem) -> Result:
    within, share, k, limit = problem
    if k is None:
        plan = fewest(city, within, share, time_limit=limit)
        return Result(len(plan.centers), plan.lower_bound or 0)
    plan = solve(city.replace(k=k), "p-center" if within is None else "max-cover", within=within, time_limit=limit)
    service = serve(city, plan.centers)
    value = service.cost.max if within is None else service.weights[service.beyond(within)].sum()
    return Result(value, plan.lower_bound or 0)


def _by_highs(city: Instance, problem: Problem) -> Result:
    """The textbook programmes, with a variable for each site, and where some may be missed, for each area."""
    within, share, k, limit = problem
    trips = city.space.distances(city.sites, city.demand.positions).T
    weights = city.demand.weights
    if within is None:
        return _bisected(trips, k or 1, limit)
    areas, sites = trips.shape
    reaches = csr_array(trips <= within).astype(float)
    if k is None and share == 1:
        result = _milp(np.ones(sites), np.ones(sites), [LinearConstraint(reaches, 1)], limit)
    else:
        opened = np.r_[np.ones(sites), np.zeros(areas)]
        missed = np.r_[np.zeros(sites), weights]
        reached_or_missed = LinearConstraint(hstack([reaches, eye_array(areas)]), 1)
        budget = LinearConstraint(opened, ub=k) if k else LinearConstraint(missed, ub=(1 - share) * weights.sum())
        result = _milp(missed if k else opened, opened, [reached_or_missed, budget], limit)
    if result.x is None:
        return Result(math.inf, 0)
    plan = result.x[:sites] > 0.5
    value = weights @ (reaches @ plan == 0) if k else plan.sum()
    return Result(value, math.ceil(max(0, result.mip_dual_bound) - 1e-4))


def _bisected(trips: np.ndarray, k: int, limit: float) -> Result:
    """On the radius within which k sites reach everyone."""
    radii = np.unique(trips)
    ones = np.ones(trips.shape[1])
    end = time.monotonic() + limit
    low = int(np.searchsorted(radii, trips.min(axis=1).max()))
    high = len(radii) - 1
    while low < high and (left := end - time.monotonic()) > 0:
        middle = (low + high) // 2
        everyone = LinearConstraint(csr_array(trips <= radii[middle]).astype(float), 1)
        result = _milp(0 * ones, ones, [everyone, LinearConstraint(ones, ub=k)], left)
        if result.x is not None:
            high = int(np.searchsorted(radii, trips[:, result.x > 0.5].min(axis=1).max()))
        elif result.status == 2:
            low = middle + 1
    return Result(radii[high], radii[low])


def _milp(costs: np.ndarray, is_whole: np.ndarray, constraints: list[LinearConstraint], limit: float) -> Any:
    options = {"time_limit": limit, "mip_rel_gap": 0}
    return milp(costs, integrality=is_whole, bounds=Bounds(0, 1), constraints=constraints, options=options)


def against_highs() -> Rows:
    for name, city, problems in _cities():
        for problem in problems:
            yield _compared(name, city, problem)


def _measured(method: Callable[[Instance, Problem], Result], city: Instance, problem: Problem) -> tuple[Result, str]:
    """With its time, and in brackets that of all its processes on a processor."""
    before = time.process_time() + sum(os.times()[2:4])
    taken, result = timed(method, city, problem)
    return result, f"{seconds(taken)} ({seconds(time.process_time() + sum(os.times()[2:4]) - before)})"


def _compared(name: str, city: Instance, problem: Problem) -> dict[str, str]:
    ours, our_time = _measured(_searched, city, problem)
    theirs, their_time = _measured(_by_highs, city, problem)
    slack = 1 + 1e-9
    if ours.bound > theirs.value * slack or theirs.bound > ours.value * slack:
        raise AssertionError(f"{name}, {problem}: {ours} against HiGHS's {theirs}.")
    is_no_worse = ours.value <= theirs.value * slack and ours.bound * slack >= theirs.bound
    return {
        "Sites": name,
        "Problem": str(problem),
        "fairclust": f"{ours}, in {our_time}",
        "HiGHS": f"{theirs}, in {their_time}",
        "No worse": "yes" if is_no_worse else "**missed**",
    }
