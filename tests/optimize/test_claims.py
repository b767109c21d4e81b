"""Every claim that a search makes, at its end or on the way, against enumeration of the plans that it names."""

import json
import math
import random
import threading
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, count, permutations
from pathlib import Path

import numpy as np
import obvious
import pytest
from cases import KINDS, priced_case, random_case

from fairclust import Instance, NoPlan, load, serve, solve
from fairclust.algorithms import (
    ALGORITHMS,
    CHEAPEST,
    FEWEST,
    Frontier,
    request_for,
    search,
    search_alternatives,
    search_expansion,
    search_frontier,
)
from fairclust.base import following, listening, stopped_by
from fairclust.base.voice import Voice
from fairclust.cli import main
from fairclust.optimize import measures
from fairclust.optimize.claims import Claim
from fairclust.optimize.limits import LIMITS, Budget, Input, Limit, LoadCap, OwnCapacities, Standard
from fairclust.optimize.request import Core, Plans
from fairclust.planning.brief import Brief

CASES = Path(__file__).parents[1] / "inputs" / "claims"
SEARCHES = [*(entry for entry in ALGORITHMS.values() if entry.measure), FEWEST]
SLACK = 1 + 1e-8


@dataclass(frozen=True)
class OddSites(Limit):
    """A kind of limit that the product has never heard of, and that more sites do not help with."""

    most_odd: float
    input = Input("most_odd", "N", "help", "Most odd sites", "cap on odd sites")

    @classmethod
    def usual(cls, instance):
        return 1

    def say(self, instance):
        return f"has at most {self.most_odd:g} odd sites"

    def level(self, instance, centers, service):
        return sum(map(is_odd, instance.space.decode(centers)))

    def say_level(self, instance, level):
        return f"{level} odd sites"

    def excess(self, table, plan, costs):
        return max(0, self.level(table.instance, table.centers(plan), None) - self.most_odd)


def is_odd(site):
    return sum(str(site).encode()) % 2


class Enumeration:
    """Works from the instance file and a claim's fields alone."""

    def __init__(self, data):
        self.data = data
        self._beta = cache(lambda plan, k, alpha: obvious.least_beta(data | {"k": k}, json.loads(plan), alpha))

    def value(self, measure, plan, k):
        trips = obvious.distances_now(self.data, plan)
        match measure:
            case measures.Total():
                return sum(trips)
            case measures.Worst():
                return max(trips)
            case measures.Count():
                return len(plan)
            case measures.Beyond(within):
                return sum(trip > within * obvious.TIE for trip in trips)
            case measures.LeastBeta(alpha):
                return self._beta(json.dumps(plan), k, alpha)
            case measures.Cost(keep):
                return float(obvious.cost(self.data, plan, keep))
            case measures.Level(OwnCapacities()):
                return obvious.overload(self.data, plan)
            case measures.Level(LoadCap()):
                return max(obvious.loads(self.data, plan))
            case measures.Level(OddSites()):
                return sum(map(is_odd, plan))
        raise AssertionError(f"No check for {measure}")

    def has(self, plans, plan):
        if any(sorted(plan) == sorted(other) for other in plans.apart) or len(plan) > (plans.count or math.inf):
            return False
        for limit in plans.limits:
            if isinstance(limit, OddSites):
                if sum(map(is_odd, plan)) > limit.most_odd:
                    return False
            elif isinstance(limit, Budget):
                if obvious.cost(self.data, plan, plans.keep) > Fraction(str(limit.budget)):
                    return False
            elif isinstance(limit, OwnCapacities):
                if obvious.overload(self.data, plan):
                    return False
            elif not obvious.meets(self.data, plan, **vars(limit)):
                return False
        core = plans.core
        return not core or self.value(measures.LeastBeta(core.alpha), plan, plans.count) <= core.beta * obvious.TIE

    def plans(self, plans):
        places = obvious.sites(self.data) if plans.among is None else plans.among
        free = [site for site in obvious.distinct(list(places)) if site not in plans.keep]
        sizes = range(len(free) + 1) if plans.count is None or plans.at_most else [plans.count - len(plans.keep)]
        every = ([*plans.keep, *chosen] for size in sizes for chosen in combinations(free, size))
        return [plan for plan in every if plan and self.has(plans, plan)]

    def check(self, claim, centers=None):
        plans = self.plans(claim.plans)
        if claim.measure is None:
            assert not plans, claim
            return
        least = min((self.value(claim.measure, plan, claim.plans.count) for plan in plans), default=math.inf)
        assert claim.bound <= least * SLACK, claim
        if claim.is_reached and centers:
            assert self.has(claim.plans, centers)
            assert self.value(claim.measure, centers, claim.plans.count) <= least * SLACK, claim
        if core := claim.empty_core:
            assert not self.plans(replace(claim.plans, core=core)), claim


def requests(kind, seed, odd=False):
    """Each search, under a random choice of every condition."""
    data, places = random_case(kind, seed, rows=6, listed=["agents", "listed"][seed % 2])
    rng, sites, people = random.Random(seed), obvious.distinct(obvious.sites(data)), len(obvious.people(data))
    data["existing"] = rng.sample(sites, rng.randint(0, len(sites)))
    instance = Instance.from_dict(data)
    for entry in SEARCHES:
        keywords = {"keep": obvious.distinct(rng.choice([[], [], places[:1], sites[-1:]])), "time_limit": 100}
        keywords |= {"alpha": rng.choice([1, 1, 1.3]), "beta": rng.choice([1, 1, 1.2])}
        if rng.random() < 0.5 or entry.measure in (measures.Beyond, measures.Count):
            keywords["within"] = rng.choice(obvious.distances_now(data, [rng.choice(sites)]))
            keywords["share"] = rng.choice([None, 0.5, 0.8])
        if rng.random() < 0.5:
            keywords["max_load"] = max(1, people // data["k"] + rng.randint(0, 2))
        if odd:
            keywords["most_odd"] = rng.choice([0.5, 1])
        if rng.random() < 0.3:
            keywords["among"] = rng.sample(sites, rng.randint(data["k"], len(sites)))
        starts = [rng.sample(sites, rng.randint(1, len(sites))) for _ in range(rng.randint(0, 3))]
        yield Enumeration(data), instance, request_for(instance, entry, **keywords), starts


def priced_requests(kind, seed, **size):
    """Each search on sites with costs and capacities."""
    (data, keywords, standard), rng = priced_case(kind, seed, **size), random.Random(seed)
    instance, truth, sites = Instance.from_dict(data), Enumeration(data), obvious.sites(data)
    for entry in [*SEARCHES, CHEAPEST]:
        own = keywords | {"alpha": rng.choice([1, 1, 1.3]), "beta": rng.choice([1, 1.2])}
        own |= standard if entry.measure in (measures.Beyond, measures.Count, measures.Cost) else {}
        starts = [rng.sample(sites, rng.randint(1, len(sites))) for _ in range(rng.randint(0, 2))]
        yield truth, instance, request_for(instance, entry, **own), starts


@contextmanager
def stopped_after(beats):
    stop, passed = threading.Event(), count()
    with stopped_by(stop), listening(lambda: next(passed) >= beats and stop.set()):
        yield


def check_search(truth, instance, request, starts, stop_at=math.inf):
    """Returns the kinds of claim that it saw."""
    heard = []
    with following(heard.append), stopped_after(stop_at):
        answer = search(instance, request, starts)
        frontier = search_frontier(instance, request, starts) if request.algorithm == "fairest" else None
    on_the_way = {repr(claim): claim for news in heard if news.standing and (claim := news.standing.claim)}
    at_the_ends = frontier.claims if frontier else []
    for claim in [*on_the_way.values(), *at_the_ends]:
        truth.check(claim)
    if isinstance(frontier, Frontier):
        for claim, point in zip(frontier.claims, (frontier.points[0], frontier.points[-1]), strict=False):
            truth.check(claim, point.centers)
    for claim in answer.claims:
        truth.check(claim, answer.plan.centers)

    plans, k = request.plans, request.plans.count
    if nearest := answer.shortfall and answer.shortfall.nearest:
        assert truth.value(nearest.measure, answer.plan.centers, k) == pytest.approx(nearest.bound, rel=1e-8, abs=0)
    rivals = [plan for plan in truth.plans(plans) if any(sorted(plan) == sorted(start) for start in starts)]
    assert not (answer.shortfall and rivals)
    if not answer.shortfall:
        assert truth.has(plans, answer.plan.centers)
        assert sorted(answer.plan.centers) in map(sorted, truth.plans(plans))
        value = partial(truth.value, request.objective, k=k)
        assert all(value(answer.plan.centers) <= value(rival) * SLACK for rival in rivals)
    if stop_at == math.inf:
        assert answer.shortfall.is_proved if answer.shortfall else answer.plan.optimal
    return {(type(claim.measure), claim.is_reached) for claim in [*on_the_way.values(), *answer.claims]}


def check_ranking(truth, instance, request, starts, most, first_stops_at=math.inf, stop_at=math.inf):
    with stopped_after(first_stops_at):
        first = search(instance, request, starts)
    with stopped_after(stop_at):
        ranking = search_alternatives(instance, request, first, most)
    value, listed = partial(truth.value, request.objective, k=instance.k), []
    for answer, said in ranking.plans:
        plans, centers = answer.request.plans, answer.plan.centers
        assert plans == replace(request.plans, apart=tuple(map(tuple, listed)))
        assert sorted(centers) in map(sorted, truth.plans(plans))
        assert said == pytest.approx(value(centers), rel=1e-8, abs=0)
        assert all(value(earlier) <= said * SLACK for earlier in listed)
        for claim in answer.claims:
            truth.check(claim, centers)
        assert answer.plan.remark.startswith("Proved") == answer.plan.optimal
        assert ("listed before this one" in answer.plan.remark) == bool(listed and answer.claims)
        listed.append(centers)
    every = truth.plans(request.plans)
    assert not ranking.is_exhaustive or len(listed) == len(every)
    if stop_at == math.inf and not first.shortfall:
        assert [value(plan) for plan in listed] == pytest.approx(
            sorted(map(value, every))[:most], rel=1e-8, abs=0
        ) or most == 1
        assert all(answer.plan.optimal for answer, _ in ranking.plans) or most == 1
        assert ranking.is_exhaustive or len(listed) == most


def check_expansion(truth, instance, request, by, holds_group_size, stop_at=math.inf):
    with stopped_after(stop_at):
        found = search_expansion(instance, request, instance.k, by, holds_group_size=holds_group_size)
    for best in [*found.by_count, *found.by_budget]:
        asked, centers = best.answer.request, best.plan.centers
        if holds_group_size:  # the enumeration has no way to take an α as a size of group
            assert replace(instance, k=best.k).coalition_size(asked.alpha) == instance.coalition_size(request.alpha)
            continue
        for claim in best.answer.claims:
            truth.check(claim, centers)
        assert (asked.plans.count, asked.plans.keep) == (best.k, request.plans.keep)
        assert best.cost == pytest.approx(float(obvious.cost(truth.data, centers, asked.plans.keep)), rel=1e-12, abs=0)
        if best.value is not None:
            assert truth.has(asked.plans, centers) and (best.plan.optimal or stop_at < math.inf)
            assert best.value == pytest.approx(truth.value(asked.objective, centers, best.k), rel=1e-8, abs=0)
    if not holds_group_size:
        check_order(truth, request, found, is_finished=stop_at == math.inf)


def check_order(truth, request, found, is_finished):
    """On so few sites the order must be the best of all orders."""
    keep, by_count = list(request.plans.keep), {best.k: best for best in found.by_count}
    built = [step.site for step in found.order]

    @cache
    def judged(rows):
        centers = [*keep, *(free[row] for row in rows)]
        plans = by_count[len(centers)].answer.request.plans
        return truth.has(plans, centers), truth.value(request.objective, centers, len(centers))

    def stages(order):
        return [judged(frozenset(order[: size + 1])) for size in range(len(order))]

    def score(order):
        misses, values = sum(not meets for meets, _ in stages(order)), [value for _, value in stages(order)]
        return (
            bool(order) and not stages(order)[-1][0],
            misses,
            values.count(math.inf),
            sum(value for value in values if value < math.inf),
        )

    free = [site for site in request.plans.among or obvious.sites(truth.data) if site not in keep]
    own = [free.index(site) for site in built]
    assert len(set(own)) == len(own)
    for size, (step, (meets, value)) in enumerate(zip(found.order, stages(own), strict=True), 1):
        best = by_count[len(keep) + size].value
        assert (step.centers, step.meets) == (keep + built[:size], meets)
        assert step.value == pytest.approx(value, rel=1e-8, abs=0)
        assert step.loss is None if not meets else best + step.loss == pytest.approx(value, rel=1e-8, abs=0)
    budgets = Plans(None, request.plans.keep, limits=tuple(x for x in request.plans.limits if isinstance(x, Budget)))
    assert truth.has(budgets, keep + built)
    if is_finished:
        assert budgets.limits or len(keep) + len(built) == request.plans.count
        orders = permutations(range(len(free)), len(own))
        least = min(score(order) for order in orders if truth.has(budgets, [free[row] for row in order]))
        assert score(own) == pytest.approx(least, rel=1e-8, abs=0)


@pytest.fixture
def short_turns(monkeypatch):
    """So that a small search reports on its way, and can be stopped half done."""
    for name, value in {"proving.NODES": 1, "proving.HEAD_START": 0, "branching.MANY_TIES": 1}.items():
        monkeypatch.setattr(f"fairclust.optimize.{name}", value)
    monkeypatch.setattr("fairclust.algorithms.fairest._starts", lambda instance: [(ALGORITHMS["p-median"], 1)])


@pytest.mark.parametrize("kind", KINDS)
def test_every_claim_holds_of_the_plans_that_it_names(kind, short_turns):
    seen = set()
    for seed in range(24):
        for case in requests(kind, seed):
            seen |= check_search(*case)
            seen |= check_search(*case, stop_at=[0, 3, 10, 30][seed % 4])
    objectives = {entry.measure for entry in SEARCHES}
    assert seen >= {(type(None), False), (measures.Level, False), *((measure, True) for measure in objectives)}


@pytest.mark.parametrize(("kind", "seeds"), [("matrix", 24), ("geographic", 5)])
def test_every_claim_on_money_and_capacities_holds(kind, seeds, short_turns):
    seen = set()
    for seed in range(seeds):
        for case in priced_requests(kind, seed):
            seen |= check_search(*case)
            seen |= check_search(*case, stop_at=[0, 3, 10, 30][seed % 4])
    assert seen >= {(type(None), False), (measures.Cost, True), (measures.Cost, False), (measures.Total, True)}


@pytest.mark.parametrize(("kind", "seeds"), [("matrix", 16), ("geographic", 3)])
def test_every_runner_up_is_the_best_apart_from_those_before_it(kind, seeds, short_turns):
    for seed in range(seeds):
        for case in priced_requests(kind, seed):
            check_ranking(*case, most=2 + seed % 5)
            check_ranking(*case, 4, first_stops_at=0, stop_at=[0, 5, 40, math.inf][seed % 4])


@pytest.mark.parametrize(("kind", "seeds"), [("matrix", 10), ("geographic", 2)])
def test_every_plan_of_an_expansion_is_the_best_of_its_size_or_budget(kind, seeds, short_turns):
    for seed in range(seeds):
        for truth, instance, request, _ in priced_requests(kind, seed):
            if request.plans.count:
                check_expansion(truth, instance, request, "count" if seed % 4 else "budget", seed % 6 == 5)
                check_expansion(truth, instance, request, "budget", False, stop_at=[0, 10, 60][seed % 3])


def test_a_search_within_a_budget_on_a_sample_claims_nothing_false(always_sample, short_turns):
    for seed in range(10):
        for case in priced_requests("matrix", seed):
            check_search(*case, stop_at=10**9)


@pytest.mark.parametrize("kind", ["matrix", "geographic", "graph"])
def test_a_search_on_a_sample_claims_nothing_false(kind, always_sample, short_turns):
    for seed in range(12):
        for case in requests(kind, seed):
            check_search(*case, stop_at=10**9)


def test_a_new_kind_of_limit_is_one_class(monkeypatch, short_turns, capfd):
    monkeypatch.setattr("fairclust.optimize.limits.LIMITS", [*LIMITS, OddSites])
    monkeypatch.setattr("fairclust.cli.flags.LIMITS", [*LIMITS, OddSites])
    for seed in range(16):
        for case in requests("matrix", seed, odd=True):
            check_search(*case)
    assert Brief.from_dict({"most_odd": 2}).to_dict() == {"most_odd": 2}
    assert main(["solve", str(CASES / "closure.json"), "-k", "2", "--most-odd", "1"]) == 0
    assert "that has at most 1 odd sites" in capfd.readouterr().out


@pytest.mark.parametrize("voice", Voice)
def test_a_sentence_names_every_condition(voice):
    town = load(CASES / "closure.json", k=3)
    plans = Plans(3, ("Brook",), ("Ashby", "Crane", "Valley"), (Standard(12.5, 0.9), LoadCap(20_000)), Core(1, 1.25))
    claims = [Claim(plans), *(Claim(plans, measures.Total(), 5e5, reached) for reached in (False, True))]
    core = voice.pick("(1, 1.25)-core", "unfairness of at most 1.25 to groups of 15,634 people")
    named = ["with 3", "keeps Brook", "from Ashby, Crane and Valley", "90% within 12.5 min", "20,000 people", core]
    for claim in claims:
        assert [words for words in [*named, "tested at all 4 sites"] if words not in claim.say(town, voice)] == []
    free = Claim(Plans(2), measures.LeastBeta(1), 1.5, True).say(town.replace(ruled_out=["Valley"]), voice)
    assert "all 3 sites that are not ruled out" in free and voice.pick("α = 1", "groups of 23,450") in free


def test_the_cheapest_fair_plan_is_only_the_cheapest_of_the_fair(capfd):
    instance = load(CASES / "cheapest-fair.json")
    fair, shortest = (solve(instance, name) for name in ("cheapest-fair", "p-median"))
    assert [round(serve(instance, plan.centers).cost.total, 1) for plan in (fair, shortest)] == [168.4, 147.6]
    assert main(["solve", str(CASES / "cheapest-fair.json"), "--algorithm", "cheapest-fair"]) == 0
    said = (
        "Proved: no plan with 3 centers (chosen from all 11 positions where people are) that is in the (1, 1)-core "
        "has a lower total distance."
    )
    assert capfd.readouterr().out.splitlines()[0] == fair.remark == said and said in fair._repr_html_()


@pytest.mark.parametrize("scale", [1, 10, 3, 1e-7, 1e7])
def test_rounding_decides_no_tie(scale):
    data = json.loads((CASES / "tie-in-tenths.json").read_text())
    street = Instance.from_dict(data | {key: np.array(data[key]) * scale for key in ("agents", "sites")})
    assert serve(street, solve(street, "p-median", max_load=200).centers).loads.tolist() == [200, 200]


@pytest.mark.parametrize("order", [["A", "B"], ["B", "A"]])
def test_no_order_but_that_of_the_sites_decides_a_tie(order):
    table = load(CASES / "tie-by-order.json")
    assert serve(table, order).loads.tolist() == [200, 200]
    for keywords in ({"among": order}, {"keep": order}, {"keep": order[:1]}):
        assert serve(table, solve(table, "p-median", max_load=200, **keywords).centers).loads.tolist() == [200, 200]


def test_a_tie_stays_with_a_facility_that_is_open_today():
    table = load(CASES / "tie-by-order.json").replace(existing=["B"])
    assert serve(table, ["A", "B"]).loads.tolist() == [100, 300]
    with pytest.raises(NoPlan, match="nearest possible is 300 people at the busiest site"):
        solve(table, "p-median", max_load=200)


@pytest.mark.parametrize("kind", KINDS)
def test_serving_follows_the_obvious_rule(kind, always_sample):
    for seed in range(30):
        data, centers = random_case(kind, seed, rows=8, listed=["agents", "listed"][seed % 2])
        centers = obvious.distinct([*centers, *obvious.sites(data)])[::-1][:4]
        data["existing"] = centers[seed % 3 :][:1]
        assert serve(Instance.from_dict(data), centers).loads.tolist() == obvious.loads(data, centers)
