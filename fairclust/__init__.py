"""Core-fair clustering: algorithms, an exact auditor, and the bounds that theory promises."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fairclust import old_paths
from fairclust.algorithms import (
    ALGORITHMS,
    Expansion,
    Frontier,
    alternatives,
    cheapest,
    expansion,
    fewest,
    frontier,
    solve,
    steps,
)
from fairclust.auditor import Coalition, Report, Tradeoff, audit, proportionality, tradeoff
from fairclust.base import InputError
from fairclust.base.version import __version__
from fairclust.files.exports import export
from fairclust.files.people import Population
from fairclust.files.reader import load, load_centers
from fairclust.files.samples import sample
from fairclust.files.saving import save
from fairclust.files.sheets.source import Source
from fairclust.model import Instance, NoFairPlan, NoPlan, Plan, Service, serve
from fairclust.model.combining import combine
from fairclust.model.renaming import rename
from fairclust.model.units import convert
from fairclust.optimize.limits import plan_cost
from fairclust.theory.bounds import guarantee, lower_bounds
from fairclust.theory.worst_case import worst_case

if TYPE_CHECKING:
    from fairclust.estimator import CoreFairClustering
    from fairclust.figures.notebook import plot, plot_tradeoff
    from fairclust.report.writing import write_report

__all__ = [
    "ALGORITHMS",
    "Coalition",
    "CoreFairClustering",
    "Expansion",
    "Frontier",
    "InputError",
    "Instance",
    "NoFairPlan",
    "NoPlan",
    "Plan",
    "Population",
    "Report",
    "Service",
    "Source",
    "Tradeoff",
    "alternatives",
    "audit",
    "cheapest",
    "combine",
    "convert",
    "expansion",
    "export",
    "fewest",
    "frontier",
    "guarantee",
    "load",
    "load_centers",
    "lower_bounds",
    "plan_cost",
    "plot",
    "plot_tradeoff",
    "proportionality",
    "rename",
    "sample",
    "save",
    "serve",
    "solve",
    "steps",
    "tradeoff",
    "worst_case",
    "write_report",
]

# scikit-learn and Plotly take a second to import, so only those who use them wait.
_SLOW = {
    "CoreFairClustering": "estimator",
    "plot": "figures.notebook",
    "plot_tradeoff": "figures.notebook",
    "write_report": "report.writing",
}

old_paths.install()


def __getattr__(name: str) -> Any:
    if name in ("constructions", "experiments", "generators"):
        return import_module(f"fairclust.{name}")
    if name not in _SLOW:
        raise AttributeError(f"module 'fairclust' has no attribute {name!r}")
    return getattr(import_module(f"fairclust.{_SLOW[name]}"), name)
