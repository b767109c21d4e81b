"""Only harmless coordinate systems reach PROJ, by whichever way they come."""

import json
import os
import sqlite3
import threading
from contextlib import closing, contextmanager, suppress

import pyarrow
import pytest
import shapely
from pyarrow import parquet
from pyproj import CRS, Transformer, database
from pyproj.exceptions import CRSError
from test_gis import WARDS, projected, write

from fairclust import InputError, Source, load, save
from fairclust.spaces.definitions import is_harmless
from fairclust.spaces.systems import DEGREES, moved, system_named

OWN = "+proj=tmerc +lat_0=50 +lon_0=-1 +x_0=1000 +ellps=bessel +units=m"
POINTS = shapely.centroid(WARDS)


def naming(path):
    """Definitions that make PROJ open this file, or that GDAL would turn into one."""
    plain, shifted = CRS(OWN), CRS(f"{OWN} +nadgrids=the-file")
    extended = plain.to_wkt("WKT1_GDAL")[:-1] + ',EXTENSION["PROJ4","%s"]]'
    with_method = plain.to_wkt().replace('METHOD["Transverse Mercator"', 'METHOD["%s"')
    as_json = plain.to_json_dict()
    definitions = {
        "after null": extended % f"{OWN} +nadgrids=@null,the-file",
        "spaced": extended % f"{OWN} +nadgrids = the-file",
        "init": extended % "+init=the-file:1",
        "remark": plain.to_wkt()[:-1] + f',REMARK["PROJ CRS string: {OWN} +nadgrids=@null,the-file"]]',
        "method": with_method % "PROJ tmerc nadgrids=@null,the-file",
        "pipeline": with_method % "PROJ-based operation method: +proj=tinshift +file=the-file",
        "datum": shifted.to_wkt("WKT1_GDAL"),
        "parameter file": shifted.to_wkt(),
        "text parameter": shifted.to_wkt().replace("PARAMETERFILE", "PARAMETER"),
        "json parameter": shifted.to_json(),
        "json remark": json.dumps(as_json | {"remarks": f"PROJ CRS string: {OWN} +nadgrids=@null,the-file"}),
        "round brackets": (extended % f"{OWN} +nadgrids=@null,the-file").replace("EXTENSION[", "EXTENSION(")[:-2]
        + ")]",
        "settings": f"{OWN} +nadgrids=@null,the-file",
    }
    return {name: text.replace("the-file", str(path)) for name, text in definitions.items()}


@contextmanager
def watched_file(path):
    """A named pipe, which shows whether anything opened it."""
    os.mkfifo(path)
    opened, over = threading.Event(), threading.Event()

    def answer():
        while not over.is_set():
            writer = os.open(path, os.O_WRONLY)
            if not over.is_set():
                opened.set()
            os.close(writer)  # only now can the reader go on, and the block end

    (thread := threading.Thread(target=answer, daemon=True)).start()
    try:
        yield opened
    finally:
        over.set()
        reader = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
        thread.join()
        os.close(reader)


def by_keyword(folder, definition):
    return Source("a.csv", b"x,y\n1000,2000\n3000,4000\n", crs=definition)


def by_prj(folder, definition):
    path = write(folder / "a.shp", POINTS, 27700)
    path.with_suffix(".prj").write_text(definition)
    return path


def by_geopackage(folder, definition):
    with closing(sqlite3.connect(path := write(folder / "a.gpkg", POINTS, 27700))) as file, file:
        file.execute("update gpkg_spatial_ref_sys set organization = 'NONE', definition = ?", [definition])
    return path


def by_geopackage_extension(folder, definition):
    with closing(sqlite3.connect(path := by_geopackage(folder, "undefined"))) as file, file:
        file.execute("alter table gpkg_spatial_ref_sys add definition_12_063")
        file.execute("update gpkg_spatial_ref_sys set definition_12_063 = ?", [definition])
    return path


def by_sqlite_tables(folder, definition):
    """GDAL's driver for plain SQLite has tables of its own."""
    with closing(sqlite3.connect(path := write(folder / "a.gpkg", POINTS, 27700))) as file, file:
        file.executescript(
            "pragma application_id = 0;"
            "create table geometry_columns as select 'a' f_table_name, 'geom' f_geometry_column, 1 geometry_type,"
            " 2 coord_dimension, 7 srid, 'WKB' geometry_format;"
            "create table spatial_ref_sys (srid, auth_name, auth_srid, srtext)"
        )
        file.execute("insert into spatial_ref_sys values (7, null, null, ?)", [definition])
    return path


def by_geoparquet(folder, definition):
    crs = json.loads(definition) if definition.startswith("{") else definition
    geo = {"primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB", "crs": crs}}}
    table = pyarrow.table({"geometry": shapely.to_wkb(projected(POINTS, 27700))})
    parquet.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), path := folder / "a.parquet")
    return path


def by_geojson(folder, definition):
    crs = {"type": "name", "properties": {"name": definition}}
    return Source(
        "a.json", json.dumps({"type": "MultiPoint", "coordinates": [[900, 0], [0, 900]], "crs": crs}).encode()
    )


def by_instance_file(folder, definition):
    fields = {"space": "points", "k": 1, "agents": [[900, 0], [0, 900]], "layout": {"system": definition}}
    return Source("a.json", json.dumps(fields).encode())


WAYS = [by_keyword, by_prj, by_geopackage, by_geopackage_extension, by_geoparquet, by_geojson, by_instance_file]
needs_pipes = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")


@needs_pipes
def test_the_watch_sees_what_proj_opens(tmp_path):
    with watched_file(tmp_path / "grid") as opened, suppress(Exception):
        Transformer.from_crs(CRS(naming(tmp_path / "grid")["after null"]), DEGREES).transform(1, 2)
    assert opened.is_set()


@needs_pipes
@pytest.mark.parametrize("way", [*WAYS, by_sqlite_tables])
def test_no_definition_opens_a_file(tmp_path, way):
    with watched_file(tmp_path / "grid") as opened:
        for name, definition in naming(tmp_path / "grid").items():
            (folder := tmp_path / name).mkdir()
            with suppress(InputError):
                instance = load(way(folder, definition), k=1)
                assert instance.system == ("EPSG:27700" if way is by_sqlite_tables else ""), name
            assert not opened.is_set(), name


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("form", ["WKT1_GDAL", "WKT2_2019", "json"])
def test_a_system_without_a_code_is_read_and_saved(tmp_path, way, form):
    own = CRS(f"{OWN} +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7")
    instance = load(way(tmp_path, own.to_json() if form == "json" else own.to_wkt(form)), k=1)
    save(instance, tmp_path / "saved.json")
    again = load(tmp_path / "saved.json")
    expected = Transformer.from_crs(own, DEGREES, always_xy=True).transform(*again.agents[0])
    assert moved(again.agents, again.system, DEGREES)[0] == pytest.approx(expected)


def test_published_systems_are_harmless_in_every_form():
    codes = [(info.auth_name, info.code) for info in database.query_crs_info() if info.auth_name in ("EPSG", "ESRI")]
    for code in [("EPSG", "3857"), *codes[::23]]:
        if (crs := CRS.from_authority(*code)).is_geographic or crs.is_projected:
            assert is_harmless(crs.to_json()), code
            for form in ("WKT1_GDAL", "WKT1_ESRI", "WKT2_2015", "WKT2_2019"):
                with suppress(CRSError):  # not every system has every form
                    assert is_harmless(crs.to_wkt(form)), (code, form)


@pytest.mark.parametrize(
    "text",
    [
        "ESRI:104905",  # on Mars
        CRS(OWN).to_wkt("WKT1_GDAL").replace("Transverse_Mercator", "Transverse_Fancy"),
        'PROJCS["a",' * 2000,
        '{"type":' * 5000,
    ],
    ids=["planet", "projection", "deep wkt", "deep json"],
)
def test_a_system_that_cannot_be_used_is_unknown(text):
    assert system_named(text) == ""
