"""SciPy's integer programming solver, HiGHS, in a process of its own.

It has no callback, may overrun its time limit, and sometimes prints from C. A process can be ended at any moment, and
has no screen. This file is also that process's program, and to start quickly it imports nothing of fairclust's.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

from scipy.optimize import milp

_READY = "ready"
_DIED = "died"


class SolverFailed(Exception):
    """Its process could not start, or ended without an answer."""


class Solver:
    """It starts up in the background, which takes about half a second."""

    def __init__(self) -> None:
        self.is_busy = False
        self._is_ready = False
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        command = [sys.executable or "", "-P", __file__]  # without -P, Python looks in this folder first
        try:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),  # on Windows
            )
        except OSError as error:
            raise SolverFailed from error
        threading.Thread(target=self._listen, daemon=True).start()

    def is_ready(self, wait: float) -> bool:
        self._is_ready = self._is_ready or self._next(wait) == _READY
        return self._is_ready

    def start(self, arguments: dict[str, Any]) -> None:
        """On these arguments of `milp`."""
        assert self._process.stdin
        self.is_busy = True
        with suppress(OSError):  # it has died, which `result` will say
            pickle.dump(arguments, self._process.stdin)
            self._process.stdin.flush()

    def result(self, wait: float) -> dict[str, Any] | None:
        """That of `milp`, if it comes within so many seconds."""
        result = self._next(wait)
        self.is_busy = result is None
        return result

    def end(self) -> None:
        assert self._process.stdin
        self._process.kill()
        self._process.wait()
        with suppress(OSError):  # closing writes out what the process never took
            self._process.stdin.close()

    def _next(self, wait: float) -> Any:
        try:
            message = self._answers.get(timeout=wait)
        except queue.Empty:
            return None
        if message == _DIED:
            self.is_busy = True  # so that it is not lent again
            raise SolverFailed
        return message

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as answers, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._answers.put(pickle.load(answers))
        self._answers.put(_DIED)


_idle: ContextVar[list[Solver] | None] = ContextVar("idle", default=None)


@contextmanager
def one_solver() -> Iterator[None]:
    """For a search that asks many questions: they share a process, which ends with the block."""
    token = _idle.set(idle := list[Solver]())
    try:
        yield
    finally:
        _idle.reset(token)
        for solver in idle:
            solver.end()


@contextmanager
def lent_solver() -> Iterator[Solver]:
    """Its process ends with the block, unless it is at rest and inside `one_solver`."""
    idle = _idle.get()
    solver = idle.pop() if idle else Solver()
    try:
        yield solver
    finally:
        if solver.is_busy or idle is None:
            solver.end()
        else:
            idle.append(solver)


def _serve() -> None:
    """Until the pipe closes, as it does however the other process ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the search's to handle
    orders = os.fdopen(os.dup(0), "rb")
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    tasks: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(orders))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    answer: Any = _READY
    try:
        while True:
            pickle.dump(answer, answers)
            answers.flush()
            answer = dict(milp(**tasks.get()))
    finally:
        os._exit(1)  # an ordinary exit would wait for the pipe that `listen` holds


if __name__ == "__main__":
    _serve()
