import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from fairclust.base import terms

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def pythons_terms():
    """The app sets its own for the whole process, also when it runs inside a test."""
    with terms.using(terms.Terms()):
        yield


@pytest.fixture(scope="session")
def public_data():
    folder = os.environ.get("FAIRCLUST_DATA")
    if not folder:
        pytest.skip("FAIRCLUST_DATA does not name the folder of public data sets (see docs/benchmarks.md)")
    return Path(folder)


@pytest.fixture
def always_sample(monkeypatch):
    """Make the searches over plans sample, work in blocks, and give up on proofs, as they do on large instances."""
    for name, value in {
        "algorithms.fairest.GRACE": 0.5,
        "optimize.fill.CLOSING_CELLS": 7,
        "optimize.fill.LAZY_PAIRS": 0,
        "algorithms.balls.in_boxes.LEAF_SITES": 2,
        "algorithms.balls.next_ball.SCAN_PAIRS": 0,
        "auditor.strength.PICTURE_PAIRS": 90,
        "optimize.annealing.TRIED": 2,
        "optimize.swapping.TRIED": 2,
        "algorithms.fairest.TABLE_CELLS": 24,
        "optimize.sliding.QUICK_RANGE": (4, 6),
        "optimize.sliding.SLOW_PEOPLE": 10,
        "algorithms.p_median.WHOLE_CELLS": 24,
        "optimize.least_total.COARSE_FROM": 2,
        "optimize.least_total.COARSE_PER_CENTER": 1,
        "optimize.least_total.FEWEST_COARSE": 2,
        "optimize.swapping.PRICED_CELLS": 3,
        "optimize.site_table.CELLS": 24,
        "optimize.site_table.CELLS_WITH_FEW_SITES": 24,
        "optimize.site_table.FEW_SITES": 2,
        "optimize.site_table.FEWEST_SAMPLED": 3,
        "optimize.site_table.NEAREST_AMONG": 8,
        "optimize.site_table.OUTLIERS": 2,
        "planning.whatif.AUDITED": 2,
        "optimize.site_table.KEPT_VERTICES": 0,
        "spaces.space.BLOCK": 16,
    }.items():
        monkeypatch.setattr(f"fairclust.{name}", value)


@pytest.fixture
def always_prune(monkeypatch):
    """Send even tiny instances down the paths that are meant for large ones."""
    for name, value in {
        "auditor.sites.search.SCAN_PAIRS": 0,
        "auditor.sites.search.SCAN_SITES": 0,
        "auditor.sites.search.WORTH_CELLS": 4,
        "auditor.sites.search.TABLE_VERTICES": 0,
        "auditor.sites.boxes.LOOSE_SITES": 1,
        "auditor.sites.in_boxes.WORTH_THINNING": 0,
        "auditor.sites.in_boxes.SETTLED_FROM": 0,
        "spaces.graph.TABLE_VERTICES": 0,
        "spaces.graph.KEPT_VERTICES": 0,
    }.items():
        monkeypatch.setattr(f"fairclust.{name}", value)
