"""Hand data in memory to the program, as JSON with every column named.

A role is what a column is for. It is called as the flag that chooses it.
"""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Mapping
from typing import Any

from . import _values
from ._errors import InputError
from ._labels import StandIns, text_of
from ._program import Option
from ._values import Frame, Matrix, Vector
from ._wording import ARGUMENTS, Wording

_TEXT_ROLES = ("name", "item", "cluster", "first", "second", "winner", "by")
# These keep the label of the user's column: a winner may be given by the label
# of its side, and headings say what the groups are.
_LABELLED_ROLES = ("first", "second", "winner", "by")


def column(frame: Frame | None, role: str, label: str) -> Any:
    """Return the column of a frame that an argument names."""
    argument = ARGUMENTS.get(role, role)
    if frame is None:
        raise InputError(
            f"`{argument}` is the text {label!r}: "
            "give the values, or a frame with that column as `data`"
        )
    labels = _values.columns_of(frame)
    if label not in labels:
        raise InputError(
            f"the frame has no column {label!r} for `{argument}`; name the "
            "columns in the arguments, and give the frame as `data`. "
            f"It has {', '.join(map(repr, labels[:20]))}"
        )
    return frame[label]


class Table:
    """Columns of one length, by role."""

    def __init__(
        self,
        given: Mapping[str, object],
        frame: Frame | None,
        usual: Collection[str],
    ) -> None:
        """Gather the columns. A usual role that is not given takes the
        frame's column of its own name, if there is one."""
        self.numbers: dict[str, list[float | None]] = {}
        self.texts: dict[str, list[str | None]] = {}
        self.labels: dict[str, str] = {}
        self.stand_ins = StandIns()
        # The first column's keys, and its index if it came from pandas.
        self.keys: list[object] | None = None
        self.index: Any = None
        self.size = 0

        has = [] if frame is None else _values.columns_of(frame)
        first = None
        for role, value in given.items():
            if value is None and role in usual and role in has:
                value = role
            if isinstance(value, str):
                if value == "none" and role in ("item", "cluster"):
                    continue
                self.labels[role] = value
                value = column(frame, role, value)
            if value is None:
                continue
            argument = ARGUMENTS.get(role, role)
            if first is None:
                first = _values.vector(argument, value)
                self.keys, self.index = first.keys, _values.index_of(value)
                self.size, values = len(first.values), first.values
                if self.size == 0:
                    raise InputError(f"`{argument}` is empty")
            elif not _values.is_several(value) and role not in _TEXT_ROLES:
                values = [value] * self.size
            else:
                vector = _values.vector(argument, value)
                values = _values.aligned(argument, vector, first)
            self.put(role, values)

    def put(self, role: str, values: list[object]) -> None:
        argument = ARGUMENTS.get(role, role)
        if role not in _TEXT_ROLES:
            self.numbers[role] = _values.numbers(argument, values)
            return
        texts = [None if _values.is_missing(v) else text_of(v) for v in values]
        if role != "winner" and None in texts:
            raise InputError(f"`{argument}[{texts.index(None)}]` is missing")
        self.texts[role] = texts

    def name_rows(self, keys: list[object] | None = None) -> None:
        """Give unnamed units their keys for names, or their positions."""
        if "name" not in self.texts:
            self.put("name", keys or self.keys or list(range(self.size)))

    def covariance(self, matrix: Matrix) -> bytes:
        """Spell the covariance of the rows that have an estimate."""
        size = len(matrix.rows)
        if len(matrix.rows[0]) != size:
            raise InputError(
                f"`covariance` is not square: it has {size} rows "
                f"and {len(matrix.rows[0])} columns"
            )
        rows, columns = self._places(matrix)
        estimates = self.numbers["estimate"]
        kept = [k for k, y in enumerate(estimates) if y is not None]
        data = []
        for k in kept:
            argument = f"covariance[{rows[k]}]"
            row = _values.numbers(argument, matrix.rows[rows[k]])
            data.append([row[columns[j]] for j in kept])
            if None in data[-1]:
                raise InputError(f"`{argument}` has a missing value")
        names = self._guarded("name")
        names = [names[k] for k in kept]
        return _json({"columns": names, "index": names, "data": data})

    def _places(self, matrix: Matrix) -> tuple[list[int], list[int]]:
        """Find each unit's row and column: by key, by name or in order."""
        size = len(matrix.rows)
        sides = [
            None if keys == list(range(size)) else keys
            for keys in (matrix.row_keys, matrix.column_keys)
        ]
        row_keys, column_keys = sides[0] or sides[1], sides[1] or sides[0]
        keyless = self.keys in (None, list(range(self.size)))
        if row_keys is None and self.keys and matrix.row_keys:
            # Estimates that pandas has sorted or filtered keep their numbers.
            if set(self.keys) <= set(matrix.row_keys):
                row_keys = column_keys = matrix.row_keys
        if row_keys is None or keyless and "name" not in self.texts:
            if size != self.size:
                raise InputError(
                    f"`covariance` has {size} rows, "
                    f"and there are {self.size} estimates"
                )
            self.name_rows(row_keys)
            if row_keys is None:
                return list(range(size)), list(range(size))
        self.name_rows()
        row_of, column_of = _positions(row_keys), _positions(column_keys or [])
        units = list(map(text_of, self.texts["name"]))
        if self.keys and not set(units) <= row_of.keys():
            keys = list(map(text_of, self.keys))
            units = keys if set(keys) <= row_of.keys() else units
        for unit in units:
            if unit not in row_of or unit not in column_of:
                raise InputError(
                    f"`covariance` has no row and column for {unit!r}; "
                    "one without labels is taken in order"
                )
        return [row_of[u] for u in units], [column_of[u] for u in units]

    def _guarded(self, role: str) -> list[str | None]:
        texts, guard = self.texts[role], self.stand_ins.guard
        guarded = {
            text: text if text is None else guard(text, role == "by")
            for text in dict.fromkeys(texts)
        }
        return [guarded[text] for text in texts]

    def _label(self, role: str, taken: Collection[str]) -> str:
        own = self.labels.get(role, "") if role in _LABELLED_ROLES else ""
        reserved = (*taken, *self.numbers, *self.texts, "group", "none")
        if re.fullmatch(r"[^\W\d]\w*( \w+)*", own):
            if own.lower() not in map(str.lower, reserved):
                return own
        return "group" if role == "by" else role

    def spell(self) -> tuple[bytes, dict[str, Option], Wording]:
        """Return the table, the flags that read it, and its wording."""
        # A text in the first column could pass for a footnote.
        columns: dict[str, object] = dict(self.numbers)
        roles = {role: role for role in self.numbers}
        for role in self.texts:
            label = self._label(role, roles)
            columns[label], roles[label] = self._guarded(role), role
        flags: dict[str, Option] = {r: label for label, r in roles.items()}
        flags["keep_totals"] = True
        return _json(columns), flags, Wording(roles)


def _positions(keys: list[object]) -> dict[str, int]:
    positions = {text_of(key): k for k, key in enumerate(keys)}
    if len(positions) < len(keys):
        raise InputError("`covariance` has a label twice")
    return positions


def _json(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def lengthen(
    scores: object, wide: str, given: Mapping[str, object]
) -> dict[str, object]:
    """Turn a matrix of scores, and the labels of its sides, into columns."""
    if wide not in ("units-in-rows", "units-in-columns"):
        raise InputError(
            '`wide` must be "units-in-rows" or "units-in-columns"'
        )
    matrix = _values.matrix("scores", scores)
    height, width = len(matrix.rows), len(matrix.rows[0]) if matrix.rows else 0
    keys = matrix.column_keys or list(range(width))
    taken = [value for value in given.values() if isinstance(value, str)]
    kept = [k for k, key in enumerate(keys) if key not in taken]
    down = Vector(matrix.row_keys or list(range(height)), matrix.row_keys)
    across = [keys[k] for k in kept]

    cells = [[row[k] for k in kept] for row in matrix.rows]
    long: dict[str, object] = {
        "score": [
            score
            for k, row in enumerate(cells)
            for score in _values.numbers(f"scores[{k}]", row)
        ]
    }
    for role, value in given.items():
        argument = ARGUMENTS.get(role, role)
        goes_down = (role == "name") == (wide == "units-in-rows")
        side = down
        if not goes_down:
            side = Vector(across, across if matrix.column_keys else None)
        if isinstance(value, str) and value == "none":
            continue
        if isinstance(value, str) and goes_down and value in keys:
            labels = [row[keys.index(value)] for row in matrix.rows]
        elif value is not None:
            vector = _values.vector(argument, value)
            labels = _values.aligned(argument, vector, side)
        elif role == "name":
            labels = side.values
        elif role == "item":
            # An index may repeat, and its rows are still different items.
            unique = len(set(side.values)) == len(side.values)
            labels = side.values if unique else list(range(len(side.values)))
        else:
            continue
        if goes_down:
            long[role] = [label for label in labels for _ in kept]
        else:
            long[role] = labels * height
    return long
