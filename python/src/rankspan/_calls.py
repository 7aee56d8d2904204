"""The functions that users call: one for each kind of data."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Union

from . import _program, _values
from ._errors import InputError, warn
from ._labels import text_of
from ._program import FilePath, Option
from ._result import Result, Rows
from ._table import Table, lengthen
from ._values import Column, Frame
from ._wording import Wording

Numbers = Union[Column, float]
Matrix = Union[Iterable[object], Frame]

# The other columns from which the program can work out an se.
_UNCERTAINTY = (
    "margin",
    "lower",
    "upper",
    "sd",
    "variance",
    "sample_size",
    "rse",
    "events",
    "trials",
    "observed",
    "expected",
)
# A result must come back as JSON, and is saved or drawn afterwards.
_OUTPUT = ("format", "out", "plot", "detach", "help")
_READING = (
    "name",
    "estimate",
    "score",
    "count",
    "sheet",
    "header_row",
    "no_header",
    "delimiter",
    "decimal",
    "encoding",
    "fill_down",
    "keep_totals",
)
# The notes that say that a value was not used as it was given.
_LOSS = re.compile(r'(group ".*": )?(left out|a controlled estimate)')


def intervals(
    estimates: Column | Frame | FilePath | None = None,
    se: Numbers | Matrix | None = None,
    names: Column | None = None,
    method: str = "stepdown",
    alpha: float = 0.05,
    descending: bool = False,
    *,
    data: Frame | None = None,
    covariance: Matrix | FilePath | None = None,
    by: Column | None = None,
    **options: Option,
) -> Result:
    """Give confidence intervals for ranks, which hold for all units at once.

    >>> intervals([1.0, 20.0, 0.0], 1.0, ["b", "c", "a"]).upper
    [2, 3, 2]

    Args:
        estimates: A sequence, array, series or mapping. Or a frame with the
            columns estimate, se and name; or a path, as for `from_file`.
            A unit with a missing number is left out, with a warning.
        se: The standard errors, or one for all. A matrix is a `covariance`.
        names: By default the keys or index of the estimates, or positions.
        method: stepdown, tukey, holm, full or distinct, which guarantee the
            joint coverage; or ordered or bracket, which do not.
        alpha: One minus the confidence level.
        descending: Give rank 1 to the largest estimate, not the smallest.
        data: A frame. Any column can then be given by its label.
        covariance: A square matrix, matched by its labels if it has any.
        by: Rank apart the units with each of these values.
        **options: Any flag of ``coordinator submit``, with underscores:

            - questions: ``marginal=True``, ``only=[names]``,
              ``side="lower"``, ``top=10``, ``tiers=True``, ``letters=True``;
            - the model and its simulation: ``df``, ``seed``, ``draws``,
              ``budget`` (in seconds), ``workers``;
            - columns in place of `se`: ``lower``, ``upper`` or ``margin``
              with ``level=95``; ``sd`` and ``sample_size``; ``events`` and
              ``trials``; ``observed`` and ``expected``;
            - captions: ``title``, ``units_are``, ``highlight=[names]``;
            - ``addr="HOST:PORT"`` runs the job on a cluster. Without it the
              data stays on this machine, whatever RANKSPAN_ADDR says.

    Raises:
        InputError: The data or an argument is wrong.
        RankspanError: The program could not finish.
    """
    options.update(method=method, alpha=alpha, descending=descending)
    if data is None and isinstance(estimates, (str, os.PathLike)):
        columns: dict[str, Any] = dict(
            se=se, name=names, covariance=covariance, by=by
        )
        given = {k: v for k, v in columns.items() if v is not None}
        return from_file(estimates, **{**options, **given})
    if _values.is_matrix(se) and covariance is None:
        se, covariance = None, _cast(se)
    if _values.is_frame(estimates) and data is None:
        estimates, data = None, _cast(estimates)
    others = {role: options.pop(role, None) for role in _UNCERTAINTY}
    stated = [role for role, value in others.items() if value is not None]
    if estimates is None and not {"events", "observed"} & set(stated):
        if data is None:
            raise InputError("`estimates` is missing")
        estimates = "estimate"
    if se is None and not stated and covariance is None:
        if "sigma" not in options and "n" not in options:
            if data is None:
                raise InputError("give `se` or `covariance`")
            se = "se"
    table = Table(
        {"estimate": estimates, "se": se, **others, "name": names, "by": by},
        data,
        usual=["name"],
    )
    if covariance is None:
        table.name_rows()
        return _submit_table(table, "estimates", options)
    if estimates is None:
        raise InputError("`covariance` needs `estimates`")
    content = table.covariance(_values.matrix("covariance", covariance))
    with tempfile.TemporaryDirectory(prefix="rankspan-") as folder:
        options["covariance"] = path = Path(folder, "covariance")
        path.write_bytes(content)
        return _submit_table(table, "estimates", options)


def from_scores(
    scores: Column | Matrix,
    names: Column | None = None,
    item: Column | None = None,
    cluster: Column | None = None,
    *,
    data: Frame | None = None,
    wide: str | None = None,
    by: Column | None = None,
    method: str | None = None,
    alpha: float = 0.05,
    descending: bool = False,
    **options: Option,
) -> Result:
    """Rank units by their mean scores, such as models on a benchmark.

    Args:
        scores: One for each observation. Or a frame with the columns score
            and name, and perhaps item and cluster; or, with `wide`, a matrix.
        names: The unit of each score.
        item: What was scored. Shared items pair the scores, which narrows
            the intervals. "none" takes them as unpaired.
        cluster: Groups of scores that depend on each other.
        wide: "units-in-rows" or "units-in-columns". Then `names` has a value
            for each unit, and `item`, `cluster` and `by` one for each item.
        method: holm by default.
        **options: ``drop_incomplete=True`` leaves out the units that lack an
            item, and not those items. The rest is as for `intervals`.
    """
    options.update(method=method, alpha=alpha, descending=descending)
    given: dict[str, object] = dict(
        name=names, item=item, cluster=cluster, by=by
    )
    if wide is not None:
        given, data = lengthen(scores, wide, given), None
    elif _values.is_frame(scores) and data is None:
        given, data = {"score": "score", **given}, _cast(scores)
        if "score" not in _values.columns_of(data):
            raise InputError(
                "the frame has no column 'score': name the columns and give "
                "it as `data`, or give `wide` if each cell is a score"
            )
    elif _values.is_matrix(scores):
        raise InputError(
            'a matrix of scores needs `wide="units-in-rows"` '
            'or `wide="units-in-columns"`'
        )
    else:
        given = {"score": scores, **given}
    table = Table(given, data, usual=["name", "item", "cluster"])
    if "name" not in table.texts:
        raise InputError("give `names`: the unit of each score")
    return _submit_table(table, "scores", options)


def from_matches(
    first: Column | Frame,
    second: Column | None = None,
    winner: Column | None = None,
    *,
    first_score: Column | None = None,
    second_score: Column | None = None,
    cluster: Column | None = None,
    elo: bool = False,
    data: Frame | None = None,
    by: Column | None = None,
    method: str | None = None,
    alpha: float = 0.05,
    descending: bool = False,
    **options: Option,
) -> Result:
    """Rank units by their Bradley-Terry strengths in matches.

    Give ``descending=True`` to put the strongest first.

    Args:
        first: One side of each match. Or a frame whose columns are called as
            these arguments.
        second: The other side.
        winner: The winner's name, or its side, or "tie".
        first_score, second_score: In place of `winner`; the higher wins.
        cluster: Groups of matches that depend on each other.
        elo: Give the strengths on the Elo scale.
        method: stepdown by default.
        **options: As for `intervals`.
    """
    options.update(method=method, alpha=alpha, descending=descending, elo=elo)
    if _values.is_frame(first) and data is None:
        first, data = "first", _cast(first)
    usual = ["second", "cluster"]
    if winner is None and first_score is None and data is not None:
        decided = "winner" in _values.columns_of(data)
        usual += ["winner"] if decided else ["first_score", "second_score"]
    given = dict(
        first=first,
        second=second,
        winner=winner,
        first_score=first_score,
        second_score=second_score,
        cluster=cluster,
        by=by,
    )
    table = Table(given, data, usual)
    if "second" not in table.texts:
        raise InputError("give `second`: the other side of each match")
    if "winner" not in table.texts and len(table.numbers) < 2:
        raise InputError("give `winner`, or `first_score` and `second_score`")
    return _submit_table(table, "matches", options)


def from_counts(
    counts: Column | Frame,
    names: Column | None = None,
    *,
    data: Frame | None = None,
    by: Column | None = None,
    method: str | None = None,
    alpha: float = 0.05,
    descending: bool = False,
    **options: Option,
) -> Result:
    """Rank units by their shares of one sample, such as the answers to a poll.

    Args:
        counts: How often each unit was chosen: a sequence, array, series or
            mapping, or a frame with the columns count and name.
        method: holm by default.
        **options: As for `intervals`.
    """
    options.update(method=method, alpha=alpha, descending=descending)
    if _values.is_frame(counts) and data is None:
        counts, data = "count", _cast(counts)
    table = Table(dict(count=counts, name=names, by=by), data, usual=["name"])
    table.name_rows()
    return _submit_table(table, "counts", options)


def from_file(path: FilePath, **options: Option) -> Result:
    """Rank the units in any file that ``coordinator submit`` reads.

    The options are that command's flags, such as ``sheet="2024"``,
    ``se="Std. error"``, ``where=["year=2024"]`` or ``data="scores"``. The
    method is stepdown, or that of the kind of data. `Result.reading` says
    what the program assumed about the file.
    """
    if options.get("data") in (None, "estimates"):
        options["method"] = options.get("method") or "stepdown"
    if not isinstance(options.get("covariance") or "", (str, os.PathLike)):
        raise InputError("the `covariance` of a file must be a file too")
    done = _submit(os.path.abspath(path), options)
    return Result(done.content.decode(), reading=done.notes)


def load(path: FilePath) -> Result:
    """Read a result that was saved as JSON, by Python, R or the program."""
    done = _program.run("render", os.path.abspath(path), {"format": "json"})
    return Result(done.content.decode())


def _cast(value: object) -> Any:
    """Pass on a value whose sort a test of its attributes has shown."""
    return value


def _submit_table(
    table: Table, kind: str, options: dict[str, Option]
) -> Result:
    _program.refuse(options, _READING)
    for option in ("only", "highlight"):
        if options.get(option) is not None:
            names = map(text_of, _program.each(options[option]))
            options[option] = [table.stand_ins.guard(name) for name in names]
    content, flags, wording = table.spell()
    _program.refuse(options, flags)
    rows = None
    if kind in ("estimates", "counts"):
        rows = Rows(table.texts["name"], table.texts.get("by"), table.index)
    flags["data"] = kind
    done = _submit("-", {**options, **flags}, content, wording)
    document = table.stand_ins.restore(done.content.decode())
    return Result(document, rows, done.notes)


def _submit(
    operand: str,
    options: Mapping[str, Option],
    content: bytes = b"",
    wording: Wording = Wording(),
) -> _program.Output:
    _program.refuse(options, _OUTPUT)
    flags = dict(options, format="json")
    if flags.get("only") is not None:
        flags["only"] = _program.each(flags["only"])
        if not flags["only"]:
            raise InputError("`only` is empty")
    # An empty address overrides RANKSPAN_ADDR.
    flags["addr"] = ",".join(map(str, _program.each(flags.get("addr"))))
    done = _program.run("submit", operand, flags, content, wording)
    lost = [note for note in done.notes if _LOSS.match(note)]
    for message in lost + done.warnings:
        warn(message)
    return done
