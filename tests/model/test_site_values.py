"""Costs and capacities as fields of an instance."""

import json
import math

import pytest

from fairclust import InputError, Instance

LINE = {"space": "line", "k": 1, "agents": [0, 5], "sites": [0, 2, 5]}
TABLE = {"space": "matrix", "k": 1, "agents": ["a"], "sites": ["P", "Q", "R"], "distances": [[1, 2, 3]]}
VALUES = {"costs": [7, None, 0], "capacities": [None, 2.5, 9]}


@pytest.mark.parametrize("data", [LINE, TABLE])
def test_they_survive_a_file(data):
    saved = json.loads(json.dumps(Instance.from_dict(data | VALUES).to_dict(), allow_nan=False))
    assert saved["version"] == 3 and VALUES.items() <= saved.items()
    instance = Instance.from_dict(saved)
    assert instance.capacities_at(instance.sites[::-1]).tolist() == [9, 2.5, math.inf]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"costs": [1, -2, 3]}, r"costs\[1\]"),
        ({"capacities": [1, "many", 3]}, r"capacities\[1\]"),
        ({"costs": [1, 2]}, "2 entries for 3 sites"),
        ({"costs": [1, 2], "sites": None}, "needs a list of sites"),
    ],
)
def test_bad_values_are_named(fields, cause):
    with pytest.raises(InputError, match=cause):
        Instance.from_dict(LINE | fields)
    with pytest.raises(InputError, match=cause):
        Instance.from_dict(LINE).replace(**fields)


@pytest.mark.parametrize(
    ("sites", "costs"),
    [([0, 3, 5], [7, 8, 9]), ([5, 0], [9, 7]), ([0, 2, 5, 6], [7, 8, 9, None]), ([2, 0, 5], [8, 7, 9]), (None, None)],
)
def test_they_stay_with_their_sites(sites, costs):
    assert Instance.from_dict(LINE | {"costs": [7, 8, 9]}).replace(sites=sites).to_dict().get("costs") == costs


@pytest.mark.parametrize("version", [1, 2])
def test_an_earlier_file_keeps_its_own_field_of_that_name(version):
    old = Instance.from_dict(LINE | {"version": version, "costs": {"staff": 3}})
    assert old.costs is None and old.replace(k=2).to_dict()["costs"] == {"staff": 3}
    for change in ({"costs": [1, 2, 3]}, {"planning_brief": {"group_share": 0.5}}):
        saved = Instance.from_dict(old.replace(**change).to_dict()).to_dict()
        assert saved["carried_costs"] == {"staff": 3} and saved.get("costs") == change.get("costs")
