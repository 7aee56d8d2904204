"""Carry labels through the program unchanged.

The program reads files that people typed. So it trims names, recomposes their
accents, makes one up for an empty cell, takes "#" for a comment, and joins
groups that differ in case. In place of such a label it gets a stand-in: a
likeness between two tags, such as {~7~}, whose number no other label has.
"""

from __future__ import annotations

import json
import re
import unicodedata

from ._errors import InputError

_TAG = re.compile(r"\{~\d+~\}")
_STAND_IN = re.compile(r'(?<!\\)"\{~(\d+)~\}[^"{]*\{~\1~\}"|\{~\d+~\}')


def untag(message: str) -> str:
    """Leave only the likenesses in a message."""
    return _TAG.sub("", message)


def text_of(label: object) -> str:
    """Spell a label. Those of a pandas MultiIndex are tuples."""
    if isinstance(label, tuple):
        return " ".join(map(str, label))
    return str(label)


def _is_plain(label: str) -> bool:
    return (
        label == label.strip()
        and label[:1] not in ("", "#")
        and "{~" not in label
        and unicodedata.is_normalized("NFC", label)
    )


class StandIns:
    """The stand-ins of one run."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}

    def guard(self, label: str, always: bool = False) -> str:
        """Return a label, or its stand-in if it needs one."""
        if not label.isascii() and re.search("[\ud800-\udfff]", label):
            raise InputError(f"the name {label!r} is not valid Unicode")
        if _is_plain(label) and not always:
            return label
        tag = f"{{~{self.numbers.setdefault(label, len(self.numbers))}~}}"
        return tag + re.sub('["{]', "?", label) + tag

    def restore(self, document: str) -> str:
        """Put the labels back in JSON. Its sentences keep the likenesses."""
        labels = list(self.numbers)
        if not labels:
            return document
        return _STAND_IN.sub(
            lambda m: json.dumps(labels[int(m[1])]) if m[1] else "", document
        )
