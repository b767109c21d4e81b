"""Shapefiles, GeoPackage and KML, read by GDAL through pyogrio.

GDAL reads a hundred formats, some of which name other files or addresses, and it goes by content. So it is only ever
given bytes in memory that were checked here, and cannot be taken for another format. They never hold a coordinate
system, which GDAL would pass on to PROJ unchecked.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from fairclust.base import InputError
from fairclust.files.formats.archives import is_archive
from fairclust.files.formats.code_pages import AS_BYTES, decoded, encoding_of
from fairclust.files.formats.decoding import decode
from fairclust.files.formats.features import Features, chosen_layer, holds_roads
from fairclust.files.formats.geopackage import bare_layer
from fairclust.files.formats.kml import bare_kml
from fairclust.files.sheets.sheet import Notes
from fairclust.files.sheets.source import SIDE_FILES, Source
from fairclust.spaces.systems import DEGREES

_KML_EXTRAS = ("timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon")
SHAPEFILE_START = b"\x00\x00\x27\x0a"
_TYPES_OF_LINES = (b"\x03", b"\x0d", b"\x17")  # byte 32 of a shapefile: plain, with heights, and with measures
# Sizes in bytes
_SHX_HEADER = 100
_SHX_RECORD = 8
_DBF_FIELD = 32


def is_geopackage(source: Source) -> bool:
    return source.data.startswith(b"SQLite format 3\x00")


def is_kml(text: str) -> bool:
    return bool(re.match(r"(?s)\s*(?:<[?!][^>]*>\s*)*<(?:\w+:)?kml[\s>]", text[:5000]))


def has_layers(source: Source) -> bool:
    """Also true of a workbook, which is an archive too."""
    return is_archive(source) or is_geopackage(source) or is_kml(source.data[:5000].decode("utf-8-sig", "ignore"))


def read_archive(source: Source, archive: zipfile.ZipFile, notes: Notes) -> Features:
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
        source.check_bytes(archive.getinfo(parts[only]).file_size)
        return read_kml(source, decode(Source(source.name, archive.read(parts[only])), notes), notes)
    shapefiles = [name for name, path in layers.items() if path.suffix == ".shp"]
    if holds_roads(source):
        shapefiles = [name for name in shapefiles if archive.open(parts[layers[name]]).read(33)[32:] in _TYPES_OF_LINES]
    path = layers[chosen_layer(source, shapefiles)]
    names = {suffix: parts[side] for suffix in SIDE_FILES if (side := path.with_suffix(suffix)) in parts}
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in names]:
        raise source.error(f"the shapefile {path.name} lacks its {' and '.join(missing)}.")
    starts = {suffix: archive.open(name).read(_SHX_HEADER) for suffix, name in names.items()}
    if not all(starts[suffix].startswith(SHAPEFILE_START) for suffix in (".shp", ".shx")):
        raise source.error(f"{path.name} is no shapefile.")
    rows = (archive.getinfo(names[".shx"]).file_size - _SHX_HEADER) // _SHX_RECORD
    source.check_size(rows, rows * (int.from_bytes(starts[".dbf"][8:10], "little") // _DBF_FIELD))

    files = {suffix: archive.read(name) for suffix, name in names.items()}
    system = files.pop(".prj", b"").decode("utf-8-sig", "replace")
    encoding = encoding_of(source, files.pop(".cpg", b""), files[".dbf"], notes)
    with zipfile.ZipFile(bare := io.BytesIO(), "w") as packed:
        for suffix, data in files.items():
            packed.writestr(f"layer{suffix}", data)
    return _read(source, bare.getvalue(), "layer", system, encoding=encoding)


def read_geopackage(source: Source) -> Features:
    layer = bare_layer(source)
    return _read(source, layer.data, layer.name, layer.system)


def read_kml(source: Source, text: str, notes: Notes) -> Features:
    return _read(source, bare_kml(source, text, notes), None, DEGREES, without=_KML_EXTRAS)


def _read(
    source: Source,
    data: bytes,
    layer: str | int | None,
    system: str,
    encoding: str | None = None,
    without: Sequence[str] = (),
) -> Features:
    import pyogrio

    def info(which: str | int) -> dict[str, Any]:
        return pyogrio.read_info(data, layer=which, encoding=encoding and AS_BYTES, force_feature_count=True)

    try:
        with warnings.catch_warnings(action="ignore"):  # about the name that the bytes are given, and the like
            if layer is None:  # by number, since one without a name gets a new one at each reading
                names = [re.sub(r"^pyogrio_\w+", "Unnamed", name) for name, _ in pyogrio.list_layers(data)]
                filled = {
                    f"{name} ({at + 1})" if names.count(name) > 1 else name: at
                    for at, name in enumerate(names)
                    if info(at)["features"]
                }
                layer = filled[chosen_layer(source, list(filled))]
            about = info(layer)
            source.check_size(about["features"], about["features"] * (2 + len(about["fields"])))
            stated, keys, shapes, values = pyogrio.raw.read(
                data,
                layer=layer,
                encoding=encoding and AS_BYTES,
                force_2d=True,
                datetime_as_string=True,
                return_fids=True,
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
    if encoding:
        decode_cell = partial(decoded, source, encoding=encoding)
        columns = {decode_cell(name): list(map(decode_cell, column)) for name, column in columns.items()}
    key = (about["fid_column"], keys.tolist()) if about["fid_column"] else None
    return Features(columns, shapes, system, key)
