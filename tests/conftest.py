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
