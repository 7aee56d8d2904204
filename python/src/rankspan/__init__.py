"""Simultaneous confidence intervals for ranks.

Every number comes from the program ``coordinator``, which this package
carries. Start with `intervals`.
"""

from ._calls import (
    from_counts,
    from_file,
    from_matches,
    from_scores,
    intervals,
    load,
)
from ._errors import InputError, RankspanError, RankspanWarning
from ._program import program
from ._result import Chart, Result, Skipped, Unit
from ._version import __version__

__all__ = [
    "Chart",
    "InputError",
    "RankspanError",
    "RankspanWarning",
    "Result",
    "Skipped",
    "Unit",
    "__version__",
    "from_counts",
    "from_file",
    "from_matches",
    "from_scores",
    "intervals",
    "load",
    "program",
]
