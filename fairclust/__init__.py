"""Core-fair clustering: algorithms, an exact auditor, and the bounds that theory promises."""

from typing import TYPE_CHECKING, Any

from fairclust import old_paths
from fairclust.algorithms import ALGORITHMS, Frontier, frontier, solve, steps
from fairclust.auditor import Coalition, Report, Tradeoff, audit, proportionality, tradeoff
from fairclust.base import InputError
from fairclust.files.reader import load, load_centers
from fairclust.files.samples import sample
from fairclust.files.saving import save
from fairclust.files.sheets.source import Source
from fairclust.model import Instance, NoFairPlan, Plan, serve
from fairclust.theory.bounds import guarantee, lower_bounds

if TYPE_CHECKING:
    from fairclust.estimator import CoreFairClustering

__all__ = [
    "ALGORITHMS",
    "Coalition",
    "CoreFairClustering",
    "Frontier",
    "InputError",
    "Instance",
    "NoFairPlan",
    "Plan",
    "Report",
    "Source",
    "Tradeoff",
    "audit",
    "frontier",
    "guarantee",
    "load",
    "load_centers",
    "lower_bounds",
    "proportionality",
    "sample",
    "save",
    "serve",
    "solve",
    "steps",
    "tradeoff",
]

old_paths.install()


def __getattr__(name: str) -> Any:
    # scikit-learn takes a second to import, so only those who use the estimator wait for it.
    if name == "CoreFairClustering":
        from fairclust.estimator import CoreFairClustering

        return CoreFairClustering
    raise AttributeError(f"module 'fairclust' has no attribute {name!r}")
