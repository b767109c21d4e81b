"""Open a file of road lines: GeoJSON, a shapefile, a GeoPackage, GeoParquet, or a table with a column of WKT.

GDAL is only given a shapefile's three checked parts, in memory. A coordinate system stays text until
`spaces.systems` has accepted it.
"""

import io
import json
import re
import sqlite3
import warnings
import zipfile
from collections.abc import Collection, Sequence
from contextlib import closing
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import numpy as np

from fairclust.base import InputError, terms, words
from fairclust.files.formats.decoding import decode, looks_like_json, parse_json
from fairclust.files.formats.delimited import read_delimited
from fairclust.files.formats.gis import is_geopackage
from fairclust.files.formats.in_memory import has_geometry, layer_of
from fairclust.files.formats.parquet import is_parquet
from fairclust.files.formats.text_size import check_delimited
from fairclust.files.sheets.questions import Question
from fairclust.files.sheets.sheet import Notes, Sheet, cell_of, headed_sheet
from fairclust.files.sheets.source import Source
from fairclust.spaces.systems import DEGREES

_NO_ROADS = (
    "this is no OpenStreetMap extract (PBF or XML), and no layer of lines "
    "(GeoJSON, a zipped shapefile, GeoPackage, GeoParquet, or a table with a column of WKT)."
)
_WKT = re.compile(r"(?:SRID=(\d+);)?\s*((?:MULTI)?LINESTRING\s*Z?M?\s*\()", re.IGNORECASE)
_ZIP = b"PK\x03\x04"
_SHAPEFILE = b"\x00\x00\x27\x0a"
_SHAPEFILE_OF_LINES = (b"\x03", b"\x0d", b"\x17")  # byte 32: plain, with heights, and with measures
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)  # in a GeoPackage's geometry, by the code in its flags
_MOST_LAYERS_OFFERED = 40


class Layer(NamedTuple):
    sheet: Sheet  # the features' columns
    shapes: np.ndarray  # a Shapely line or multiline for each of its rows
    system: str  # as the file states it, unchecked


def open_layer(source: Source) -> Layer:
    """Features that are no lines are set aside, with a note."""
    import shapely

    try:
        sheet, shapes, system = _by_format(source, [])
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in these libraries, with any kind of error
        raise source.error(f"it is damaged, and cannot be read ({re.sub(r'/vsi[^ ]*', 'it', str(error))}).") from None
    is_line = np.isin(shapely.get_type_id(shapes), (1, 5)) & ~shapely.is_empty(shapes)
    if not is_line.any():
        raise source.error(_NO_ROADS)
    sheet.leave_out(~is_line, "with no line")
    needless = ["kind", "sheet", "decimal"]
    if sheet.delimiter is None:
        needless += ["header", "header_row", "delimiter"]
    if not (source.data.startswith(_ZIP) or is_geopackage(source)):
        needless.append("layer")
    if given := [terms.name(choice) for choice in needless if getattr(source, choice) is not None]:
        sheet.notes.append(f"These lines have no use for {words.both(given)}.")
    return Layer(sheet, shapes[is_line], system)


def _by_format(source: Source, notes: Notes) -> Layer:
    if source.held is not None:
        return _in_memory(source, notes)
    if source.data.startswith(_ZIP):
        return _shapefile(source, notes)
    if source.data.startswith(_SHAPEFILE):
        raise source.error("this is one part of a shapefile. Zip it with its .shx, .dbf and .prj, and give the zip.")
    if is_geopackage(source):
        return _geopackage(source, notes)
    if is_parquet(source):
        return _geoparquet(source, notes)
    if not re.search(rb"(?i)linestring", source.data[:1_000_000].replace(b"\0", b"")) and b"{" not in source.data[:100]:
        raise source.error(_NO_ROADS)
    text = decode(source, notes)
    if looks_like_json(source, text):
        return _geojson(source, parse_json(source, text), notes)
    check_delimited(source, text)
    return _wkt(read_delimited(source, text, notes))


def _layer(source: Source, header: list[str], rows: Any, shapes: Sequence[Any], system: str, notes: Notes) -> Layer:
    """`shapes` has None where a feature has none, and False where it has one that cannot be read."""
    numbered = [(number, list(map(cell_of, cells))) for number, cells in enumerate(rows, 1)]
    sheet = headed_sheet(source, header, numbered, notes, row_word="feature")
    kept = [shapes[number - 1] for number in sheet.rows]
    for row, shape in enumerate(kept):
        if shape is False:
            raise sheet.row_fault(row, "its geometry is malformed, or has curves in place of straight pieces")
    return Layer(sheet, np.array(kept, dtype=object), system)


def _from_wkb(blobs: Sequence[bytes | None]) -> list[Any]:
    import shapely

    def shape_of(blob: bytes) -> Any:
        try:
            return shapely.from_wkb(blob)
        except (shapely.errors.ShapelyError, NotImplementedError):
            return False

    return [shape_of(blob) if blob else None for blob in blobs]


def _chosen(source: Source, layers: Collection[str]) -> str:
    if not layers:
        raise source.error(_NO_ROADS)
    if source.layer is None and len(layers) > 1:
        offered = list(layers)[:_MOST_LAYERS_OFFERED]
        raise Question(source, "Which layer holds the roads?", {layer: {"layer": layer} for layer in offered})
    if source.layer not in (None, *layers):
        raise source.error(f"it has no layer of lines called {source.layer!r}, only {words.both(list(layers))}.")
    return source.layer or next(iter(layers))


def _geojson(source: Source, document: Any, notes: Notes) -> Layer:
    from shapely.geometry import shape

    def shape_of(geometry: Any) -> Any:
        try:
            return shape(geometry) if geometry else None
        except Exception:  # Shapely meets malformed coordinates with errors of many kinds
            return False

    if not isinstance(document, dict) or "type" not in document:
        raise source.error(_NO_ROADS)
    features = document.get("features", [document])
    properties = [feature.get("properties") or {} for feature in features]
    header = list(dict.fromkeys(key for some in properties for key in some))
    source.check_size(len(features), len(features) * len(header))
    shapes = [shape_of(feature.get("geometry", feature)) for feature in features]
    crs = document.get("crs") or DEGREES
    if isinstance(crs, dict):
        named = crs.get("properties", {})
        crs = named.get("name") or named.get("code", "")
    return _layer(source, header, (map(some.get, header) for some in properties), shapes, str(crs), notes)


def _wkt(sheet: Sheet) -> Layer:
    import shapely

    columns = (column for column in range(sheet.width) if any(map(_WKT.match, sheet.texts(column))))
    if (column := next(columns, None)) is None:
        raise sheet.source.error(_NO_ROADS)
    texts = sheet.texts(column)
    shapes = shapely.from_wkt([re.sub(r"(?i)^SRID=\d+;", "", text) or None for text in texts], on_invalid="ignore")
    sheet.refuse(shapely.is_missing(shapes) & (sheet.cells[:, column] != ""), column, "{} is not a shape in WKT")
    stated = sorted({match[1] for match in map(_WKT.match, texts) if match and match[1]})
    if len(stated) > 1:
        raise sheet.source.error(f"its lines are in different coordinate systems: SRID {words.both(stated)}.")
    return Layer(sheet, shapes, "".join(stated))


def _shapefile(source: Source, notes: Notes) -> Layer:
    import pyogrio

    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        source.check_unpacked(sum(entry.file_size for entry in archive.infolist()))
        names = {name.lower(): name for name in archive.namelist()}
        stems = [name[:-4] for lower, name in names.items() if lower.endswith(".shp") and _has_lines(archive, name)]
        short = {PurePosixPath(stem).name: stem for stem in stems}
        layers = short if len(short) == len(stems) else {stem: stem for stem in stems}
        stem = layers[_chosen(source, layers)]
        parts = {
            suffix: archive.read(names[lower])
            for suffix in (".shp", ".shx", ".dbf", ".prj")
            if (lower := stem.lower() + suffix) in names
        }
    if not parts.get(".shx", b"").startswith(_SHAPEFILE) or ".dbf" not in parts:
        raise source.error(f"the shapefile {stem} lacks its .shx or its .dbf.")
    system = parts.pop(".prj", b"").decode("utf-8-sig", "replace")
    with zipfile.ZipFile(bare := io.BytesIO(), "w") as packed:
        for suffix, data in parts.items():
            packed.writestr(f"layer{suffix}", data)
    with warnings.catch_warnings(action="ignore"):  # about the name that the bytes are given
        about = pyogrio.read_info(bare.getvalue(), layer="layer", force_feature_count=True)
        source.check_size(about["features"], about["features"] * len(about["fields"]))
        # No name of a road is used, so any code page will do that has a letter for every byte.
        _, _, blobs, columns = pyogrio.raw.read(
            bare.getvalue(), layer="layer", encoding=source.encoding or "ISO-8859-1", datetime_as_string=True
        )
    rows = zip(*(column.tolist() for column in columns), strict=True) if len(columns) else [()] * len(blobs)
    return _layer(source, list(about["fields"]), rows, _from_wkb(blobs), system, notes)


def _has_lines(archive: zipfile.ZipFile, name: str) -> bool:
    with archive.open(name) as file:
        start = file.read(33)
    return start.startswith(_SHAPEFILE) and start[32:] in _SHAPEFILE_OF_LINES


def _geopackage(source: Source, notes: Notes) -> Layer:
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(source.data[:18] + b"\1\1" + source.data[20:])  # without a write-ahead log
        layers = {
            layer["table_name"]: layer
            for layer in _stored_rows(source, database, "gpkg_geometry_columns")
            if re.search("LINE|CURVE|GEOMETRY", layer["geometry_type_name"].upper())
        }
        layer = layers[_chosen(source, layers)]
        known = {row["srs_id"]: row["definition"] for row in _stored_rows(source, database, "gpkg_spatial_ref_sys")}
        features = _stored_rows(source, database, layer["table_name"])
    blobs = [feature.pop(layer["column_name"]) for feature in features]
    shapes = _from_wkb([blob and blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :] for blob in blobs])
    system = known.get(layer["srs_id"], "") if layer["srs_id"] > 0 else ""
    system = "" if "undefined" in system[:30].lower() else system
    header = list(features[0]) if features else []
    return _layer(source, header, (feature.values() for feature in features), shapes, system, notes)


def _stored_rows(source: Source, database: sqlite3.Connection, table: str) -> list[dict[str, Any]]:
    """A view or a computed column would run the file's own SQL, which need never end."""
    made = database.execute("select sql from sqlite_master where name = ? collate nocase", [table]).fetchall()
    if len(made) != 1 or not re.match(r"(?i)create\s+table", made[0][0]):
        raise source.error(f"it has no stored table {table!r}. Export the layer as a new GeoPackage.")
    columns = dict(database.execute("select name, hidden from pragma_table_xinfo(?)", [table]))
    if any(columns.values()):
        raise source.error(f"its table {table!r} is computed, not stored. Export the layer as a new GeoPackage.")
    quoted = '"' + table.replace('"', '""') + '"'
    (count,) = database.execute(f"select count(*) from {quoted}").fetchone()
    source.check_size(count, count * len(columns))
    rows = []
    size = 0
    for cells in database.execute(f"select * from {quoted}"):
        size += sum(len(cell) for cell in cells if isinstance(cell, str | bytes))
        source.check_unpacked(size)  # a column's default is stored once, and read for every row
        rows.append(dict(zip(columns, cells, strict=True)))
    return rows


def _in_memory(source: Source, notes: Notes) -> Layer:
    if not has_geometry(source.held):
        raise source.error("roads in memory have to be a GeoDataFrame of lines.")
    columns, blobs, system = layer_of(source)
    rows = [[cells[row] for cells in columns.values()] for row in range(len(blobs))]
    return _layer(source, list(columns), rows, _from_wkb(blobs), system, notes)


def _geoparquet(source: Source, notes: Notes) -> Layer:
    from pyarrow import parquet, types

    file = parquet.ParquetFile(io.BytesIO(source.data))
    about = file.metadata
    source.check_size(about.num_rows, about.num_rows * about.num_columns)
    source.check_unpacked(sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups)))
    geo = json.loads((about.metadata or {}).get(b"geo", b"{}"))
    if not (primary := geo.get("primary_column")) or geo["columns"][primary]["encoding"].upper() != "WKB":
        raise source.error("it has no geometry in WKB. Save it as GeoParquet with that encoding.")
    names = [field.name for field in file.schema_arrow if not types.is_nested(field.type)]
    # As dictionaries, a long value that many rows share is held once.
    table = parquet.read_table(io.BytesIO(source.data), columns=names, read_dictionary=names)
    frame = table.to_pandas(ignore_metadata=True).astype(object)
    blobs = [blob if isinstance(blob, bytes) else None for blob in frame.pop(primary)]
    source.check_unpacked(sum(map(len, filter(None, blobs))))
    crs = geo["columns"][primary].get("crs", DEGREES)
    system = json.dumps(crs) if isinstance(crs, dict) else crs or ""
    return _layer(source, list(frame), frame.to_numpy().tolist(), _from_wkb(blobs), system, notes)
