"""The capacitated p-median against PySAL's spopt with its usual solver, CBC. Needs `pip install spopt`.

spopt sends each area whole to one site, and ours may split it. With its assignments made continuous, the models agree.
"""

import math
import os
import time
import warnings
from typing import Any

import numpy as np

from benchmarks.common import Rows, against, public_file, public_instance, seconds
from fairclust import Instance, load, serve, solve

TIME_LIMIT = 60  # seconds, for each run of either
SAME = 1e-6  # relative; CBC writes its answers with few digits
# The place, how many of its sites, k, and the room in k sites of middling size as a multiple of the people.
PROBLEMS = [
    ("Brighton", 6, 2, 1.1),
    ("Brighton", 6, 3, 1.1),
    ("San Francisco", 16, 4, 1.1),
    ("San Francisco", 16, 8, 1.1),
    ("San Francisco", 16, 8, 1.5),
    ("Porto Alegre", 20, 5, 1.1),
    ("Porto Alegre", 40, 10, 1.1),
]


def with_capacities(name: str, sites: int, k: int, headroom: float) -> Instance:
    """The data have no capacities, so the sites are made small, middling and large in turn."""
    if name == "Brighton":
        city = load(public_file("brighton-demand.csv"), k=1, table=public_file("brighton-driving.csv"))
    else:
        city = public_instance(name)
    positions, weights, _ = city.demand
    fields = {"agents": list(range(len(weights))), "sites": city.space.decode(city.sites[:sites]), "weights": weights}
    fields["distances"] = city.space.distances(city.sites[:sites], positions).T
    fields["capacities"] = np.round(np.resize([0.8, 1, 1.2], sites) * headroom * city.n / k)
    return Instance.from_dict({"version": 3, "space": "matrix", "k": k} | fields)


def _processor_seconds() -> float:
    """With those of CBC, which is another process."""
    return sum(os.times()[2:4]) + time.process_time()


def _theirs(instance: Instance, may_split: bool) -> tuple[float, float, bool]:
    """Seconds, the total, and whether that is proved."""
    import pulp
    from spopt.locate import PMedian

    table = instance.space.distances(instance.sites, instance.agents).T
    start = _processor_seconds()
    with warnings.catch_warnings(action="ignore"):
        model: Any = PMedian.from_cost_matrix(
            table, instance.weights, instance.k, facility_capacities=instance.capacities
        )
        for assignment in model.cli_assgn_vars.flat if may_split else ():
            assignment.cat = pulp.LpContinuous
        model.problem.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=TIME_LIMIT, timeMode="cpu"))
    status = model.problem.sol_status
    taken = _processor_seconds() - start
    # When its time runs out before the first plan, CBC still calls its empty answer feasible.
    assigned = sum(variable.value() or 0 for variable in model.cli_assgn_vars.flat)
    has_plan = status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible) and assigned > len(table) - 0.5
    return taken, model.problem.objective.value() if has_plan else math.inf, status == pulp.LpSolutionOptimal


def against_spopt() -> Rows:
    for name, sites, k, headroom in PROBLEMS:
        instance = with_capacities(name, sites, k, headroom)
        start = _processor_seconds()
        plan = solve(instance, "p-median", overflow=True, time_limit=TIME_LIMIT)
        ours = _processor_seconds() - start
        total = serve(instance, plan.centers, overflow=True).cost.total
        row = {
            "Problem": f"{name}, {k} of {sites}, room × {headroom}",
            "Mean trip": f"{total / instance.n:,.2f}" + ("" if plan.optimal else ", unproved"),
            "fairclust": seconds(ours),
        }
        times = []
        for heading, may_split in (("spopt", False), ("spopt, split", True)):
            taken, theirs, is_proved = _theirs(instance, may_split)
            if total > theirs * (1 + SAME) or (may_split and is_proved and total < theirs * (1 - SAME)):
                raise AssertionError(f"{row['Problem']}: {total} against {theirs} by {heading}.")
            gap = "the same" if theirs <= total * (1 + SAME) else f"+{100 * (theirs / total - 1):.2g}%"
            outcome = "no plan" if math.isinf(theirs) else gap + ("" if is_proved else ", unproved")
            row[heading] = f"{seconds(taken)}, {outcome}"
            times.append(taken)
        yield row | {"Faster by (≥ 1×)": against(min(times) / ours, least=1)}
