"""Open a file by what it holds, whatever it is called."""

import re
from collections.abc import Collection
from typing import Any

from fairclust.base import terms
from fairclust.files.formats.archives import is_archive, opened_archive
from fairclust.files.formats.arff import is_arff, read_arff
from fairclust.files.formats.decoding import decode, looks_like_json, parse_instance_file, parse_json
from fairclust.files.formats.delimited import read_delimited
from fairclust.files.formats.geojson import is_geojson, read_geojson
from fairclust.files.formats.geometry import layer_sheet, with_wkt
from fairclust.files.formats.gis import is_geopackage, is_kml, read_archive, read_geopackage, read_kml
from fairclust.files.formats.graphml import is_graphml, read_graphml
from fairclust.files.formats.in_memory import read_in_memory
from fairclust.files.formats.parquet import is_parquet, read_parquet
from fairclust.files.formats.routers import is_router_table, read_router_table
from fairclust.files.formats.text_size import check_delimited
from fairclust.files.formats.tsplib import is_tsplib, read_tsplib
from fairclust.files.formats.workbook import is_workbook, read_workbook
from fairclust.files.sheets import notation
from fairclust.files.sheets.sheet import Notes, cell_of, headed_sheet
from fairclust.files.sheets.source import Source
from fairclust.roads import is_extract

# Formats of text that announce themselves: how to recognise each, and how to read it as a sheet.
TEXT_FORMATS = [(is_arff, read_arff), (is_tsplib, read_tsplib), (is_graphml, read_graphml)]

# Formats that cannot be read, by how their files begin: what each is, and the way out.
_UNREAD = {
    rb"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password. Save it as .xlsx or CSV",
    rb"\x00\x00\x27\x0a": "one part of a shapefile. Zip it with its .shx, .dbf and .prj, and give the zip",
    rb"\x93NUMPY": "a NumPy array. Save it with numpy.savetxt, or in Python give the array itself",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf": "a compressed file. Unpack it first",
    rb"%PDF-": "a PDF. Copy its table into a spreadsheet, and save that",
    rb"(?is).{0,3}\s*<(!doctype html|html)": "a web page. If it came from a link, download the file itself",
}


def open_source(source: Source, known: Collection[str] = ()) -> Any:
    """A sheet, or the content of a JSON file that is no GeoJSON and no table.

    `known` names settle a bare list of them, in which "Site 1" is not two columns and "City" is no header.
    """
    notes: Notes = []
    if source.held is not None:
        return read_in_memory(source, notes)
    if source.starts_as_instance:
        return parse_instance_file(source, notes)
    if is_extract(source.data):
        raise source.error(
            f"this is an OpenStreetMap extract. Give it as the roads ({terms.name('roads')}), beside a file of areas."
        )
    for start, advice in _UNREAD.items():
        if re.match(start, source.data[:1000]):
            raise source.error(f"this is {advice}.")
    if is_archive(source):
        with opened_archive(source) as archive:
            if is_workbook(archive):
                return with_wkt(read_workbook(source, archive, notes))
            return layer_sheet(source, read_archive(source, archive, notes), notes)
    if is_geopackage(source):
        return layer_sheet(source, read_geopackage(source), notes)
    if is_parquet(source):
        return layer_sheet(source, read_parquet(source), notes)
    text = _unfenced(source, decode(source, notes), notes)
    if is_kml(text):
        return layer_sheet(source, read_kml(source, text, notes), notes)
    for is_format, read_format in TEXT_FORMATS:
        if is_format(text):
            return read_format(source, text, notes)
    if re.match(r"\s*<\?xml", text):
        raise source.error("this is XML, but not GraphML or KML. Export it as CSV or GeoJSON.")
    if looks_like_json(source, text):
        document = parse_json(source, text)
        if is_router_table(document):
            return read_router_table(source, document, notes)
        if _is_headed_rows(document):
            rows = [(number, list(map(cell_of, row))) for number, row in enumerate(document[1:], 2)]
            return headed_sheet(source, document[0], rows, notes)
        return read_geojson(source, document, notes) if is_geojson(document) else document
    check_delimited(source, text)
    if known:
        listed = [line.strip().strip('"') in known for line in text[:10_000].split("\n") if line.strip()]
        if 2 * sum(listed) >= len(listed) > 0:
            header = source.header if source.header is not None or not listed[0] else False
            source = source.choosing(delimiter=source.delimiter or "none", header=header)
    return with_wkt(read_delimited(source, text, notes))


def _is_headed_rows(document: Any) -> bool:
    """A list of rows of one length whose first holds the headings, as the US census's API gives."""
    if not isinstance(document, list) or len(document) < 2 or not all(isinstance(row, list) for row in document):
        return False
    is_headed = all(isinstance(cell, str) and not notation.is_number(cell) for cell in document[0])
    return is_headed and len(document[0]) > 1 and len(set(map(len, document))) == 1


def _unfenced(source: Source, text: str, notes: Notes) -> str:
    """What stands inside a Markdown code fence, on the same rows as before."""
    opening = re.search(r"^ *(```|~~~)[\w ]*$", text[:5000], re.MULTILINE)
    if not opening or text.count('"', 0, opening.start()) % 2:  # else it is part of a quoted cell
        return text
    inside, *after = re.split(rf"(?m)^ *{opening[1]}+ *$", text[opening.end() :], maxsplit=1)
    outside = text[: opening.start()] + "".join(after)
    if opening[1] in outside:
        raise source.error("it has more than one fenced block. Give one at a time.")
    if outside.strip():
        notes.append("Read what is inside its code fence, and set aside the text around it.")
    return "\n" * text.count("\n", 0, opening.end()) + inside
