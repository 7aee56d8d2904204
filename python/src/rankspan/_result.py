"""A result, as the program's JSON gives it."""

from __future__ import annotations

import json
import os
import tempfile
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from . import _display, _program
from ._errors import InputError, warn
from ._program import FilePath, Option

_CHARTS = (".svg", ".png", ".pdf")


class Unit(NamedTuple):
    """A unit, whose true rank lies from `lower` to `upper`.

    The fields after those are None unless the call asked for them.
    """

    name: str
    estimate: float
    se: float
    rank: int
    lower: int
    upper: int
    inner_lower: int | None = None
    inner_upper: int | None = None
    top: str | None = None
    tier: int | None = None
    letters: str | None = None
    group: str | None = None


class Skipped(NamedTuple):
    """A row that was left out. Rows count from 1."""

    row: int
    name: str
    reason: str


class Rows(NamedTuple):
    """An input that has a row for each unit."""

    names: Sequence[str | None]
    groups: Sequence[str | None] | None
    pandas_index: Any

    def locate(self, units: list[Unit], skipped: list[Skipped]) -> list[int]:
        """Find each unit's row. The program keeps a group's order."""
        if self.groups is None and len(units) == len(self.names):
            return list(range(len(units)))
        lost = {s.row - 1 for s in skipped}
        rows: dict[tuple[str | None, str | None], deque[int]]
        rows = defaultdict(deque)
        for k, name in enumerate(self.names):
            if k not in lost:
                rows[self.groups[k] if self.groups else None, name].append(k)
        return [rows[unit.group, unit.name].popleft() for unit in units]


class Chart:
    """The program's chart of a result. A notebook shows it."""

    def __init__(self, result: Result, options: Mapping[str, Option]) -> None:
        self._result, self._options = result, options

    def save(self, path: FilePath) -> None:
        """Write the chart as .svg, .png or .pdf."""
        flags = dict(self._options, plot=path, format="json")
        for note in self._result._render(flags).notes:
            warn(note)

    def svg(self) -> str:
        """Return the chart as SVG."""
        with tempfile.TemporaryDirectory(prefix="rankspan-") as folder:
            path = Path(folder, "chart.svg")
            self.save(path)
            return path.read_text(encoding="utf-8")

    _repr_svg_ = svg

    def __repr__(self) -> str:
        return (
            "<rankspan.Chart: a notebook shows it, and .save(path) writes it>"
        )


class Result:
    """Intervals for ranks, with the units in input order.

    Attributes:
        units: A `Unit` for each. A result is a sequence of them, and
            ``result["name"]`` finds one by its name.
        names, estimates, se, rank, lower, upper: The same, as columns.
        method, alpha, level, descending: What was computed.
        scope: "joint" if the intervals hold together, or else "marginal".
        guaranteed: Joint coverage is proved, given the `assumptions`.
        warnings, notes: Sentences that belong under a published table.
        reading: What the program said while it read the data.
        skipped: The rows that were left out.
        document: All of the program's JSON.
    """

    def __init__(
        self, text: str, rows: Rows | None = None, reading: Sequence[str] = ()
    ) -> None:
        self._text = text
        self.document: dict[str, Any] = json.loads(text)
        grouped = "groups" in self.document
        parts = self.document["groups"] if grouped else [self.document]

        self.method: str = parts[0]["method"]
        self.alpha: float = parts[0]["alpha"]
        self.level: float = 1 - self.alpha
        self.descending: bool = parts[0]["descending"]
        self.scope: str = parts[0]["scope"]
        self.guaranteed: bool = all(part["guaranteed"] for part in parts)
        self.assumptions = _sentences(parts, "assumptions")
        self.warnings = _sentences(parts, "warnings")
        self.notes = _sentences(parts, "notes")
        self.reading = list(reading)
        self._claim: str = parts[0]["claim"]
        if grouped:
            self._claim = (
                f"Intervals for ranks in each of {len(parts):,} groups"
            )

        holders = [self.document, *parts] if grouped else parts
        self.skipped = sorted(
            Skipped(s["row"], s["name"], s["reason"])
            for holder in holders
            for s in holder.get("skipped", ())
        )
        self.units = [
            _unit(fields, part.get("group"))
            for part in parts
            for fields in part["units"]
        ]
        self._index = None
        if rows is not None:
            at = rows.locate(self.units, self.skipped)
            self.units = [unit for _, unit in sorted(zip(at, self.units))]
            if rows.pandas_index is not None:
                self._index = rows.pandas_index.take(sorted(at))
            elif len(at) < len(rows.names):
                self._index = sorted(at)

        self.names = [unit.name for unit in self.units]
        self.estimates = [unit.estimate for unit in self.units]
        self.se = [unit.se for unit in self.units]
        self.rank = [unit.rank for unit in self.units]
        self.lower = [unit.lower for unit in self.units]
        self.upper = [unit.upper for unit in self.units]

    def __len__(self) -> int:
        return len(self.units)

    def __iter__(self) -> Iterator[Unit]:
        return iter(self.units)

    def __getitem__(self, key: int | str) -> Unit:
        if not isinstance(key, str):
            return self.units[key]
        if self.names.count(key) > 1:
            raise KeyError(f"several units are named {key!r}")
        if key not in self.names:
            raise KeyError(key)
        return self.units[self.names.index(key)]

    def to_dict(self) -> dict[str, list[Any]]:
        """Return the columns, which any library of data frames takes."""
        columns = zip(Unit._fields, map(list, zip(*self.units)))
        return {key: all_ for key, all_ in columns if all_[0] is not None}

    def to_pandas(self) -> Any:
        """Return a DataFrame, with the method, level and assumptions in attrs.

        Where the input had a row for each unit, the index is the input's.
        """
        import pandas

        frame = pandas.DataFrame(self.to_dict(), index=self._index)
        for name in (
            "method",
            "alpha",
            "level",
            "descending",
            "scope",
            "guaranteed",
            "assumptions",
            "warnings",
        ):
            frame.attrs[name] = getattr(self, name)
        return frame

    def render(self, format: str = "table", **options: Option) -> str:
        """Return the result as table, csv, json, html, markdown or latex.

        The options are as for `save`.
        """
        _program.refuse(options, ("out", "plot", "help"))
        if format == "xlsx":
            raise InputError('a workbook is no text: use `save("ranks.xlsx")`')
        return self._render(dict(options, format=format)).content.decode()

    def save(
        self, path: FilePath, format: str | None = None, **options: Option
    ) -> None:
        """Write the result to a file. Nothing is computed again.

        The extension chooses the format: .csv, .json, .html, .xlsx, .md, .tex
        or .txt, or a chart as .svg, .png or .pdf. The options are the flags
        of ``coordinator render``, such as ``title``, ``units_are``,
        ``highlight``, ``top``, ``tiers``, ``letters`` and ``plot_size``.
        """
        if format is None and Path(path).suffix.lower() in _CHARTS:
            self.plot(path, **options)
            return
        _program.refuse(options, ("out", "help"))
        self._render(dict(options, out=os.path.abspath(path), format=format))

    def plot(self, path: FilePath | None = None, **options: Option) -> Chart:
        """Return the program's chart, and write it if a path is given."""
        _program.refuse(options, ("out", "plot", "format", "help"))
        chart = Chart(self, options)
        if path is not None:
            chart.save(path)
        return chart

    def draw(self, ax: Any = None) -> Any:
        """Draw the intervals on Matplotlib axes, and return those."""
        return _display.draw(self.to_dict(), self._claim, self.descending, ax)

    def _render(self, flags: Mapping[str, Option]) -> _program.Output:
        return _program.run("render", "-", flags, self._text.encode())

    def _shown(self) -> _display.Shown:
        columns = self.to_dict()
        inner = columns.get("inner_lower"), columns.get("inner_upper")
        if inner == (self.lower, self.upper):
            del columns["inner_lower"], columns["inner_upper"]
        return _display.Shown(self._claim, columns, self.warnings, self.notes)

    def __repr__(self) -> str:
        return self._shown().text()

    def _repr_html_(self) -> str:
        return self._shown().html()


def _unit(fields: dict[str, Any], group: str | None) -> Unit:
    # JSON does not tell 1.0 from 1.
    start = fields["name"], float(fields["estimate"]), float(fields["se"])
    return Unit._make((*start, *map(fields.get, Unit._fields[3:-1]), group))


def _sentences(parts: list[dict[str, Any]], field: str) -> list[str]:
    """List each sentence once, after its group unless all groups share it."""
    shared = set.intersection(*(set(part[field]) for part in parts))
    return list(
        dict.fromkeys(
            sentence if sentence in shared else f"{part['group']}: {sentence}"
            for part in parts
            for sentence in part[field]
        )
    )
