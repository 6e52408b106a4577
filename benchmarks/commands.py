"""What a user waits for: whole commands beside those of commit a92fff7, first runs included, with their memory."""

import csv
import os
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import NamedTuple

import psutil

from benchmarks.harness import Budget, Comparison
from benchmarks.release import ROOT, checked_out

RELEASE = "a92fff7"
# Both run the release's own case, without the backfill, which only the later code adds to the footing's mass.
_STORM_ALONE = "--set earthquake=none --set operation=none --set design.loads=none --set design.footing.backfill_mass=0"
_SAMPLE_EVERY = 0.05  # s, of the memory


@dataclass(frozen=True)
class Job:
    work: str
    command: str
    target: float
    rounds: int
    compiling: str | None  # the flags of a small run that fills the kernel cache; None starts each run without one


JOBS = (
    Job("The first command", "seismic onshore-2mw", 1.25, 5, "--waves 1"),
    Job("The same with an empty kernel cache", "seismic onshore-2mw", 1.6, 2, None),
    Job("A sea of 8 records with an empty kernel cache", "sea iea-15mw --samples 8", 1.6, 1, None),
    Job("A storm of 200 records", "wind stall-400kw", 1.6, 2, "--samples 4"),
    Job(
        "A design under the storm alone, at 24 yaws",
        f"design release/models/design-onshore.toml {_STORM_ALONE}",
        1.6,
        1,
        "--samples 4 --set wind.sweep_yaw_degrees=[0]",
    ),
    Job(
        "12 waves on thin-layer springs",
        "seismic monopile-3mw --waves 12 --set foundation.springs=thin-layer",
        2.0,
        1,
        "--set soil.max_sublayer=9",
    ),
)


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    moment: float


def _measure(checkout: Path, arguments: list[str], kernels: Path, scratch: Path) -> Measured:
    """By the wall clock, and the peak memory of the command together with the processes that draw its report."""
    out, peak = Path(mkdtemp(dir=scratch)), 0
    environment = os.environ | {"PYTHONPATH": str(checkout), "NUMBA_CACHE_DIR": str(kernels)}
    command = [sys.executable, "-m", "simcore", *arguments, "--out", str(out / "run")]
    with (out / "errors.txt").open("wb") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=scratch, env=environment, stdout=subprocess.DEVNULL, stderr=errors)
        while process.returncode is None:
            peak = max(peak, _memory(process.pid))
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SAMPLE_EVERY)
        seconds = time.perf_counter() - start
    if not (out / "run" / "report.html").is_file():  # A design that does not pass has status 1.
        raise RuntimeError((out / "errors.txt").read_text(errors="replace"))
    return Measured(seconds, peak / 1e6, _moment(out / "run"))


def _memory(pid: int) -> int:
    """Pages that the processes share count once, where the system can tell."""
    total = 0
    with suppress(psutil.Error):
        for process in (parent := psutil.Process(pid), *parent.children(recursive=True)):
            total += _proportional_size(process)
    return total


def _proportional_size(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        memory = process.memory_full_info()
        return getattr(memory, "pss", memory.rss)
    return 0


def _moment(folder: Path) -> float:
    """The mean peak moment at the tower's base or the seabed; of a design, that of its largest load case."""

    def rows(name: str) -> list[dict[str, str]]:
        return list(csv.DictReader((folder / name).read_text(encoding="utf-8-sig").splitlines()))

    if (folder / "load_cases.csv").is_file():
        return max(float(row["moment [N·m]"]) for row in rows("load_cases.csv"))
    means = {row["quantity"]: row["value"] for row in rows("reference.csv")}
    return float(means.get("seabed_moment") or means["base_moment"])


def _race(job: Job, release: Path, scratch: Path, seeds: "count[int]") -> list[Comparison | Budget]:
    def both(flags: str) -> list[Measured]:
        arguments = [*job.command.split(), *flags.split()]
        caches = [Path(mkdtemp(dir=scratch)) if job.compiling is None else scratch / name for name in ("new", "old")]
        return [_measure(side, arguments, cache, scratch) for side, cache in zip((ROOT, release), caches, strict=True)]

    if job.compiling is not None:
        both(job.compiling)
    ours, theirs = zip(*(both(f"--seed {next(seeds)}") for _ in range(job.rounds)), strict=True)
    apart = max(abs(one.moment / other.moment - 1) for one, other in zip(ours, theirs, strict=True))
    seconds = [[one.seconds for one in side] for side in (ours, theirs)]
    our_peak, their_peak = (max(one.megabytes for one in side) for side in (ours, theirs))
    return [
        Comparison(job.work, f"commit {RELEASE}", job.target, seconds[0], seconds[1], apart, 0.005),
        Budget("  its peak memory, against the release's and a tenth", [our_peak], round(1.1 * their_peak), "MB"),
    ]


def run() -> list[Comparison | Budget]:
    seeds = count(int(time.time()) % 10**6)  # fresh, so that no code can have been tuned to them
    with TemporaryDirectory() as folder:
        release = checked_out(RELEASE, Path(folder, "release"))
        return [found for job in JOBS for found in _race(job, release, Path(folder), seeds)]
