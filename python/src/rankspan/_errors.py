"""What the package raises."""

import inspect
import warnings


class RankspanError(Exception):
    """The program is missing, or could not finish."""


class InputError(RankspanError, ValueError):
    """The data or an argument is wrong."""


class RankspanWarning(UserWarning):
    """The intervals may not be what you expect, or data was left out."""


def warn(message: str) -> None:
    """Warn at the line that called into the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, RankspanWarning, stacklevel=level)
