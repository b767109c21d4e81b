"""The searches at a planner's size: proofs, plans on many sites, p-median, and time limits."""

from contextlib import suppress
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.common import Rows, against, cloud, plane, public_file, public_instance, seconds, timed
from benchmarks.growth import space_fields
from benchmarks.plain import plain_branching, plain_swaps
from fairclust import Instance, NoPlan, audit, fewest, frontier, load, serve, solve
from fairclust.spaces import index_in

PROOFS = {(30, 8): 0, (50, 5): 0, (40, 10): 10, (100, 5): 10, (50, 10): 0, (100, 10): 0}  # sites and k: speed-up asked
LONGEST = 120  # seconds
MEDIAN_GRAPHS = [(n, k) for n in range(200, 1000, 100) for k in (5, 10, n // 10, n // 5, n // 3)]


def _first_sites(city: Instance, count: int, k: int) -> Instance:
    return city.replace(k=k, ruled_out=city.space.decode(city.sites[count:]))


def _as_table(instance: Instance) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Distances, weights, and the p-median's plan, from which the baselines start without paying for it."""
    start = instance.space.encode(solve(instance, "p-median", time_limit=2).centers, "centers")
    return (
        instance.space.distances(instance.sites, instance.demand.positions),
        instance.demand.weights,
        index_in(start, instance.sites),
    )


def fairest_proofs() -> Rows:
    city = public_instance("Porto Alegre")
    for (sites, k), target in PROOFS.items():
        instance = _first_sites(city, sites, k)
        ours, plan = timed(partial(solve, time_limit=LONGEST), instance, "fairest")
        theirs, (plain, proved) = timed(plain_branching, *_as_table(instance), LONGEST)
        beta = audit(instance, plan.centers).least_beta
        if (plan.lower_bound or 1) > plain * (1 + 1e-8) or (proved and plan.optimal and abs(beta - plain) > 1e-8):
            raise AssertionError(f"At {sites} sites and k = {k}, the plain search found {plain}, and ours {plan}.")
        yield {
            "Sites, k": f"{sites}, {k}",
            "Least β": f"{beta:.5f}",
            "Proved in": seconds(ours) if plan.optimal else f"not; at least {plan.lower_bound:.3f}",
            "Plain": seconds(theirs) if proved else f"not in {LONGEST} s",
            "Faster by": ("over " if not proved else "") + against(theirs / ours, least=target),
        }


def _least_beta(instance: Instance, **keywords: Any) -> float:
    return audit(instance, solve(instance, "fairest", **keywords).centers).least_beta


def many_sites() -> Rows:
    cells = public_file("poa-cells.csv")
    rng = np.random.default_rng(0)
    instances = {
        "Porto Alegre by road": load(cells, k=10, roads=public_file("poa-roads.osm.pbf"), measure="km"),
        "Porto Alegre's points": load(cells, k=10),
        "1,200 clustered points": plane(cloud("clustered", 1200), weights=rng.integers(1, 100, 1200)),
        "road-like graph of 1,200": Instance.from_dict(space_fields("road-like graph", 1200) | {"k": 10}),
    }
    for name, instance in instances.items():
        time, (plain, _) = timed(plain_swaps, *_as_table(instance))
        same = np.median([_least_beta(instance, time_limit=time, seed=seed) for seed in range(3)])
        usual = _least_beta(instance)
        yield {
            "Every area a site": name,
            "Plain swaps": f"{plain:.3f} in {seconds(time)}",
            "Fairest, as long": f"{same:.3f}" + (" **missed**" if same >= plain else ""),
            "In 10 s": f"{usual:.3f}",
        }


def median_graph(vertices: int, k: int) -> Instance:
    """As OR-Library's are: connected, with n²/50 edges of lengths from 1 to 100."""
    rng = np.random.default_rng([vertices, k])
    children = np.arange(1, vertices)
    pairs = np.vstack(
        [
            np.column_stack([rng.integers(children), children]),
            rng.integers(vertices, size=(vertices**2 // 50 - vertices, 2)),
        ]
    )
    edges = np.column_stack([pairs, rng.integers(1, 101, len(pairs))])
    return Instance.from_dict({"space": "graph", "k": k, "agents": np.arange(vertices), "edges": edges})


def median_proofs() -> Rows:
    for vertices in sorted({n for n, _ in MEDIAN_GRAPHS}):
        runs = [
            timed(partial(solve, time_limit=60), median_graph(n, k), "p-median")
            for n, k in MEDIAN_GRAPHS
            if n == vertices
        ]
        cells = [seconds(time) if plan.optimal else "**missed**" for time, plan in runs]
        yield {"Vertices": str(vertices)} | dict(zip(("k = 5", "10", "n/10", "n/5", "n/3"), cells, strict=True))


def against_fasterpam() -> Rows:
    """Needs `pip install kmedoids`. Both start from the bare points. FasterPAM's are medians of five seeds."""
    import kmedoids

    for shape in ("clustered", "uniform"):
        points = cloud(shape, 2000)
        for k in (10, 50):
            runs = [
                timed(
                    lambda p, k, seed: kmedoids.fasterpam(cdist(p, p), k, random_state=seed).loss,
                    points,
                    k,
                    seed,
                    repeats=2,
                )
                for seed in range(5)
            ]
            theirs, loss = np.median(runs, axis=0)
            ours, plan = timed(lambda p, k: solve(plane(p, k=k), "p-median"), points, k, repeats=3)
            total = serve(plane(points, k=k), plan.centers).cost.total / loss
            yield {
                "2,000 points": f"{shape}, k = {k}",
                "p-median": seconds(ours),
                "FasterPAM": seconds(theirs),
                "Time (≤ 1×)": against(ours / theirs, most=1),
                "Total (≤ 1×)": f"{total:.4f}×" + (" **missed**" if total > 1 + 1e-9 else ""),
            }


def time_limits() -> Rows:
    def run(instance: Instance, name: str) -> Any:
        within = (
            {"within": serve(instance, instance.space.decode(instance.sites[:200])).mean * 3}
            if name in ("max-cover", "fewest")
            else {}
        )
        search: Any = {"frontier": frontier, "fewest": partial(fewest, share=0.9)}.get(
            name, partial(solve, algorithm=name)
        )
        start = perf_counter()
        with suppress(NoPlan):
            search(instance, time_limit=10, **within)
        return perf_counter() - start

    rng = np.random.default_rng(0)
    table = {
        "space": "matrix",
        "k": 10,
        "agents": np.arange(100_000),
        "sites": np.arange(100),
        "weights": rng.integers(1, 99, 100_000),
    }
    cases = {
        "Porto Alegre, 100 sites": lambda: public_instance("Porto Alegre").replace(k=10),
        "table, 100,000 × 100": lambda: Instance.from_dict(
            table | {"distances": cdist(cloud("clustered", 100_000), cloud("uniform", 100))}
        ),
        "20,000 points, k = 1,000": lambda: plane(cloud("uniform", 20_000), k=1000),
        "2,000,000 points, sites anywhere": lambda: plane(cloud("uniform", 2_000_000), sites=None),
        "road-like graph of 100,000": lambda: Instance.from_dict(space_fields("road-like graph", 100_000) | {"k": 10}),
    }
    for title, make in cases.items():
        times = {
            name: run(make(), name) for name in ("p-median", "p-center", "fairest", "frontier", "max-cover", "fewest")
        }
        yield {"With 10 s (≤ 12 s)": title} | {
            name: seconds(time) + (" **missed**" if time > 12 else "") for name, time in times.items()
        }
