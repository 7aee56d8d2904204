"""The tests run against the installed package."""

from __future__ import annotations

import json
import subprocess
from pathlib import Path
from typing import Any

import rankspan

EXAMPLES = Path(__file__).parents[2] / "examples"

# Each is a name that the reader of files would change, skip or misread.
AWKWARD = (
    'Total|Source: a survey|NA|007|1e3|1,5|| | a|a|a\u00a0|A|# 1|x\ny|say "no"'
    "|back\\slash|=1+1|--top|東京|القاهرة|🙂|e\u0301|\u00e9|Ã©|\ufffd|{~0~}|{~"
    "|tie|null|(Intercept)|Mean|Grand total|\u2126|\uf900"
).split("|")


def submit(file: str, *flags: str) -> Any:
    """Run the program on an example, with no help from the package."""
    command = [rankspan.program(), "submit", file, "--addr=", "--format=json"]
    return json.loads(
        subprocess.check_output([*command, *flags], cwd=EXAMPLES)
    )


def same_units(result: rankspan.Result, document: Any) -> bool:
    fields = rankspan.Unit._fields[:6]
    want = [tuple(unit[f] for f in fields) for unit in document["units"]]
    got = [unit[:6] for unit in result]
    return got == want and result.method == document["method"]
