"""Time simcore and a peer in turns, so that a busy machine slows both alike."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from threadpoolctl import threadpool_limits

from simcore.runtime.threads import using_workers


@dataclass(frozen=True)
class Comparison:
    """Seconds per unit of work in each round, and how far the two answers lie apart (a fraction)."""

    work: str
    peer: str
    target: float
    our_seconds: list[float]
    peer_seconds: list[float]
    difference: float
    tolerance: float

    @property
    def ratios(self) -> list[float]:
        return [theirs / ours for ours, theirs in zip(self.our_seconds, self.peer_seconds, strict=True)]

    @property
    def ratio(self) -> float:
        return statistics.median(self.ratios)

    @property
    def agrees(self) -> bool:
        return self.difference <= self.tolerance


@dataclass(frozen=True)
class Budget:
    """A measured time, memory or growth factor, against the most that it should be."""

    work: str
    values: list[float]
    limit: float
    unit: str


def race(
    work: str,
    peer: str,
    *,
    target: float,
    ours: Callable[[], Any],
    theirs: Callable[[], Any],
    difference: Callable[[Any, Any], float],
    tolerance: float,
    our_units: int = 1,
    peer_units: int = 1,
    rounds: int = 3,
    clock: Callable[[], float] = time.process_time,
) -> Comparison:
    """Run both on one core, once to warm up and compare answers, then `rounds` times by the clock.

    `our_units` and `peer_units` say how many waves or records each call handles, where a slow peer does fewer.
    """

    def timed(call: Callable[[], Any], units: int) -> float:
        start = clock()
        call()
        return (clock() - start) / units

    with using_workers(1), threadpool_limits(1):
        apart = float(difference(ours(), theirs()))
        pairs = [(timed(ours, our_units), timed(theirs, peer_units)) for _ in range(rounds)]
    return Comparison(work, peer, target, [a for a, _ in pairs], [b for _, b in pairs], apart, tolerance)


@dataclass(frozen=True)
class Usage:
    seconds: float  # by the wall clock
    megabytes: float

    def budgets(self, work: str, *, seconds: float, megabytes: float) -> list[Budget]:
        return [
            Budget(f"{work}: time", [self.seconds], seconds, "s"),
            Budget(f"{work}: peak memory", [self.megabytes], megabytes, "MB"),
        ]


# A child's peak memory starts from its parent's, so a small process stands between the benchmark and the command.
_METER = """
import resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run([sys.executable, "-m", "simcore", *sys.argv[1:]], stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(done.returncode)
"""


def measure_command(*arguments: str, env: Mapping[str, str] | None = None, gives_verdict: bool = False) -> Usage:
    """Time and peak memory of a whole `simcore` process, its report included. A verdict need not be a pass."""
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-c", _METER, *arguments, "--out", folder]
        done = subprocess.run(command, capture_output=True, text=True, env=env)
        has_verdict = gives_verdict and Path(folder, "checks.csv").is_file()
    if done.returncode and not has_verdict:
        raise RuntimeError(done.stderr)
    seconds, peak = map(float, done.stdout.split())
    return Usage(seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
