"""Every algorithm of the catalogue: its guarantees, its steps, and its answer to bad parameters."""

import math
from itertools import product

import numpy as np
import obvious
import pytest
from cases import KINDS, random_case, repeated
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.distance import cdist

import fairclust
from fairclust import ALGORITHMS, InputError, Instance, audit, guarantee, solve, tradeoff
from fairclust.algorithms.balls.on_grid import most_held
from fairclust.algorithms.balls.openings import Window
from fairclust.algorithms.two_stage import share_out
from fairclust.auditor.sites import People
from fairclust.auditor.sites.boxes import SiteTree
from fairclust.spaces import Points

seeds = st.integers(0, 10**6)
METRIC_KINDS = [kind for kind in KINDS if kind != "matrix"]
QUICK = [name for name, algorithm in ALGORITHMS.items() if "alpha" not in algorithm.uses]


def line(agents, k, **fields):
    return Instance.from_dict({"space": "line", "k": k, "agents": agents, **fields})


def keeps_its_promises(instance, name, promise, lam=None):
    """`promise` is written out from the theorems, and `guarantee` has to agree with it."""
    plan = solve(instance, name, lam=lam, fill=False)
    stated = guarantee(instance, name, lam=lam)
    if not plan.centers:
        return
    curve = tradeoff(instance, plan.centers)
    for size, (alpha, beta) in zip(curve.sizes, curve, strict=True):
        assert beta <= promise(alpha, size) * (1 + 1e-9)
        assert beta <= stated.beta_at(alpha) * (1 + 1e-9)
        assert stated.beta_at(alpha) <= promise(alpha, size) * (1 + 1e-9)


@pytest.mark.parametrize("name", ["line", "tree"])
@given(seed=seeds, choice=st.sampled_from(["quota", "smaller", 1, 2, 3, 7, 40]))
def test_line_and_tree_guarantees(name, seed, choice):
    instance = Instance.from_dict(random_case(name, seed, rows=14, heaviest=4, listed="default")[0])
    n, k = instance.n, instance.k
    q = math.ceil(n / k)
    lam = {"quota": q, "smaller": math.ceil(n / (k + 1))}.get(choice, choice)
    between = max(lam - 1, n - lam * k)

    def promise(alpha, size):
        bounds = [between / (size - between) if size > between else math.inf]
        bounds += [q - 1, 1 / (alpha - 1) if alpha > 1 else math.inf] if lam == q else []
        bounds += [k] if lam == math.ceil(n / (k + 1)) else []
        return max(1, min(bounds))

    keeps_its_promises(instance, name, promise, lam)


@pytest.mark.parametrize("kind", METRIC_KINDS)
@given(seed=seeds)
def test_greedy_guarantees(kind, seed):
    instance = Instance.from_dict(random_case(kind, seed, rows=14, heaviest=3)[0])
    q = instance.quota

    def promise(alpha, size):
        if instance.anywhere:
            return 1 + 3 * size / (size - q + 1)
        return min(2 * q + 1, max(4, 2 / (alpha - 1) + 3) if alpha > 1 else math.inf, 2 * size / (size - q + 1))

    keeps_its_promises(instance, "greedy", promise)


@pytest.mark.parametrize(
    ("kind", "name"), [("line", "line"), ("tree", "tree"), ("graph", "greedy"), ("line", "greedy")]
)
@given(seed=seeds)
def test_guarantees_with_divisible_demand(kind, name, seed):
    data = random_case(kind, seed, rows=10, listed="default")[0]
    weights = np.random.default_rng(seed).integers(1, 9, len(data["agents"])) / 10
    keeps_its_promises(Instance.from_dict(data | {"weights": weights}), name, lambda alpha, size: math.inf)


@pytest.mark.parametrize("kind", METRIC_KINDS)
@given(seed=seeds)
def test_spanning_tree_guarantee(kind, seed):
    data = random_case(kind, seed, rows=12, listed="default")[0]
    instance = Instance.from_dict(data | {"k": math.ceil(len(obvious.people(data)) / 2)}, unfinished=True)
    if instance.k < instance.n and (instance.anywhere or instance.k <= len(instance.sites)):
        keeps_its_promises(instance, "spanning-tree", lambda alpha, size: 2)


@pytest.mark.parametrize("kind", [*METRIC_KINDS, "plane"])
@given(seed=seeds, single=st.booleans())
def test_least_total_is_in_the_core_for_extreme_k(kind, seed, single):
    data = random_case(kind.replace("plane", "euclidean"), seed, rows=7, heaviest=1)[0]
    data |= {"k": 1 if single else max(1, len(obvious.people(data)) - 1)} | ({"sites": None} if kind == "plane" else {})
    instance = Instance.from_dict(data, unfinished=True)
    if instance.anywhere or instance.k <= len(instance.sites):
        assert audit(instance, solve(instance, "p-median").centers).in_core


@pytest.mark.parametrize(
    ("kind", "pruning"),
    [*product(KINDS, [False, "boxes", "grid", "stages"]), *product(["euclidean", "manhattan"], ["stages on grids"])],
)
def test_greedy_equals_growing_every_ball(kind, pruning, monkeypatch):
    if pruning:
        monkeypatch.setattr("fairclust.algorithms.balls.next_ball.SCAN_PAIRS", 0)
        monkeypatch.setattr("fairclust.algorithms.balls.in_boxes.LEAF_SITES", 2)
        monkeypatch.setattr("fairclust.algorithms.balls.in_stages.LEAF_SITES", 2)
        monkeypatch.setattr("fairclust.algorithms.balls.in_stages.CELLS_PER_SITE", 999 if "grid" in pruning else 0)
        monkeypatch.setattr("fairclust.algorithms.balls.next_ball.MANY_ROUNDS", 0 if "stages" in pruning else 99)
        monkeypatch.setattr("fairclust.algorithms.balls.in_boxes.GRID_FROM", 0 if pruning == "grid" else 999)
    for seed in range(25):
        data = random_case(kind, seed, rows=70 if pruning else 12, listed=["agents", "listed"][seed % 2])[0]
        assert solve(Instance.from_dict(data), "greedy", fill=False).centers == obvious.greedy(data), seed


@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
@given(seed=seeds, along=st.integers(1, 200), radius=st.sampled_from([0.01, 1, 2, 5, 12.5, 90]))
def test_a_grid_never_counts_too_few(metric, seed, along, radius):
    rng = np.random.default_rng(seed)
    homes, sites = (rng.integers(-20, 20, (count, 2)) * rng.choice([1, 0.37], 2) + 1e6 for count in (300, 40))
    weights = 10 ** rng.uniform(-3, 3, 300)
    window = Window(People.of(homes, weights, np.full(300, np.inf)), 50.0, 0.0, np.inf)
    held = (cdist(sites, homes, metric.replace("manhattan", "cityblock")) <= radius) @ weights
    bounds = most_held(Points(2, metric), SiteTree(np.arange(40), sites.T), window, radius, along)
    assert (bounds * 50 >= held).all()


@pytest.mark.parametrize("lazy_pairs", [-1, 0, 10**6])
@pytest.mark.parametrize("kind", KINDS)
def test_fill_adds_the_biggest_saving(kind, lazy_pairs, always_prune, monkeypatch):
    monkeypatch.setattr("fairclust.optimize.fill.LAZY_PAIRS", max(0, lazy_pairs))
    if lazy_pairs < 0:  # by regions
        monkeypatch.setattr("fairclust.optimize.fill.MANY_ADDED", 0)
        monkeypatch.setattr("fairclust.optimize.fill.REGION_SITES", 3)
    for seed in range(40):
        data = random_case(kind, seed, rows=16, listed=["agents", "listed"][seed % 2])[0]
        plan = solve(Instance.from_dict(data), "greedy")
        assert len(plan.centers) == data["k"]
        for count in range(data["k"] - len(plan.added), data["k"]):
            totals = [sum(obvious.distances_now(data, [*plan.centers[:count], site])) for site in obvious.sites(data)]
            assert sum(obvious.distances_now(data, plan.centers[: count + 1])) == approx(min(totals), rel=1e-8, abs=0)


@pytest.mark.parametrize("name", QUICK)
@pytest.mark.parametrize("kind", KINDS)
def test_plans_are_valid_and_weights_equal_repeats(kind, name):
    for seed in range(8):
        data, keep = random_case(kind, seed, rows=9, heaviest=3)
        instance = Instance.from_dict(data)
        if reason := ALGORITHMS[name].obstacle(instance):
            with pytest.raises(InputError) as refusal:
                solve(instance, name)
            assert str(refusal.value) == reason
            continue
        plan = solve(instance, name)
        assert 0 < len(plan.centers) <= instance.k
        assert obvious.distinct(plan.centers) == plan.centers
        if not instance.anywhere:
            assert len(plan.centers) == instance.k
            assert all(center in obvious.sites(data) for center in plan.centers)
        if kind != "matrix":
            assert solve(Instance.from_dict(repeated(data)), name).centers == plan.centers
        keeping = solve(instance, name, keep=keep).centers
        assert len(keeping) <= instance.k and all(center in keeping for center in keep)
        if ALGORITHMS[name].steps:
            *_, last = fairclust.steps(instance, name)
            assert instance.space.decode(last.centers) == plan.centers


def test_line_clamps_to_the_last_agent():
    assert solve(line(range(10), 4), "line", lam=4, fill=False).centers == [3, 7, 9]
    assert solve(line([0, 1, 2.5], 2, weights=[3, 1, 3]), "line").centers == [1, 2.5]


def test_extreme_sizes():
    assert solve(line(range(9), 4), "line", lam=4e19, fill=False).centers == [8]
    assert solve(line([5], 1), "spanning-tree", fill=False).centers == [5]
    with pytest.raises(InputError, match="Expected an Instance"):
        solve({"space": "line"})


def test_tree_depends_on_the_root():
    path = {"space": "graph", "k": 2, "agents": list("abcde"), "edges": ["ab", "bc", "cd", "de"]}
    path["edges"] = [list(edge) for edge in path["edges"]]
    assert solve(Instance.from_dict(path | {"root": "a"}), "tree", lam=2).centers == ["d", "b"]
    assert solve(Instance.from_dict(path | {"root": "b"}), "tree", lam=3, fill=False).centers == ["c"]


def test_clusters_share_centers_by_largest_remainder():
    assert share_out(np.array([2985.0, 2158, 871]), 10) == [5, 4, 1]
    assert share_out(np.array([15.0, 15]), 3) == [2, 1]


def test_two_stage_takes_any_objective():
    instance = line([0, 1, 10, 100, 101, 110], 2)
    assert solve(instance, "greedy-kmeans", objective="p-center").centers == approx([5, 105])
    assert solve(instance, "greedy-kmeans", objective=lambda cluster: [cluster.agents.max()]).centers == [10, 110]


TRIANGLE = {"space": "graph", "k": 1, "agents": ["a"], "edges": [["a", "b", 1], ["b", "c", 1], ["c", "a", 1]]}


@pytest.mark.parametrize(
    ("fields", "keywords", "cause"),
    [
        ({"k": 0}, {}, "k must be at least 1"),
        ({"k": 4}, {}, "k is 4, but there are only 3 sites"),
        ({}, {"alpha": 0.9}, "alpha .* at least 1"),
        ({}, {"algorithm": "tree"}, "from 'b' to 'c' lies on a cycle"),
        ({}, {"algorithm": "line"}, "needs agents on a line"),
        ({}, {"algorithm": "best"}, "no algorithm 'best'"),
        ({}, {"lam": 0}, "lam .* at least 1"),
        ({}, {"keep": ["a", "b"]}, "Raise k to 2, or keep 1 fewer"),
        ({"edges": [["a", "b", 1], ["c", "d", 1]]}, {}, "disconnected.*'a' to 'c'"),
    ],
)
def test_bad_parameters_name_the_cause(fields, keywords, cause):
    with pytest.raises(InputError, match=cause):
        solve(Instance.from_dict(TRIANGLE | fields), **keywords)
