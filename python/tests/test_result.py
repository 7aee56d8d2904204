"""A result shows, draws and saves itself."""

from __future__ import annotations

import pickle
import re
import subprocess
from pathlib import Path

import pytest
from conftest import EXAMPLES
from matplotlib.figure import Figure

import rankspan


@pytest.fixture(scope="module")
def result() -> rankspan.Result:
    names = ["<b>", "東京", "$a\x1b$"]
    return rankspan.intervals([1, 20.5, 0], 1, names, top=1, tiers=True)


def test_fields(result: rankspan.Result) -> None:
    assert (result.lower, result.upper) == ([1, 3, 1], [2, 3, 2])
    assert (result.method, result.level) == ("stepdown", 0.95)
    assert (
        result["東京"]
        == result[1]
        == rankspan.Unit("東京", 20.5, 1, 3, 3, 3, top=result[1].top, tier=2)
    )
    assert pickle.loads(pickle.dumps(result)).units == result.units
    frame = result.to_pandas()
    assert " ".join(frame) == "name estimate se rank lower upper top tier"
    assert frame.se.dtype == float and frame.lower.dtype == int
    assert frame.attrs["assumptions"] == result.assumptions != []


def test_names_stay_text(result: rankspan.Result) -> None:
    assert [line[:27] for line in repr(result).splitlines()[2:6]] == [
        "name     estimate  se  rank",
        "<b>             1   1     2",
        "東京         20.5   1     3  ",
        "$a\\x1b$         0   1     1",
    ]
    assert "&lt;b&gt;" in result._repr_html_()


def test_a_long_result_shows_its_ends() -> None:
    long = rankspan.intervals(range(1000), 0.01, method="full")
    assert len(repr(long).splitlines()) < 40
    assert re.search(r"^999 +999 +0.01 +1000 +1000 +1000$", repr(long), re.M)


@pytest.mark.parametrize(
    "suffix", "txt csv json html xlsx md tex svg png pdf".split()
)
def test_files_are_the_programs(suffix: str, tmp_path: Path) -> None:
    table, want = EXAMPLES / "four.csv", tmp_path / f"want.{suffix}"
    flag = "--plot" if suffix in ("svg", "png", "pdf") else "--out"
    flags = ["--addr=", "--method=stepdown", "--title=T", f"{flag}={want}"]
    subprocess.check_output([rankspan.program(), "submit", table, *flags])
    rankspan.from_file(table).save(tmp_path / f"got.{suffix}", title="T")
    assert (tmp_path / f"got.{suffix}").read_bytes() == want.read_bytes()


def test_render_and_plot(result: rankspan.Result, tmp_path: Path) -> None:
    assert "tier,letters\n" in result.render("csv", letters=True)
    assert "東京" in result.plot()._repr_svg_()
    with pytest.warns(rankspan.RankspanWarning, match="`plot_font`"):
        result.plot(tmp_path / "chart.png")
    with pytest.raises(rankspan.InputError, match="`format`"):
        result.save(tmp_path / "ranks.doc")


def test_draw(result: rankspan.Result) -> None:
    ax = result.draw(Figure().subplots())
    ends = [tuple(line[:, 0]) for line in ax.collections[0].get_segments()]
    assert ends == [(1, 2), (1, 2), (3, 3)]
    assert [t.get_text() for t in ax.get_yticklabels()][1:] == ["<b>", "東京"]
