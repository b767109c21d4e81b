"""The user's own road lines, in place of an extract."""

import io
import json
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import shapely
from pyarrow import parquet
from pyogrio.raw import write
from pyproj import CRS, Transformer
from pytest import approx
from test_road_rules import exported
from test_roads import KM, places, table

from fairclust import InputError, Instance, Source, load
from fairclust.cli import main
from fairclust.files.sheets.questions import Doubt, Question

# In km: a short road from the first place to the second, and a way round of 3 km
LINES = [[(0, 0), (1, 0)], [(1, 0), (1, 1), (0, 1), (0, 0)]]
ENDS = places([(0, 0), (KM, 0)])
COLUMNS = {"Speed_KMH": [60, 30], "ONEWAY": ["FT", ""]}
UTM = "EPSG:32631"


def shapes(lines=LINES, system="EPSG:4326"):
    move = Transformer.from_crs("EPSG:4326", system, always_xy=True).transform
    return [shapely.LineString(np.column_stack(move(*np.multiply(line, KM).T.tolist()))) for line in lines]


def geojson(lines=LINES, system="EPSG:4326", **columns):
    features = [
        {
            "type": "Feature",
            "geometry": shape.__geo_interface__,
            "properties": {heading: cells[row] for heading, cells in columns.items()},
        }
        for row, shape in enumerate(shapes(lines, system))
    ]
    return Source("lines.geojson", json.dumps({"type": "FeatureCollection", "features": features}).encode())


def layer(path, name="roads", drawn=None, system=UTM):
    drawn = drawn or [shapely.force_3d(shapely.MultiLineString([shape])) for shape in shapes(system=system)]
    columns = [np.array(COLUMNS["Speed_KMH"]), np.array(COLUMNS["ONEWAY"], dtype=object)]
    kind = drawn[0].geom_type + (" Z" if drawn[0].has_z else "")
    write(str(path), shapely.to_wkb(drawn), columns, list(COLUMNS), layer=name, geometry_type=kind, crs=system)
    return path


def zipped(folder):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for file in folder.iterdir():
            archive.write(file, f"data/{file.name}")
    return Source("lines.zip", data.getvalue())


def there_and_back(roads, **keywords):
    trips = table(load(ENDS, k=1, roads=roads, **keywords))
    return approx([trips[0, 1], trips[1, 0]], abs=0.01)


def test_each_format_gives_the_same_trips(tmp_path):
    (folder := tmp_path / "shapefile").mkdir()
    shapefile, package = layer(folder / "roads.shp"), layer(tmp_path / "roads.gpkg")
    stops = [shapely.Point(0, 0)] * 2
    layer(folder / "stops.shp", "stops", stops)
    layer(package, "stops", stops)
    geo = {"primary_column": "g", "columns": {"g": {"encoding": "WKB", "crs": CRS(UTM).to_json_dict()}}}
    columns = pa.table(COLUMNS | {"g": shapely.to_wkb(shapes(system=UTM))}, metadata={"geo": json.dumps(geo)})
    parquet.write_table(columns, tmp_path / "roads.parquet")
    frame = pd.DataFrame(COLUMNS | {"WKT": [f"SRID=32631;{shape.wkt}" for shape in shapes(system=UTM)]})
    wkt = Source("lines.csv", frame.to_csv(index=False).encode())
    named = json.loads(geojson(system=UTM, **COLUMNS).data) | {"crs": {"properties": {"name": UTM}}}
    for roads in (
        geojson(**COLUMNS),
        Source("named.json", json.dumps(named).encode()),
        geojson(system=UTM, **COLUMNS).choosing(crs=UTM),
        shapefile,
        zipped(folder),
        package,
        tmp_path / "roads.parquet",
        wkt,
    ):
        assert there_and_back(roads) == [1, 6]
    layer(package, "rails")
    with pytest.raises(Question, match="Which layer holds the roads"):
        there_and_back(package)
    assert there_and_back(Source.open(package, layer="rails")) == [1, 6]


@pytest.mark.parametrize(
    ("cells", "km"),
    [
        (["yes", "no"], [1, 3]),
        ([True, False], [1, 3]),
        ([1.0, None], [1, 3]),
        (["Y", "N"], [1, 3]),
        ([-1, 0], [3, 1]),
        (["TF", None], [3, 1]),
        (["T", "B"], [3, 1]),
        (["N", "B"], [1, 1]),
        (["F", "N"], [1, 3]),
        (["T", "N"], [3, 1]),
        (["in opposite direction", "Both directions"], [3, 1]),
    ],
)
def test_codes_for_direction(cells, km):
    assert there_and_back(geojson(oneway=cells), measure="km") == km
    assert there_and_back(geojson(oneway=cells), measure="km", travel="walk") == [1, 1]


@pytest.mark.parametrize(
    ("cells", "km", "said"),
    [
        (
            ["N", "F", "T"],
            [1, 1],
            "F is one way as drawn (1 line); T is one way against the drawing (1 line); N is both",
        ),
        (["N", "F", ""], [1, 1], "N or a blank is both ways (2 lines)."),
        (["N", "FT", ""], [5, 3], "a blank is both ways (1 line); N is closed (1 line)."),
        (["N", "F", "B"], [5, 3], "B is both ways (1 line); N is closed (1 line)."),
    ],
)
def test_n_is_no_or_neither_and_each_reading_is_said(cells, km, said):
    roads = geojson([*LINES, [(0, 0), (0, -2), (1, -2), (1, 0)]], oneway=cells)
    assert there_and_back(roads, measure="km") == km
    assert said in load(ENDS, k=1, roads=roads).description


@pytest.mark.parametrize("cells", [["FT", "N"], ["closed", "closed"]])
def test_a_refusal_that_directions_cause_says_how_they_were_read(cells):
    with pytest.raises(InputError, match=f"none of its .* {cells[1]} is closed"):
        load(ENDS, k=1, roads=geojson(oneway=cells))


@pytest.mark.parametrize(
    ("columns", "keywords", "minutes", "said"),
    [
        ({}, {}, 2.4, "No column gives speeds, so all lines are travelled at 25 km/h"),
        ({}, {"speeds": {"road": 60}}, 1, "travelled at 60 km/h"),
        ({}, {"speeds": {"primary": 60}}, 2.4, "No line has the class primary"),
        ({"speed": ["37,5", "10"]}, {"traffic": 2}, 3.2, "Speeds are from speed (in km/h"),
        ({"speed": ["3.75E+01", "n/a"]}, {}, 1.6, "on 1 line with none"),
        ({"SpeedMPH": [30, 10]}, {}, 1.243, "in mph"),
        ({"maxspeed": ["30 mph", "10"]}, {}, 1.243, "no time lost at junctions"),
        ({"speed": [0, 10]}, {}, 2.4, "25 km/h on 1 line with none"),
        ({"speed": [60, 10]}, {"speeds": {"road": 30}}, 1, "the class's speed is not used"),
        ({"speed": [60, None]}, {"speeds": {"road": 20}}, 1, "20 km/h on 1 line with none"),
        ({"speed": [None, 10]}, {"speeds": {"road": 20}}, 3, "20 km/h on 1 line with none"),
        ({"speed": [60, 30], "fclass": ["primary", "road"]}, {"speeds": {"primary": 0}}, 6, "primary 0 km/h"),
        ({"maxspeed": [60, 10], "fclass": ["primary", "road"]}, {"speeds": {"primary": 30}}, 2, "if that is lower"),
        ({"speed": [60, 10]}, {"travel": "walk"}, 12, "travelled at 5 km/h"),
        ({"fclass": ["footway", "secondary"]}, {}, 3, "their class in fclass"),
        ({"highway": ["construction", "secondary"], "x": [0, 0]}, {"chosen": {"class": "highway"}}, 3, "class"),
        ({"fclass": ["residential", "road"], "maxspeed": [60, 0]}, {}, 2.4, "if that is lower"),
        ({"class": ["A", "B"], "v": [60, 10]}, {"chosen": {"speed": "V"}}, 1, "Speeds are from v"),
    ],
)
def test_speeds_and_what_is_said_of_them(columns, keywords, minutes, said):
    roads = geojson(**columns).choosing(columns=keywords.pop("chosen", None))
    found = load(ENDS, k=1, roads=roads, **keywords)
    assert table(found)[0, 1] == approx(minutes, abs=0.01) and said in found.description


def test_with_classes_cars_give_way_unless_their_speeds_are_given():
    lines = [[(0, 0), (0.5, 0), (1, 0)], [(0.5, -1), (0.5, 0), (0.5, 1)]]
    assert there_and_back(geojson(lines, highway=["road", "primary"], maxspeed=[20, 50])) == [3 + 5 / 60] * 2
    assert there_and_back(geojson(lines, highway=["road", "primary"], speed=[20, 50])) == [3, 3]


def test_lines_meet_at_shared_points_and_at_ends_but_not_where_they_cross():
    lines = [
        [(0, 0), (2, 0), (4, 0)],
        [(2, -1), (2, 0), (2, 1)],  # through a shared point
        [(1, 0.0005), (1, 1)],  # ends half a metre short
        [(0.5, -1), (0.5, 0)],  # ends between two points
        [(2, 1), (3, 1), (3, -1)],  # crosses on a bridge
        [(4.0007, 0), (5, 0)],  # goes on after a gap
    ]
    spots = places(np.multiply([(0, 0), (2, -1), (1, 1), (0.5, -1), (3, -1), (5, 0)], KM))
    assert table(load(spots, k=1, roads=geojson(lines), measure="km"))[0] == approx([0, 3, 2, 1.5, 6, 5], abs=0.003)
    crossed = load(ENDS, k=1, roads=geojson([[(0, 0), (3, 0)], [(2, -1), (2, 1)]]))
    assert "Only 60% of the roads' length is used" in crossed.description


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"speed": [60, "fast"]}, r"feature 2, column 1 \(speed\): 'fast' is no speed"),
        ({"speed": [60, 999]}, "999 is no speed"),
        ({"speed": [60, 30], "maxspeed": [70, 70]}, "Which column has the roads' speed"),
        ({"direction": ["NE", "SW"]}, "'NE' is no known direction"),
        ({"oneway": ["T", "F"]}, "true and false, or to and from"),
    ],
)
def test_a_doubt_about_a_column_has_answers_that_work(columns, cause):
    with pytest.raises(Doubt, match=cause) as doubt:
        load(ENDS, k=1, roads=geojson(**columns))
    assert doubt.value.answers
    for choices in doubt.value.answers.values():
        assert there_and_back(geojson(**columns).choosing(**choices), measure="km") == [1, 1]


@pytest.mark.parametrize(
    ("roads", "cause"),
    [
        (geojson(system=UTM), "no longitudes and latitudes. Name its coordinate system"),
        (geojson().choosing(crs="+proj=longlat +nadgrids=/no/such/file"), "no known coordinate system"),
        (geojson(a=[1, 2]).choosing(columns={"speed": "b"}), "no column 'b'. Its columns are: a"),
        (geojson().choosing(columns={"weight": "b"}), "speed, direction or class"),
        (Source("a.json", b'{"type": "Point", "coordinates": [0, 0]}'), "no layer of lines"),
        (Source("a.json", b'{"type": "LineString", "coordinates": [[0, 0]]}'), "feature 1: its geometry is malformed"),
        (Source("a.json", b'{"type": "FeatureCollection", "features": 3}'), "damaged"),
        (Source("a.json", b'{"type": "LineString", "coordinates": [[0, 0], [0, 1], [0, 99]]}'), "not on the Earth"),
        (Source("a.zip", b"PK\x03\x04"), "damaged"),
    ],
)
def test_refusals_name_the_cause(roads, cause):
    with pytest.raises(InputError, match=cause):
        load(ENDS, k=1, roads=roads)


def test_a_choice_that_lines_have_no_use_for_is_named(caplog):
    load(ENDS, k=1, roads=geojson().choosing(layer="streets", delimiter=";"))
    assert "no use for `delimiter` and `layer`" in caplog.text


def test_lines_in_no_stated_system_share_that_of_the_areas():
    ends = "x,y\n" + "".join(f"{x},{y}\n" for x, y in shapes(system=UTM)[0].coords)
    found = load(Source("ends.csv", ends.encode(), crs=UTM), k=1, roads=geojson(system=UTM), measure="km")
    assert table(found)[0, 1] == approx(1, abs=0.001) and "taken to be in WGS 84 / UTM zone 31N" in found.description


def test_a_layer_cannot_name_another_file_or_run_its_own_sql(tmp_path):
    package = layer(tmp_path / "roads.gpkg")
    (folder := tmp_path / "shapefile").mkdir()
    layer(folder / "roads.shp")
    grid = f'EXTENSION["PROJ4_GRIDS","{tmp_path / "grid.gsb"}"]'
    (folder / "roads.prj").write_text(CRS(UTM).to_wkt("WKT1_GDAL").replace("SPHEROID", f"{grid},SPHEROID"))
    with pytest.raises(InputError, match="coordinate system is not known"):
        there_and_back(zipped(folder))
    (folder / "roads.shp").write_text(f"<OGRVRTDataSource><SrcDataSource>{package}</SrcDataSource></OGRVRTDataSource>")
    with pytest.raises(InputError, match="no layer of lines"):
        there_and_back(zipped(folder))
    for sql, cause in (
        ("alter table roads add column twice as (Speed_KMH * 2)", "computed, not stored"),
        ("drop table roads; create view roads as select 1", "no stored table 'roads'"),
    ):
        database = sqlite3.connect(package)
        database.executescript(sql)
        database.close()
        with pytest.raises(InputError, match=cause):
            there_and_back(package)


def test_own_lines_have_no_credit_even_once_saved(tmp_path):
    town = load(places([(0, 0), (KM, 0), (KM, KM)]), k=1, roads=geojson())
    again = Instance.from_dict(json.loads(json.dumps(town.to_dict())))
    assert again.layout["roads"].credit == "" and town.to_dict()["version"] == 3
    files = exported(again, tmp_path)
    assert not any(b"OpenStreetMap" in content or b"credit," in content for content in files.values())
    assert files["table.csv"].decode("utf-8-sig").startswith("area,")


def test_columns_and_system_from_the_shell(tmp_path, capsys):
    (tmp_path / "ends.csv").write_bytes(ENDS.data)
    (tmp_path / "lines.json").write_bytes(geojson(system=UTM, v=[60, 30]).data)
    flags = ["--column", "roads:speed=v", "--crs", f"roads:{UTM}", "-k", "1", "--json"]
    main(["solve", str(tmp_path / "ends.csv"), "--roads", str(tmp_path / "lines.json"), *flags])
    assert json.loads(capsys.readouterr().out)["cost"]["total"] == approx(1, abs=0.01)


def test_lines_as_kml():
    drawn = (" ".join(f"{x},{y}" for x, y in shape.coords) for shape in shapes())
    marks = "".join(
        f"<Placemark><LineString><coordinates>{line}</coordinates></LineString></Placemark>" for line in drawn
    )
    kml = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>'
    assert there_and_back(Source("roads.kml", kml.encode()), measure="km") == [1, 1]


@pytest.mark.parametrize("role", ["file", "roads"])
def test_a_long_default_counts_for_every_row(tmp_path, monkeypatch, role):
    package = layer(tmp_path / "roads.gpkg")
    with closing(sqlite3.connect(package)) as database:
        database.execute(f"alter table roads add column note text default '{'x' * 600_000}'")
    monkeypatch.setattr("fairclust.files.sheets.source.MAX_UNPACKED_BYTES", 1_000_000)
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        load(**{"file": ENDS, role: package}, k=1)


def test_classes_of_ones_own_are_named_as_unused(caplog):
    load(ENDS, k=1, roads=geojson(highway=["A Road", "B Road"]))
    assert "highway is not used" in caplog.text
