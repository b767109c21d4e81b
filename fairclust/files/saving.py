"""Write an instance as a file, or pack it into a link."""

import base64
import binascii
import json
import logging
import zlib
from collections.abc import Mapping
from os import PathLike
from typing import Any

from fairclust.base import InputError, checks
from fairclust.files.formats.instance_file import excess_when_saved, pieces_of
from fairclust.files.reader import read_instance
from fairclust.files.sheets.source import Source
from fairclust.model import Instance, require_instance_type

MAX_LINK = 6000  # characters; servers and mail programs cut off much longer addresses
MAX_LINKED_BULK = 4000
_MAX_LINKED_BYTES = 200_000

log = logging.getLogger("fairclust")


def to_json(instance: Instance) -> str:
    _warn_if_too_large(instance)
    return "".join(pieces_of(instance))


def save(instance: Instance, path: str | PathLike[str]) -> None:
    """Write an instance file, which `load` and the app open.

    Args:
        instance: What is to be saved. To save a plan with it, give `instance.replace(centers=plan)`.
        path: Where to write it.

    Example:
        >>> fairclust.save(fairclust.load([0, 1, 9], k=2), "street.json")
        >>> fairclust.load("street.json").k
        2
    """
    require_instance_type(instance)
    _warn_if_too_large(instance)
    with checks.path(path, "path").open("w", encoding="utf-8") as file:
        file.writelines(pieces_of(instance))


def _warn_if_too_large(instance: Instance) -> None:
    """One that was built in Python has met no limit. It is still written, so that nothing is lost."""
    if problem := excess_when_saved(instance):
        log.warning(
            "The file %s, which is the limit of `load`. Open it with json.load and Instance.from_dict.", problem
        )


def to_link(instance: Instance) -> str | None:
    """Text for an address that holds the whole instance, or None if it is too large for one."""
    return packed(instance.to_dict()) if instance.bulk <= MAX_LINKED_BULK else None


def from_link(text: str) -> Instance:
    return read_instance(Source("The link", unpacked(text, "drawing")))


def packed(fields: Mapping[str, Any]) -> str | None:
    """As compressed JSON that an address can hold, or None if that is too long."""
    data = json.dumps(fields, separators=(",", ":")).encode()
    if len(data) > _MAX_LINKED_BYTES:
        return None
    text = base64.urlsafe_b64encode(zlib.compress(data)).decode().rstrip("=")
    return text if len(text) <= MAX_LINK else None


def unpacked(text: str, content: str) -> bytes:
    """The JSON of `packed`. `content` names what it holds."""
    unpacker = zlib.decompressobj()
    try:
        data = unpacker.decompress(base64.urlsafe_b64decode(text[: 2 * MAX_LINK] + "=="), _MAX_LINKED_BYTES + 1)
    except (binascii.Error, zlib.error, ValueError):
        data = b""
    if not unpacker.eof or not data.startswith(b"{"):
        raise InputError(f"The link is damaged or cut short, so its {content} cannot be opened.")
    return data
