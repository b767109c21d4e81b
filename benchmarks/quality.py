"""How fair the searches get within their time limit, and what that costs."""

from statistics import median

from benchmarks.common import Rows, plane, public
from fairclust import ALGORITHMS, Instance, audit, serve, solve
from fairclust.theory.generators import gaussian_mixture

# What a simple reweighted k-median search reaches in 8 s, with coalitions moving to agents' positions.
TARGETS = {
    "Joensuu": dict.fromkeys(range(8, 18), 1.10) | {8: 1.052, 10: 1.015, 12: 1.049},
    "S1": {8: 1.049, 10: 1.249, 12: 1.606, 14: 1.865, 17: 1.020},
}
MIXTURES = 12


def _score(instance: Instance, algorithm: str) -> tuple[float, float]:
    centers = solve(instance, algorithm).centers
    return audit(instance, centers).least_beta, serve(instance, centers).cost.total


def on_public_data() -> Rows:
    """Centers and coalitions may both go anywhere, which is no easier than the targets' setting."""
    for name, points in public().items():
        for k, target in TARGETS[name].items():
            instance = plane(points, k=k, sites=None)
            (beta, total) = _score(instance, "fairest")
            (_, least) = _score(instance, "p-median")
            yield {
                "Data": f"{name}, k = {k}",
                "Least β": f"{beta:.4f}" + (" **missed**" if beta > target else ""),
                "Target": f"{target:.3f}",
                "Total over p-median's": f"{total / least:.2f}×",
            }


def on_mixtures() -> Rows:
    shares = []
    share = "Share of its β − 1 (≤ 0.5)"
    for seed in range(MIXTURES):
        instance = gaussian_mixture(500, 4 + seed % 7, seed)
        others = {
            name: _score(instance, name)
            for name, algorithm in ALGORITHMS.items()
            if "alpha" not in algorithm.uses and not algorithm.obstacle(instance)
        }
        rival = min(others, key=others.__getitem__)
        (beta, total) = _score(instance, "fairest")
        shares.append((beta - 1) / (others[rival][0] - 1))
        row = {
            "500 people": f"seed {seed}, k = {instance.k}",
            "Fairest": f"{beta:.3f}",
            "Best other": f"{others[rival][0]:.3f} ({rival})",
            share: f"{shares[-1]:.2f}",
            "Total over its": f"{total / others[rival][1]:.2f}×",
        }
        yield row
    yield dict.fromkeys(row, "") | {"500 people": "median", share: f"{median(shares):.2f}"}
