"""Searches in a process of their own, so that they never hold up another tab's drag.

Streamlit's script is `__main__`, which rules out multiprocessing's ways to start one. So this module is run as a
program, and exchanges pickles with the app through its standard input and output.
"""

import importlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from fairclust.base import InputError, News, following, stopped_by, terms
from fairclust.ui.terms import Controls

MOST_AT_ONCE = max(4, os.cpu_count() or 1)  # further searches wait for their turn
KEPT_IDLE = 2  # processes, since one takes a second to start
NEWS_EVERY = 0.2  # seconds
_STOP = "stop"
_IMPORTED_LATE = ("sklearn.cluster", "shapely")  # what a search or its instance imports only when it is needed

_turns = threading.Semaphore(MOST_AT_ONCE)
_idle: queue.SimpleQueue[subprocess.Popen[bytes]] = queue.SimpleQueue()


class SearchDied(InputError):
    """A search's process ended without an answer. The same search may well succeed if it is run again."""


class Job:
    """`work` has to be picklable. It starts at once, and outlives the run of the page that asked for it."""

    def __init__(self, work: Callable[[], Any]) -> None:
        self.news = News(None, "Waiting for its turn")
        self.done = threading.Event()
        self.was_stopped = False
        self._outcome: Any = SearchDied("The search ended unexpectedly, perhaps for lack of memory.")
        self._has_failed = True
        self._is_wanted = True
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self.seconds = 0.0  # that it ran, once it is done
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def result(self) -> Any:
        if self._has_failed:
            raise self._outcome
        return self._outcome

    def stop(self) -> None:
        """The search ends with the best that it has."""
        with self._lock:
            self.was_stopped = True
            if self._process:
                _send(self._process.stdin, _STOP)

    def cancel(self) -> None:
        with self._lock:
            self._is_wanted = False
            if self._process:
                self._process.kill()

    def _run(self, work: Callable[[], Any]) -> None:
        with _turns:
            process = None
            try:
                process = _some_process() if self._is_wanted else None
                if process and process.stdout:
                    with self._lock:
                        self._process = process
                        self.news = News(None, "Starting")
                        for message in [work, *([_STOP] if self.was_stopped or not self._is_wanted else [])]:
                            _send(process.stdin, message)
                    start = time.monotonic()
                    while isinstance(message := pickle.load(process.stdout), News):
                        self.news = message._replace(
                            centers=self.news.centers if message.centers is None else message.centers
                        )
                    self._has_failed, self._outcome = message
                    self.seconds = time.monotonic() - start
            except (EOFError, OSError, pickle.UnpicklingError):
                self._is_wanted = False
            finally:
                with self._lock:
                    self._process = None
                if process and self._is_wanted and _idle.qsize() < KEPT_IDLE:
                    _idle.put(process)
                elif process:
                    _end(process)
                self.done.set()


def _some_process() -> subprocess.Popen[bytes]:
    try:
        while (process := _idle.get_nowait()).poll() is not None:
            _end(process)
        return process
    except queue.Empty:
        threads = str(max(1, (os.cpu_count() or 1) - 1))  # a core is left to the app
        environment = os.environ | {"OPENBLAS_NUM_THREADS": threads, "OMP_NUM_THREADS": threads}
        environment["PYTHONPATH"] = os.pathsep.join(_import_path())
        command = [sys.executable, "-P", "-m", __name__]  # without -P, Python looks in the working folder first
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)


def _import_path() -> list[str]:
    """The app's own, less the working folder, where a user's random.py would take the place of Python's."""
    home = Path(__file__).resolve().parents[2]
    working = Path.cwd().resolve()
    folders = [folder for entry in sys.path if (folder := Path(entry).resolve()) == home or folder != working]
    return list(map(str, folders if home in folders else [home, *folders]))


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):  # closing writes out what the process never took
            pipe.close()


def _send(pipe: IO[bytes] | None, message: Any) -> None:
    assert pipe
    # The other side has gone, which its reader will notice. Windows says so with a plain OSError.
    with suppress(OSError):
        pipe.write(pickle.dumps(message))
        pipe.flush()


def _own_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the pipes from and to the app off the standard streams, where libraries could block on them or print."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _serve() -> None:
    """Until the app closes the pipe."""
    terms.use(Controls())
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the app's to handle
    if hasattr(os, "nice"):
        os.nice(15)
    orders, answers = _own_pipes()
    # On Windows, loading an extension can hang while another thread waits on a pipe.
    for module in _IMPORTED_LATE:
        importlib.import_module(module)
    tasks: queue.SimpleQueue[tuple[Callable[[], Any], threading.Event]] = queue.SimpleQueue()
    due = 0.0

    def listen() -> None:
        stop = threading.Event()
        try:
            while True:
                if (message := pickle.load(orders)) == _STOP:
                    stop.set()
                else:
                    tasks.put((message, stop := threading.Event()))
        finally:
            os._exit(0)

    def pass_on(news: News) -> None:
        nonlocal due
        if time.monotonic() > due:
            _send(answers, news)
            due = time.monotonic() + NEWS_EVERY

    threading.Thread(target=listen, daemon=True).start()
    while True:
        work, stop = tasks.get()
        try:
            with stopped_by(stop), following(pass_on):
                _send(answers, (False, work()))
        except Exception as error:
            _send(answers, (True, error))


if __name__ == "__main__":
    _serve()
