"""What a released version offered still imports from where it did, with its attributes."""

import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import fairclust
from fairclust.base import HOME

RELEASED = json.loads((Path(__file__).parents[1] / "released" / "names.json").read_text())


@pytest.mark.parametrize("path", RELEASED)
def test_old_import_paths(path):
    for name, attributes in RELEASED[path].items():
        found = getattr(import_module(path), name)
        assert name not in fairclust.__all__ or found is getattr(fairclust, name)
        assert set(attributes) <= {*dir(found), *getattr(found, "__dataclass_fields__", ())}


def test_old_modules_are_reached_in_every_way():
    code = (
        "import fairclust; fairclust.errors.NoFairPlan, fairclust.files.source.Source; from fairclust import generators"
    )
    for line in (code, "import fairclust; fairclust.experiments.runs"):
        subprocess.run([sys.executable, "-c", line], cwd=HOME, check=True)
