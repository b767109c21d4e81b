"""Searches with money on Porto Alegre, whose sites get made-up costs. An integer programme checks those on coverage."""

from collections.abc import Callable
from functools import partial
from time import process_time
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array, eye_array, hstack

from benchmarks.common import Rows, T, public_instance, seconds
from fairclust import Instance, alternatives, expansion, plan_cost, serve
from fairclust.algorithms import answer

LONGEST = 60  # seconds
ASKED: list[tuple[str, dict[str, Any]]] = [
    ("p-median", {"budget": 1000}),
    ("p-center", {"budget": 500}),
    ("max-cover", {"budget": 1000, "within": 2000}),
    ("max-cover", {"budget": 1500, "within": 2000}),
    ("cheapest", {"within": 2000, "share": 0.8}),
    ("cheapest", {"within": 3000, "share": 0.9}),
]
RANKED: list[tuple[str, dict[str, Any]]] = [
    ("p-median", {}),
    ("p-median", {"budget": 600}),
    ("p-center", {}),
    ("max-cover", {"within": 3000}),
    ("fewest", {"within": 3000, "share": 0.8}),
    ("cheapest", {"within": 3000, "share": 0.8}),
    ("fairest", {}),
]


def with_money() -> Rows:
    city = public_instance("Porto Alegre")
    city = city.replace(k=15, costs=np.random.default_rng(0).integers(50, 300, len(city.listed_sites)))
    for name, keywords in ASKED:
        time, found = _in_cpu_time(partial(answer, city, name, time_limit=LONGEST, **keywords))
        centers = found.plan.centers
        theirs = ""
        if "within" in keywords:
            plain, best = _in_cpu_time(partial(_by_programme, city, **keywords))
            reached = serve(city, centers).share_within(keywords["within"]) * city.n
            if found.plan.optimal and abs(best - (plan_cost(city, centers) if name == "cheapest" else reached)) > 0.5:
                raise AssertionError(f"For {name} with {keywords}, HiGHS found {best}, and ours {found.plan}.")
            theirs = seconds(plain)
        yield _row(name, keywords, time, found.plan.optimal, theirs)
    time, sizes = _in_cpu_time(partial(expansion, city, most=12, time_limit=LONGEST))
    yield _row("expansion of p-median", {"most": 12}, time, all(best.plan.optimal for best in sizes.by_count))
    few = city.replace(k=6, ruled_out=city.space.decode(city.sites[36:]))
    for name, keywords in RANKED:
        time, plans = _in_cpu_time(partial(alternatives, few, name, time_limit=LONGEST, **keywords))
        yield _row(f"best five of {name}", keywords, time, all(plan.optimal for plan in plans))


def _row(name: str, keywords: dict[str, Any], time: float, is_proved: bool, theirs: str = "") -> dict[str, str]:
    given = ", ".join(f"{keyword} {value:,}" for keyword, value in keywords.items())
    return {"Search": name, "With": given, "Proved in": seconds(time) if is_proved else "not", "HiGHS": theirs}


def _in_cpu_time(work: Callable[[], T]) -> tuple[float, T]:
    start = process_time()
    result = work()
    return process_time() - start, result


def _by_programme(city: Instance, within: float, budget: float | None = None, share: float = 0) -> float:
    """The most people that a budget reaches, or else the least cost of reaching the share."""
    positions, weights, _ = city.demand
    reaches = csr_array((within >= city.space.distances(city.sites, positions).T) * 1.0)
    is_site = np.r_[np.ones(len(city.sites)), 0 * weights]
    costs = np.r_[city.costs_at(city.sites), 0 * weights]
    people = np.r_[np.zeros(len(city.sites)), weights]
    rows = [LinearConstraint(hstack([reaches, -eye_array(len(weights))]), lb=0)]
    rows.append(
        LinearConstraint([costs, is_site], ub=[budget, city.k]) if budget else LinearConstraint(people, share * city.n)
    )
    goal = -people if budget else costs
    return abs(milp(goal, integrality=is_site, bounds=Bounds(0, 1), constraints=rows, options={"mip_rel_gap": 0}).fun)
