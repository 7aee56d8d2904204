"""The child process, and a cluster on this machine."""

from __future__ import annotations

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest

import rankspan

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def interrupt(code: str, ready: Callable[[], object], **env: str) -> None:
    """Interrupt only the interpreter, as a notebook may."""
    start = (
        "import rankspan, signal\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    )
    with subprocess.Popen(
        [sys.executable, "-c", start + code],
        env={**os.environ, **env},
        stderr=subprocess.PIPE,
    ) as python:
        try:
            wait_until(lambda: ready() or python.poll() is not None)
            python.send_signal(signal.SIGINT)
            said = python.communicate(timeout=60)[1]
        finally:
            python.kill()
    assert said.endswith(b"KeyboardInterrupt\n"), said


def test_an_interrupt_leaves_nothing(tmp_path: Path) -> None:
    temporary, pid, wrapper = (tmp_path / n for n in ("tmp", "pid", "wrapper"))
    temporary.mkdir()
    wrapper.write_text(
        f'#!/bin/sh\ncat >"{pid}.table"\necho $$ >"{pid}"\n'
        f'exec "{rankspan.program()}" "$@" <"{pid}.table"\n'
    )
    wrapper.chmod(0o755)
    interrupt(
        "v = [[1 + i * (i == j) for i in range(300)] for j in range(300)]\n"
        "rankspan.intervals(range(300), v, draws=10**6, workers=1)",
        lambda: pid.exists() and pid.read_text() and os.listdir(temporary),
        RANKSPAN_COORDINATOR=str(wrapper),
        TMPDIR=str(temporary),
    )
    with pytest.raises(ProcessLookupError):
        os.kill(int(pid.read_text()), 0)
    assert os.listdir(temporary) == []


def test_a_missing_program(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("RANKSPAN_COORDINATOR", "./absent")
    with pytest.raises(rankspan.RankspanError, match="RANKSPAN_COORDINATOR"):
        rankspan.intervals([1, 2], 1)


def test_the_module_runs_the_program() -> None:
    said = subprocess.check_output([sys.executable, "-m", "rankspan", "-v"])
    assert said.startswith(b"coordinator version")


@pytest.fixture
def addr(tmp_path: Path) -> Iterator[str]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = "127.0.0.1:%d" % probe.getsockname()[1]
    flags = [f"--listen={address}", f"--data-dir={tmp_path / 'data'}"]
    with subprocess.Popen([rankspan.program(), "serve", *flags]) as server:
        yield address
        server.kill()


def status(addr: str) -> str:
    command = [rankspan.program(), "status", "--addr", addr, "--format=json"]
    return subprocess.check_output(command, text=True)


def test_a_cluster(addr: str, monkeypatch: pytest.MonkeyPatch) -> None:
    worker = os.environ.get("RANKSPAN_TEST_WORKER")
    if not worker:
        pytest.skip("RANKSPAN_TEST_WORKER names no program worker")
    monkeypatch.setenv("RANKSPAN_ADDR", addr)
    with subprocess.Popen([worker, "run"]) as working:
        try:
            here = rankspan.intervals(range(5), [1, 2, 1, 3, 1])
            assert "stepdown" not in status(addr)
            there = rankspan.intervals(range(5), [1, 2, 1, 3, 1], addr=addr)
            assert "stepdown" in status(addr)
        finally:
            working.kill()
    assert there.document == here.document


@pytest.mark.parametrize("job_id", [None, "kept"])
def test_an_interrupt_cancels_a_job(addr: str, job_id: str | None) -> None:
    interrupt(
        "rankspan.intervals(range(5), [1, 2, 1, 3, 1], "
        f"addr={addr!r}, job_id={job_id!r})",
        lambda: "stepdown" in status(addr),
    )
    assert ("cancel" in status(addr).lower()) == (job_id is None)
