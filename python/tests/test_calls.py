"""Every call gives what the program gives for the same file."""

from __future__ import annotations

import doctest
import math
import re
from collections.abc import Callable
from typing import Any

import pandas
import pytest
from conftest import EXAMPLES, same_units, submit

import rankspan
from rankspan import _calls, intervals


def read(file: str, **options: object) -> Any:
    return pandas.read_csv(
        EXAMPLES / file, float_precision="round_trip", **options
    )


@pytest.mark.filterwarnings("ignore::rankspan.RankspanWarning")
@pytest.mark.parametrize(
    "options, flags",
    [
        *(
            (dict(method=method), f"--method {method}")
            for method in "ordered bracket full tukey distinct holm".split()
        ),
        (dict(alpha=0.2, descending=True), "--alpha 0.2 --descending"),
        (dict(marginal=True, df=5), "--marginal --df 5"),
        (dict(side="upper", draws=2e3), "--side upper --draws 2000"),
        (dict(seed=2**64 - 1), f"--seed {2**64 - 1}"),
        (dict(method="full", budget=600), "--method full"),
    ],
)
def test_methods_and_questions(options: dict[str, Any], flags: str) -> None:
    want = submit("hospitals.csv", "--method=stepdown", *flags.split())
    result = intervals(read("hospitals.csv"), **options)
    assert same_units(result, want)
    assert result.document.get("seed") == want.get("seed")
    assert (result.scope, result.guaranteed, result.assumptions) == (
        want["scope"],
        want["guaranteed"],
        want["assumptions"],
    )


def test_forms_of_estimates() -> None:
    want = submit("hospitals.csv", "--method=stepdown")
    frame = read("hospitals.csv")
    named = frame.set_index("name")
    for result in (
        intervals(frame.estimate.values, frame.se.values, frame.name.values),
        intervals(named.estimate, named.se),
        intervals(dict(named.estimate), dict(named.se)),
        intervals(named),
        intervals("y", "s", "u", data=frame.set_axis(["u", "y", "s"], axis=1)),
        intervals(data=frame.to_dict("list")),
        intervals(EXAMPLES / "hospitals.csv"),
        rankspan.from_file(str(EXAMPLES / "hospitals.csv"), se="se"),
    ):
        assert same_units(result, want)


def test_other_forms_of_uncertainty() -> None:
    limits = intervals([1, 5], lower=[0, 3], upper=[2, 7], level=95)
    assert limits.se == pytest.approx([1 / 1.959964, 2 / 1.959964])
    assert intervals([1, 5], sd=[2, 4], sample_size=4).se == [1, 2]
    assert intervals(events=[20, 50], trials=100).estimates == [0.2, 0.5]


def test_covariance() -> None:
    file = "varieties-covariance.csv"
    want = submit("varieties.csv", "--covariance", file)
    frame, matrix = read("varieties.csv"), read(file, index_col=0)
    names, estimates = frame.iloc[:, 0], frame.iloc[:, 1]
    for covariance in matrix, matrix.loc[names, names].values.tolist():
        result = intervals(estimates, names=names, covariance=covariance)
        assert same_units(result, want)
    result = intervals(EXAMPLES / "varieties.csv", covariance=EXAMPLES / file)
    assert same_units(result, want)


def test_scores() -> None:
    want = submit("scores.csv", "--data=scores")
    frame = read("scores.csv").set_axis(["name", "item", "score"], axis=1)
    wide = frame.pivot(index="item", columns="name", values="score")
    wide = wide[frame.name.unique()]
    for result in (
        rankspan.from_scores(frame),
        rankspan.from_scores(frame.score, frame.name, frame["item"]),
        rankspan.from_scores(wide, wide="units-in-columns"),
        rankspan.from_scores(
            wide.T.reset_index(), "name", wide="units-in-rows"
        ),
        rankspan.from_file(EXAMPLES / "scores.csv", data="scores"),
    ):
        assert same_units(result, want)
    unpaired = submit("scores.csv", "--data=scores", "--item=none")
    assert same_units(rankspan.from_scores(frame, item="none"), unpaired)
    with pytest.warns(rankspan.RankspanWarning, match="only 10 clusters"):
        clustered = rankspan.from_scores(
            wide, cluster=[k // 4 for k in range(40)], wide="units-in-columns"
        )
    assert clustered.document["data"]["clusters"] == 10


def test_matches() -> None:
    want = submit("matches.csv", "--data=matches", "--elo")
    frame = read("matches.csv")
    home, away, scored, conceded = (frame[c] for c in frame.columns[-4:])
    result = rankspan.from_matches(
        home, away, first_score=scored, second_score=conceded, elo=True
    )
    assert same_units(result, want)
    # A side is known by the label of its column, whichever comes first.
    sides = ["tie", "model_b", "model_a"]
    winner = [sides[(a > b) - (a < b)] for a, b in zip(scored, conceded)]
    arena = dict(model_b=home, model_a=away, winner=winner)
    result = rankspan.from_matches("model_b", "model_a", data=arena, elo=True)
    assert same_units(result, want)


def test_counts() -> None:
    frame = read("counts.csv")
    result = rankspan.from_counts(
        dict(zip(frame.iloc[:, 0], frame.iloc[:, 1]))
    )
    assert same_units(result, submit("counts.csv", "--data=counts"))


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: intervals([1, 2], [1, -1]), r"^`se\[1\]`: .*negative"),
        (lambda: intervals([1, math.inf], 1), r"`estimates\[1\]` is inf"),
        (lambda: intervals(["1,5", "2"], 1), r"`estimates\[0\]` is '1,5'"),
        (lambda: intervals([1, 2], [1, 1, 1]), "`se` has 3 values"),
        (lambda: intervals([1, 2]), "give `se` or `covariance`"),
        (lambda: intervals([], []), "`estimates` is empty"),
        (lambda: intervals({1, 2}, 1), "`estimates` must be a flat sequence"),
        (
            lambda: intervals([1, 2], 1, ["a", None]),
            r"`names\[1\]` is missing",
        ),
        (lambda: intervals([1, 2], 1, alpha=2), "alpha"),
        (lambda: intervals([1, 2], 1, top="x"), '^`top` cannot be "x"$'),
        (lambda: intervals([1, 2], 1, top=[1, 2]), "`top` takes one value"),
        (lambda: intervals([1, 2], 1, only=[]), "`only` is empty"),
        (lambda: intervals([1, 2], 1, only="a --b"), '"a --b"'),
        (
            lambda: intervals([1, 2], 1, method="full", marginal=True),
            "marginal",
        ),
        (lambda: intervals([1, 2], 1, check_coverage=-1), "`check_coverage`"),
        (lambda: intervals([1, 2], [[1, 2], [2, 1]]), "covariance"),
        (lambda: intervals([1, 2], [[1, 0]]), "`covariance` is not square"),
        (lambda: intervals("y", data={"x": [1]}), "no column 'y'"),
        (lambda: intervals("absent.csv"), "absent.csv"),
        (lambda: rankspan.from_counts([1, 2.5]), r"`counts\[1\]`"),
        (lambda: rankspan.from_scores([[1, 2], [3, 4]]), "needs `wide="),
        (lambda: rankspan.from_matches(["a"], ["b"], ["c"]), r"`winner\[0\]`"),
    ],
)
def test_errors_name_arguments(
    call: Callable[[], object], message: str
) -> None:
    with pytest.raises(ValueError, match=message) as caught:
        call()
    assert isinstance(caught.value, rankspan.InputError)
    unquoted = re.sub('"[^"]*"', "", str(caught.value))
    assert not re.search("--|coordinator|rankspan-", unquoted)


@pytest.mark.parametrize("name", ["decending", "out", "help", "sheet"])
def test_unknown_arguments(name: str) -> None:
    options: dict[str, Any] = {name: True}
    with pytest.raises(TypeError, match=f"keyword argument '{name}'"):
        intervals([1, 2], 1, **options)


def test_a_warning_points_at_the_call() -> None:
    with pytest.warns(rankspan.RankspanWarning) as caught:
        result = intervals([1, 2], 1, alpha=0.95)
    [warning] = caught
    assert warning.filename == __file__
    assert "`alpha=0.05`" in str(warning.message)
    assert result.warnings[0] in repr(result)


def test_docstrings() -> None:
    assert doctest.testmod(_calls) == (0, 1)
