"""Time limits, progress and Stop: in the engine, in a terminal, and in a search's own process."""

import io
import threading
import time
from functools import partial
from itertools import combinations, count

import numpy as np
import obvious
import pytest
from cases import random_case

from fairclust import InputError, Instance, NoPlan, audit, sample, solve
from fairclust.base import Clock, beat, following, listening, stopped_by, tell
from fairclust.cli.terminal import progress_shown
from fairclust.ui.worker import Job


def test_a_clock_breaks_off_only_its_own_block():
    reached = []
    with (outer := Clock(0)).enforced():
        with (inner := Clock(1000)).enforced():
            time.sleep(0.01)
            beat()
        reached.append("after the inner block")
    with (patient := Clock(0)).enforced(at_least=1000):
        beat()
        reached.append("within the grace")
    assert reached == ["within the grace"]
    assert (outer.cut_short, inner.cut_short, patient.cut_short) == (True, False, False)


@pytest.mark.parametrize("name", ["p-median", "p-center", "max-cover", "fairest"])
@pytest.mark.parametrize("seed", range(4))
def test_a_stop_at_any_moment_gives_a_plan_and_no_false_claim(name, seed):
    data = random_case("matrix", seed, rows=12)[0]
    instance = Instance.from_dict(data)
    within = float(np.median(data["distances"]))

    def objective(centers):
        costs = obvious.distances_now(data, centers)
        if name == "fairest":
            return audit(instance, centers).least_beta
        return {"p-median": sum(costs), "p-center": max(costs)}.get(name, sum(cost > within for cost in costs))

    keywords = {"within": within} if name == "max-cover" else {}
    best = min(objective(list(plan)) for plan in combinations(obvious.sites(data), data["k"]))
    for moment in (0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89):
        stop, beats = threading.Event(), count()
        with stopped_by(stop), listening(partial(_set_at, stop, beats, moment)):
            plan = solve(instance, name, time_limit=120, **keywords)
        assert len(plan.centers) == data["k"]
        assert (plan.lower_bound or 0) <= best * (1 + 1e-9)
        assert objective(plan.centers) <= best * (1 + 1e-9) if plan.optimal else plan.timed_out


def _set_at(stop, beats, moment):
    if next(beats) >= moment:
        stop.set()


def test_greedy_tells_how_far_it_is():
    heard = []
    with following(heard.append):
        solve(sample("three-gaussians"), "greedy", fill=False)
    shares = [news.share for news in heard]
    assert shares == sorted(shares) and shares[0] == 0 < shares[-1] < 1
    assert heard[1].text.startswith("Greedy has opened 1 of at most")


@pytest.mark.parametrize("is_terminal", [False, True])
def test_only_a_terminal_shows_progress_and_is_wiped(is_terminal, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr("sys.stderr", screen)
    monkeypatch.setattr("fairclust.cli.terminal.QUIET", 0)
    with progress_shown():
        tell(0.25, "Working")
    assert screen.getvalue() == " 25% Working\r            \r" * is_terminal


def test_a_job_passes_on_its_best_plan_and_keeps_it_when_stopped():
    instance = sample("three-gaussians")
    job = Job(partial(solve, instance, "fairest", time_limit=600))
    while job.news.centers is None:
        assert not job.done.wait(0.05)
    shown = audit(instance, job.news.centers).least_beta
    job.stop()
    assert job.done.wait(120)
    assert job.result().timed_out and audit(instance, job.result().centers).least_beta <= shown * (1 + 1e-6)


def test_a_job_raises_what_its_work_raised_and_can_be_cancelled():
    refused = Job(partial(solve, sample("k4"), "cheapest-fair"))
    assert refused.done.wait(120)
    with pytest.raises(NoPlan) as refusal:
        refused.result()
    assert refusal.value.proved and refusal.value.nearest.centers == ["a", "b"]
    endless = Job(partial(time.sleep, 600))
    while endless.news.text != "Starting":
        time.sleep(0.01)
    endless.cancel()
    assert endless.done.wait(120)
    with pytest.raises(InputError, match="ended unexpectedly"):
        endless.result()
