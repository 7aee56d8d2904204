"""Find the program, and run it."""

from __future__ import annotations

import datetime
import numbers
import os
import re
import shutil
import subprocess
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple, Union

from ._errors import InputError, RankspanError
from ._wording import Wording

FilePath = Union[str, "os.PathLike[str]"]
Option = Union[None, float, FilePath, datetime.timedelta, Iterable[object]]

# Of any other flag that is repeated, the program would take the last.
_REPEATABLE = "only highlight name item where ignore fill_down".split()
_DURATIONS = ("budget", "connect_timeout")
_CONNECTION = ("addr", "tls_dir", "tls_server_name", "insecure")
_JOB = re.compile(rb"(?:submitted as job|stored the job as) (\S+)")
# The seconds that an interrupted program gets to remove its unfinished files.
_GRACE = 3


def program() -> str:
    """Return the path of the program ``coordinator``.

    It is the one in RANKSPAN_COORDINATOR, or the one that came with the
    package, or the one on the PATH.
    """
    named = os.environ.get("RANKSPAN_COORDINATOR")
    own = Path(__file__).with_name("bin") / (
        "coordinator.exe" if os.name == "nt" else "coordinator"
    )
    found = shutil.which(named or (str(own) if own.exists() else own.name))
    if found:
        return found
    if named:
        raise RankspanError(f"RANKSPAN_COORDINATOR is no program: {named!r}")
    raise RankspanError(
        "found no program coordinator: install the package with pip, which "
        "builds it, or give its path in RANKSPAN_COORDINATOR"
    )


def refuse(options: Mapping[str, object], names: Iterable[str]) -> None:
    """Refuse the flags that a caller may not set."""
    for name in names:
        if name in options:
            raise TypeError(f"unexpected keyword argument {name!r}")


def each(value: object) -> list[object]:
    """List the values of an option that may be repeated."""
    if isinstance(value, Iterable) and not isinstance(value, (str, bytes)):
        return list(value)
    return [] if value is None else [value]


def _spell(name: str, value: object) -> str:
    if isinstance(value, datetime.timedelta):
        value = value.total_seconds()
    if isinstance(value, os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return str(value)
    if name in _DURATIONS:
        return f"{float(value):.9f}s"
    if isinstance(value, numbers.Integral):
        return str(value)
    return repr(float(value)).removesuffix(".0")


def _command(
    verb: str, operand: str, options: Mapping[str, Option]
) -> list[str]:
    flags = []
    for name, option in options.items():
        values = each(option)
        if len(values) > 1 and name not in _REPEATABLE:
            raise InputError(f"`{name}` takes one value")
        flag = "--" + name.replace("_", "-")
        flags += [f"{flag}={_spell(name, value)}" for value in values]
    return [program(), verb, *flags, "--", operand]


class Output(NamedTuple):
    """What a run wrote, with its messages in Python's words."""

    content: bytes
    warnings: list[str]
    notes: list[str]


def run(
    verb: str,
    operand: str,
    options: Mapping[str, Option],
    stdin: bytes = b"",
    wording: Wording = Wording(),
) -> Output:
    """Run a command. Options are its flags, with underscores for dashes."""
    try:
        child = subprocess.Popen(
            _command(verb, operand, options),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
    except OSError as error:
        raise RankspanError(f"cannot run {program()}: {error}") from error
    with child:
        try:
            content, said = child.communicate(stdin)
        except BaseException:
            _abandon(_stop(child), options)
            raise
    text = said.decode(errors="replace")
    if child.returncode != 0:
        raise _failure(child.returncode, text, wording)

    def lines(prefix: str) -> list[str]:
        found = re.findall(f"^{prefix}: (.*)", text, re.MULTILINE)
        return [wording.of(line) for line in found]

    return Output(content, lines("warning"), lines("note"))


def _stop(child: subprocess.Popen[bytes]) -> bytes:
    """End the program, and return what it has said."""
    try:
        child.terminate()
        return child.communicate(timeout=_GRACE)[1]
    except subprocess.TimeoutExpired:
        return b""
    finally:
        child.kill()
        child.wait()


def _abandon(said: bytes, options: Mapping[str, Option]) -> None:
    """Cancel a job on a cluster, unless it was named so as to be resumed."""
    job = _JOB.search(said)
    if job and not options.get("job_id"):
        flags = {name: options.get(name) for name in _CONNECTION}
        flags["connect_timeout"] = _GRACE
        command = _command("cancel", job[1].decode(), flags)
        subprocess.run(command, capture_output=True, check=False)


def _failure(status: int, said: str, wording: Wording) -> Exception:
    parts = re.split(r"(?m)^coordinator: ", said, maxsplit=1)
    if len(parts) == 1:
        return RankspanError(
            f"the program ended with status {status}\n{said}".strip()
        )
    message = re.sub(r"\nRun '.*' for usage\.", "", parts[1]).strip()
    unknown = re.fullmatch(r"unknown flag: --(.*)", message)
    if unknown:
        name = unknown[1].replace("-", "_")
        return TypeError(f"unexpected keyword argument {name!r}")
    return (InputError if status == 2 else RankspanError)(wording.of(message))
