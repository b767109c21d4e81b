"""Worst cases, Local Capture, notebooks, and the sentences that sum up."""

import json

import numpy as np
import pytest
from cases import KINDS, random_case
from pytest import approx

import fairclust
from fairclust import ALGORITHMS, InputError, Instance, audit, guarantee, solve, worst_case
from fairclust.base import HOME
from fairclust.files.samples import fairest_known, samples
from fairclust.theory import experiments

STREET = Instance.from_dict({"space": "line", "k": 4, "agents": list(range(25))})


@pytest.mark.parametrize(("alpha", "bound"), [(1, 6), (1.4, 6 / (9 - 6))])  # L = 6, and 9 people at α = 1.4
def test_the_worst_case_on_a_line_meets_the_bound(alpha, bound):
    worst = worst_case(STREET, "line", alpha=alpha, time_limit=120)
    assert (worst.n, worst.k) == (25, 4)
    assert audit(worst, solve(worst, "line", fill=False).centers, alpha).least_beta == approx(bound)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "matrix"])
def test_a_worst_case_is_an_instance_like_the_first_and_within_the_bound(kind):
    start = Instance.from_dict(random_case(kind, 3, rows=10, heaviest=2)[0])
    worst = Instance.from_dict(worst_case(start, "greedy", time_limit=0.2).to_dict())
    assert (worst.n, worst.k, worst.space.kind) == (start.n, start.k, start.space.kind)
    assert (
        audit(worst, solve(worst, "greedy", fill=False).centers).least_beta
        <= guarantee(worst, "greedy").beta_at(1) + 1e-9
    )


def test_a_table_has_no_worst_case():
    with pytest.raises(InputError, match="no positions"):
        worst_case(Instance.from_dict(random_case("matrix", 1)[0]))


@pytest.mark.parametrize("seed", range(8))
def test_local_capture_ends_nearly_proportional(seed):
    points = np.random.default_rng(seed).random((18, 2))
    instance = Instance.from_dict({"space": "points", "k": 3, "agents": points, "sites": "agents"})
    centers = np.array(solve(instance, "local-capture", seed=seed).centers)
    now = [min(np.hypot(*(point - center)) for center in centers) for point in points]
    for site in points:
        assert sum(2.42 * np.hypot(*(point - site)) < cost for point, cost in zip(points, now, strict=True)) < 6


@pytest.mark.parametrize("name", [name for name, algorithm in ALGORITHMS.items() if algorithm.steps])
def test_each_step_marks_a_line_of_the_pseudocode(name):
    instance = next(one for one in (STREET.replace(k=13), *samples().values()) if not ALGORITHMS[name].obstacle(one))
    assert {step.line for step in fairclust.steps(instance, name, fill=False)} <= set(
        range(len(ALGORITHMS[name].pseudocode))
    )


@pytest.mark.parametrize("kind", KINDS)
def test_every_space_can_be_plotted(kind):
    instance = Instance.from_dict(random_case(kind, 5)[0])
    plan = solve(instance, "greedy")
    report = audit(instance, plan.centers)
    picture = json.loads(fairclust.plot(instance, plan).to_json())
    assert picture["data"] and picture["layout"]["title"]["text"].startswith("Blocked") != report.in_core
    chart = fairclust.plot_tradeoff(instance, "greedy")
    assert any(trace.customdata is not None for trace in chart.data)


def test_a_plotted_site_stands_at_its_coordinates():
    fields = {
        "space": "points",
        "k": 2,
        "agents": [[0, 0], [1, 0], [0, 1], [9, 9]],
        "labels": list("abcd"),
        "sites": "agents",
    }
    instance = Instance.from_dict(fields)
    [star] = fairclust.plot(instance, [[9, 9]]).select_traces({"name": "Their site"})
    assert [*star.x, *star.y] == audit(instance, [[9, 9]]).coalition.site


def test_names_stay_text_in_a_notebook():
    instance = Instance.from_dict(
        {"space": "graph", "k": 1, "vertices": ["<i>", "<b>"], "edges": [["<i>", "<b>", 1]], "agents": ["<i>"]}
    )
    for shown in (solve(instance, "greedy"), audit(instance, ["<b>"])):
        assert "&lt;i&gt;" in shown._repr_html_() and "<i>" not in shown._repr_html_()


def test_the_example_notebook_runs():
    names = {}
    for cell in json.loads((HOME / "docs" / "example.ipynb").read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["worst"].n == 12


def test_the_best_known_plans_are_plans_of_their_samples():
    for name, instance in samples().items():
        centers = instance.space.encode(fairest_known()[name], "centers")
        assert len(centers) <= instance.k and np.array_equal(instance.snap(centers), centers)
    assert audit(fairclust.sample("three-libraries"), fairest_known()["three-libraries"]).in_core


def test_a_conclusion_follows_its_figures():
    run = experiments.Run(k=4, seed=0, objectives=("kmeans",), fairest_seconds=0)
    usual, two_stage = experiments.measure(fairclust.sample("market-town"), run)
    for beta, answer in ((1.5, "Yes"), (3.0, "No")):
        sentence = experiments.conclusion(
            [usual._replace(least_beta=2.0), two_stage._replace(least_beta=beta)], "kmeans"
        )
        assert sentence.startswith(f"{answer}:") and f"{beta:g} against 2" in sentence
