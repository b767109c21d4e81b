"""Section 6 of the paper: the two-stage algorithm against k-means++ and k-medians, under an exact audit."""

import csv
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import NamedTuple, TextIO

import numpy as np

from fairclust.algorithms import ALGORITHMS, OwnAlgorithm, heeded, lookup, solve
from fairclust.auditor import audit
from fairclust.base import InputError, checks, terms, words
from fairclust.files.reader import read_instance
from fairclust.files.sheets.source import Source
from fairclust.model import Instance, require_instance, serve
from fairclust.spaces import TIE, Points

KS = range(8, 18)
PAIRS = {"kmeans": "greedy-kmeans", "kmedians": "greedy-kmedians"}  # each baseline and its two-stage rival
PUBLISHED = {"mopsi": "mopsi-joensuu.txt", "s1": "s1.txt", "s2": "s2.txt"}
DATA_SETS = ("gaussians", *PUBLISHED)
WHERE_PUBLISHED = "Fränti and Sieranoja's clustering benchmarks, at cs.joensuu.fi/sipu/datasets"

# The paper gives the shares alone. The means and the common spread are our own choice.
GAUSSIAN_SHARES = (0.2, 0.3, 0.5)
GAUSSIAN_MEANS = np.array([[0.0, 0.0], [10.0, 0.0], [20.0, 0.0]])


class Run(NamedTuple):
    k: int
    seed: int
    objectives: tuple[str, ...]
    fairest_seconds: float  # 0 leaves `fairest` out


class Result(NamedTuple):
    objective: str
    algorithm: str
    k: int
    seed: int
    least_alpha: float
    least_beta: float
    social_cost: float
    cost_ratio: float  # over the baseline's social cost, for the same k and seed


def three_gaussians(seed: int = 0) -> Instance:
    rng = np.random.default_rng(seed)
    points = rng.normal(GAUSSIAN_MEANS[rng.choice(3, 1000, p=GAUSSIAN_SHARES)], 1.0).round(3)
    description = "The paper's synthetic set: 1,000 people in three clouds that hold 20%, 30% and 50% of them."
    return Instance.from_dict(
        {"space": "points", "name": "Three Gaussians", "description": description, "k": 10, "agents": points}
    )


def centers_per_gaussian(centers: Sequence[Sequence[float]]) -> list[int]:
    return np.bincount(Points(2).nearest(GAUSSIAN_MEANS, np.array(centers))[0], minlength=3).tolist()


def data_set(name: str) -> Instance:
    """The built-in set, or a published one from the folder that FAIRCLUST_DATA names."""
    if name == "gaussians":
        return three_gaussians()
    folder = os.environ.get("FAIRCLUST_DATA")
    if not folder or not (path := Path(folder) / PUBLISHED[name]).is_file():
        raise InputError(
            f"{PUBLISHED[name]} is not ours to ship. It is published with {WHERE_PUBLISHED}. "
            "Put it in a folder, and name that folder in FAIRCLUST_DATA."
        )
    return read_instance(Source.open(path)).replace(k=10)


def runs(
    instance: Instance, ks: Sequence[int], seeds: int, objectives: Sequence[str], fairest_seconds: float = 0
) -> list[Run]:
    """Plan the runs of a comparison. Every k of the first seed comes first, so that one stopped early has whole curves.

    Args:
        instance: The data, such as `three_gaussians()`. Its own k is not used.
        ks: The numbers of centers.
        seeds: How many seeds each k is run with.
        objectives: "kmeans", "kmedians" or both. Each sets that baseline against the paper's two-stage algorithm.
        fairest_seconds: If above 0, `fairest` runs too, with this time limit.

    Returns:
        The runs, for `results`.
    """
    require_instance(instance, any_k=True)
    ks = [checks.whole_number(k, "k", least=1) for k in checks.sequence(ks, "ks")]
    objectives = [objectives] if isinstance(objectives, str) else list(objectives)
    if unknown := [name for name in objectives if not isinstance(name, str) or name not in PAIRS]:
        raise InputError(f"An objective must be {words.either(list(PAIRS))}, not {checks.shown(unknown[0])}.")
    if not ks:
        raise InputError("The range of k is empty.")
    for k in (ks[0], ks[-1]):
        instance.replace(k=k)
    seconds = checks.number(fairest_seconds, "The time limit of fairest", least=0)
    count = checks.whole_number(seeds, "The number of seeds", least=1, most=1000)
    return [Run(k, seed, tuple(objectives), seconds) for seed in range(count) for k in ks]


def results(
    instance: Instance, planned: Sequence[Run], jobs: int = 1, algorithms: Sequence[str | OwnAlgorithm] = ()
) -> Iterator[list[Result]]:
    """Carry out the runs. They go through joblib, so any of its backends can take them.

    Args:
        instance: The data that the runs were planned for.
        planned: What `runs` gave.
        jobs: How many runs go at once; -1 for one on each core.
        algorithms: A list of further ones to compare: names, or functions of your own. Each gets a row in every run.

    Returns:
        For each run as it finishes, a list of `Result` rows, which `pandas.DataFrame` takes.
    """
    from joblib import Parallel, delayed, effective_n_jobs

    algorithms = checks.sequence(algorithms, "algorithms")
    if not jobs:
        raise InputError("The number of jobs cannot be 0.")
    # Batches, rather than a generator of results, work with every backend and leave nothing running after a stop.
    with Parallel(n_jobs=jobs) as parallel:
        step = effective_n_jobs(jobs)
        for start in range(0, len(planned), step):
            yield from parallel(delayed(measure)(instance, run, algorithms) for run in planned[start : start + step])


def baseline_for(instance: Instance, objective: str) -> str:
    return objective if instance.space.axes else "p-median"


def measure(instance: Instance, run: Run, algorithms: Sequence[str | OwnAlgorithm] = ()) -> list[Result]:
    instance = instance.replace(k=run.k, keep=None)
    others = [solve(instance, "fairest", seed=run.seed, time_limit=run.fairest_seconds)] if run.fairest_seconds else []
    for algorithm in algorithms:
        others.append(solve(instance, algorithm, **heeded({"seed": run.seed}, lookup(algorithm))))
    rows = []
    for objective in run.objectives:
        plans = [solve(instance, name, seed=run.seed) for name in (baseline_for(instance, objective), PAIRS[objective])]
        plans += others
        costs = [serve(instance, plan.centers).cost for plan in plans]
        social = [cost.squared if objective == "kmeans" else cost.total for cost in costs]
        for plan, cost in zip(plans, social, strict=True):
            report = audit(instance, plan.centers)
            ratio = 1.0 if cost == social[0] else cost / (social[0] or math.nan)
            rows.append(
                Result(objective, plan.algorithm, run.k, run.seed, report.least_alpha, report.least_beta, cost, ratio)
            )
    return rows


def write_csv(batches: Iterable[list[Result]], output: TextIO) -> None:
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(Result._fields)
    for rows in batches:
        writer.writerows(rows)
        output.flush()


@contextmanager
def cluster(address: str | None) -> Iterator[None]:
    """Within this, runs go to the Dask scheduler at `address`, if one is given."""
    if address is None:
        yield
        return
    from joblib import parallel_config

    try:
        from distributed import Client

        client = Client(address, timeout=10)
    except ImportError:
        raise InputError(f"{terms.name('dask')} needs the package distributed: pip install distributed") from None
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
    with client, parallel_config(backend="dask"):
        yield


def conclusion(rows: Sequence[Result], objective: str) -> str:
    """Is the two-stage algorithm fairer than the baseline? The answer that these rows give, in a sentence."""
    runs: dict[tuple[int, int], list[Result]] = {}
    for row in (row for row in rows if row.objective == objective):
        runs.setdefault((row.k, row.seed), []).append(row)  # the baseline, the two-stage algorithm, and any others
    columns = list(zip(*runs.values(), strict=True))
    wins, losses = (
        sum(one.least_beta * (1 + TIE) < other.least_beta for one, other in zip(*pair, strict=True))
        for pair in (columns[1::-1], columns[:2])
    )
    answer = "Not clearly"
    if wins > 2 * losses:
        answer = "Yes"
    elif losses > 2 * wins or not wins:
        answer = "No"
    usual, two_stage, *betas = (words.at_most(median(row.least_beta for row in column)) for column in columns)
    names = [column[0].algorithm for column in columns[2:]]
    titles = [ALGORITHMS[name].title if name in ALGORITHMS else name for name in names]
    others = "".join(f" ({title} reached {beta})" for title, beta in zip(titles, betas, strict=True))
    cost = words.figure(median(row.cost_ratio for row in columns[1]))
    return (
        f"{answer}: against {ALGORITHMS[columns[0][0].algorithm].title}, the two-stage algorithm was fairer in {wins} "
        f"of {words.count(len(runs), 'run')} and less fair in {losses}, with a median least β of {two_stage} against "
        f"{usual}{others}, at {cost} times the social cost."
    )
