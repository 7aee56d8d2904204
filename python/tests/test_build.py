"""The wheels of a release."""

from __future__ import annotations

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

BACKEND = Path(__file__).parents[1] / "backend" / "rankspan_build.py"


@pytest.mark.parametrize(
    "release, target, version, platform",
    [
        ("v1.2.0", "darwin/arm64", "1.2.0", "macosx_12_0_arm64"),
        ("v1.2.0-rc.1", "windows/amd64", "1.2.0rc1", "win_amd64"),
        (
            "v1.2.0-3-gab1-dirty",
            "windows/arm64",
            "1.2.0+3.gab1.dirty",
            "win_arm64",
        ),
        ("7f03445", "darwin/amd64", "0+7f03445", "macosx_12_0_x86_64"),
    ],
)
def test_a_wheel(
    release: str, target: str, version: str, platform: str, tmp_path: Path
) -> None:
    program = "coordinator.exe" if "windows" in target else "coordinator"
    for name in program, "worker", "LICENSE", "THIRD_PARTY_LICENSES.txt":
        (tmp_path / name).write_text(name)
    subprocess.check_call(
        [sys.executable, BACKEND, release, target, tmp_path, tmp_path]
    )
    path = tmp_path / f"rankspan-{version}-py3-none-{platform}.whl"
    info = f"rankspan-{version}.dist-info"
    with zipfile.ZipFile(path) as wheel:
        mode = wheel.getinfo(f"rankspan/bin/{program}").external_attr >> 16
        record = wheel.read(f"{info}/RECORD").decode().splitlines()
        names = wheel.namelist()
    assert mode & 0o111 == 0o111
    assert [line.split(",")[0] for line in record] == names
    assert {"rankspan/py.typed", f"{info}/THIRD_PARTY_LICENSES.txt"} < set(
        names
    )
