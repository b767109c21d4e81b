"""What is past a limit is refused before it is built, and what was loaded can be saved and opened again."""

import io
import json
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook
from test_gis import write

from fairclust import InputError, Instance, Source, load, sample, save
from fairclust.files.formats import instance_file, json_size, text_size
from fairclust.files.formats.instance_file import excess_when_saved, require_savable
from fairclust.files.formats.workbook import read_workbook
from fairclust.files.samples import samples
from fairclust.files.saving import to_json
from fairclust.files.sheets import source
from fairclust.planning.demands import MAX_DEMANDS

TEXTS = st.text('a"\\[]{},: é', max_size=6)
VALUES = st.recursive(
    st.integers() | TEXTS, lambda inner: st.lists(inner) | st.dictionaries(TEXTS, inner), max_leaves=12
)
POINT = {"type": "Point", "coordinates": [1, 2]}


@pytest.fixture
def lower(monkeypatch):
    def set_limits(**limits):
        for name, value in limits.items():
            monkeypatch.setattr(source, f"MAX_{name.upper()}", value)

    return set_limits


def table(areas, sites):
    names = {"agents": [f"a{row}" for row in range(areas)], "sites": [f"s{column}" for column in range(sites)]}
    return {"space": "matrix", "k": 1, **names, "distances": np.random.default_rng(0).random((areas, sites)).tolist()}


@given(st.dictionaries(st.text("abc", min_size=1), VALUES, min_size=1), st.integers(1, 40), st.sampled_from([None, 1]))
def test_json_is_measured_as_it_would_be_parsed(document, block, indent):
    def inside(value):
        return list(value.values()) if isinstance(value, dict) else value if isinstance(value, list) else []

    def leaves(value):
        return sum(map(leaves, inside(value))) or 1

    def depth(value):
        return isinstance(value, list | dict) + max(map(depth, inside(value)), default=0)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(json_size, "BLOCK", block)
        size = json_size.measure(json.dumps(document, indent=indent, ensure_ascii=False).encode())
    assert (size.depth, size.values) == (depth(document), leaves(document))
    assert size.fields == {key: (len(inside(value)) or 1, leaves(value)) for key, value in document.items()}


@given(st.text("ab é\t\n"), st.integers(1, 9))
def test_words_are_counted_as_they_would_be_split(text, block):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text_size, "_BLOCK", block)
        assert text_size.count_words(text) == len(text.split())


def test_a_table_at_the_limits_opens_again_from_a_file_that_is_past_them(lower, tmp_path, caplog):
    fields = table(20, 20) | {"groups": {"band": list(range(20))}, "scenarios": [{"name": "a", "weights": [2] * 20}]}
    lower(bytes=1000, cells=400, rows=20)
    save(instance := Instance.from_dict(fields), path := tmp_path / "saved.json")
    assert path.stat().st_size > 5000 and "limit" not in caplog.text
    for file in (path, Source("upload", path.read_bytes())):
        assert load(file).to_dict() == instance.to_dict()
    with pytest.raises(InputError, match="larger than"):
        load(Source("other.json", json.dumps({"type": "MultiPoint", "coordinates": [[1, 2]] * 150}).encode()), k=1)


def test_a_tree_of_the_most_edges_opens_again(lower):
    lower(rows=5)
    tree = load(Source("edges.csv", b"a,b,1\nb,c,1\nc,d,1\nd,e,1\ne,f,1\n", kind="edges", header=False), k=1)
    assert len(load(Source("saved.json", to_json(tree).encode())).agents) == 6


@pytest.mark.parametrize("name", samples())
def test_a_saved_file_is_plain_json_and_no_larger_than_it_is_reckoned(name, monkeypatch, lower):
    monkeypatch.setattr(instance_file, "_PIECE", 7)
    text = to_json(instance := sample(name))
    assert json.loads(text) == instance.to_dict() and text.count("\n") == len(instance.to_dict()) + 2
    assert not excess_when_saved(instance)
    lower(instance_values=json_size.measure(text.encode()).values - 1)
    assert "values" in excess_when_saved(instance)
    lower(instance_bytes=len(text) - 1)
    assert "larger than" in excess_when_saved(instance)


def test_an_instance_needs_room_for_every_scenario(lower, caplog):
    assert instance_file.SCENARIOS >= MAX_DEMANDS - 1
    instance = Instance.from_dict(table(100, 2))
    lower(instance_values=1000)
    assert not excess_when_saved(instance)
    with pytest.raises(InputError, match="more than 1,000 values, which is the limit"):
        require_savable(instance)
    lower(rows=99)
    assert json.loads(to_json(instance)) == instance.to_dict() and "more than 99 rows" in caplog.text


def workbook(cells):
    book = Workbook()
    for row, column in cells:
        book.active.cell(row, column, 1)
    book.save(data := io.BytesIO())
    return data.getvalue()


def kml(content):
    return f"<kml><Document>{content}</Document></kml>"


def collection(features):
    return json.dumps({"features": features, "type": "FeatureCollection"})


# With limits of 50 rows and 1,000 cells: a file, what must not be called for it, and the limit that it is past
DELIMITED = "fairclust.files.formats.recognise.read_delimited"
PAST = {
    "one line": ("1," * 1001, DELIMITED, "cells"),
    "one line of words": ("a;b " + "1 " * 1001, DELIMITED, "cells"),
    "one cell too many": (("1\t" * 24 + "1\n") * 40 + "1\n", DELIMITED, "cells"),
    "aligned": (("1  " * 30 + "\n") * 40, DELIMITED, "cells"),
    "instance rows": (json.dumps({"space": "line", "agents": [1] * 51}), "json.loads", "rows in 'agents'"),
    "instance in any order": (json.dumps({"edges": [[1, 2]] * 51, "space": "graph"}), "json.loads", "rows in 'edges'"),
    "instance table": (json.dumps(table(32, 32)), "json.loads", "cells in 'distances'"),
    "lists": ("[" + "[[[[]]]]," * 300 + "1]", "json.loads", "lists and objects"),
    "features": (collection([POINT] * 51), "json.loads", "rows"),
    "points": (json.dumps({"type": "MultiPoint", "coordinates": [[1, 2]] * 51}), "shapely.geometry.shape", "rows"),
    "properties": (collection([{"properties": {n: 1}, **POINT} for n in range(40)]), "shapely.geometry.shape", "cells"),
    "placemarks": (kml("<Placemark/>" * 51), "xml.etree.ElementTree.fromstring", "rows"),
    "elements": (kml("<a/>" * 1001), "xml.etree.ElementTree.fromstring", "cells"),
    "deep kml": (kml("<Folder>" * 900 + "</Folder>" * 900), "pyogrio.list_layers", "levels deep"),
    "graphml": ("<graphml>" + "<key/>" * 1001, "networkx.parse_graphml", "cells"),
    "arff": ("@attribute a real\n" * 30 + "@data\n" + "{}\n" * 40, "fairclust.files.formats.arff._values", "cells"),
    "tsplib": ("NODE_COORD_SECTION\n" + "1 " * 1001, "fairclust.files.formats.tsplib._points", "cells"),
    "full workbook": (workbook(np.argwhere(np.ones((32, 32))) + 1), "openpyxl.load_workbook", "cells"),
    "far column": (workbook([(1, 600), (2, 600)]), "openpyxl.load_workbook", "cells"),
    "far row": (workbook([(51, 1)]), "openpyxl.load_workbook", "rows"),
}


@pytest.mark.parametrize("name", PAST)
def test_what_is_past_a_limit_is_never_built(name, lower, monkeypatch):
    content, builder, limit = PAST[name]
    lower(rows=50, cells=1000)
    real = json.loads

    def refuse(text=None, *_, **__):
        if isinstance(text, bytes) and text.startswith(b'"'):  # the name of a field
            return real(text)
        pytest.fail("it was built")

    monkeypatch.setattr(builder, refuse)
    with pytest.raises(InputError, match=f"{limit}, which is the limit"):
        load(Source("file", content if isinstance(content, bytes) else content.encode()), k=1)


@pytest.mark.parametrize("ending", ["zip", "gpkg"])
def test_a_layer_past_a_limit_never_reaches_gdal(tmp_path, ending, lower, monkeypatch):
    path = write(tmp_path / f"wards.{ending}")
    lower(rows=4)
    monkeypatch.setattr("pyogrio.read_info", lambda *_, **__: pytest.fail("it was opened"))
    with pytest.raises(InputError, match="4 rows, which is the limit"):
        load(path, k=1)


def test_an_archive_of_too_many_files(monkeypatch):
    monkeypatch.setattr("fairclust.files.formats.archives.MAX_ARCHIVED", 2)
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name in "abc":
            archive.writestr(name, "")
    with pytest.raises(InputError, match="more than 2 files"):
        load(Source("a.zip", data.getvalue()), k=1)


def test_files_at_the_limits_are_read(lower):
    lower(rows=50, cells=1000)
    grid = "\n".join(",".join(f"{row}.5" for _ in range(20)) for row in range(50))
    assert len(load(Source("a.csv", grid.encode(), kind="points"), k=1).agents) == 50
    assert len(load(Source("a.json", collection([POINT] * 50).encode()), k=1).agents) == 50
    assert len(load(Source("a.xlsx", workbook(np.argwhere(np.ones((50, 20))) + 1), kind="points"), k=1).agents) == 50


def test_formatted_rows_below_the_data_are_not_read(monkeypatch):
    book = Workbook()
    for row in range(1, 400):
        book.active.cell(row, 1, row if row <= 3 else None).number_format = "0.00"
    book.save(data := io.BytesIO())
    monkeypatch.setattr("fairclust.files.formats.workbook.build_sheet", lambda source, rows, notes: list(rows))
    with zipfile.ZipFile(data) as archive:
        assert read_workbook(Source("a.xlsx", data.getvalue()), archive, []) == [(1, [1]), (2, [2]), (3, [3])]


def test_a_compressed_extract_is_advised_as_the_roads(monkeypatch):
    monkeypatch.setattr("fairclust.files.formats.recognise.is_extract", lambda data: True)
    with pytest.raises(InputError, match="Give it as the roads"):
        load(Source("city.osm.gz", b"\x1f\x8b\x08"), k=1)


def test_a_load_that_could_not_be_opened_again_is_refused(lower):
    lower(instance_bytes=2000)
    with pytest.raises(InputError, match="could not be opened again"):
        load(Source("a.csv", f"name,x,y\n{'é' * 400},1,2\nb,3,4\n".encode()), k=1)
