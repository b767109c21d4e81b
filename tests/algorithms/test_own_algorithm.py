"""A plain function is an algorithm."""

import math
from functools import partial

import numpy as np
import pytest

import fairclust
from fairclust import CoreFairClustering, InputError, audit, experiments, load, solve

STREET = load([0, 1, 2, 3, 10, 11, 12, 20, 21], k=3)


def first_few(instance):
    return instance.site_positions[: instance.k]


def line(instance):
    return instance.agents[:1]


@pytest.mark.parametrize("name", ["transfers", "market-town", "swiss-towns", "k4", "clinics"])
def test_it_is_solved_in_every_space_and_promises_nothing(name):
    instance = fairclust.sample(name)
    plan = solve(instance, first_few)
    assert (plan.centers, plan.algorithm, plan.optimal) == (first_few(instance), "first_few", False)
    trips = instance.distances_to(plan).min(axis=1)
    assert trips.tolist() == pytest.approx(fairclust.serve(instance, plan).distances.tolist())
    assert len(instance.agent_positions) == len(trips)
    assert fairclust.guarantee(instance, first_few).beta_at(2) == math.inf


def test_it_cannot_pass_for_an_algorithm_of_the_same_name():
    plan = solve(STREET, line, fill=False)
    assert (plan.centers, plan.algorithm) == ([0], "your line") and not fairclust.guarantee(STREET, line).bounds
    assert len(solve(STREET, line).added) == 2
    assert 21 in solve(STREET, partial(first_few), keep=[21]).centers
    titles = " ".join(str(trace.name) for trace in fairclust.plot_tradeoff(STREET, line).data)
    assert "your line" in titles and "Alg." not in titles


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        (None, "mine returned None"),
        ([], "mine returned no centers"),
        ([0, 1, 2, 3], "4 different centers, and k is 3"),
        ([0, math.nan], r"mine's centers\[1\]"),
        ([[0, 1]], r"mine's centers\[0\]"),
        ("0", "mine's centers must be a list"),
        ([0, 5], "where there is no site: 5"),
    ],
)
def test_bad_centers_get_a_clear_error(returned, message):
    def mine(instance):
        return returned

    with pytest.raises(InputError, match=message):
        solve(STREET.replace(sites="agents"), mine)


def test_what_it_cannot_heed_is_refused_or_named(caplog):
    with pytest.raises(InputError, match="first_few cannot keep to"):
        solve(STREET, first_few, within=3)
    solve(STREET, first_few, lam=2)
    assert "has no effect on first_few" in caplog.text
    solve(STREET, lambda instance: [1, 1, 1])
    assert "your lambda returned fewer than k distinct centers, so `fill` added 2 centers." in caplog.text


def test_it_is_drawn_beside_plans_and_algorithms():
    compared = {"Mine": first_few, "Today": [0, 20, 21], "Solved": solve(STREET, "p-median"), "Line": "line"}
    figure = fairclust.plot_tradeoff(STREET, compared)
    for title, centers in (("Mine", [0, 1, 2]), ("Today", [0, 20, 21])):
        drawn = [y for trace in figure.data if title in str(trace.name) for y in trace.y if y is not None]
        assert max(drawn) == pytest.approx(audit(STREET, centers).least_beta)
    assert any("Alg. 1" in str(trace.name) for trace in figure.data)


def test_its_worst_case_is_one():
    worst = fairclust.worst_case(STREET, first_few, time_limit=0.3)
    plan = solve(worst, first_few, fill=False)
    assert worst.to_dict()["centers"] == plan.centers and (worst.n, worst.k) == (9, 3)
    assert audit(worst, plan).least_beta >= audit(STREET, first_few(STREET)).least_beta


def test_it_runs_in_the_experiments():
    cloud = load(np.random.default_rng(0).random((40, 2)), k=3)
    (rows,) = experiments.results(cloud, experiments.runs(cloud, [3], 1, ["kmeans"]), algorithms=[first_few])
    assert [row.algorithm for row in rows] == ["kmeans", "greedy-kmeans", "first_few"]
    assert rows[2].least_beta == audit(cloud, first_few(cloud)).least_beta
    assert "(first_few reached" in experiments.conclusion(rows, "kmeans")
    for ks, objectives in ((3, ["kmeans"]), ([3], ["kmodes"])):
        with pytest.raises(InputError):
            experiments.runs(cloud, ks, 1, objectives)
    with pytest.raises(InputError, match="algorithms must be a list"):
        next(experiments.results(cloud, [], algorithms=first_few))


def test_the_estimator_takes_it_and_the_keywords_of_solve():
    samples = [[0, 0], [0, 1], [8, 0], [8, 1], [20, 0]]
    assert CoreFairClustering(2, algorithm=first_few).fit(samples).cluster_centers_.tolist() == [[0, 0], [0, 1]]
    assert [20, 0] in CoreFairClustering(2, algorithm="p-median", keep=[[20, 0]]).fit(samples).cluster_centers_.tolist()
    with pytest.raises(fairclust.NoPlan):
        CoreFairClustering(2, algorithm="p-median", sites="agents", within=1).fit(samples)
