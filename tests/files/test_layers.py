"""What layers hold beside plain places: keys, code pages, faulty outlines and lines."""

import json
import shutil
import sqlite3
from contextlib import closing
from itertools import product
from pathlib import Path

import numpy as np
import pyogrio
import pytest
import shapely
from pytest import approx
from test_gis import WARDS, write

from fairclust import InputError, Instance, Source, load, serve, solve
from fairclust.files.formats.recognise import open_source

INPUTS = Path(__file__).parents[1] / "inputs"
CODES = [105, 101, 104, 102, 103]
DEMAND = Source("demand.csv", b"code,population\n101,1\n102,2\n103,3\n104,4\n105,5\n")


def geojson(shapes, ids=None, **columns):
    features = [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": {k: v[row] for k, v in columns.items()}}
        | ({"id": ids[row]} if ids else {})
        for row, shape in enumerate(shapes)
    ]
    return Source("areas.geojson", json.dumps({"type": "FeatureCollection", "features": features}).encode())


def test_a_features_id_is_a_column():
    areas = load(INPUTS / "geojson-id/areas.geojson", k=1, demand=INPUTS / "geojson-id/demand.csv")
    assert (areas.labels, areas.weights.tolist()) == (("E01", "E02", "E03"), [100, 200, 300])


@pytest.mark.parametrize("ending", ["geojson", "kml", "gpkg", "parquet"])
def test_each_formats_own_key_joins(tmp_path, ending):
    points = shapely.centroid(WARDS)
    if ending == "geojson":
        areas = geojson(points, CODES, id=list("abcde"))
    elif ending == "kml":
        marks = (
            f'<Placemark id="{code}"><Point><coordinates>{point.x},{point.y}</coordinates></Point></Placemark>'
            for code, point in zip(CODES, points, strict=True)
        )
        areas = Source("areas.kml", f"<kml><Document>{''.join(marks)}</Document></kml>".encode())
    elif ending == "gpkg":
        areas = write(tmp_path / "areas.gpkg", points, fid=CODES)
    else:
        areas = write(tmp_path / "areas.parquet", points, __index_level_0__=list(map(str, CODES)))
    loaded = load(areas, k=1, demand=DEMAND)
    weight_at = dict(zip(map(tuple, loaded.agents.round(6).tolist()), loaded.weights.tolist(), strict=True))
    assert [weight_at[round(point.x, 6), round(point.y, 6)] for point in points] == [5, 1, 4, 2, 3]


def test_a_key_that_only_numbers_named_rows_joins_only_when_asked():
    areas = geojson(WARDS[:2], [1, 2], ward=["Ash", "Birch"])
    demand = Source("demand.csv", b"id,ward,population\n1,Birch,10\n2,Ahs,20\n")
    with pytest.raises(InputError, match="Ahs"):
        load(areas, k=1, demand=demand.choosing(columns={"name": "ward"}))
    assert "id" not in open_source(areas).header
    assert load(areas, k=1, demand=demand, columns={"name": "id"}).weights.tolist() == [10, 20]


def test_a_shapefile_in_code_page_65001():
    assert load(INPUTS / "cpg-65001/a.shp", k=1).labels == ("Łódź", "Zürich", "X")


def shapefile_in(folder, codec, cpg):
    shutil.copytree(INPUTS / "cpg-65001", folder, dirs_exist_ok=True)
    table = (folder / "a.dbf").read_bytes()
    for name in ("Łódź", "Zürich"):
        table = table.replace(name.encode(), name.encode(codec).ljust(len(name.encode())))
    (folder / "a.dbf").write_bytes(table)
    (folder / "a.cpg").write_text(cpg, encoding="utf-8")
    return folder / "a.shp"


@pytest.mark.parametrize(
    ("codec", "cpg"),
    [
        *(("utf-8", cpg) for cpg in ("UTF8", "\ufeffutf-8\r\n", "CP65001", "", "System")),
        *(("cp1250", cpg) for cpg in ("1250", "ANSI 1250", "Windows-1250")),
        *(("iso8859-2", cpg) for cpg in ("88592", "8859-2", "ISO 8859-2", "28592")),
        ("cp852", "OEM 852"),
    ],
)
def test_code_pages_as_programs_name_them(tmp_path, codec, cpg):
    assert load(shapefile_in(tmp_path, codec, cpg), k=1).labels == ("Łódź", "Zürich", "X")


def test_a_wrong_or_unknown_code_page_is_said(tmp_path, caplog):
    with pytest.raises(InputError, match=r"is not valid utf-8.*`encoding`"):
        load(shapefile_in(tmp_path, "cp1250", "65001"), k=1)
    assert load(tmp_path / "a.shp", k=1, encoding="cp1250").labels[0] == "Łódź"
    load(shapefile_in(tmp_path, "cp1250", "System"), k=1)
    assert "'System', which is no known code page" in caplog.text


def test_an_outline_that_crosses_itself_is_mended(caplog):
    areas = load(INPUTS / "self-crossing-polygon/areas.geojson", k=1)
    crossing = 0.1 * 0.102 / 0.202  # how far east and north of the corner its two triangles meet
    west = 0.102 * crossing / 2, [crossing / 3, (crossing + 0.102) / 3]
    east = 0.1 * (0.1 - crossing) / 2, [(crossing + 0.2) / 3, (crossing + 0.1) / 3]
    centroid = np.average([west[1], east[1]], axis=0, weights=[west[0], east[0]])
    assert areas.agents[0] - [1, 50] == approx(centroid)
    assert "Mended 1 outline" in caplog.text and "feature 1." in caplog.text
    assert Instance.from_dict(areas.to_dict()).layout["shapes"].polygons[0].area == approx(west[0] + east[0], rel=0.01)


@pytest.mark.parametrize(
    ("wkt", "centroid", "is_mended"),
    [
        ("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", (1, 1), True),  # its halves cancel to no area at all
        ("MULTIPOLYGON (((0 0, 3 0, 3 1, 0 1, 0 0)), ((2 0, 4 0, 4 1, 2 1, 2 0)))", (2, 0.5), True),
        ("POLYGON ((179 0, -179 2, -179 0, 179 2, 179 0))", (180, 1), True),
        ("POLYGON ((178 0, 179 1, 178 2, -178 2, -179 1, -178 0, 178 0))", (180, 1), False),
        (
            "MULTIPOLYGON (((179 0, 180 0, 180 2, 179 2, 179 0)), ((-180 0, -179 0, -179 2, -180 2, -180 0)))",
            (180, 1),
            False,
        ),
    ],
)
def test_only_faulty_outlines_are_mended(wkt, centroid, is_mended, caplog):
    areas = load(Source("areas.csv", f'name,wkt\na,"SRID=4326;{wkt}"\n'.encode()), k=1, header=True)
    assert np.abs(areas.agents[0]) == approx(centroid) and ("Mended" in caplog.text) == is_mended


def test_an_origin_destination_shapefile_is_a_table():
    table = load(INPUTS / "od-shapefile/od.shp", k=1, demand=INPUTS / "od-shapefile/demand.csv")
    centers = solve(table, "p-median").centers
    assert (centers, serve(table, centers).cost.total) == (["Quay"], 7200)


@pytest.mark.parametrize("ending", ["shp", "gpkg", "parquet", "geojson", "csv", "kml"])
@pytest.mark.parametrize("ends", [("from_id", "to_id"), ("origin", "destinatio"), ("pupil", "school")])
def test_lines_between_places_are_a_table_in_every_format(tmp_path, ending, ends):
    homes, schools = {"Ash": (0, 50), "Birch": (0, 51), "Cedar": (0, 52)}, {"Mill": (1, 50), "Quay": (1, 52)}
    pairs = list(product(homes, schools))
    lines = np.array([shapely.LineString([homes[home], schools[school]]) for home, school in pairs])
    columns = dict(zip(ends, map(list, zip(*pairs, strict=True)), strict=True)) | {"minutes": [1, 2, 3, 4, 5, 6]}
    path = write(tmp_path / f"od.{ending}", lines, **columns)
    fields = load(path, k=1).to_dict()
    assert (fields["agents"], fields["sites"]) == (list(homes), list(schools))
    assert fields["distances"] == [[1, 2], [3, 4], [5, 6]]


def test_other_lines_are_refused_with_no_offer_to_skip_them():
    streets = geojson([shapely.LineString([(x, 0), (x, 1)]) for x in range(3)], name=list("abc"), lanes=[1, 2, 3])
    with pytest.raises(InputError, match=r"feature 1 is a LineString.*`roads`") as refusal:
        load(streets, k=1)
    assert "skip" not in str(refusal.value)


def test_a_geopackage_is_read_whole_whatever_count_it_states(tmp_path):
    with closing(sqlite3.connect(path := write(tmp_path / "wards.gpkg"))) as database, database:
        database.execute("update gpkg_ogr_contents set feature_count = 2")
    assert pyogrio.read_info(path)["features"] == 2 and len(load(path, k=1).agents) == 5


def test_a_geopackages_layer_may_have_any_name_or_no_shapes(tmp_path):
    path = write(tmp_path / "city.gpkg", layer='Évora "old"')
    pyogrio.raw.write(str(path), None, [np.array([1.5, 4.0])], ["x"], layer="posts")
    assert load(path, k=1, layer='Évora "old"').n == 200
    assert load(path, k=1, layer="posts").to_dict()["agents"] == [1.5, 4.0]
