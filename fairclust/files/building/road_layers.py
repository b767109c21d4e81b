"""Open a file of road lines, through the readers that files of places have."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fairclust.base import InputError, terms, words
from fairclust.files.formats.archives import is_archive, opened_archive
from fairclust.files.formats.code_pages import AS_BYTES
from fairclust.files.formats.decoding import decode, looks_like_json, parse_json
from fairclust.files.formats.delimited import read_delimited
from fairclust.files.formats.features import NO_ROADS, Features
from fairclust.files.formats.geojson import stated_system
from fairclust.files.formats.geometry import sheet_of_columns
from fairclust.files.formats.gis import (
    SHAPEFILE_START,
    has_layers,
    is_geopackage,
    is_kml,
    read_archive,
    read_geopackage,
    read_kml,
)
from fairclust.files.formats.in_memory import features_of, has_geometry
from fairclust.files.formats.parquet import is_parquet, read_parquet
from fairclust.files.formats.text_size import check_delimited
from fairclust.files.sheets.sheet import Notes, Sheet
from fairclust.files.sheets.source import Source

_WKT = re.compile(r"(?:SRID=(\d+);)?\s*((?:MULTI)?LINESTRING\s*Z?M?\s*\()", re.IGNORECASE)


class Layer(NamedTuple):
    sheet: Sheet  # the features' columns
    shapes: np.ndarray  # a Shapely line or multiline for each of its rows
    system: str  # as the file states it, unchecked


def open_layer(source: Source) -> Layer:
    """Features that are no lines are set aside, with a note."""
    import shapely

    try:
        sheet, shapes, system = _by_format(replace(source, role="roads"), [])
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in these libraries, with any kind of error
        raise source.error(f"it is damaged, and cannot be read ({re.sub(r'/vsi[^ ]*', 'it', str(error))}).") from None
    is_line = np.isin(shapely.get_type_id(shapes), (1, 5)) & ~shapely.is_empty(shapes)
    if not is_line.any():
        raise source.error(NO_ROADS)
    sheet.leave_out(~is_line, "with no line")
    needless = ["kind", "sheet", "decimal"]
    if sheet.delimiter is None:
        needless += ["header", "header_row", "delimiter"]
    if not has_layers(source):
        needless.append("layer")
    if given := [terms.name(choice) for choice in needless if getattr(source, choice) is not None]:
        sheet.notes.append(f"These lines have no use for {words.both(given)}.")
    return Layer(sheet, shapes[is_line], system)


def _by_format(source: Source, notes: Notes) -> Layer:
    if source.held is not None:
        if not has_geometry(source.held):
            raise source.error("roads in memory have to be a GeoDataFrame of lines.")
        return _from_features(source, features_of(source), notes)
    if is_archive(source):
        # No name of a road is used, so any code page will do that has a letter for every byte.
        in_any_code_page = replace(source, encoding=source.encoding or AS_BYTES)
        with opened_archive(source) as archive:
            return _from_features(source, read_archive(in_any_code_page, archive, notes), notes)
    if source.data.startswith(SHAPEFILE_START):
        raise source.error("this is one part of a shapefile. Zip it with its .shx, .dbf and .prj, and give the zip.")
    if is_geopackage(source):
        return _from_features(source, read_geopackage(source), notes)
    if is_parquet(source):
        return _from_features(source, read_parquet(source), notes)
    if not re.search(rb"(?i)linestring", source.data[:1_000_000].replace(b"\0", b"")) and b"{" not in source.data[:100]:
        raise source.error(NO_ROADS)
    text = decode(source, notes)
    if is_kml(text):
        return _from_features(source, read_kml(source, text, notes), notes)
    if looks_like_json(source, text):
        return _geojson(source, parse_json(source, text), notes)
    check_delimited(source, text)
    return _wkt(read_delimited(source, text, notes))


def _layer(source: Source, columns: dict[str, list[Any]], shapes: Sequence[Any], system: str, notes: Notes) -> Layer:
    """`shapes` has None where a feature has none, and False where it has one that cannot be read."""
    sheet = sheet_of_columns(source, columns, range(1, len(shapes) + 1), notes)
    kept = [shapes[number - 1] for number in sheet.rows]
    for row, shape in enumerate(kept):
        if shape is False:
            raise sheet.row_fault(row, "its geometry is malformed, or has curves in place of straight pieces")
    return Layer(sheet, np.array(kept, dtype=object), system)


def _from_features(source: Source, features: Features, notes: Notes) -> Layer:
    import shapely

    def shape_of(blob: bytes) -> Any:
        try:
            return shapely.from_wkb(blob)
        except (shapely.errors.ShapelyError, NotImplementedError):
            return False

    if features.wkb is None:
        raise source.error(NO_ROADS)
    shapes = [shape_of(blob) if blob else None for blob in features.wkb]
    return _layer(source, features.columns, shapes, features.system, notes)


def _geojson(source: Source, document: Any, notes: Notes) -> Layer:
    from shapely.geometry import shape

    def shape_of(geometry: Any) -> Any:
        try:
            return shape(geometry) if geometry else None
        except Exception:  # Shapely meets malformed coordinates with errors of many kinds
            return False

    if not isinstance(document, dict) or "type" not in document:
        raise source.error(NO_ROADS)
    features = document.get("features", [document])
    properties = [feature.get("properties") or {} for feature in features]
    header = list(dict.fromkeys(key for some in properties for key in some))
    source.check_size(len(features), len(features) * len(header))
    shapes = [shape_of(feature.get("geometry", feature)) for feature in features]
    columns = {heading: [some.get(heading) for some in properties] for heading in header}
    return _layer(source, columns, shapes, stated_system(document.get("crs")), notes)


def _wkt(sheet: Sheet) -> Layer:
    import shapely

    columns = (column for column in range(sheet.width) if any(map(_WKT.match, sheet.texts(column))))
    if (column := next(columns, None)) is None:
        raise sheet.source.error(NO_ROADS)
    texts = sheet.texts(column)
    shapes = shapely.from_wkt([re.sub(r"(?i)^SRID=\d+;", "", text) or None for text in texts], on_invalid="ignore")
    sheet.refuse(shapely.is_missing(shapes) & (sheet.cells[:, column] != ""), column, "{} is not a shape in WKT")
    stated = sorted({match[1] for match in map(_WKT.match, texts) if match and match[1]})
    if len(stated) > 1:
        raise sheet.source.error(f"its lines are in different coordinate systems: SRID {words.both(stated)}.")
    return Layer(sheet, shapes, "".join(stated))
