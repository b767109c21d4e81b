"""Write an instance as a file, or pack it into a link."""

import base64
import binascii
import json
import zlib
from os import PathLike
from pathlib import Path

from fairclust.base import InputError
from fairclust.files.reader import read
from fairclust.files.sheets.source import Source
from fairclust.model import Instance

MAX_LINK = 6000  # characters; servers and mail programs cut off much longer addresses
MAX_LINKED_BULK = 4000
_MAX_LINKED_BYTES = 200_000


def to_json(instance: Instance) -> str:
    """One field to a line. Numbers are written so that they read back exactly."""
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in instance.to_dict().items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def save(instance: Instance, path: str | PathLike[str]) -> None:
    Path(path).write_text(to_json(instance), encoding="utf-8")


def to_link(instance: Instance) -> str | None:
    """Text for an address that holds the whole instance, or None if it is too large for one."""
    if instance.bulk > MAX_LINKED_BULK:
        return None
    data = json.dumps(instance.to_dict(), separators=(",", ":")).encode()
    if len(data) > _MAX_LINKED_BYTES:
        return None
    packed = base64.urlsafe_b64encode(zlib.compress(data)).decode().rstrip("=")
    return packed if len(packed) <= MAX_LINK else None


def from_link(packed: str) -> Instance:
    unpacker = zlib.decompressobj()
    try:
        data = unpacker.decompress(base64.urlsafe_b64decode(packed[: 2 * MAX_LINK] + "=="), _MAX_LINKED_BYTES + 1)
    except (binascii.Error, zlib.error, ValueError):
        data = b""
    if not unpacker.eof or not data.startswith(b"{"):
        raise InputError("The link is damaged or cut short, so its drawing cannot be opened.")
    return read(Source("The link", data), {}).instance
