"""Turn callers' values into checked numbers, arrays and names, or say what is wrong with them."""

import math
from collections.abc import Mapping
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from fairclust.base import terms
from fairclust.base.errors import InputError

LARGEST = 1e100  # squares of distances must stay finite


def shown(value: Any) -> str:
    """A value as an error message quotes it."""
    text = repr(value.tolist() if isinstance(value, np.generic | np.ndarray) else value)
    return text if len(text) <= 60 else text[:57] + "..."


def number(value: Any, what: str, *, least: float = -LARGEST, most: float = LARGEST) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InputError(f"{what} must be a number, not {shown(value)}.")
    if value < least:
        raise InputError(f"{what} must be at least {least:g}, not {shown(value)}.")
    if not value <= most:
        raise InputError(f"{what} must be at most {most:,.15g}, not {shown(value)}.")
    return float(value)


def whole_number(value: Any, what: str, *, least: int = 0, most: float = LARGEST) -> int:
    checked = number(value, what, least=least, most=most)
    if checked != math.floor(checked):
        raise InputError(f"{what} must be a whole number, not {shown(value)}.")
    return int(value)


def core(alpha: Any, beta: Any, most: float = LARGEST) -> tuple[float, float]:
    return (
        number(alpha, terms.subject("alpha"), least=1, most=most),
        number(beta, terms.subject("beta"), least=1, most=most),
    )


def text(value: Any, what: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{what} must be text, not {shown(value)}.")
    return str(value)


class HoldsCenters:
    """A result that may be given wherever its `centers` may."""

    centers: list[Any]


def sequence(value: Any, what: str) -> Any:
    """A list, tuple or array, whatever list-like the caller gave."""
    if isinstance(value, HoldsCenters):
        return value.centers
    if isinstance(value, list | tuple):
        return value
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "__array__") and np.asarray(value).ndim > 0:
        return np.asarray(value)
    raise InputError(f"{what} must be a list, not {shown(value)}.")


def mapping(value: Any, what: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{what} must be an object with named fields, not {shown(value)}.")
    return value


def field(data: Mapping[str, Any], key: str) -> Any:
    if key not in data:
        raise InputError(f"The instance has no {key!r} field.")
    return data[key]


def name(value: Any, what: str) -> str | int:
    """The name of a vertex or site: text, or a whole number, which stays one."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, int | np.integer) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, float | np.floating) and value.is_integer():
        return int(value)
    raise InputError(f"{what} must be a name, not {shown(value)}.")


def names(values: Any, what: str) -> list[str | int]:
    values = sequence(values, what)
    listed = values.tolist() if isinstance(values, np.ndarray) and values.dtype.kind in "iuU" else values
    return [value if type(value) in (str, int) else name(value, f"{what}[{row}]") for row, value in enumerate(listed)]


def numbers(values: Any, what: str, *, columns: int | None = None, least: float = -LARGEST) -> np.ndarray:
    """A read-only float array of shape (rows,), or (rows, columns) when `columns` is given."""
    values = sequence(values, what)
    shape = (len(values),) if columns is None else (len(values), columns)
    try:
        array = np.asarray(values)
    except ValueError:  # rows of different lengths
        array = np.empty(0, dtype=object)
    if array.dtype.kind not in "iuf" or array.shape != shape or not _within(array, least):
        array = np.array([_row(row, f"{what}[{i}]", columns, least) for i, row in enumerate(values)])
    array = array.astype(float, order="C").reshape(shape)
    array += 0.0  # -0.0 and 0.0 are one position
    array.flags.writeable = False
    return array


def _within(array: np.ndarray, least: float) -> bool:
    return not array.size or (float(array.min()) >= least and float(array.max()) <= LARGEST)


def _row(row: Any, what: str, columns: int | None, least: float) -> float | list[float]:
    if columns is None:
        return number(row, what, least=least)
    if len(sequence(row, what)) != columns:
        raise InputError(f"{what} must have {columns} numbers, not {len(row)}: {shown(row)}.")
    return [number(value, f"{what}[{j}]", least=least) for j, value in enumerate(row)]


def path(value: Any, what: str) -> Path:
    if not isinstance(value, str | PathLike):
        raise InputError(f"{what} must name a file, not {shown(value)}.")
    return Path(value)
