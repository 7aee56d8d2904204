"""Put the program's messages in Python's words."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from ._labels import untag

# The arguments for data in memory that are not called as their flags.
ARGUMENTS = {
    "estimate": "estimates",
    "name": "names",
    "score": "scores",
    "count": "counts",
}

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_CHOICES = (
    "ordered|bracket|full|tukey|stepdown|distinct|holm|auto|binary|levels|"
    "blocks|lower|upper|scores|matches|counts|units-in-rows|units-in-columns|"
    "none|points?|comma|fraction"
)
_VALUE = rf"{_QUOTED}|'[^']*'|(?:{_CHOICES}|[A-Z][A-Z:=]*|[\d.]*\d\w*)\b"
# A quoted text is the user's own, so it is matched only to be passed over.
_PART = re.compile(
    rf"(?<![\w-])--(?P<flag>[a-z][a-z-]*)(?: (?P<value>{_VALUE}))?"
    rf"|(?:\brow (?P<cell>\d+), )?column \"(?P<label>[^\"]*)\""
    rf"|\brow (?P<row>\d+)|^(?P<bare>[a-z]+-[a-z]+)(?= must)|{_QUOTED}"
)
_UNPARSED = re.compile(rf'invalid argument ({_QUOTED}) for "(--[a-z-]+)".*')


class Wording(NamedTuple):
    """How to word the messages of one run."""

    # For data in memory, the flag of each column's label. None for a file.
    roles: Mapping[str, str] | None = None

    def of(self, message: str) -> str:
        """Name arguments for flags, and positions for rows."""
        if self.roles is not None:
            message = untag(message).split("; `coordinator inspect`")[0]
        return _PART.sub(
            self._part, _UNPARSED.sub(r"\2 cannot be \1", message)
        )

    def _argument(self, flag: str) -> str:
        name = flag.replace("-", "_")
        return name if self.roles is None else ARGUMENTS.get(name, name)

    def _part(self, part: re.Match[str]) -> str:
        if part["flag"] or part["bare"]:
            name = self._argument(part["flag"] or part["bare"])
            value = part["value"]
            if not value:
                return f"`{name}`"
            if not re.fullmatch(r"[\d.]+|[\"'].*", value):
                value = f'"{value}"'
            return f"`{name}={value}`"
        if self.roles is None:
            return part[0]
        if part["label"] in self.roles:
            name = self._argument(self.roles[part["label"]])
            at = f"[{int(part['cell']) - 1}]" if part["cell"] else ""
            return f"`{name}{at}`"
        return f"position {int(part['row']) - 1}" if part["row"] else part[0]
