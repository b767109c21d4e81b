"""The process in which the app's searches run."""

import errno
import os
import subprocess
import sys
from contextlib import suppress
from functools import partial

import pytest

from fairclust import InputError, NoPlan, sample, solve
from fairclust.algorithms import ALGORITHMS
from fairclust.ui import worker
from fairclust.ui.memory import Memory
from fairclust.ui.worker import Job, SearchDied


@pytest.fixture(autouse=True)
def fresh_process(monkeypatch):
    monkeypatch.setattr(worker, "KEPT_IDLE", 0)
    while not worker._idle.empty():
        worker._end(worker._idle.get())


def result_of(work):
    job = Job(work)
    assert job.done.wait(120)
    return job.result()


@pytest.mark.parametrize("entry", ["", ".", "{folder}"])
def test_nothing_is_imported_from_the_working_folder(tmp_path, monkeypatch, entry):
    for name in ("random", "numpy", "fairclust", "sitecustomize"):
        (tmp_path / f"{name}.py").write_text("open('imported', 'w')\nraise SystemExit")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [entry.format(folder=tmp_path), *sys.path])
    assert result_of(partial(sum, [1, 2])) == 3
    assert not (tmp_path / "imported").exists()


def test_a_process_that_dies_is_told_from_bad_input_and_the_next_one_works():
    with pytest.raises(SearchDied) as death:
        result_of(partial(os._exit, 1))
    assert isinstance(death.value, InputError)
    assert result_of(partial(sum, [1, 2])) == 3


def test_a_process_that_cannot_start_has_died(monkeypatch):
    monkeypatch.setattr(sys, "executable", "no-such-python")
    with pytest.raises(SearchDied):
        result_of(partial(sum, [1, 2]))


def test_stopping_survives_a_dead_pipe_as_windows_reports_it():
    class DeadPipe:
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    job = Job(partial(sum, [1, 2]))
    assert job.done.wait(120)
    job._process = subprocess.CompletedProcess([], 1)
    job._process.stdin = DeadPipe()
    job.stop()
    assert job.was_stopped


def test_libraries_can_use_the_standard_streams():
    assert result_of(partial(os.write, 1, b"\n")) == 1
    assert result_of(partial(os.read, 0, 1)) == b""


def extensions_loaded_by_searches():
    before = set(sys.modules)
    for instance in map(sample, ("three-libraries", "unit-tree", "clinics")):
        for algorithm in ALGORITHMS.values():
            if not algorithm.obstacle(instance):
                keywords = {"time_limit": 0.3, "within": 5}
                with suppress(NoPlan):
                    solve(instance, algorithm.name, **{key: keywords[key] for key in keywords.keys() & algorithm.uses})
    files = [getattr(sys.modules[name], "__file__", None) or "" for name in sys.modules.keys() - before]
    return [file for file in files if file.endswith((".so", ".pyd"))]


def test_extensions_are_loaded_before_any_search():
    assert result_of(extensions_loaded_by_searches) == []


def test_a_stopped_search_is_not_started_again_when_stop_also_ends_the_run():
    class Rerun(BaseException):
        pass

    class Interrupted(Memory):
        watches = True
        stops = 0

        def _watched(self, key, work, doing, stop=None, draw=None):
            self.stops += 1
            if self.stops > 1:
                return work()
            stop()
            work()
            raise Rerun

    memory, work = Interrupted(), partial(solve, sample("three-gaussians"), "fairest", time_limit=30)
    with pytest.raises(Rerun):
        memory.search(("plan",), work, "Searching")
    assert memory.search(("plan",), work, "Searching").timed_out and memory.was_cut_short(("plan",))
