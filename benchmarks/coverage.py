"""Coverage problems against PySAL's spopt with its usual solver, CBC. Needs `pip install spopt`."""

import warnings
from typing import Any

from benchmarks.common import Rows, against, public_instance, seconds, timed
from fairclust import Instance, fewest, serve, solve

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
        table, totals = city.space.distances(city.sites, city.demand.positions).T, [0.0, 0.0]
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
