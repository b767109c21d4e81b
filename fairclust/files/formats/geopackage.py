"""Cut a GeoPackage down to the rows of one layer, so that GDAL finds nothing else in it to act on."""

import re
import sqlite3
from contextlib import closing
from typing import NamedTuple

from fairclust.base import terms
from fairclust.files.formats.features import chosen_layer, holds_roads
from fairclust.files.sheets.source import Source
from fairclust.spaces.definitions import is_harmless
from fairclust.spaces.systems import system_named

_STORED = re.compile(r'(?is)create\s+table|create\s+virtual\s+table\s+(?:(?:"[^"]*")++|[^"\s]\S*)\s+using\s+rtree\s*\(')
_KEPT = ("gpkg_contents", "gpkg_geometry_columns", "sqlite_sequence")
# With any other application id, another of GDAL's drivers would take the file, and read systems from it.
_WITHOUT_SYSTEMS = """
    pragma application_id = 0x47504B47;
    pragma user_version = 10200;
    create table gpkg_spatial_ref_sys (
        srs_name text, srs_id integer primary key, organization text, organization_coordsys_id integer,
        definition text, description text
    );
"""


class BareLayer(NamedTuple):
    data: bytes  # a GeoPackage with this layer alone, and no coordinate system
    name: str
    system: str


def bare_layer(source: Source) -> BareLayer:
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            # Without a write-ahead log, which would be another file
            database.deserialize(b"".join([source.data[:18], b"\1\1", memoryview(source.data)[20:]]))
            name = chosen_layer(source, _layers(source, database))
            _check_size(source, database, name)
            system = _system_of(source, database, name)
            with database:
                database.execute("pragma writable_schema = on")
                database.execute(
                    "delete from sqlite_master where lower(tbl_name) not in (?, ?, ?, lower(?))"
                    " or (type != 'table' and sql is not null)",
                    [*_KEPT, name],
                )
            database.deserialize(database.serialize())  # to read the schema anew
            database.executescript(_WITHOUT_SYSTEMS)
            with database:
                database.execute("delete from gpkg_contents where table_name != ?", [name])
            return BareLayer(database.serialize(), name, system)
    except sqlite3.Error as error:
        raise source.error(f"this is not a readable GeoPackage ({error}).") from None


def _layers(source: Source, database: sqlite3.Connection) -> list[str]:
    made = database.execute("select type, name, coalesce(sql, '') from sqlite_master").fetchall()
    for kind, name, sql in made:
        is_computed = kind == "table" and (not _STORED.match(sql) or re.search(r"(?i)\bas\s*\(", sql))
        if is_computed or (kind == "view" and name.lower().startswith(("gpkg", "rtree"))):
            raise source.error(f"its table {name!r} is computed, not stored. Export the layer as a new GeoPackage.")
    tables = {name.lower() for kind, name, _ in made if kind == "table"}
    if "gpkg_contents" not in tables:
        raise source.error("this is an SQLite database, but no GeoPackage.")
    listed = database.execute("select table_name from gpkg_contents where data_type in ('features', 'attributes')")
    layers = [name for (name,) in listed if name != "layer_styles"]
    if holds_roads(source):
        kinds = database.execute("select lower(table_name), geometry_type_name from gpkg_geometry_columns")
        of_lines = {name for name, kind in kinds if re.search("LINE|CURVE|GEOMETRY", str(kind).upper())}
        layers = [name for name in layers if str(name).lower() in of_lines]
    stored = [name for name in layers if str(name).lower() in tables]  # a view would run the file's own SQL
    if layers and not stored:
        raise source.error(f"it has no stored table {layers[0]!r}. Export the layer as a new GeoPackage.")
    return stored


def _check_size(source: Source, database: sqlite3.Connection, layer: str) -> None:
    """By counting, since the number that the file states may be stale."""
    quoted = layer.replace('"', '""')
    (rows,) = database.execute(f'select count(*) from "{quoted}"').fetchone()
    about_columns = "select count(*), total(length(dflt_value)) from pragma_table_info(?)"
    columns, defaults = database.execute(about_columns, [layer]).fetchone()
    source.check_size(rows, rows * columns)
    source.check_unpacked(rows * int(defaults))  # a column's default is stored once, and read for every row


def _system_of(source: Source, database: sqlite3.Connection, layer: str) -> str:
    """Empty for a layer that states none."""
    if not database.execute("select * from pragma_table_info('gpkg_geometry_columns')").fetchone():
        return ""
    found = database.execute(
        "select systems.* from gpkg_spatial_ref_sys systems join gpkg_geometry_columns using (srs_id)"
        " where lower(table_name) = lower(?) and srs_id > 0",
        [layer],
    )
    row = dict(zip((column[0].lower() for column in found.description), map(str, found.fetchone() or ()), strict=False))
    written = [row.get(column, "undefined") for column in ("definition_12_063", "definition")]
    definition = next((text for text in written if text.lower() not in ("", "none", "undefined")), "")
    if "Undefined" in definition or definition.startswith(("LOCAL_CS", "ENGCRS")):
        return ""
    if "[" in definition and not is_harmless(definition) and not source.crs:
        raise source.error(
            "its coordinate system is of an unknown kind, or needs a further file. "
            f"Export it as EPSG:4326, or name the system ({terms.name('crs')})."
        )
    return system_named(f"{row.get('organization')}:{row.get('organization_coordsys_id')}") or definition
