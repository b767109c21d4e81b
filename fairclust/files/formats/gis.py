"""Shapefiles, GeoPackage and KML, read by GDAL through pyogrio.

GDAL reads a hundred formats, some of which name other files or addresses, and it goes by content. So it is only ever
given bytes in memory that were checked here, and cannot be taken for another format.
"""

import io
import re
import sqlite3
import warnings
import zipfile
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import PurePosixPath
from typing import Any
from xml.etree import ElementTree

from fairclust.base import InputError
from fairclust.files.formats.decoding import decode
from fairclust.files.formats.geometry import layer_sheet
from fairclust.files.sheets.questions import Question
from fairclust.files.sheets.sheet import Notes, Sheet
from fairclust.files.sheets.source import SIDE_FILES, Source
from fairclust.spaces.systems import DEGREES, names_a_file

_KML = "http://www.opengis.net/kml/2.2"
_KML_KEPT = (
    "kml Document Folder Placemark name description Schema SimpleField ExtendedData Data value SchemaData SimpleData "
    "Point Polygon MultiGeometry outerBoundaryIs innerBoundaryIs LinearRing LineString coordinates"
)
_KML_EXTRAS = ("timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon")
_SNIFFED = 20_000  # characters, beyond which none of GDAL's drivers looks to recognise a file


def is_geopackage(source: Source) -> bool:
    return source.data.startswith(b"SQLite format 3\x00")


def is_kml(text: str) -> bool:
    return bool(re.match(r"(?s)\s*(?:<[?!][^>]*>\s*)*<(?:\w+:)?kml[\s>]", text[:5000]))


def read_archive(source: Source, archive: zipfile.ZipFile, notes: Notes) -> Sheet:
    """A zipped shapefile, or KMZ."""
    parts = {
        PurePosixPath(name.lower()): name
        for name in archive.namelist()
        if not PurePosixPath(name).name.startswith("._")
    }
    layers = {name[:-4]: path for path, name in parts.items() if path.suffix in (".shp", ".kml")}
    if not layers:
        raise source.error(
            "this is a zip archive with no shapefile, or an .ods file. Unpack it, or save it as .xlsx or CSV."
        )
    short = {PurePosixPath(name).name: path for name, path in layers.items()}
    layers = short if len(short) == len(layers) else layers
    if len(layers) == 1 and (only := next(iter(layers.values()))).suffix == ".kml":
        return read_kml(source, decode(Source(source.name, archive.read(parts[only])), notes), notes)
    path = layers[_chosen(source, [name for name, path in layers.items() if path.suffix == ".shp"])]
    files = {suffix: archive.read(parts[side]) for suffix in SIDE_FILES if (side := path.with_suffix(suffix)) in parts}
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in files]:
        raise source.error(f"the shapefile {path.name} lacks its {' and '.join(missing)}.")
    if not all(files[suffix].startswith(b"\x00\x00\x27\x0a") for suffix in (".shp", ".shx")):
        raise source.error(f"{path.name} is no shapefile.")
    system = files.pop(".prj", b"").decode("utf-8-sig", "replace")
    with zipfile.ZipFile(bare := io.BytesIO(), "w") as packed:
        for suffix, data in files.items():
            packed.writestr(f"layer{suffix}", data)
    encoding = source.encoding
    if not encoding and ".cpg" not in files and not (records := _records(files[".dbf"])).isascii():
        encoding = "utf-8" if records.decode("utf-8", "ignore").encode() == records else None
        notes += [] if encoding else ["It has no .cpg, so its code page is a guess. Check the names."]
    return _read(source, bare.getvalue(), "layer", lambda _: system, notes, encoding=encoding)


def _records(dbf: bytes) -> bytes:
    return dbf[int.from_bytes(dbf[8:10], "little") :]


def read_geopackage(source: Source, notes: Notes) -> Sheet:
    data = source.data[:18] + b"\1\1" + source.data[20:]  # without a write-ahead log, which would be another file
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.deserialize(data)
            made = database.execute("select type, lower(name), coalesce(sql, '') from sqlite_master").fetchall()
            for kind, name, sql in made:
                is_module = kind == "table" and not re.match(
                    r"(?is)create\s+table|create\s+virtual\s+table\s+\S+\s+using\s+rtree\s*\(", sql
                )
                if (
                    is_module
                    or (kind == "view" and name.startswith(("gpkg", "rtree")))
                    or (kind == "table" and re.search(r"(?i)\bas\s*\(", sql))
                ):
                    raise source.error(
                        f"its table {name!r} is computed, not stored. Export the layer as a new GeoPackage."
                    )
            tables = {name for kind, name, _ in made if kind == "table"}
            if "gpkg_contents" not in tables:
                raise source.error("this is an SQLite database, but no GeoPackage.")
            if names_a_file(
                " ".join(str(cell) for row in database.execute("select * from gpkg_spatial_ref_sys") for cell in row)
            ):
                raise source.error("its coordinate system needs a further file. Export it as EPSG:4326.")
            listed = database.execute(
                "select table_name from gpkg_contents where data_type in ('features', 'attributes')"
            )
            layers = [name for (name,) in listed if str(name).lower() in tables and name != "layer_styles"]
    except sqlite3.Error as error:
        raise source.error(f"this is not a readable GeoPackage ({error}).") from None
    return _read(source, data, _chosen(source, layers), lambda stated: "" if "Undefined" in stated else stated, notes)


def read_kml(source: Source, text: str, notes: Notes) -> Sheet:
    if re.search(r"<!(?:DOCTYPE|ENTITY)", text):
        raise source.error("it declares XML entities, which are not read.")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise source.error(f"this is not readable KML ({error}).") from None
    if any(element.tag.endswith("NetworkLink") for element in root.iter()):
        notes.append("Its links to other files are not followed.")
    kept = _KML_KEPT.split()
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element[:] = [child for child in element if child.tag.rpartition("}")[2] in kept]
        element.attrib = {
            key: value
            for key, value in element.items()
            if key in ("name", "type", "id") or (key, value[:1]) == ("schemaUrl", "#")
        }
    body = "".join(ElementTree.tostring(child, "unicode") for child in root)
    data = f'<?xml version="1.0" encoding="UTF-8"?><kml xmlns="{_KML}">{" " * _SNIFFED}{body}</kml>'.encode()
    return _read(source, data, None, lambda _: DEGREES, notes, without=_KML_EXTRAS)


def _chosen(source: Source, layers: Sequence[str]) -> str:
    if not layers:
        raise source.error("it has no layer with any rows.")
    if source.layer is None and len(layers) > 1:
        raise Question(source, "Which layer holds the data?", {layer: {"layer": layer} for layer in layers[:40]})
    if source.layer not in (None, *layers):
        raise source.error(f"it has no layer {source.layer!r}, only {', '.join(map(repr, layers))}.")
    return source.layer or layers[0]


def _read(
    source: Source,
    data: bytes,
    layer: str | int | None,
    system: Callable[[str], str],
    notes: Notes,
    encoding: str | None = None,
    without: Sequence[str] = (),
) -> Sheet:
    """`system` gives the coordinate system, from the one that GDAL states."""
    import pyogrio

    def info(which: str | int) -> dict[str, Any]:
        return pyogrio.read_info(data, layer=which, force_feature_count=True)

    try:
        with warnings.catch_warnings(action="ignore"):  # about the name that the bytes are given, and the like
            if layer is None:  # by number, since one without a name gets a new one at each reading
                names = [re.sub(r"^pyogrio_\w+", "Unnamed", name) for name, _ in pyogrio.list_layers(data)]
                filled = {
                    f"{name} ({at + 1})" if names.count(name) > 1 else name: at
                    for at, name in enumerate(names)
                    if info(at)["features"]
                }
                layer = filled[_chosen(source, list(filled))]
            about = info(layer)
            source.check_size(about["features"], about["features"] * (2 + len(about["fields"])))
            stated, _, shapes, values = pyogrio.raw.read(
                data, layer=layer, encoding=encoding, force_2d=True, datetime_as_string=True
            )
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in GDAL, with any kind of error
        raise source.error(f"it is damaged, and cannot be read ({re.sub(r'/vsi[^ ]*', 'it', str(error))}).") from None
    columns = {
        name: column.tolist() for name, column in zip(stated["fields"], values, strict=True) if name not in without
    }
    columns = {
        name: column
        for name, column in columns.items()
        if not without or any(cell not in (None, "") for cell in column)
    }
    return layer_sheet(source, columns, shapes, system(stated["crs"] or ""), notes)
