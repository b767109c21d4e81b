"""The text of an instance file, and the limits that let every instance that was loaded be saved and opened again."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fairclust.base import InputError
from fairclust.files.formats.json_size import Field
from fairclust.files.sheets import source as limits
from fairclust.model import Instance, schema

NUMBER_BYTES = 26  # the longest float, -1.2345678901234567e-100, with its comma and blank
SCENARIOS = 12  # of demand, that a study may have beside the one in force; each has a weight for every row
_PIECE = 100_000  # numbers that are written at a time
_NAMES_AT_A_TIME = 100  # few, since a file can give one huge name to every row
_COMPOSITE = ("groups", "layout", "scenarios", "planning_demands")  # fields that hold several columns or tables


def pieces_of(instance: Instance) -> Iterator[str]:
    """One field to a line. Numbers are written so that they read back exactly."""
    opening = "{\n"
    for key, value in schema.write_fields(vars(instance)).items():
        yield f"{opening} {json.dumps(key)}: "
        if isinstance(value, np.ndarray) and value.size > _PIECE:  # as Python's floats, it would take 4 times the room
            step = max(1, _PIECE * len(value) // value.size)
            for row in range(0, len(value), step):
                yield (", " if row else "[") + json.dumps(value[row : row + step].tolist())[1:-1]
            yield "]"
        else:
            yield json.dumps(schema.plain(value))
        opening = ",\n"
    yield "\n}\n"


def excess(fields: Mapping[str, Field], values: int) -> str:
    """Which limit an instance file with these fields and so many values in all is past, if any."""
    for name, field in fields.items():
        # A tree has one vertex more than it has edges.
        rows = field.rows - 1 if "edges" in fields and name != "edges" else field.rows
        if rows > limits.MAX_ROWS:
            return f"has more than {limits.MAX_ROWS:,} rows in {name!r}"
        if field.values > limits.MAX_CELLS and name not in _COMPOSITE:
            return f"has more than {limits.MAX_CELLS:,} cells in {name!r}"
    return f"holds more than {limits.MAX_INSTANCE_VALUES:,} values" if values > limits.MAX_INSTANCE_VALUES else ""


def excess_when_saved(instance: Instance, more_numbers: int = 0) -> str:
    """As `excess`, for the file that it would be saved as, with room for so many more numbers."""
    written = schema.write_fields(vars(instance))
    sizes = {key: _size_of(value) for key, value in written.items()}
    length = len(json.dumps(dict.fromkeys(written))) + sum(length for _, length in sizes.values())
    if length + more_numbers * NUMBER_BYTES > limits.MAX_INSTANCE_BYTES:
        return f"may be larger than {limits.MAX_INSTANCE_BYTES // 1_000_000:,} MB"
    fields = {key: Field(_rows_of(written[key]), values) for key, (values, _) in sizes.items()}
    return excess(fields, more_numbers + sum(values for values, _ in sizes.values()))


def require_savable(instance: Instance) -> None:
    """Raise unless its file would open again, also with the scenarios that may still be added to it."""
    demands = instance.extras.get("planning_demands")
    options = instance.extras.get("scenarios")
    others = demands.get("others") if isinstance(demands, Mapping) else None
    # Before version 3, the scenarios' weights were in the options.
    weighted = (
        [one for one in options if isinstance(one, Mapping) and "weights" in one] if isinstance(options, list) else []
    )
    to_come = max(0, SCENARIOS - _rows_of(others) - len(weighted))
    if problem := excess_when_saved(instance, to_come * len(instance.agents)):
        raise InputError(
            f"Once saved, this instance {problem}, which is the limit, so it could not be opened again. "
            "Use fewer places, shorter names or fewer columns of groups."
        )


def _rows_of(value: Any) -> int:
    return len(value) if isinstance(value, list | tuple | Mapping | np.ndarray) else 0


def _size_of(value: Any) -> tuple[int, int]:
    """Its values, and at least its bytes, without the time that writing out its arrays would take."""
    if isinstance(value, np.ndarray):
        return value.size, NUMBER_BYTES * value.size + len("[], ") * len(value) + len("[]")
    if isinstance(value, Mapping):
        parts = [_size_of(item) for item in value.values()]
        return sum(values for values, _ in parts), len(json.dumps(dict.fromkeys(value))) + sum(n for _, n in parts)
    if not isinstance(value, list | tuple):
        value = schema.plain(value)
        return _size_of(value) if isinstance(value, dict | list) else (1, len(json.dumps(value)))
    values = length = 0
    for start in range(0, len(value), _NAMES_AT_A_TIME):
        some = value[start : start + _NAMES_AT_A_TIME]
        text = json.dumps(some)
        values += len(some) if isinstance(some[0], str) else text.count(",") + 1
        length += len(text)
        if length > limits.MAX_INSTANCE_BYTES:
            break
    return values, length
