"""Whole commands beside those of the first release, in turns, each round on a seed of its own."""

import compileall
import io
import json
import os
import subprocess
import sys
import tarfile
import time
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Comparison, race

ROOT, RELEASE = Path(__file__).parents[1], "450ea93"
JOBS = (  # the command, how many times as fast it should be, and by how much its mean base moment may have moved
    ("seismic onshore-2mw", 1.5, 0.005),
    ("seismic onshore-2mw --waves 600", 2.5, 0.005),
    ("seismic nrel-5mw --waves 300", 2.5, 0.05),  # Its rotor has gained a product of inertia.
    ("seismic onshore-2mw --set analysis.solver=direct", 1.0, 0.005),
    ("seismic monopile-3mw --waves 12 --set foundation.springs=francis --set soil.properties=mean", 1.0, 0.005),
    ("wind stall-400kw", 1.0, 0.02),
)


def _base_moment(checkout: Path, command: str, seed: int) -> float:
    with TemporaryDirectory() as folder:
        arguments = [sys.executable, "-m", "simcore", *command.split(), "--seed", str(seed), "--json"]
        environment = os.environ | {"PYTHONPATH": str(checkout)}
        done = subprocess.run(arguments, cwd=folder, env=environment, capture_output=True, check=True)
    return json.loads(done.stdout)["reference"]["base_moment"]["value"]


def _beside(release: Path, command: str, target: float, tolerance: float) -> Comparison:
    our_seeds, their_seeds = count(101), count(101)
    return race(
        command,
        f"commit {RELEASE}",
        target=target,
        ours=lambda: _base_moment(ROOT, command, next(our_seeds)),
        theirs=lambda: _base_moment(release, command, next(their_seeds)),
        difference=lambda ours, theirs: abs(ours / theirs - 1),
        tolerance=tolerance,
        clock=time.perf_counter,
    )


def checked_out(commit: str, folder: Path) -> Path:
    """The commit's files in this folder. Both it and this checkout get their bytecode, as an installed package has."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise ImportError(f"commit {commit} is not in this checkout's history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    for checkout in (ROOT, folder):
        compileall.compile_dir(checkout / "simcore", quiet=1)
    return folder


def run() -> list[Comparison]:
    with TemporaryDirectory() as folder:
        release = checked_out(RELEASE, Path(folder))
        return [_beside(release, *job) for job in JOBS]
