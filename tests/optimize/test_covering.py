"""Covering problems against enumeration, by each method alone. Then HiGHS's process, and searches that end early."""

import json
import math
import random
import subprocess
import sys
import threading
import warnings
from itertools import combinations, count

import numpy as np
import pytest
from scipy.optimize import milp

from fairclust import Instance, fewest
from fairclust.algorithms import answer
from fairclust.base import HOME, Clock, following, listening, stopped_by, terms
from fairclust.base.voice import Voice
from fairclust.cli import main
from fairclust.optimize.cover import highs, settling
from fairclust.optimize.cover.programme import Programme
from fairclust.optimize.cover.reach import Reach
from fairclust.optimize.cover.relaxing import relaxed
from fairclust.ui.terms import Controls

SLACK = 1 + 3e-10
WEIGHTS = [
    lambda rng: 1,
    lambda rng: rng.randint(1, 5),
    lambda rng: rng.randint(1, 10**6),
    lambda rng: 10**9 + rng.randint(0, 3),
    lambda rng: rng.choice([1, 2, 10**12]),
    lambda rng: rng.randint(1, 30) / 10,
    lambda rng: rng.random(),
    lambda rng: 1 + 1e-8 * rng.random(),
    lambda rng: 10 ** rng.uniform(-12, 12),
    lambda rng: 1e-60 * rng.random(),
]


class Case:
    """A table that is rich in ties, with all its plans. It shares no code with the product."""

    def __init__(self, seed, most_sites=11):
        rng = self.rng = random.Random(seed)
        sites, areas, scale = rng.randint(7, most_sites), rng.randint(12, 30), rng.choice([1, 0.1, 1e-9, 1e9])
        self.trips = np.array([[rng.randint(0, 9) * scale for _ in range(areas)] for _ in range(sites)])
        self.weights = np.array([WEIGHTS[seed % len(WEIGHTS)](rng) for _ in range(areas)], dtype=float)
        self.within, self.k = rng.randint(1, 4) * scale, rng.randint(2, 5)
        if rng.random() < 0.8:  # so that everyone can be reached
            self.trips[[rng.randrange(sites) for _ in range(areas)], range(areas)] = self.within
        names = [str(site) for site in range(sites)]
        fields = {"sites": names, "agents": [f"a{area}" for area in range(areas)], "weights": self.weights}
        self.instance = Instance.from_dict({"space": "matrix", "k": self.k, "distances": self.trips.T, **fields})
        keep, among = rng.sample(names, rng.choice([0, 0, 1, 2])), rng.choice([None, None, rng.sample(names, 7)])
        self.keywords = {"keep": keep, "among": among, "time_limit": 1000}
        free = [name for name in among or names if name not in keep]
        every = ([*keep, *chosen] for size in range(len(free) + 1) for chosen in combinations(free, size))
        self.plans = [plan for plan in every if plan]

    def costs(self, plan):
        return self.trips[list(map(int, plan))].min(axis=0)

    def missed(self, plan):
        return math.fsum(self.weights[self.costs(plan) > self.within])

    def questions(self):
        """The method, its keywords, and a plan's value, which is infinite if it misses the share by so much room."""
        people = math.fsum(self.weights)

        def asking(share, value):
            def judged(plan, room):
                return value(plan) if self.missed(plan) <= people * (1 - share + room * (share < 1)) else math.inf

            return judged

        def of_k(value):
            return lambda plan: value(plan) if len(plan) == self.k else math.inf

        best = min(self.missed(plan) for plan in self.plans if len(plan) == self.k)
        barely, worst = max(0, 1 - best / people), of_k(lambda plan: self.costs(plan).max())
        yield "max-cover", {"within": self.within}, asking(0, of_k(self.missed))
        yield "p-center", {}, asking(0, worst)
        yield "p-center", {"within": self.within, "share": barely}, asking(barely, worst)
        for share in (1, 0.9, barely, min(1, barely + 1e-9)):
            yield "fewest", {"within": self.within, "share": share}, asking(share, len)

    def check(self, stop_at=math.inf):
        for name, keywords, value in self.questions():
            heard, stop, beats = [], threading.Event(), count()
            with following(heard.append), stopped_by(stop), listening(lambda: next(beats) >= stop_at and stop.set()):  # noqa: B023
                found = answer(self.instance, name, **keywords, **self.keywords)
            least = min(value(plan, 1e-14) for plan in self.plans)
            for claim in filter(None, (news.standing.claim for news in heard if news.standing)):
                assert claim.bound <= least * SLACK
            if found.shortfall:
                assert least == math.inf if found.shortfall.is_proved else stop.is_set()
                continue
            plan, reached = found.plan, value(found.plan.centers, 1e-12)
            assert sorted(plan.centers) in map(sorted, self.plans) and reached < math.inf
            assert plan.lower_bound <= least * SLACK and reached <= found.value * SLACK
            assert reached <= least * SLACK if plan.optimal else stop.is_set() and plan.timed_out


class SolverHere:
    """HiGHS in this process. It answers at once, so that no search beside it can hide its mistakes."""

    is_busy, asked = False, 0

    def is_ready(self, wait):
        return True

    def start(self, arguments):
        SolverHere.asked += 1
        with warnings.catch_warnings(action="ignore"):  # of the options that are handed on
            self._result = milp(**arguments)

    def result(self, wait):
        return self._result

    def end(self):
        pass


def take_large_paths(monkeypatch, method):
    changes = {"highs.Solver": SolverHere, "settling.FEW_SITES": 0, "settling.NEWS_EVERY": 0, "walks.BURST_STEPS": 3}
    if method != "all in turn":
        changes["settling._walking"] = lambda *_: iter(())
    if method in ("HiGHS", "HiGHS with no cutoff", "branching"):
        changes |= dict.fromkeys(["most.MostReached.relax", "fewest.Fewest.relax"], lambda *_: None)
    if method == "HiGHS with no cutoff":
        changes["programme.TAKES_CUTOFF"] = False
    if method == "prices, then HiGHS":
        changes |= {"settling.MANY_CENTERS": 3, "reach.SPARSE_PRODUCTS": 0}
    if method == "branching":
        changes |= {"settling.FEW_SITES": 99, "most.NODES": 1, "most.swap_down": lambda table, plan, clock: plan}
        changes["settling.FIRST_TURNS"] = 10**6
    for name, value in changes.items():
        monkeypatch.setattr(f"fairclust.optimize.cover.{name}", value)
    monkeypatch.setattr("fairclust.algorithms.p_center.FEW_AGENTS", 2)


METHODS = ["HiGHS", "HiGHS with no cutoff", "prices, then HiGHS", "branching", "all in turn"]


@pytest.mark.parametrize("method", METHODS)
def test_proofs_and_bounds_equal_enumeration(method, monkeypatch):
    take_large_paths(monkeypatch, method)
    monkeypatch.setattr(SolverHere, "asked", 0)
    for seed in range(first := 10 * METHODS.index(method), first + 10):
        Case(seed, most_sites=9).check()
        Case(seed, most_sites=9).check(stop_at=[0, 2, 5, 12, 30][seed % 5])
    assert SolverHere.asked >= 10 or not method.startswith("HiGHS")


@pytest.mark.parametrize("seed", [1148, 5074])
def test_a_search_ends_where_light_people_vanish_beside_heavy_ones(seed):
    Case(seed, most_sites=12).check()


def test_prices_bound_every_plan_and_each_that_holds_a_site():
    shares = []
    for case in map(Case, range(20)):
        reach = Reach(case.trips <= case.within, case.weights, *map(np.arange, case.trips.shape))
        missed = {plan: case.missed(plan) for plan in combinations(range(len(case.trips)), case.k)}
        goal = sorted(missed.values())[5]
        bound, if_open, _ = relaxed(reach, case.k, goal, Clock(1000))
        assert all(max(bound, *if_open[list(plan)]) <= value for plan, value in missed.items() if value <= goal)
        shares.append(bound / least if (least := min(missed.values())) else 1)
    assert np.median(shares) > 0.7


def test_prices_alone_prove_a_ring():
    gaps = np.subtract.outer(np.arange(300), np.arange(300)) % 300
    ring = Reach(gaps < 7, np.ones(300), np.arange(300), np.arange(300))
    assert 42 < relaxed(ring, None, 42, Clock(1000)).bound <= 300 / 7


@pytest.mark.parametrize(
    ("result", "bound"),
    [
        ({"status": 2, "message": "The problem is infeasible."}, math.inf),
        ({"status": 2, "message": "Model error"}, 0),
        ({"status": 1, "x": None}, 0),
        ({"status": 4, "x": np.ones(3), "mip_dual_bound": 2}, 0),
        ({"status": 1, "x": np.ones(3), "mip_dual_bound": -math.inf}, 0),
        ({"status": 1, "x": np.ones(3), "mip_dual_bound": 1 + 1e-6}, 1),
        ({"status": 0, "x": np.ones(3), "mip_dual_bound": 50}, 3),
    ],
)
def test_the_solver_is_believed_only_so_far(result, bound):
    reach = Reach(np.eye(3, dtype=bool), np.ones(3), np.arange(3), np.arange(3))
    assert np.ceil(Programme(reach, 2, 0, is_about_sites=True).outcome(result).bound) == bound


def lines_of_a_cube(dimensions):
    """Sites are the points of a cube of side 3, and must meet each of its lines. Bounds are very weak here."""
    points = np.indices([3] * dimensions).reshape(dimensions, -1).T
    numbers = {tuple(point): number for number, point in enumerate(points)}
    lines = sorted(
        {frozenset((a, b, numbers[tuple(-(points[a] + points[b]) % 3)])) for a, b in combinations(numbers.values(), 2)},
        key=sorted,
    )
    fields = {"sites": [f"s{site}" for site in numbers.values()], "agents": [f"a{line}" for line in range(len(lines))]}
    trips = [[1 if site in line else 2 for site in numbers.values()] for line in lines]
    return {"version": 1, "space": "matrix", "k": 1, "distances": trips, **fields}


@pytest.fixture
def processes(monkeypatch):
    """Those that are started. Nothing but HiGHS can prove anything."""
    started, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *args, **more: started.append(start(*args, **more)) or started[-1])
    monkeypatch.setattr(settling, "FEW_SITES", 0)
    return started


def test_highs_proves_in_silence_and_ends_with_its_search(processes, capfd):
    plan = fewest(Instance.from_dict(lines_of_a_cube(2)), within=1, time_limit=1000)
    assert (len(plan.centers), plan.optimal) == (5, True)  # a cap in the plane of order 3 has four points
    assert len(processes) == 1 and processes[0].poll() is not None
    assert capfd.readouterr() == ("", "")


def test_questions_of_one_search_share_a_process(processes):
    instance = Instance.from_dict(lines_of_a_cube(2))
    with highs.one_solver():
        assert all(fewest(instance, within=1, time_limit=1000).optimal for _ in range(2))
    assert len(processes) == 1 and processes[0].poll() is not None


def once_highs_works(monkeypatch, action):
    start = highs.Solver.start
    monkeypatch.setattr(highs.Solver, "start", lambda solver, arguments: (start(solver, arguments), action()))


def test_stop_ends_highs_and_keeps_plan_and_bound(processes, monkeypatch):
    once_highs_works(monkeypatch, (stop := threading.Event()).set)
    with stopped_by(stop):
        plan = fewest(Instance.from_dict(lines_of_a_cube(4)), within=1, time_limit=10**5)
    assert plan.timed_out and 25 <= plan.lower_bound <= 61 <= len(plan.centers)  # its largest cap has 20 of 81 points
    assert processes[0].poll() is not None


def test_an_interrupt_ends_highs(processes, monkeypatch):
    def interrupt(share, text):
        if is_working.is_set():
            raise KeyboardInterrupt

    once_highs_works(monkeypatch, (is_working := threading.Event()).set)
    with pytest.raises(KeyboardInterrupt):
        fewest(Instance.from_dict(lines_of_a_cube(4)), within=1, time_limit=10**5, progress=interrupt)
    assert processes[0].poll() is not None


def test_highs_at_work_ends_when_its_pipe_closes(processes):
    """As it does when the search's own process is killed."""
    trips = np.array(lines_of_a_cube(4)["distances"]).T
    reach = Reach(trips == 1, np.ones(trips.shape[1]), *map(np.arange, trips.shape))
    with highs.lent_solver() as solver:
        assert solver.is_ready(wait=120)
        solver.start(Programme(reach, 60, 0, is_about_sites=True).arguments(600))
        assert solver.result(wait=0.5) is None
        processes[0].stdin.close()
        assert processes[0].wait(120) == 0


@pytest.mark.parametrize("fault", ["cannot start", "is killed"])
def test_a_search_goes_on_without_highs(fault, processes, monkeypatch, caplog):
    if fault == "cannot start":
        monkeypatch.setattr(sys, "executable", str(HOME / "no such program"))
    once_highs_works(monkeypatch, lambda: processes[0].kill())
    stop = threading.Event()
    with stopped_by(stop), listening(lambda: caplog.records and stop.set()):
        plan = fewest(Instance.from_dict(lines_of_a_cube(4)), within=1, time_limit=10**5)
    assert "goes on without it" in caplog.text and not plan.optimal and len(plan.centers) >= 61


def stopped_at_once(instance, name, **keywords):
    (stop := threading.Event()).set()
    with stopped_by(stop):
        return answer(instance, name, **keywords)


@pytest.mark.parametrize(
    ("name", "gap"),
    [
        ("fewest", "saves at most {:g} centers"),
        ("max-cover", "reaches at most {:g} more areas"),
        ("p-center", "lowers the worst distance by at most {:g}"),
    ],
)
def test_a_search_that_ends_early_says_how_far_off_it_may_be_and_how_to_go_on(name, gap, monkeypatch):
    monkeypatch.setattr(settling, "MOST_PAIRS", 0)
    data, stop = lines_of_a_cube(4), threading.Event()
    instance, keywords = Instance.from_dict(data | {"k": 15}), {} if name == "p-center" else {"within": 1}

    def stop_at_a_bound(news):
        if news.standing and news.standing.claim:
            stop.set()

    with stopped_by(stop), following(stop_at_a_bound):
        found = answer(instance, name, time_limit=1000, **keywords)
    trips = np.array(data["distances"])[:, [int(site[1:]) for site in found.plan.centers]].min(axis=1)
    value = {"fewest": len(found.plan.centers), "max-cover": (trips > 1).sum(), "p-center": trips.max()}[name]
    said = f"So the best of them {gap.format(value - found.plan.lower_bound)}."
    assert found.plan.remark.endswith(f"{said} To go on, search with time_limit=3000, and give this plan in `starts`.")
    assert found.say(instance, Voice.PAPER).endswith(said)
    with terms.using(Controls()):
        assert not found.say_way_on()


# In three dimensions, all points but the nine of a paraboloid meet every line.
BEST_IN_CUBE = [f"s{site}" for site, (x, y, z) in enumerate(np.ndindex(3, 3, 3)) if z != (x * x + y * y) % 3]


def test_a_search_goes_on_from_an_earlier_plan():
    instance = Instance.from_dict(lines_of_a_cube(3) | {"k": 18})
    for name, keywords in (("fewest", {"within": 1}), ("max-cover", {"within": 1}), ("p-center", {})):
        assert set(stopped_at_once(instance, name, **keywords).plan.centers) != set(BEST_IN_CUBE)
        again = stopped_at_once(instance, name, starts=[BEST_IN_CUBE], **keywords).plan
        assert set(again.centers) == set(BEST_IN_CUBE) and ("go on" in again.remark) != again.optimal


def test_the_terminal_names_its_flags_and_goes_on_from_a_saved_plan(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cube.json").write_text(json.dumps(lines_of_a_cube(3) | {"centers": BEST_IN_CUBE}))
    command = "solve cube.json --algorithm fewest --within 1 --starts"
    (stop := threading.Event()).set()
    with stopped_by(stop):
        assert main(f"{command} cube.json --save plan.json".split()) == 0
        assert main(f"{command} plan.json --save plan.json".split()) == 0
    said = capfd.readouterr().out
    assert said.count("To go on, search with --time-limit 30, and give this plan in --starts.") == 2
    assert said.count("18 centers for") == 2
