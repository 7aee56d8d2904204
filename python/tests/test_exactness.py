"""Data in memory arrives as it is."""

from __future__ import annotations

import itertools
import math
import random
from pathlib import Path

import numpy
import pandas
import pytest
from conftest import AWKWARD

import rankspan

SIZE = len(AWKWARD)
STEPS = [10.0 * k for k in range(SIZE)]


def test_numbers_keep_every_digit() -> None:
    draw = random.Random(1)
    estimates = [
        draw.gauss(0, 10 ** draw.uniform(-30, 30)) for _ in range(300)
    ]
    estimates += [0.1 + 0.2, 1.234, 1234.0, 5e-324, 1e22, 2.0**53 + 2, 0.0]
    estimates += [-999.0, 9999.0]
    se = [draw.uniform(0.5, 2) for _ in estimates]
    result = rankspan.intervals(estimates, se, method="holm")
    assert (result.estimates, result.se) == (estimates, se)


def test_the_census_codes_are_not_dropped_in_silence() -> None:
    with pytest.warns(rankspan.RankspanWarning, match="left out.*-666666666"):
        assert rankspan.intervals([1, -666666666, 2], 1).names == ["0", "2"]
    with pytest.warns(rankspan.RankspanWarning, match="se is 0"):
        assert rankspan.intervals([1, 2], [1, -555555555]).se == [1, 0]


def test_names_of_estimates(tmp_path: Path) -> None:
    result = rankspan.intervals(STEPS, 1, AWKWARD)
    assert result.names == AWKWARD
    assert result.lower == result.upper == list(range(1, SIZE + 1))
    result.save(tmp_path / "saved.json")
    assert rankspan.load(tmp_path / "saved.json").units == result.units


def test_names_with_a_covariance() -> None:
    variances = [1 + k / 64 for k in range(SIZE)]
    matrix = pandas.DataFrame(numpy.diag(variances), AWKWARD, AWKWARD)
    result = rankspan.intervals(
        STEPS, names=AWKWARD, covariance=matrix.iloc[::-1], method="holm"
    )
    assert result.names == AWKWARD
    assert result.se == list(map(math.sqrt, variances))


@pytest.mark.parametrize(
    "names", [["2", "1", "0"], ["V2", "V3", "V1"], ["1.5", "2.5", "3.5"]]
)
def test_a_bare_covariance_is_taken_in_order(names: list[str]) -> None:
    result = rankspan.intervals([1, 2, 3], numpy.diag([1, 4, 9]), names)
    assert (result.names, result.se) == (names, [1, 2, 3])


@pytest.mark.filterwarnings("ignore:.*spelled almost alike")
def test_names_of_counts() -> None:
    result = rankspan.from_counts(range(SIZE, 0, -1), AWKWARD)
    assert result.names == AWKWARD
    assert result.rank == list(range(SIZE, 0, -1))


@pytest.mark.filterwarnings("ignore:.*spelled almost alike")
def test_names_of_scores_and_items() -> None:
    draw = random.Random(2)
    scores = [[k + draw.random() for _ in AWKWARD] for k in STEPS]
    result = rankspan.from_scores(
        scores, AWKWARD, item=AWKWARD, wide="units-in-rows"
    )
    assert result.names == AWKWARD
    assert result.estimates == pytest.approx(numpy.mean(scores, 1), rel=1e-14)


@pytest.mark.filterwarnings("ignore::rankspan.RankspanWarning")
def test_names_of_matches() -> None:
    better, worse = zip(*itertools.combinations(AWKWARD, 2))
    first, second, winners = better * 3, worse * 3, better * 2 + worse
    result = rankspan.from_matches(first, second, winners, descending=True)
    assert result.names == AWKWARD
    assert result.rank == list(range(1, SIZE + 1))


def test_groups_stay_apart_and_rows_in_order() -> None:
    groups = AWKWARD * 2
    names = ["x"] * SIZE + ["y"] * SIZE
    estimates = STEPS + [-1.0] * SIZE
    result = rankspan.intervals(estimates, 0.01, names, by=groups)
    assert [unit.group for unit in result] == groups
    assert (result.names, result.estimates) == (names, estimates)
    assert result.lower == [2] * SIZE + [1] * SIZE


def test_a_pooled_row_is_a_unit_like_the_others() -> None:
    names = [*"abcdef", "Total"]
    result = rankspan.intervals(
        [1, 2, 3, 4, 5, 6, 3.5], [1] * 6 + [0.1], names
    )
    assert result.names == names


@pytest.mark.parametrize("name", [" a", "a", "", "--top", "東京", "{~0~}"])
def test_only_finds_its_unit(name: str) -> None:
    result = rankspan.intervals(STEPS, 1, AWKWARD, only=name)
    assert result.names == [name]
    assert result.estimates == [STEPS[AWKWARD.index(name)]]


def test_missing_rows_keep_the_others_in_place() -> None:
    frame = pandas.DataFrame(
        {
            "name": ["# x", "a", "a", "b", "a", "b"],
            "estimate": pandas.array([None, None, 9, 3, 1, 2], "Float64"),
            "se": [math.nan, 1, 1, 1, 1, 1],
            "year": [1, 2, 1, 2, 2, 1],
        },
        index=list("uvwxyz"),
    )
    with pytest.warns(rankspan.RankspanWarning, match="left out"):
        result = rankspan.intervals(frame, by="year")
    assert [(s.row, s.name) for s in result.skipped] == [(1, "# x"), (2, "a")]
    assert result.to_pandas().estimate.to_dict() == dict(w=9, x=3, y=1, z=2)


def test_series_are_matched_by_their_index() -> None:
    estimates = pandas.Series({"a": 1.0, "b": 2.0})
    se = pandas.Series({"b": 0.2, "a": 0.1})
    assert rankspan.intervals(estimates, se).se == [0.1, 0.2]
    with pytest.raises(rankspan.InputError, match="`se` has other keys"):
        rankspan.intervals(estimates, {"a": 0.1, "c": 0.2})


def test_a_covariance_follows_sorted_and_renamed_estimates() -> None:
    matrix = numpy.diag([1.0, 4, 9])
    for index in [0, 1, 2], ["a", "b", "c"]:
        estimates = pandas.Series([3.0, 1, 2], index).sort_values()
        covariance = pandas.DataFrame(matrix, index, index)
        for names in None, ["x", "y", "z"]:
            result = rankspan.intervals(estimates, covariance, names)
            assert result.se == [2, 3, 1]
        assert rankspan.intervals(estimates.iloc[:2], covariance).se == [2, 3]
    assert rankspan.intervals([1, 2, 3], covariance).names == ["a", "b", "c"]
