"""Names of the user's own, in every kind of space, and places' coordinates in words."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from fairclust import InputError, Instance, audit, combine, convert, export, load, rename, save, solve
from fairclust.algorithms import answer
from fairclust.cli import main
from fairclust.model.locating import say_coordinates
from fairclust.model.renaming import renamed_fields
from fairclust.planning.document import Document
from fairclust.planning.options import Option

TABLE = {
    "space": "matrix",
    "agents": ["a1", "a2", "a3"],
    "sites": ["s1", "s2", 7],
    "distances": [[1, 5, 9], [5, 1, 7], [9, 6, 1]],
}
PLANE = {"space": "points", "agents": [[0, 0], [4, 0], [9, 1]], "unit": "km"}
SPACES = {
    "table": (TABLE, "s1", "s2"),
    "graph": ({"space": "graph", "edges": [["u", "v", 4], ["v", 3, 5]], "agents": ["u", "v", 3]}, "u", 3),
    "line": ({"space": "line", "agents": [0, 4, 9]}, 0.0, 2.5),
    "plane": (PLANE, [0.0, 0.0], [1 / 3, 2.0]),
    "listed": (PLANE | {"sites": [[1, 1], [8, 8]], "site_labels": ["S1", "S2"]}, [1.0, 1.0], [8.0, 8.0]),
    "globe": (PLANE | {"metric": "geographic", "labels": ["A", "B", "C"]}, [0.0, 0.0], [4.0, 0.0]),
}
ROWS = np.arange(3)
every_space = pytest.mark.parametrize(("fields", "site", "other"), SPACES.values(), ids=SPACES)


def built(fields, **more):
    return Instance.from_dict({"k": 2} | fields | more)


def named(instance, *sites, rows=None):
    return instance.replace(**renamed_fields(instance, sites, rows))


@every_space
def test_a_name_is_shown_saved_and_taken_back(fields, site, other, tmp_path):
    plain = built(fields)
    instance = named(plain, (site, "  Town\n hall "), rows={1: "Old town"})
    save(instance, tmp_path / "named.json")
    for one in (instance, load(tmp_path / "named.json")):
        assert (one.say_place(site), one.has_name(site)) == ("Town hall", True)
        assert one.agent_names(ROWS)[1:] == ["Old town", plain.agent_names(ROWS)[2]]
        assert one.site_codes(one.space.encode([site], "site")) == [plain.say_place(site)]
        assert one.agent_codes(ROWS) == plain.agent_names(ROWS)
        assert one.to_dict()["version"] == 3
    assert instance.without_map().say_place(site) == "Town hall"
    assert named(instance, (site, " "), rows={1: ""}).to_dict() == plain.to_dict()
    assert renamed_fields(instance, [(site, "Town hall"), (other, "")]) == {}


@every_space
def test_no_plan_verdict_or_proof_changes(fields, site, other):
    plain = built(fields)
    instance = named(plain, (site, "North"), (other, "South"), rows={0: "Hill"})
    assert solve(instance, "greedy").centers == solve(plain, "greedy").centers
    assert audit(instance, [site]).to_dict() == audit(plain, [site]).to_dict()
    if not plain.anywhere:
        found = answer(plain, "p-median")
        document = Document(plain, options=(Option.of("Best", plain, found.plan.centers, found),))
        assert document.with_fields(**renamed_fields(plain, [(site, "North")])).proof_of(found.plan.centers)


@every_space
def test_two_places_cannot_have_one_name(fields, site, other):
    instance = named(built(fields), (site, "North"), rows={0: "Hill"})
    with pytest.raises(InputError, match="“north” would be the name of two sites"):
        named(instance, (other, "north"))
    with pytest.raises(InputError, match="“Hill” would be the name of two areas"):
        named(instance, rows={2: "Hill"})
    with pytest.raises(InputError, match="two sites"):
        named(instance, (other, built(fields).say_place(site)))
    passed_on = named(instance, (site, "South"), (other, "North"))
    assert [passed_on.say_place(place) for place in (site, other)] == ["South", "North"]


def test_python_takes_positions_codes_and_present_names():
    table = rename(built(TABLE), sites={"s1": "North", 7: "South"}, areas={"a2": "Hill"})
    table = rename(table, sites={"North": "Far north"}, areas={"Hill": "Dale"}, rows={0: "Bay"})
    assert table.site_names(table.sites) == ["Far north", "s2", "South"]
    assert table.agent_names(ROWS) == ["Bay", "Dale", "a3"]
    plane = rename(built(SPACES["listed"][0]), sites={"S1": "North", (8, 8): "South"}, areas={"Agent 3": "Bay"})
    assert [*plane.site_names(plane.sites), plane.agent_names(ROWS)[2]] == ["North", "South", "Bay"]


@pytest.mark.parametrize(
    ("keywords", "problem"),
    [
        ({"sites": {"s9": "x"}}, "no site called 's9'"),
        ({"areas": {"s1": "x"}}, "no area called 's1'"),
        ({"rows": {3: "x"}}, "at most 2"),
        ({"rows": {-1: "x"}}, "at least 0"),
        ({"sites": {"s1": 5}}, "must be text"),
        ({"sites": ["s1"]}, "named fields"),
        ({"sites": {"s1": "x" * 201}}, "the limit is 200"),
    ],
)
def test_a_mistake_is_named(keywords, problem):
    with pytest.raises(InputError, match=problem):
        rename(built(TABLE), **keywords)


@pytest.mark.parametrize("names", [[], {"areas": {}}, {"sites": {"[0, 0]": 1}}, {"sites": {"here": "x"}}])
def test_damaged_names_are_refused(names):
    with pytest.raises(InputError, match=r"layout\.names"):
        built(PLANE, layout={"names": names})


@pytest.mark.parametrize(
    "fields",
    [
        PLANE | {"labels": ["Newton", "Newton", "Bay"]},
        TABLE | {"agents": ["Newton", "Newton", "Bay"], "layout": {"agents": PLANE["agents"]}},
    ],
)
def test_namesakes_are_renamed_one_at_a_time(fields):
    with pytest.raises(InputError, match="name of 2 areas"):
        rename(built(fields), areas={"Newton": "x"})
    instance = rename(built(fields), rows={1: "Upper Newton"})
    assert instance.agent_names(ROWS) == ["Newton", "Upper Newton", "Bay"]
    assert rename(instance, rows={1: ""}).agent_names(ROWS) == ["Newton", "Newton", "Bay"]


def test_a_site_is_called_after_its_area_and_people_after_their_vertex():
    plane = rename(built(PLANE), rows={1: "Hill"})
    assert (plane.say_place([4, 0]), plane.has_name([4, 0]), plane.has_name([0, 0])) == ("Hill", True, False)
    assert rename(built(SPACES["graph"][0]), sites={"v": "Hill"}).agent_names(ROWS) == ["u", "Hill", "3"]


@pytest.mark.parametrize("area", ["a2", "Docks (Old town)"])
def test_an_area_is_renamed_for_all_its_populations(area):
    part = built(TABLE, agents=["a1", area, "a3"])
    both = combine({"Car": part, "No car": part})
    for keywords in ({"areas": {area: "Hill"}}, {"rows": {4: "Hill"}}, {"rows": {1: "Hill (Car)"}}):
        instance = rename(both, **keywords)
        assert instance.agent_names(np.array([0, 1, 4])) == ["a1 (Car)", "Hill (Car)", "Hill (No car)"]
    assert rename(instance, areas={"Hill": ""}).to_dict() == both.to_dict()
    with pytest.raises(InputError, match="two areas"):
        rename(instance, rows={3: "Hill"})


def test_names_stay_with_their_places_through_edits():
    instance = rename(built(SPACES["listed"][0]), sites={"S2": "South", (0.7, 3): "Spot"}, rows={2: "Bay"})
    assert instance.replace(sites=[[1, 1], [7, 7]]).say_place([7, 7]) == "South"
    assert instance.replace(agents=[[0, 0], [4, 0], [5, 5]]).agent_names(ROWS)[2] == "Bay"
    assert instance.replace(agents=[[4, 0], [9, 1]]).agent_names(ROWS[:2]) == ["Agent 1", "Bay"]
    metres = convert(instance, "m")
    assert [metres.say_place([8000, 8000]), metres.say_place([700, 3000])] == ["South", "Spot"]
    assert (metres.agent_names(ROWS)[2], metres.has_name([8, 8])) == ("Bay", False)


def test_exports_keep_the_codes_and_add_the_names(tmp_path):
    layout = {"geographic": True, "agents": PLANE["agents"], "sites": PLANE["agents"]}
    plain = built(TABLE, layout=layout)
    instance = rename(plain, sites={"s1": "=North", 7: "South", "s2": "Middle"}, areas={"a3": "Bay"})

    def written(one, ending):
        export(one, ["s1"], tmp_path / ending)
        return (tmp_path / ending).read_text("utf-8-sig")

    for ending, added in (("plan.csv", "center_name"), ("coalition.csv", "site_name")):
        before, after = (pd.read_csv(io.StringIO(written(one, ending))) for one in (plain, instance))
        assert after.drop(columns=["area_name", added]).equals(before)
        assert list(after)[-2:] == ["area_name", added]
        assert after["area_name"].iloc[-1] == "Bay"
        assert set(after[added]) <= {"'=North", "Middle", "South"}
    for ending in ("plan.json", "table.csv"):
        assert written(instance, ending) == written(plain, ending)
    features = [feature["properties"] for feature in json.loads(written(instance, "plan.geojson"))["features"]]
    assert [(one["name"], one["site_name"]) for one in features if one["role"] == "center"] == [("s1", "=North")]


def test_the_command_line_prints_names_and_its_json_has_codes(tmp_path, capsys):
    save(built(TABLE), tmp_path / "plain.json")
    save(rename(built(TABLE), sites={"s1": "North", "s2": "Middle", 7: "South"}), tmp_path / "named.json")

    def printed(name, *flags):
        main(["solve", str(tmp_path / name), "--algorithm", "p-median", *flags])
        return capsys.readouterr().out

    assert "South" in printed("named.json")
    assert printed("named.json", "--json") == printed("plain.json", "--json")


@pytest.mark.parametrize(
    ("fields", "site", "said"),
    [
        (SPACES["globe"][0], [-51.227811, -30.027565 + 1e-9], "30.02756° S, 51.22781° W"),
        (PLANE | {"layout": {"system": "EPSG:32631"}}, [500_000, 0], "0.00000° N, 3.00000° E"),
        (TABLE | {"layout": {"geographic": True, "sites": PLANE["agents"]}}, 7, "1.00000° N, 9.00000° E"),
        (TABLE | {"layout": {"sites": PLANE["agents"]}}, 7, "x 9, y 1"),
        (SPACES["graph"][0] | {"layout": {"vertices": PLANE["agents"]}}, "v", "x 4, y 0"),
        (PLANE, [6_676_543.25, -2], "x 6676543.25, y -2"),
        (SPACES["line"][0], 2.5, "x 2.5"),
        (TABLE, "s1", ""),
        (SPACES["graph"][0], "v", ""),
    ],
)
def test_coordinates_in_words(fields, site, said):
    assert say_coordinates(built(fields), site) == said
