"""Write KML anew with its places and their data alone, so that GDAL finds nothing else in it to act on."""

import re
from xml.etree import ElementTree

from fairclust.files.sheets.sheet import Notes
from fairclust.files.sheets.source import Source

_KML = "http://www.opengis.net/kml/2.2"
_KEPT = (
    "kml Document Folder Placemark name description Schema SimpleField ExtendedData Data value SchemaData SimpleData "
    "Point Polygon MultiGeometry outerBoundaryIs innerBoundaryIs LinearRing LineString coordinates"
)
_SNIFFED = 20_000  # characters, beyond which none of GDAL's drivers looks to recognise a file
_DEEPEST = 200  # elements inside one another


def bare_kml(source: Source, text: str, notes: Notes) -> bytes:
    if re.search(r"<!(?:DOCTYPE|ENTITY)", text):
        raise source.error("it declares XML entities, which are not read.")
    _check_size(source, text)
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise source.error(f"this is not readable KML ({error}).") from None
    if any(element.tag.endswith("NetworkLink") for element in root.iter()):
        notes.append("Its links to other files are not followed.")
    kept = _KEPT.split()
    level = [root]
    for _ in range(_DEEPEST):
        for element in level:
            element.tag = element.tag.rpartition("}")[2]
            element[:] = [child for child in element if child.tag.rpartition("}")[2] in kept]
            element.attrib = {
                key: value
                for key, value in element.items()
                if key in ("name", "type", "id") or (key, value[:1]) == ("schemaUrl", "#")
            }
        level = [child for element in level for child in element]
    if level:
        raise source.error(f"it is nested more than {_DEEPEST} levels deep, which is the limit.")
    body = "".join(ElementTree.tostring(child, "unicode") for child in root)
    return f'<?xml version="1.0" encoding="UTF-8"?><kml xmlns="{_KML}">{" " * _SNIFFED}{body}</kml>'.encode()


def _check_size(source: Source, text: str) -> None:
    """A tree of elements takes ten times the room of its text."""
    placemarks = sum(1 for _ in re.finditer(r"<(?:\w++:)?Placemark[\s/>]", text))
    source.check_size(placemarks, text.count("<") - text.count("</"))
