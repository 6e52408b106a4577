"""Processes that end with their test, and a Dask scheduler with workers, all on loopback."""

import json
import subprocess
import sys
import time

import pytest

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")

# Dask would otherwise ask the system for its route to the outside, to name in-process connections.
LAUNCH = """
from distributed.comm import inproc
inproc.global_manager._ip = "127.0.0.1"
{change}
from distributed.cli.dask_{role} import main
main()
"""


@pytest.fixture
def start(tmp_path):
    """Start Python processes, which end with the test."""
    started = []

    def process(*arguments, **options):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL} | options
        started.append(subprocess.Popen([sys.executable, *map(str, arguments)], cwd=tmp_path, **quiet))
        return started[-1]

    yield process
    for child in started:
        child.kill()
        child.wait()


@pytest.fixture
def until():
    def wait(condition):
        deadline = time.monotonic() + 180  # against a hang, not a measure of speed
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    return wait


@pytest.fixture
def dask(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("distributed.comm.inproc.global_manager._ip", "127.0.0.1")
    return pytest.importorskip("dask")


@pytest.fixture
def cluster(dask, start, until, tmp_path):
    def address():
        try:
            return json.loads((tmp_path / "scheduler.json").read_text())["address"]
        except (OSError, ValueError):
            return None

    def worker(change=""):
        flags = ("--no-nanny", "--nthreads", 1, "--local-directory", tmp_path)
        return start("-c", LAUNCH.format(role="worker", change=change), address(), *LOOPBACK, *flags)

    code = LAUNCH.format(role="scheduler", change="")
    scheduler = start("-c", code, *LOOPBACK, "--port", 0, "--scheduler-file", "scheduler.json")
    until(address)
    return address(), scheduler, worker
