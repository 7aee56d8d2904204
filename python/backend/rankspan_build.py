"""Build the package: a PEP 517 backend, and a command for releases.

A wheel is the Python files and one Go program, zipped. Written directly, it
needs no download, leaves nothing in the checkout, and can be made for any
platform from a program that was compiled for it.
"""

from __future__ import annotations

import argparse
import base64
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

PYTHON = Path(__file__).resolve().parents[1]
ROOT = PYTHON.parent
PACKAGE = PYTHON / "src" / "rankspan"

# The program is static, so one Linux wheel suits every C library.
PLATFORMS = {
    "linux/amd64": "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def own_version() -> str:
    return (PACKAGE / "_version.py").read_text().split('"')[-2]


def python_version(release: str) -> str:
    """Spell the name of a release as PEP 440 wants: v1.2.0-rc1 is 1.2.0rc1."""
    parts = re.fullmatch(
        r"(?:v?(\d+(?:\.\d+)+)(?:[-.]?(a|alpha|b|beta|rc)\.?(\d+)\b)?)?(.*)",
        release.lower(),
    )
    assert parts  # every part is optional
    number, stage, count, rest = parts.groups("")
    stage = stage if stage == "rc" else stage[:1]
    local = ".".join(re.findall("[a-z0-9]+", rest))
    return (number or "0") + stage + count + (f"+{local}" if local else "")


def metadata(version: str) -> bytes:
    project = tomllib.loads((PYTHON / "pyproject.toml").read_text())["project"]
    lines = [
        "Metadata-Version: 2.2",
        f"Name: {project['name']}",
        f"Version: {version}",
        f"Summary: {project['description']}",
        f"License: {project['license']}",
        f"Requires-Python: {project['requires-python']}",
        *(f"Classifier: {line}" for line in project["classifiers"]),
        *(f"Project-URL: {k}, {url}" for k, url in project["urls"].items()),
    ]
    for extra, needs in project["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += [f'Requires-Dist: {n}; extra == "{extra}"' for n in needs]
    lines.append("Description-Content-Type: text/markdown\n\n")
    readme: Path = PYTHON / project["readme"]
    return "\n".join(lines).encode() + readme.read_bytes()


def compile_program(folder: Path) -> Path:
    """Compile for this machine, with the flags of scripts/build.sh."""
    if not (ROOT / "go.mod").exists():
        sys.exit("rankspan: python/ builds only within its repository")
    if not shutil.which("go"):
        sys.exit(
            "rankspan: building from source needs Go (https://go.dev/dl) on "
            "the PATH; a release's wheel needs none"
        )
    path = folder / ("coordinator.exe" if os.name == "nt" else "coordinator")
    command = ["go", "build", "-trimpath", "-ldflags=-s -w", "-o", str(path)]
    env = dict(os.environ, CGO_ENABLED="0", GOOS="", GOARCH="")
    if subprocess.call([*command, "./cmd/coordinator"], cwd=ROOT, env=env):
        sys.exit("rankspan: Go could not build the program")
    return path


def contents(program: Path, version: str) -> dict[str, bytes]:
    sources = sorted([*PACKAGE.glob("*.py"), PACKAGE / "py.typed"])
    files = {f"rankspan/{path.name}": path.read_bytes() for path in sources}
    files["rankspan/_version.py"] = f'__version__ = "{version}"\n'.encode()
    files[f"rankspan/bin/{program.name}"] = program.read_bytes()
    return files


def write_wheel(
    folder: Path,
    version: str,
    platform: str,
    payload: Mapping[str, bytes],
    licences: list[Path],
) -> str:
    info = f"rankspan-{version}.dist-info"
    files = dict(payload)
    files.update(
        {f"{info}/{path.name}": path.read_bytes() for path in licences}
    )
    files[f"{info}/METADATA"] = metadata(version)
    files[f"{info}/WHEEL"] = (
        "Wheel-Version: 1.0\nGenerator: rankspan\nRoot-Is-Purelib: false\n"
        + "".join(f"Tag: py3-none-{tag}\n" for tag in platform.split("."))
    ).encode()
    record = ""
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest())
        record += (
            f"{name},sha256={digest.decode().rstrip('=')},{len(content)}\n"
        )
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    wheel = f"rankspan-{version}-py3-none-{platform}.whl"
    with zipfile.ZipFile(folder / wheel, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            mode = 0o100755 if "/bin/" in name else 0o100644
            entry.create_system, entry.external_attr = 3, mode << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def _write_own_wheel(folder: str, payload: Mapping[str, bytes]) -> str:
    platform = re.sub("[-.]", "_", sysconfig.get_platform())
    return write_wheel(
        Path(folder), own_version(), platform, payload, [ROOT / "LICENSE"]
    )


def prepare_metadata_for_build_wheel(
    metadata_directory: str, config_settings: object = None
) -> str:
    info = Path(metadata_directory, f"rankspan-{own_version()}.dist-info")
    info.mkdir()
    (info / "METADATA").write_bytes(metadata(own_version()))
    return info.name


def build_wheel(
    wheel_directory: str,
    config_settings: object = None,
    metadata_directory: str | None = None,
) -> str:
    with tempfile.TemporaryDirectory() as folder:
        payload = contents(compile_program(Path(folder)), own_version())
    return _write_own_wheel(wheel_directory, payload)


def build_editable(
    wheel_directory: str,
    config_settings: object = None,
    metadata_directory: str | None = None,
) -> str:
    compile_program(PACKAGE / "bin")
    link = {"rankspan.pth": os.fsencode(PACKAGE.parent) + b"\n"}
    return _write_own_wheel(wheel_directory, link)


def _sources() -> Iterator[Path]:
    for name in ("LICENSE", "go.mod", "go.sum", "pyproject.toml"):
        yield ROOT / name
    for pattern in ("*.toml", "*.md", "*/*.py", "src/*/*.py", "src/*/*.typed"):
        yield from PYTHON.glob(pattern)
    for name in ("cmd", "internal", "pkg", "proto"):
        for path in (ROOT / name).rglob("*"):
            for_tests = "testdata" in path.relative_to(ROOT).parts
            if path.is_file() and not for_tests and "_test." not in path.name:
                yield path


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Pack the part of the repository that a build reads."""
    name = f"rankspan-{own_version()}"
    files = {"PKG-INFO": metadata(own_version())}
    for path in sorted(_sources()):
        files[path.relative_to(ROOT).as_posix()] = path.read_bytes()
    with tarfile.open(Path(sdist_directory, f"{name}.tar.gz"), "w:gz") as tar:
        for member, content in files.items():
            entry = tarfile.TarInfo(f"{name}/{member}")
            entry.size = len(content)
            tar.addfile(entry, io.BytesIO(content))
    return f"{name}.tar.gz"


def main() -> None:
    parser = argparse.ArgumentParser(description="Write a release's wheel.")
    parser.add_argument("release", help="such as v1.0.0")
    parser.add_argument("target", help="OS/ARCH; others than the six get none")
    parser.add_argument(
        "built", type=Path, help="folder of program and licences"
    )
    parser.add_argument("out", type=Path, help="folder for the wheel")
    args = parser.parse_args()
    if args.target in PLATFORMS:
        version = python_version(args.release)
        [program] = args.built.glob("coordinator*")
        write_wheel(
            args.out,
            version,
            PLATFORMS[args.target],
            contents(program, version),
            sorted(args.built.glob("*LICENSE*")),
        )


if __name__ == "__main__":
    main()
