"""Take values out of lists, mappings, arrays and data frames.

Arrays and frames are known by what they can do, so no library is imported.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Protocol, Union

from ._errors import InputError

Column = Union[str, Iterable[object]]


class Frame(Protocol):
    """A data frame, or a mapping of columns."""

    def __getitem__(self, column: Any, /) -> Any:
        ...


class Vector(NamedTuple):
    """Values, and the keys that they came with."""

    values: list[object]
    keys: list[object] | None = None


class Matrix(NamedTuple):
    """Rows of one length, and the keys that they came with."""

    rows: list[list[object]]
    row_keys: list[object] | None = None
    column_keys: list[object] | None = None


def is_frame(value: object) -> bool:
    return hasattr(value, "columns")


def columns_of(frame: Any) -> list[object]:
    return list(getattr(frame, "columns", frame))


def index_of(value: object) -> Any:
    """Return the index of a pandas object, or None."""
    index = getattr(value, "index", None)
    return None if callable(index) else index


def is_several(value: object) -> bool:
    if isinstance(value, (str, bytes)) or getattr(value, "ndim", 1) == 0:
        return False
    return isinstance(value, Iterable)


def is_matrix(value: object) -> bool:
    if isinstance(value, (list, tuple)):
        return len(value) > 0 and is_several(value[0])
    return is_frame(value) or getattr(value, "ndim", 1) == 2


def is_missing(value: object) -> bool:
    # pandas' NA refuses to be compared, and NaN differs from itself.
    return value is None or type(value).__name__ == "NAType" or value != value


def vector(argument: str, value: Any) -> Vector:
    """Read a sequence, an array, a series or a mapping."""
    if isinstance(value, Mapping):
        return Vector(list(value.values()), list(value))
    unordered = isinstance(value, (set, frozenset))
    flat = getattr(value, "ndim", 1) == 1 and not is_frame(value)
    if unordered or not flat or not is_several(value):
        raise InputError(
            f"`{argument}` must be a flat sequence, or the label of a column "
            f"of `data`; got {type(value).__name__}"
        )
    index = index_of(value)
    values = value.tolist() if hasattr(value, "tolist") else list(value)
    return Vector(values, None if index is None else list(index))


def aligned(argument: str, given: Vector, like: Vector) -> list[object]:
    """Order values as others are, by their keys if both have any."""
    if len(given.values) != len(like.values):
        raise InputError(
            f"`{argument}` has {len(given.values)} values, "
            f"and needs {len(like.values)}"
        )
    if given.keys is None or like.keys is None or given.keys == like.keys:
        return given.values
    by_key = dict(zip(given.keys, given.values))
    if len(by_key) < len(like.keys) or by_key.keys() != set(like.keys):
        raise InputError(
            f"`{argument}` has other keys or another index than the data "
            "beside it; give it as a list to take it in order"
        )
    return [by_key[key] for key in like.keys]


def matrix(argument: str, value: Any) -> Matrix:
    """Read nested sequences, an array, a frame or a mapping of columns."""
    keys = None
    if is_frame(value) or isinstance(value, Mapping):
        keys = columns_of(value)
        if len(set(keys)) < len(keys):
            raise InputError(f"`{argument}` has two columns with one label")
        value = [value[key] for key in keys]
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if not is_matrix(value):
        raise InputError(f"`{argument}` must be a matrix")
    lines = [vector(argument, line) for line in value]
    cells = [
        aligned(f"{argument}[{(keys[k] if keys else k)!r}]", line, lines[0])
        for k, line in enumerate(lines)
    ]
    if keys is None:
        return Matrix(cells)
    return Matrix([list(row) for row in zip(*cells)], lines[0].keys, keys)


def numbers(argument: str, values: Iterable[Any]) -> list[float | None]:
    """Return finite numbers, and None for those that are missing."""
    found: list[float | None] = []
    for value in values:
        if type(value) is float and math.isfinite(value):
            found.append(value)
        elif not is_several(value) and is_missing(value):
            found.append(None)
        elif _is_finite(value):
            found.append(float(value))
        else:
            raise InputError(
                f"`{argument}[{len(found)}]` is {value!r}, "
                "and must be a finite number"
            )
    return found


def _is_finite(value: Any) -> bool:
    try:
        return not isinstance(value, (str, bytes)) and math.isfinite(value)
    except (TypeError, OverflowError):
        return False
