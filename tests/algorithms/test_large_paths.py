"""The paths that only large instances take, on small ones with zero weights, repeated positions and kept centers."""

import numpy as np
import obvious
import pytest
from cases import KINDS, random_case
from pytest import approx

from fairclust import ALGORITHMS, Instance, NoFairPlan, audit, frontier, solve
from fairclust.auditor import site_strengths
from fairclust.planning.whatif import closures, next_sites

pytestmark = pytest.mark.usefixtures("always_sample", "always_prune")


def awkward_cases(kind, seeds):
    for seed in seeds:
        data, keep = random_case(kind.replace("plane", "euclidean"), seed, rows=22, heaviest=2)
        rows = len(data["agents"])
        data["weights"] = [0] * (rows > 2) + (data.get("weights") or [1] * rows)[rows > 2 : -1] + [1]
        data |= {"sites": None} if kind == "plane" else {}
        data["k"] = min(data["k"], len(obvious.distinct(obvious.sites(data))))
        yield data, Instance.from_dict(data), obvious.distinct(keep)[: min(seed % 3, data["k"])]


@pytest.mark.parametrize("kind", [*KINDS, "plane"])
def test_every_algorithm_gives_a_valid_plan_and_no_false_proof(kind):
    for data, instance, keep in awkward_cases(kind, range(9)):
        for name in (name for name, algorithm in ALGORITHMS.items() if not algorithm.obstacle(instance)):
            try:
                plan = solve(instance, name, keep=keep, time_limit=0.05)
            except NoFairPlan as refusal:
                plan = refusal.nearest
            assert obvious.distinct(plan.centers) == plan.centers and len(plan.centers) <= instance.k
            assert all(center in plan.centers for center in keep)
            if instance.anywhere:
                continue
            assert all(center in obvious.sites(data) + keep for center in plan.centers)
            measure = {
                "p-median": lambda centers: sum(obvious.distances_now(data, centers)),  # noqa: B023
                "p-center": lambda centers: max(obvious.distances_now(data, centers)),  # noqa: B023
                "fairest": lambda centers: audit(instance, centers).least_beta,  # noqa: B023
            }.get(plan.algorithm)
            if measure and (plan.optimal or (plan.lower_bound or 0) > 1) and len(obvious.all_plans(data, keep)) < 300:
                best = min(map(measure, obvious.all_plans(data, keep)))
                assert (plan.lower_bound or 0) <= best * (1 + 1e-8)
                assert not plan.optimal or measure(plan.centers) == approx(best, rel=1e-8)


@pytest.mark.parametrize("kind", [*KINDS, "plane"])
def test_what_ifs_report_exact_figures(kind):
    for data, instance, keep in awkward_cases(kind, range(9, 13)):
        for point in frontier(instance, keep=keep, time_limit=0.05):
            assert point.total == approx(sum(obvious.distances_now(data, point.centers)))
        centers = solve(instance, keep=keep).centers
        for change in next_sites(instance, centers, instance.quota):
            assert change.mean == approx(np.mean(obvious.distances_now(data, [*centers, change.site])))
        for change in closures(instance, centers, instance.quota):
            assert change.mean == approx(np.mean(obvious.distances_now(data, [c for c in centers if c != change.site])))
        ratios, _ = site_strengths(instance, instance.space.encode(centers, "centers"), instance.sites, 1)
        assert ratios.shape == (len(instance.sites),) and (ratios >= 0).all()
