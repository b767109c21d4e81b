"""Frames, graphs, arrays and open files go in by the rules for files, and results come out as frames."""

import dataclasses
import io
import pickle
from pathlib import Path

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely

import fairclust
from fairclust import InputError, Source, audit, load, serve, solve
from fairclust.cli import main

TOWN = Path(__file__).parents[2] / "examples" / "town"
AREAS = pd.DataFrame({"area": ["North", "South", "East"], "x": [0, 3, 9], "y": [4, 0, 1], "population": [12, 8, 5]})
WIDE = pd.DataFrame({"Mill": [4, 15, 7], "Quay": [12, 3, 8]}, index=AREAS["area"])
LONG = WIDE.reset_index().melt("area", var_name="site", value_name="minutes")


def content(instance):
    return {key: value for key, value in instance.to_dict().items() if key not in ("name", "description")}


def as_file(frame):
    is_default = frame.index.equals(pd.RangeIndex(len(frame))) and frame.index.name is None
    return Source("frame.csv", frame.to_csv(index=not is_default).encode())


@pytest.mark.parametrize(
    "frame",
    [
        AREAS,
        AREAS.set_index("area"),
        AREAS.set_index("area").rename_axis(None),
        AREAS.sort_values("population"),
        AREAS[AREAS["x"] > 0],
        AREAS.convert_dtypes(),
        AREAS.astype({"area": "category", "x": "float32"}),
        AREAS.astype(str),
        AREAS.rename(columns={"x": "lon", "y": "lat"}),
        WIDE,
        LONG,
        LONG.set_index(["area", "site"]),
        LONG.assign(minutes=pd.to_timedelta(LONG["minutes"], "min").astype(str).str[-8:]),
        pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "length": [2.5, 1]}),
    ],
)
def test_a_frame_reads_as_its_file(frame):
    assert content(load(frame, k=1)) == content(load(as_file(frame), k=1))


def test_an_index_left_by_a_filter_is_no_coordinate():
    assert load(AREAS[["x", "y"]].iloc[[2, 0]], k=1).agent_positions == [[9, 1], [0, 4]]
    assert load(pd.DataFrame([[9.5, 1], [3, 3], [0, 4]]).iloc[[2, 0]], k=1).agent_positions == [[0, 4], [9.5, 1]]


def test_frames_go_wherever_files_do():
    frames = {name: pd.read_csv(TOWN / f"{name}.csv") for name in ("areas", "sites", "car", "bus")}
    paths = {name: TOWN / f"{name}.csv" for name in frames}

    def town(given):
        people = {"Car": "with_car", "No car": fairclust.Population("no_car", table=given["bus"])}
        return load(given["areas"], k=3, sites=given["sites"], table=given["car"], populations=people)

    assert content(town(frames)) == content(town(paths))
    assert fairclust.load_centers(frames["sites"][["site"]][:2], town(paths)) == ["Central Clinic", "Northgate Clinic"]


def test_series_pivots_and_durations():
    people = AREAS.set_index("area")["population"]
    expected = content(load(WIDE, k=1, demand=people))
    assert expected["weights"] == [12, 8, 5] and expected["distances"] == WIDE.to_numpy().tolist()
    for table in (LONG.pivot(index="area", columns="site").loc[WIDE.index], WIDE.apply(pd.to_timedelta, unit="min")):
        found = content(load(table, k=1, demand=people))
        assert (found["sites"], found["distances"]) == (expected["sites"], expected["distances"])
    grouped = load(AREAS, k=1, groups=pd.DataFrame({"area": AREAS["area"], "Income": ["Low", "Low", "High"]}))
    assert grouped.groups == {"Income": ("Low", "Low", "High")}


def test_a_fault_names_the_frame_its_row_and_its_column():
    with pytest.raises(InputError, match=r"The data frame: row 2, column 4 \(population\)"):
        load(AREAS.assign(population=[1, -2, 3]), k=1)
    with pytest.raises(InputError, match=r"The data frame in `sites`: row 3, column 2 \(x\)"):
        load(AREAS, k=1, sites=AREAS.assign(x=[1, 2, None]).convert_dtypes())
    assert load(AREAS.assign(population=[1, -2, 3]), k=1, skip=[2]).n == 4
    assert load(AREAS.assign(pupils=[1, 2, 3]), k=1, columns={"weight": "pupils"}).n == 6
    for empty in (AREAS[:0], pd.DataFrame(), np.empty((0, 2)), [], nx.Graph()):
        with pytest.raises(InputError):
            load(empty, k=1)


@pytest.mark.parametrize("shape", [(7,), (7, 1), (7, 2), (7, 3), (3, 3), (2, 2), (1, 2), (9, 5)])
def test_an_array_is_coordinates(shape):
    array = np.random.default_rng(0).integers(1, 50, shape)
    for given in (array, array.astype(np.float32), array.tolist()):
        instance = load(given, k=1)
        assert instance.agents.tolist() == array.reshape(len(array), -1).tolist() and instance.n == len(array)


def test_an_array_with_the_shape_of_a_table_is_one():
    square = np.array([[0, 1, 8], [1, 0, 7], [8, 7, 0]])
    assert load(square, k=1).to_dict()["distances"] == square.tolist()
    assert load(square, k=1, kind="points").agents.tolist() == square.tolist()
    with pytest.raises(InputError, match="one or two dimensions"):
        load(np.zeros((2, 2, 2)), k=1)
    with pytest.raises(InputError, match="row 2, column 1"):
        load(np.array([[0.5, 1], [np.nan, 2], [3, 4]]), k=1)


@pytest.mark.parametrize("attribute", ["length", "weight"])
def test_a_graph_has_its_lengths_and_people(attribute):
    graph = nx.connected_watts_strogatz_graph(12, 4, 0.3, seed=1)
    for a, b, edge in graph.edges(data=True):
        edge |= {"weight": 99, attribute: 1 + (a * b) % 7}
    nx.set_node_attributes(graph, {node: node + 1 for node in graph}, "population")
    instance = load(graph, k=2)
    plan = solve(instance, "p-median")
    trips = nx.multi_source_dijkstra_path_length(graph, plan.centers, weight=attribute)
    assert serve(instance, plan).cost.total == sum((node + 1) * trip for node, trip in trips.items())


def test_other_kinds_of_graph():
    grid = nx.grid_2d_graph(3, 3)
    nx.set_node_attributes(grid, {node: np.array(node) for node in grid}, "pos")
    assert solve(load(grid, k=1), "p-median").centers == ["(1, 1)"]
    one_way = load(nx.cycle_graph("abc", nx.DiGraph), k=1)
    assert sorted(one_way.distances_to(["a"])[:, 0]) == [0, 1, 2]
    with pytest.raises(InputError, match="written the same"):
        load(nx.Graph([(1, "1")]), k=1)


def test_open_files():
    expected = content(load(TOWN / "car.csv", k=1))
    with (TOWN / "car.csv").open("rb") as binary, (TOWN / "car.csv").open(encoding="utf-8") as text:
        for file in (binary, text, io.BytesIO((TOWN / "car.csv").read_bytes())):
            assert content(load(file, k=1)) == expected
    with pytest.raises(InputError, match=r"car\.csv cannot be read"):
        load(text, k=1)


def test_a_geodataframe_reads_as_its_file_and_comes_back_as_one(tmp_path):
    boxes = [shapely.box(530_000 + 2000 * x, 180_000, 531_000 + 2000 * x, 181_000) for x in (0, 1, 5)]
    areas = geopandas.GeoDataFrame(AREAS[["area", "population"]], geometry=boxes, crs="EPSG:27700")
    areas.to_file(tmp_path / "areas.gpkg")
    instance = load(areas, k=2)
    assert (
        content(instance) == content(load(tmp_path / "areas.gpkg", k=2)) == content(load(areas.set_index("area"), k=2))
    )
    service = serve(instance, solve(instance, "p-median"))
    frame = service.to_frame()
    assert frame.to_crs(areas.crs).within(areas).all() and frame["people"].tolist() == [12, 8, 5]
    assert sorted(service.centers_to_frame()["people"]) == [5, 20] and service.centers_to_frame().crs == "EPSG:4326"


def test_roads_as_a_geodataframe(tmp_path):
    lines = [shapely.LineString([(10, 50), (10.02, 50)]), shapely.LineString([(10.02, 50), (10.02, 50.02)])]
    roads = geopandas.GeoDataFrame({"speed": [30, 60]}, geometry=lines, crs="EPSG:4326")
    roads.to_file(tmp_path / "roads.gpkg")
    areas = pd.DataFrame({"area": ["A", "B"], "lon": [10, 10.02], "lat": [50, 50.02]})
    own, filed = (load(areas, k=1, roads=given).to_dict()["distances"] for given in (roads, tmp_path / "roads.gpkg"))
    assert own == filed and own[0][1] > 4


def test_results_as_frames(monkeypatch):
    instance = load(AREAS, k=2)
    frame = serve(instance, [[0, 4]]).to_frame()
    assert type(frame) is pd.DataFrame and frame["name"].tolist() == AREAS["area"].tolist()
    assert frame["distance"].tolist() == pytest.approx([0, 5, 90**0.5]) and set(frame["center"]) == {"North"}
    report = audit(instance, [[0, 4]])
    members = report.coalition.to_frame()
    assert members["people"] @ members["distance_before"] == pytest.approx(report.coalition.total_before)
    assert members["people"] @ members["distance_after"] == pytest.approx(report.coalition.total_after)
    assert dataclasses.asdict(pickle.loads(pickle.dumps(report)))["least_beta"] == report.least_beta

    towns = fairclust.sample("swiss-towns")
    monkeypatch.setattr("fairclust.model.frames.find_spec", lambda name: None)
    assert type(serve(towns, solve(towns)).to_frame()) is pd.DataFrame


def test_a_plan_goes_wherever_centers_do(tmp_path):
    town = fairclust.sample("harbour-town")
    plan = solve(town, "p-center")
    for function in (fairclust.proportionality, fairclust.tradeoff):
        assert function(town, plan) == function(town, plan.centers)
    assert audit(town, plan).to_dict() == audit(town, plan.centers).to_dict()
    assert solve(town, "p-median", among=plan).centers == solve(town, "p-median", among=plan.centers).centers
    assert solve(town.replace(k=5), "p-median", keep=plan, starts=plan).kept == plan.centers
    assert town.replace(centers=plan).to_dict()["centers"] == plan.centers
    (point, *_) = fairclust.frontier(town, starts=plan)
    assert serve(town, point).cost.total == pytest.approx(point.total)
    fairclust.export(town, plan, tmp_path / "plan.csv")
    assert set(pd.read_csv(tmp_path / "plan.csv")["center"]) == set(plan.centers)


def test_a_heading_is_not_mistaken_for_a_file(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    AREAS.assign(Income=["Low", "Low", "High"]).to_csv("areas.csv", index=False)
    for name in ("Income", "bands"):
        Path(name).write_text("area,Age\nNorth,Old\nSouth,Young\nEast,Old\n")
    assert list(load("areas.csv", k=1, groups="Income").groups) == ["Income"]
    assert list(load("areas.csv", k=1, groups="bands").groups) == ["Age"]
    assert list(load("areas.csv", k=1, groups=Path("Income")).groups) == ["Age"]
    assert main(["solve", "areas.csv", "-k", "1", "--groups", "Income"]) == 0
    assert "Income" in capfd.readouterr().out


def test_python_writes_the_report_that_the_command_writes(tmp_path, capfd):
    town = fairclust.sample("harbour-town").replace(k=4)
    fairclust.save(town, tmp_path / "town.json")
    flags = ["--keep", "existing", "--standard", "12", "--title", "A fourth", "--recommend", "--sources", "Made up"]
    assert main(["report", str(tmp_path / "town.json"), *flags, "-o", str(tmp_path / "shell.html")]) == 0
    keywords = {"keep": "existing", "standard": 12, "title": "A fourth", "recommend": True, "sources": "Made up"}
    page, workbook = fairclust.write_report(town, tmp_path / "python.html", **keywords)
    assert page.read_bytes() == (tmp_path / "shell.html").read_bytes() and workbook.is_file()

    with pytest.raises(SystemExit):
        main(["--version"])
    assert f"fairclust {fairclust.__version__}" in capfd.readouterr().out
    assert f"fairclust {fairclust.__version__}" in page.read_text(encoding="utf-8")

    fairclust.write_report(town, page, centers=["Docks", "Mill Lane"], within=5)
    text = page.read_text(encoding="utf-8")
    assert "Open Docks and Mill Lane, and close" in text and "The requirement is not met." in text
    with pytest.raises(InputError, match="focus must be a group"):
        fairclust.write_report(town, page, focus="Nobody")


def test_a_frame_of_centers_is_read_by_its_headings():
    places = pd.DataFrame({"lat": [47.1, 47.3, 47.6], "lon": [8.1, 8.2, 8.9]})
    instance = load(places, k=2)
    assert serve(instance, places).cost.total == serve(instance, places[["lon", "lat"]]).cost.total == 0
    with pytest.raises(InputError, match="use load_centers"):
        serve(instance, places.assign(name="Here"))
    with pytest.raises(InputError, match="longitude and then latitude"):
        fairclust.CoreFairClustering(2, metric="geographic").fit(places)


def test_a_matrix_keeps_its_numbers_from_zero():
    along = np.array([0, 1, 2, 10, 11, 30.0])
    matrix = abs(np.subtract.outer(along, along))
    noisy = matrix + np.diag([2e-16, -2e-16] * 3)
    for given in (matrix, noisy, pd.DataFrame(matrix), pd.DataFrame(matrix).sort_values(5)):
        instance = load(given, k=2, demand=pd.Series([1, 1, 1, 5, 1, 1]))
        assert instance.site_positions == list(range(6)) and sorted(solve(instance, "p-median").centers) == [1, 3]
        assert serve(instance, [1, 4]).cost.total == 1 + 1 + 5 + 19


def test_no_site_of_a_bare_table_is_taken_for_its_names():
    table = WIDE.reset_index(drop=True)
    assert load(table, k=1, kind="wide").to_dict()["distances"] == WIDE.to_numpy().tolist()
    assert load(table.to_numpy(), k=1, kind="wide").site_positions == [0, 1]
    assert load(table.assign(id=[7, 8, 9])[["id", "Mill", "Quay"]], k=1, kind="wide").site_positions == ["Mill", "Quay"]


def test_a_series_of_demand_is_joined_by_its_index():
    for people in (pd.Series([1, 1, 2, 3], name="population"), pd.Series([3, 2, 1, 1], index=[3, 2, 1, 0])):
        street = load(nx.path_graph(4), k=1, demand=people)
        assert dict(zip(street.agent_positions, street.weights, strict=True)) == {0: 1, 1: 1, 2: 2, 3: 3}


def test_what_could_be_misread_is_refused():
    counts = pd.DataFrame({"x": [0, 0, 0, 1, 5]}).groupby("x").size()
    margins = LONG.pivot_table("minutes", "area", "site", margins=True)
    for given, cause in ((counts, "no heading"), (margins, "margins"), (np.ma.masked_equal([1, 2, 99], 99), "row 3")):
        with pytest.raises(InputError, match=cause):
            load(given, k=1)
    assert load(counts.rename("population"), k=1).weights.tolist() == [3, 1, 1]


def test_headings_of_groups_may_come_in_any_iterable():
    areas = AREAS.assign(Income=["Low", "Low", "High"])
    for headings in (iter(["Income"]), frozenset(["Income"]), {"Income": 1}, np.array(["Income"]), areas.columns[-1:]):
        assert list(load(areas, k=1, groups=headings).groups) == ["Income"]


def test_a_fault_in_a_graph_names_its_node_or_edge():
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, {0: 1, 1: 2, 2: -3, 3: 4}, "population")
    with pytest.raises(InputError, match=r"the node “2” \(number 3\), .* -3 is negative"):
        load(graph, k=1)
    graph = nx.path_graph(["mill", "ford", "quay"])
    nx.set_edge_attributes(graph, {("mill", "ford"): 1, ("ford", "quay"): -2}, "length")
    with pytest.raises(InputError, match="the edge “ford” to “quay”"):
        load(graph, k=1)


@pytest.mark.parametrize("headings", [("Latitude_DD", "Longitude_DD"), ("POINT_Y", "POINT_X"), ("ycoord", "xcoord")])
def test_centers_are_put_in_order_by_the_same_headings_as_people(headings):
    places = pd.DataFrame([[47.0, 8.0], [46.0, 7.0]], columns=headings)
    assert serve(load(places, k=1), places[:1]).distances[0] == 0


def test_a_frame_of_distances_joins_a_bare_series_by_its_index():
    trips = pd.DataFrame({"Mill": [2, 0, 1], "Quay": [4, 5, 6]})
    people = pd.Series([10, 20, 30])
    for headings in (["Mill", "Quay"], ["x1", "x2"], ["Alcohol", "Magnesium"], [0, 1]):
        with pytest.raises(InputError, match="Are its columns distances to sites"):
            load(trips.set_axis(headings, axis=1), k=1, demand=people)
    instance = load(trips, k=1, demand=people, kind="wide")
    assert instance.site_positions == ["Mill", "Quay"] and instance.weights.tolist() == [10, 20, 30]


@pytest.mark.parametrize("zones", [[0, 1, 2], [7, 3, 5]])
def test_a_first_column_of_numbered_zones_is_no_site(zones):
    instance = load(pd.DataFrame({"TAZ": zones, "Quay": [4, 5, 6]}), k=1, demand=pd.Series([10, 20, 30], zones))
    assert instance.site_positions == ["Quay"] and instance.weights.tolist() == [10, 20, 30]
