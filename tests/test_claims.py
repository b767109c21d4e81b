"""Every claim that a search makes, at its end or on the way, against enumeration of the plans that it names."""

import json
import math
import random
import threading
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, count
from pathlib import Path

import numpy as np
import obvious
import pytest
from cases import KINDS, priced_case, random_case

from fairclust import Instance, NoPlan, load, serve, solve
from fairclust.algorithms import ALGORITHMS, CHEAPEST, FEWEST, Frontier, request_for, search, search_frontier
from fairclust.base import following, listening, stopped_by
from fairclust.base.voice import Voice
from fairclust.cli import main
from fairclust.optimize import measures
from fairclust.optimize.claims import Claim
from fairclust.optimize.limits import LIMITS, Budget, Input, Limit, LoadCap, OwnCapacities, Standard
from fairclust.optimize.request import Core, Plans
from fairclust.planning.brief import Brief

CASES = Path(__file__).parent / "inputs" / "claims"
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


def check_search(truth, instance, request, starts, stop_at=math.inf):
    """Returns the kinds of claim that it saw."""
    heard, stop, beats = [], threading.Event(), count()
    with following(heard.append), stopped_by(stop), listening(lambda: next(beats) >= stop_at and stop.set()):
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


@pytest.mark.parametrize(("kind", "seeds"), [("matrix", 50), ("line", 12), ("geographic", 12)])
def test_every_claim_on_money_and_capacities_holds(kind, seeds, short_turns):
    seen = set()
    for seed in range(seeds):
        for case in priced_requests(kind, seed):
            seen |= check_search(*case)
            seen |= check_search(*case, stop_at=[0, 3, 10, 30][seed % 4])
    assert seen >= {(type(None), False), (measures.Cost, True), (measures.Cost, False), (measures.Total, True)}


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
