"""The claim of each lesson, at several sizes."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

from fairclust import InputError, NoFairPlan, audit, guarantee, proportionality, serve, solve, tradeoff
from fairclust.planning.document import Proposal
from fairclust.theory import constructions
from fairclust.ui.lessons import LESSONS, hardness, limits, recap
from fairclust.ui.lessons.attempts import attempt_in, attempted, knobs_in, link_to
from fairclust.ui.lessons.lesson import Attempt, Seen


def seen(slug, attempt=None, **changes):
    lesson = LESSONS[slug]
    values = {name: knob.first for name, knob in lesson.knobs.items()} | changes
    document = attempted(lesson.build(values), attempt or Attempt())
    instance, settings = document.instance, document.settings
    centers = document.centers or solve(instance, settings.algorithm, **settings.keywords(settings.algorithm)).centers
    return Seen(values, document, centers, audit(instance, centers, settings.alpha, settings.beta))


def solved(slug, **changes):
    start = seen(slug, **changes)
    solution = LESSONS[slug].task(start.values).solution(start)
    return seen(slug, solution, **changes | solution.knobs)


def random_plans(instance, count=150):
    """On a line: centers on and between the towns."""
    rng, towns = np.random.default_rng(0), instance.agents[:, 0]
    for _ in range(count):
        yield rng.choice(towns, instance.k, replace=False) + rng.choice([0, 0, 0.5, -0.5, 0.3, 1], instance.k)


@pytest.mark.parametrize("slug", [slug for slug in LESSONS if slug not in ("hardness", "unit-tree")])
def test_every_knob_works(slug):
    lesson = LESSONS[slug]
    for name, knob in lesson.knobs.items():
        for value in knob.values:
            shown = seen(slug, **{name: value})
            assert not (findings := lesson.findings(shown)) or any(map(str.isdigit, findings))
            task = lesson.task(shown.values)
            assert task.is_done(solved(slug, **{name: value})) if task.solution else not task.is_done(shown), (
                name,
                value,
            )


@pytest.mark.parametrize("slug", LESSONS)
def test_no_lesson_opens_done(slug):
    shown = seen(slug)
    assert not LESSONS[slug].task(shown.values).is_done(shown)


def test_a_coalition_needs_enough_people_who_gain():
    is_done = LESSONS["coalition"].task({}).is_done
    groups = {(8, 9, 10, 11): True, (8, 9, 10): False, (0, 1, 2, 8): False, (): False}
    for group, blocks in groups.items():
        assert is_done(seen("coalition", Attempt(proposal=Proposal([12, 6], group)))) == blocks


@pytest.mark.parametrize("slug", ["coalition", "city", "transfers", "hardness"])
def test_an_attempt_survives_its_link(slug):
    lesson, start, won = LESSONS[slug], seen(slug), solved(slug)
    query = link_to(lesson, won.values, start.document, won.document)
    reopened = seen(slug, attempt_in(query, start.document), **knobs_in(lesson, query))
    assert reopened.centers == won.centers and lesson.task(won.values).is_done(reopened)


@pytest.mark.parametrize(
    ("slug", "query", "cause"),
    [
        ("transfers", {"centers": "[1,2,3]"}, "allows 1 to 2"),
        ("transfers", {"centers": "[1,"}, "cannot be read"),
        ("empty-core", {"centers": '["z"]'}, "link's centers"),
        ("coalition", {"site": "[1,1]", "members": "[12]"}, "from 0 to 11"),
    ],
)
def test_a_damaged_attempt_is_refused(slug, query, cause):
    with pytest.raises(InputError, match=cause):
        attempt_in(query, seen(slug).document)


def test_every_result_of_the_recap_leads_to_a_lesson():
    for cell in itertools.chain(*recap.ROWS.values()):
        knobs = {name: value for name, value in cell.query.items() if name != "lesson"}
        assert knobs.items() <= knobs_in(LESSONS[cell.query["lesson"]], cell.query).items()


def members(shown):
    return shown.instance.space.decode(shown.instance.agents[shown.report.coalition.members])


def opened_by_count(shown):
    """The centers stand on every λ-th person, and a λ that is off gets no others."""
    people, lam = (
        np.repeat(shown.instance.agents[:, 0], shown.instance.weights.astype(int)),
        shown.document.settings.lam,
    )
    counted = {people[min((lam or shown.instance.quota) * i, len(people)) - 1] for i in range(1, shown.instance.k + 1)}
    return counted == set(shown.centers) if shown.values["lam"].startswith("Too") else counted <= set(shown.centers)


def touch_every_edge(shown):
    points = shown.instance.agents.tolist()
    edges = np.argwhere(minimum_spanning_tree(cdist(points, points)).toarray())
    return all(points[a] in shown.centers or points[b] in shown.centers for a, b in edges)


# What each lesson's text says about its picture. Those of city, transfers and hardness have tests of their own.
PICTURES = {
    "empty-core": lambda s: s.report.in_core or sum(name not in s.centers for name in members(s)) >= 2,
    "k-medians": lambda s: sorted(s.centers) == [1, 12, 22] and members(s) in ([0], [2]),
    "line-beta": lambda s: opened_by_count(s) and (s.values["lam"].startswith("Too") or len(members(s)) == 2),
    "line-alpha": lambda s: opened_by_count(s) and (s.values["lam"].startswith("Too") or np.ptp(members(s)) == 2),
    "trees": lambda s: not s.report.in_core and audit(s.instance, s.centers, alpha=2).in_core,
    "unit-tree": lambda s: (
        len({(int(name[1:]) - 2) // 7 for name in s.centers} - {-1}) == s.values["arms"] and "v1" in members(s)
    ),
    "balls": lambda s: s.report.least_beta <= 2 * s.instance.quota + 1,
    "complete-graph": lambda s: sorted(members(s) + s.centers) == list(s.instance.space.names.values),
    "spanning-tree": lambda s: touch_every_edge(s) and s.report.size == 2 and s.report.least_beta <= 2,
    "alpha-buys-beta": lambda s: s.report.in_core or s.report.coalition.loses.any(),
}


@pytest.mark.parametrize("slug", PICTURES)
def test_the_picture_shows_what_the_text_says_at_every_setting(slug):
    knobs = LESSONS[slug].knobs
    for values in itertools.product(*(knob.values for knob in knobs.values())):
        assert PICTURES[slug](seen(slug, **dict(zip(knobs, values, strict=True)))), values


@pytest.mark.parametrize("suburbs", range(3, 11))
def test_city(suburbs):
    kmeans, proportional, core = (
        seen("city", suburbs=suburbs, plan=plan) for plan in ("k-means", "Proportional", "Core")
    )
    assert f"uses 1 of the {suburbs + 1} parks" in LESSONS["city"].findings(kmeans)
    assert proportionality(kmeans.instance, kmeans.centers) > 1
    assert proportionality(proportional.instance, proportional.centers) == 1 and not proportional.report.in_core
    assert core.report.in_core


@pytest.mark.parametrize("neighbours", range(2, 11))
def test_transfers(neighbours):
    shown = seen("transfers", neighbours=neighbours)
    assert proportionality(shown.instance, shown.centers) == 1
    assert shown.report.coalition.loses.tolist() == [False] * neighbours + [True]
    assert audit(shown.instance, [neighbours // 2, shown.centers[1]]).in_core


@pytest.mark.parametrize("n", [4, 6, 7])
def test_empty_core(n):
    for k in range(1, n + 1):
        instance = constructions.complete_graph(n, k)
        plan = solve(instance, "fairest")
        beta = audit(instance, plan.centers).least_beta
        assert plan.optimal and (beta == 1) == (k == 1 or k >= n - 1)
        if n / 2 <= k <= n - 2:
            assert beta == 2 and audit(instance, plan.centers, beta=2).in_core
    assert seen("empty-core", alpha=1.1).report.in_core


@pytest.mark.parametrize("crowd", range(3, 15))
def test_k_medians(crowd):
    instance = constructions.median_trap(crowd)
    plan = solve(instance, "p-median")
    assert plan.optimal and sorted(plan.centers) == [1, 12, 22]
    assert audit(instance, plan.centers).least_beta == math.inf


@pytest.mark.parametrize("k", [3, 5, 12])
def test_line_beta(k):
    instance = constructions.one_town_too_many(k)
    assert min(audit(instance, plan).least_beta for plan in random_plans(instance)) >= k / 2 * (1 - 1e-9)
    assert max(seen("line-beta", k=k, lam=lam).report.least_beta for lam in ("⌈n/k⌉", "⌈n/(k+1)⌉")) <= k
    assert seen("line-beta", k=k, lam="Too large").report.least_beta <= guarantee(
        instance, "line", lam=2 * k + 2
    ).beta_at(1)


@pytest.mark.parametrize("pairs", [4, 6, 8])
def test_line_alpha(pairs):
    shown = seen("line-alpha", pairs=pairs)
    assert shown.document.settings.alpha == approx(2 - 3 / pairs)
    assert min(audit(shown.instance, plan).least_alpha for plan in random_plans(shown.instance)) >= 2 - 3 / pairs - 1e-9
    assert audit(shown.instance, shown.centers, alpha=2).in_core and not shown.report.in_core


@pytest.mark.parametrize("size", [4, 5, 6])
def test_trees(size):
    on_beta, on_alpha = (seen("trees", size=size, bound=bound) for bound in ("On β", "On α"))
    assert solve(on_beta.instance, "fairest").lower_bound == approx(size) == on_beta.report.least_beta
    with pytest.raises(NoFairPlan) as refusal:
        solve(on_alpha.instance, "cheapest-fair", alpha=on_alpha.document.settings.alpha, time_limit=120)
    assert refusal.value.proved and audit(on_alpha.instance, on_alpha.centers, alpha=2).in_core


@pytest.mark.parametrize("arms", LESSONS["unit-tree"].knobs["arms"].values)
def test_unit_tree(arms):
    beta, proved = limits.fairest_on_unit_tree(arms)
    assert proved and beta > 1
    assert arms < 7 or beta == approx(9 / 7)


def test_unit_tree_has_the_sums_of_the_papers_proof():
    instance = constructions.unit_tree()
    assert [serve(instance, centers).distances[:8].sum() for centers in (["v1"], ["v5"], ["v3", "v9"])] == [25, 13, 14]


@pytest.mark.parametrize(("people", "k"), [(20, 2), (40, 5), (80, 8)])
def test_balls(people, k):
    shown = seen("balls", people=people, k=k)
    for alpha, beta in tradeoff(shown.instance, shown.centers):
        assert beta <= min(2 * math.ceil(people / k) + 1, max(4, 2 / (alpha - 1) + 3) if alpha > 1 else math.inf)


@pytest.mark.parametrize("k", [3, 4, 5])
def test_complete_graph(k):
    instance = seen("complete-graph", k=k).instance
    plans = list(itertools.combinations(instance.space.names.values, k))
    assert {audit(instance, plan).least_alpha for plan in plans} == {k / 2}
    assert audit(instance, solve(instance.replace(k=1), "p-median").centers, alpha=k).in_core


@pytest.mark.parametrize("k", [3, 8, 15])
def test_spanning_tree(k):
    assert seen("spanning-tree", k=k).report.least_beta <= 2


@pytest.mark.parametrize("k", [4, 9, 14])
def test_alpha_buys_beta(k):
    assert seen("alpha-buys-beta", k=k).report.least_beta == k
    for alpha in (1.2, 1.5, 2.0):
        assert seen("alpha-buys-beta", k=k, alpha=alpha).report.least_beta <= 1 / (alpha - 1) + 1e-9
        assert seen("alpha-buys-beta", k=k, alpha=alpha, algorithm="ALG_g").report.least_beta <= 2 / (alpha - 1) + 3


@pytest.mark.parametrize("reduction", hardness.REDUCTIONS)
@pytest.mark.parametrize("graph", hardness.GRAPHS)
def test_hardness(graph, reduction):
    for size, cover in itertools.product((3, 4), (1, 2)):
        decision = hardness.decide(graph, size, cover, reduction)
        shown = seen(
            "hardness", Attempt(centers=decision.centers), graph=graph, size=size, cover=cover, reduction=reduction
        )
        assert decision.has_fair_plan == shown.report.in_core
        text = LESSONS["hardness"].findings(shown)
        assert ("the reduction fails" in text) == (decision.has_fair_plan != decision.has_cover)
        given = [name for name in shown.centers if len(name) == 1]
        if decision.has_fair_plan == decision.has_cover:
            untouched = [set(edge) for edge in decision.edges if set(edge).isdisjoint(given)]
            assert len(given) == cover and bool(untouched) == ("untouched" in text) == (not decision.has_cover)
            assert decision.has_cover or any(edge <= set(members(shown)) for edge in untouched)
        if graph != "Path and a loner" and not reduction.endswith("1.5"):
            assert decision.has_fair_plan == decision.has_cover


def test_where_the_reductions_fail():
    for graph, reduction in (("Path and a loner", "Theorem 17, α = 1"), ("Star", "Theorem 17, α = 1.5")):
        decision = hardness.decide(graph, 4, 1, reduction)
        assert (decision.has_cover, decision.has_fair_plan) == (True, False)
    coalition = audit(decision.instance, decision.centers, alpha=1.5).coalition
    assert (coalition.site, coalition.loses.sum()) == ("b", 1)
