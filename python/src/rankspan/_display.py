"""Show a result at a prompt, in a notebook and on Matplotlib axes."""

from __future__ import annotations

import html
import unicodedata
from typing import Any, NamedTuple

# A longer table shows only its two ends.
_MOST_ROWS, _END_ROWS = 60, 10
_MOST_SENTENCES = 12


class Shown(NamedTuple):
    """What a reader sees of a result."""

    claim: str
    columns: dict[str, list[Any]]
    warnings: list[str]
    notes: list[str]

    def _rows(self) -> list[list[str]]:
        size = len(self.columns["name"])
        if size <= _MOST_ROWS:
            return [self._row(k) for k in range(size)]
        return [
            *map(self._row, range(_END_ROWS)),
            ["..."] * len(self.columns),
            *map(self._row, range(size - _END_ROWS, size)),
        ]

    def _row(self, k: int) -> list[str]:
        cells = (column[k] for column in self.columns.values())
        return [
            f"{cell:.6g}" if isinstance(cell, float) else _visible(str(cell))
            for cell in cells
        ]

    def _sentences(self) -> list[str]:
        warnings = [f"Warning: {warning}" for warning in self.warnings]
        shown: list[str] = []
        for name, all_ in ("warnings", warnings), ("notes", self.notes):
            shown += map(_visible, all_[:_MOST_SENTENCES])
            if len(all_) > _MOST_SENTENCES:
                shown.append(
                    f"{len(all_) - _MOST_SENTENCES:,} more in .{name}"
                )
        return shown

    def _are_words(self) -> list[bool]:
        return [isinstance(column[0], str) for column in self.columns.values()]

    def text(self) -> str:
        rows = [list(self.columns), *self._rows()]
        widths = [max(map(_width, column)) for column in zip(*rows)]
        lines = []
        for row in rows:
            cells = []
            for cell, width, words in zip(row, widths, self._are_words()):
                space = " " * (width - _width(cell))
                cells.append(cell + space if words else space + cell)
            lines.append("  ".join(cells).rstrip())
        return "\n".join([self.claim, "", *lines, "", *self._sentences()])

    def html(self) -> str:
        sides = ["left" if words else "right" for words in self._are_words()]

        def line(tag: str, row: list[str]) -> str:
            return "<tr>%s</tr>" % "".join(
                f'<{tag} style="text-align:{side}">{html.escape(cell)}</{tag}>'
                for cell, side in zip(row, sides)
            )

        head = line("th", list(self.columns))
        body = "\n".join(line("td", row) for row in self._rows())
        notes = "<br>".join(map(html.escape, self._sentences()))
        # The classes keep a notebook from taking a name with $ for a formula.
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"<p><b>{html.escape(self.claim)}</b></p>\n"
            f"<table><thead>{head}</thead>\n<tbody>{body}</tbody></table>\n"
            f"<p><small>{notes}</small></p></div>"
        )


def _visible(text: str) -> str:
    """Spell out the characters that would steer a terminal."""
    return "".join(ascii(c)[1:-1] if _is_control(c) else c for c in text)


def _is_control(c: str) -> bool:
    overrides = "\u202a" <= c <= "\u202e" or "\u2066" <= c <= "\u2069"
    return overrides or unicodedata.category(c) in ("Cc", "Zl", "Zp")


def _width(text: str) -> int:
    return sum(
        2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
        if unicodedata.category(c) not in ("Mn", "Me", "Cf")
    )


def draw(
    columns: dict[str, list[Any]], claim: str, descending: bool, ax: Any
) -> Any:
    """Draw a line for each interval, and a dot at the rank of its estimate."""
    names, rank = columns["name"], columns["rank"]
    if "group" in columns:
        names = [f"{g}: {name}" for g, name in zip(columns["group"], names)]
    groups = columns.get("group", [""] * len(names))
    place = {group: k for k, group in enumerate(dict.fromkeys(groups))}
    order = sorted(
        range(len(names)), key=lambda k: (place[groups[k]], rank[k])
    )
    named = len(order) <= _MOST_ROWS
    if ax is None:
        from matplotlib import pyplot

        size = 7, 1.5 + 0.22 * len(order) if named else 6
        _, ax = pyplot.subplots(figsize=size, constrained_layout=True)

    def ordered(key: str) -> list[int]:
        return [columns[key][k] for k in order]

    heights = range(len(order))
    ax.hlines(heights, ordered("lower"), ordered("upper"))
    ax.plot(ordered("rank"), heights, "o", markersize=5 if named else 1)
    ax.set_yticks(heights if named else [])
    if named:
        ax.set_yticklabels([names[k].replace("$", r"\$") for k in order])
    ax.set_ylim(len(order) - 0.5, -0.5)
    ax.xaxis.get_major_locator().set_params(integer=True)
    end = "largest" if descending else "smallest"
    ax.set_xlabel(f"rank (1 is the {end} estimate)")
    ax.set_title(claim, fontsize="medium", wrap=True)
    return ax
