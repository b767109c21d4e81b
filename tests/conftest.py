import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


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
        "algorithms.fair.GRACE": 0.5,
        "algorithms.fill.CLOSING_CELLS": 7,
        "algorithms.fill.LAZY_PAIRS": 0,
        "algorithms.opening.LEAF_SITES": 2,
        "algorithms.opening.SCAN_PAIRS": 0,
        "auditor.strength.PICTURE_PAIRS": 90,
        "planning.fair.SLIDE_FROM_SITES": 9,
        "planning.fair.TABLE_CELLS": 24,
        "planning.in_space.QUICK_RANGE": (4, 6),
        "planning.in_space.SLOW_PEOPLE": 10,
        "planning.least_total.SWAP_CELLS": 7,
        "planning.on_table.MOST_NEIGHBOURS": 3,
        "planning.table.CELLS": 24,
        "planning.table.CELLS_WITH_FEW_SITES": 24,
        "planning.table.FEW_SITES": 2,
        "planning.table.FEWEST_SAMPLED": 3,
        "planning.table.NEAREST_AMONG": 8,
        "planning.table.OUTLIERS": 2,
        "planning.whatif.AUDITED": 2,
        "spaces.base.BLOCK": 16,
    }.items():
        monkeypatch.setattr(f"fairclust.{name}", value)


@pytest.fixture
def always_prune(monkeypatch):
    """Send even tiny instances down the paths that are meant for large ones."""
    for name, value in {
        "search.sites.SCAN_PAIRS": 0,
        "search.sites.SCAN_SITES": 0,
        "search.sites.WORTH_CELLS": 4,
        "search.sites.TABLE_VERTICES": 0,
        "search.boxes.LOOSE_SITES": 1,
        "search.in_boxes.WORTH_THINNING": 0,
        "spaces.graph.TABLE_VERTICES": 0,
    }.items():
        monkeypatch.setattr(f"fairclust.{name}", value)
