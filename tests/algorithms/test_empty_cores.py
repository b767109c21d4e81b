"""The coalitions that explain an empty core, and an instance's own limit, against every plan."""

import math
import pickle
import threading
from itertools import count, pairwise

import networkx as nx
import obvious
import pytest
from cases import KINDS, random_case
from obvious_anywhere import Anywhere
from test_anywhere import AMPLE, unfair

from fairclust import InputError, Instance, audit
from fairclust.algorithms import blocking_set, own_limit
from fairclust.base import listening, stopped_by
from fairclust.theory import constructions


@pytest.fixture(autouse=True)
def little_patience(monkeypatch):
    monkeypatch.setattr("fairclust.optimize.blocking.choosing.PATIENCE", 30)


def check_blockers(data, found, size):
    """Each is a real coalition. Gives their counts and totals, added up afresh."""
    distance, weights = obvious.measure(data), data.get("weights") or [1] * len(data["agents"])
    cuts = []
    for site, members, counts in found.blockers:
        taken = dict(zip(members, counts, strict=True))
        assert sum(counts) >= size * (1 - 1e-11) and all(0 < taken[row] <= weights[row] for row in taken)
        cuts.append((taken, sum(people * distance(row, site) for row, people in taken.items())))
    return cuts


@pytest.mark.parametrize("kind", KINDS)
def test_on_listed_sites_the_coalitions_block_every_plan(kind):
    empty = 0
    for seed in range(30):
        data, places = random_case(kind, seed, rows=6, listed=["agents", "listed"][seed % 2])
        keep, beta = places[:1] if seed % 3 else [], [1, 1.1][seed % 5 == 0]
        instance, plans, distance = Instance.from_dict(data), obvious.all_plans(data, keep), obvious.measure(data)
        found = blocking_set(instance, 1, beta, AMPLE, keep=keep)
        assert bool(found) == all(obvious.least_beta(data, plan) > beta * obvious.TIE for plan in plans)
        if not found:
            continue
        empty += 1
        cuts = check_blockers(data, found, obvious.coalition_size(data, 1))
        assert all(blocker.site in obvious.sites(data) for blocker in found.blockers)
        for plan in plans:
            now = [sum(n * min(distance(row, at) for at in plan) for row, n in taken.items()) for taken, _ in cuts]
            blocks = [before > beta * obvious.TIE * after for before, (_, after) in zip(now, cuts, strict=True)]
            assert any(blocks) and list(map(found.blocks, found.under(instance, plan))) == blocks
    assert empty


@pytest.mark.parametrize(
    ("kind", "index", "rows"),
    [*(("line", index, 5) for index in range(6)), ("manhattan", 0, 4), ("manhattan", 2, 4), ("euclidean", 1, 4)],
)
def test_anywhere_the_coalitions_block_every_plan(kind, index, rows):
    instance, keywords, truth, least = unfair(kind, index, rows)
    beta = (1 + least) / 2
    found = blocking_set(instance, beta=beta, **keywords)
    only_these = Anywhere(truth.data, keywords["alpha"], keywords["keep"])
    only_these.coalitions = check_blockers(truth.data, found, truth.size)
    assert only_these.fairest() > beta
    assert blocking_set(instance, beta=least * 1.01, **keywords) is None


@pytest.mark.parametrize(
    ("instance", "fewest"),
    [
        (constructions.complete_graph(), 6),  # each pair is the only one that blocks some plan
        (constructions.one_town_too_many(), 5),  # each town may be the one that goes without
        (constructions.one_town_too_many_on_a_tree(), 7),
    ],
)
def test_the_papers_examples_need_few(instance, fewest):
    found = pickle.loads(pickle.dumps(blocking_set(instance, time_limit=AMPLE)))
    assert len(found.blockers) == fewest
    assert found.say(instance).startswith("Proved: every plan with")
    assert f"is blocked by at least one of these {fewest} coalitions. So no such plan is in" in found.say(instance)


def test_no_set_is_given_where_a_few_will_not_do_or_a_plan_is_fair():
    assert blocking_set(constructions.complete_graph(12, 6), alpha=3, time_limit=AMPLE) is None
    assert blocking_set(constructions.cover_by_triangles(nx.cycle_graph(4), 2), beta=1.9, time_limit=AMPLE) is None
    assert blocking_set(constructions.complete_graph(), alpha=5) is None
    with pytest.raises(InputError):
        blocking_set(constructions.complete_graph(), beta=0.5)


def check_band(instance, limit, least_at):
    assert all(a >= b for values in (limit.lower, limit.upper) for a, b in pairwise(values))
    for alpha, size, lower, upper, centers in zip(
        limit.alphas, limit.sizes, limit.lower, limit.upper, limit.centers, strict=True
    ):
        assert instance.coalition_size(alpha) == size and 1 <= lower <= least_at(alpha, size) * (1 + 1e-8)
        assert lower <= upper
        assert audit(instance, centers, alpha).least_beta <= upper * (1 + 1e-6) if centers else upper == math.inf


def least_by_enumeration(data, keep):
    ratios = [obvious.best_ratios(data, plan) for plan in obvious.all_plans(data, keep)]
    return lambda alpha, size: min(max(1, *(best[s] for s in best if s >= size)) for best in ratios)


@pytest.mark.parametrize("kind", KINDS)
def test_the_limit_on_listed_sites_is_exact(kind):
    for seed in range(12):
        data, places = random_case(kind, seed, rows=6, listed=["agents", "listed"][seed % 2])
        instance, keep = Instance.from_dict(data), places[:1] if seed % 3 else []
        limit, least_at = own_limit(instance, AMPLE, keep=keep), least_by_enumeration(data, keep)
        check_band(instance, limit, least_at)
        assert limit.complete and all(limit.proved) and not limit.timed_out
        assert limit.upper == pytest.approx([least_at(None, size) for size in limit.sizes], rel=1e-8)
        assert limit.upper[-1] == 1 or limit.sizes[-1] == instance.n


@pytest.mark.parametrize("index", [2, 3, 6])
def test_the_limit_of_a_line_with_many_steps(index):
    instance, keywords, truth, _ = unfair("line", index, 5)
    limit = own_limit(instance, AMPLE, points=3, keep=keywords["keep"])
    check_band(instance, limit, lambda alpha, size: Anywhere(truth.data, alpha - 1e-13, keywords["keep"]).fairest())
    assert all(limit.proved) and len(limit.sizes) > 1 and not limit.complete


@pytest.mark.parametrize("stop_at", [0, 5, 40, 150, 400])
def test_stop_leaves_a_true_band_and_true_coalitions(stop_at):
    instance, stop, beats = constructions.one_town_too_many_on_a_tree(4), threading.Event(), count()
    data = instance.to_dict() | {"edges": [[*edge[:2], 1] for edge in instance.to_dict()["edges"]]}
    with stopped_by(stop), listening(lambda: next(beats) >= stop_at and stop.set()):
        limit = pickle.loads(pickle.dumps(own_limit(instance, AMPLE)))
        stop.clear()
        beats = count()
        found = blocking_set(instance, time_limit=AMPLE)
    check_band(instance, limit, least_by_enumeration(data, []))
    assert limit.timed_out != all(limit.proved)
    assert not found or all(any(map(found.blocks, found.under(instance, plan))) for plan in obvious.all_plans(data))
