"""Data and timing that the sections share."""

import logging
import multiprocessing
import os
import resource
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from fairclust import InputError, Instance, load
from fairclust.theory.experiments import data_set

K = 10
Rows = Iterator[dict[str, str]]
T = TypeVar("T")


def cloud(shape: str, n: int) -> np.ndarray:
    """Uniform in the unit square, or in 15 equal Gaussian clusters that are the same for every n."""
    rng = np.random.default_rng(0)
    if shape == "uniform":
        return rng.random((n, 2))
    return rng.random((15, 2))[rng.integers(15, size=n)] + rng.normal(size=(n, 2)) * 0.03


def plane(points: np.ndarray, **fields: Any) -> Instance:
    return Instance.from_dict({"space": "points", "k": K, "agents": points, "sites": "agents"} | fields)


def public() -> dict[str, np.ndarray]:
    try:
        return {"Joensuu": data_set("mopsi").agents, "S1": data_set("s1").agents}
    except InputError as error:
        print(f"Leaving out Joensuu and S1. {error}", file=sys.stderr)
        return {}


def public_file(name: str) -> Path:
    if not (folder := os.environ.get("FAIRCLUST_DATA")):
        raise InputError("FAIRCLUST_DATA does not name the folder of public data sets.")
    return Path(folder) / name


def public_instance(name: str) -> Instance:
    if name == "San Francisco":
        return load(public_file("sf-road-distances.csv"), k=1)
    return load(public_file("poa-cells.csv"), k=1, table=public_file("poa-driving.csv"))


def timed(work: Callable[..., T], *arguments: Any, repeats: int = 1) -> tuple[float, T]:
    """The least time of so many runs, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work(*arguments)
        times.append(time.perf_counter() - start)
    return min(times), result


def seconds(value: float) -> str:
    return f"{value:.3g} s" if value >= 1 else f"{1000 * value:.{int(value < 0.01)}f} ms"


def against(ratio: float, *, least: float = 0, most: float = np.inf) -> str:
    """A ratio, marked if it misses its target."""
    return f"{ratio:.{3 if ratio >= 10 else 2}g}×" + ("" if least <= ratio <= most else " **missed**")


def _peak() -> float:
    """The most memory that this process has held, in MB."""
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would count the parent's peak too
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 1024)


def _measured(work: Callable[..., Any], *arguments: Any) -> tuple[float, float, float, Any]:
    logging.disable(logging.WARNING)  # notes on how files are read
    before = _peak()
    time, result = work(*arguments)
    return time, _peak() - before, _peak(), result


def apart(work: Callable[..., Any], *arguments: Any) -> tuple[float, float, float, Any]:
    """In a fresh process: seconds, memory added, peak memory and the result. `work` gives the first and the last."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_measured, (work, *arguments))
