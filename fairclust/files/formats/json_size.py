"""The size of a JSON document, measured on its bytes in little memory, before anything is built from it."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

BLOCK = 1 << 21  # bytes that are looked at together
NAMED_FIELDS = 10_000  # any further ones count as part of the last
_LONGEST_NAME = 200  # bytes, with the blanks after it
_NAME = re.compile(rb'"(?:\w|\\u00[0-7][0-9a-fA-F])*"(?=\s*\Z)')
_IS_MARK = bytes(byte in b'"[]{},:' for byte in range(256))
_STEP = np.array([(byte in b"[{") - (byte in b"]}") for byte in range(256)], dtype=np.int8)


class Field(NamedTuple):
    rows: int  # the entries of its list or object
    values: int  # at any depth


@dataclass(frozen=True)
class JsonSize:
    depth: int
    values: int
    containers: int  # lists and objects
    fields: dict[str, Field]  # of the outermost object


def measure(data: bytes) -> JsonSize:
    """`data` is UTF-8. An empty list or object counts as one value, and a text that is no JSON gets some size too."""
    names = [""]
    rows, values = np.ones((2, NAMED_FIELDS + 1), dtype=np.int64)
    depth = deepest = containers = 0
    commas = 0
    for places, marks in _marks(data):
        steps = _STEP[marks]
        depths = depth + np.cumsum(steps, dtype=np.int32)
        starts = np.flatnonzero((marks == ord(":")) & (depths == 1))[: NAMED_FIELDS + 1 - len(names)]
        is_comma = marks == ord(",")
        for counts, counted in ((rows, depths == 2), (values, depths >= 2)):
            at = np.flatnonzero(is_comma & counted)
            in_each = np.diff(np.searchsorted(at, starts), prepend=0, append=len(at))
            counts[len(names) - 1 : len(names) + len(starts)] += in_each
        names += [_name_before(data, place) for place in places[starts].tolist()]
        depth = int(depths[-1])
        deepest = max(deepest, int(depths.max()))
        containers += int(np.count_nonzero(steps > 0))
        commas += int(np.count_nonzero(is_comma))
    fields: dict[str, Field] = {}
    for name, field in zip(names[1:], map(Field, rows[1:].tolist(), values[1:].tolist()), strict=False):
        fields[name] = max(field, fields.get(name, field))
    return JsonSize(deepest, commas + 1, containers, fields)


def _marks(data: bytes) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Block by block, the brackets, commas and colons outside of strings: where they are, and which."""
    is_in_string = is_escaped = False
    for start in range(0, len(data), BLOCK):
        block = data[start : start + BLOCK]
        if is_escaped:
            block = b"_" + block[1:]
        block = block.replace(b"\\\\", b"__").replace(b'\\"', b"__")
        is_escaped = block.endswith(b"\\")
        places = np.flatnonzero(np.frombuffer(block.translate(_IS_MARK), dtype=bool))
        marks = np.frombuffer(block, dtype=np.uint8)[places]
        is_quote = marks == ord('"')
        outside = ~is_quote & (np.logical_xor.accumulate(is_quote) == is_in_string)
        is_in_string ^= bool(np.count_nonzero(is_quote) % 2)
        if outside.any():
            yield start + places[outside], marks[outside]


def _name_before(data: bytes, colon: int) -> str:
    """Empty for one that is no plain word."""
    match = _NAME.search(data[max(0, colon - _LONGEST_NAME) : colon])
    return json.loads(match[0]) if match else ""
