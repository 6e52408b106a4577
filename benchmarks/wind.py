"""Turbulent fields against pyconturb, and the time and memory of the storm study."""

import time
from functools import partial

import numpy as np

import simcore
from benchmarks.harness import Budget, Comparison, measure_command, race
from simcore.arrays import Array
from simcore.loads.storm import ALONG, HUB, Storm, storm_of
from simcore.loads.turbulence import GustField
from simcore.numerics.lanes import LANES

RECORDS, PEER_RECORDS = 100, 4
CHUNKS = (16, 64, 256, 1024, 6001)


def _increments(record: Array) -> Array:
    """Correlation of each point's change in one second with the hub's. It tests spectrum and coherence together."""
    change = record[20:] - record[:-20]
    return change.T @ change[:, HUB] / len(change)


def _ours(storm: Storm) -> Array:
    """The along-wind component, with the factoring of the coherence included."""
    field, firsts = GustField(storm.turbulence[:1], storm.strips.position), []
    for start in range(0, RECORDS, LANES):
        (gusts,) = field.records(1, range(start, min(start + LANES, RECORDS)), LANES)
        firsts.append(_increments(gusts[..., 0]))
    return np.mean(firsts, axis=0)


def _pyconturb(storm: Storm, chunk: int, precision: type, records: int = PEER_RECORDS) -> Array:
    import pandas as pd
    from pyconturb import gen_turb

    part, (_, y, z) = storm.turbulence[ALONG], storm.strips.position.T
    points = pd.DataFrame([0 * y, 0 * y, y, z], index=list("kxyz"), columns=[f"u_p{n}" for n in range(len(y))])
    model = {
        "u_ref": part.speed,
        "l_c": part.length,
        "wsp_func": lambda points, **_: np.zeros(points.shape[1]),
        "sig_func": lambda points, **_: np.ones(points.shape[1]),
        "spec_func": lambda f, points, **_: np.outer(
            (1 + 6 * np.ravel(f) * part.length / part.speed) ** (-5 / 3), np.ones(points.shape[1])
        ),
    }
    boxes = (
        gen_turb(points, T=part.duration, nt=part.steps, seed=seed, nf_chunk=chunk, dtype=precision, **model)
        for seed in range(records)
    )
    return np.mean([_increments(box.to_numpy()) for box in boxes], axis=0)


def _tuned(storm: Storm) -> tuple[int, type]:
    def seconds(setting: tuple[int, type]) -> float:
        start = time.process_time()
        _pyconturb(storm, *setting, records=1)
        return time.process_time() - start

    return min(((chunk, precision) for chunk in CHUNKS for precision in (np.float32, np.float64)), key=seconds)


def fields() -> Comparison:
    storm = storm_of(simcore.load_case("stall-400kw", {"wind.spectrum": "kaimal"}))
    chunk, precision = _tuned(storm)
    return race(
        f"Wind field, {len(storm.strips)} points × 12,000 samples",
        f"pyconturb (nf_chunk {chunk}, {precision.__name__})",
        target=20,
        ours=partial(_ours, storm),
        theirs=partial(_pyconturb, storm, chunk, precision),
        difference=lambda ours, theirs: np.abs(ours - theirs).max() / theirs.max(),
        tolerance=0.08,  # the largest of 41 differences, each with a standard error of about 2%
        our_units=RECORDS,
        peer_units=PEER_RECORDS,
    )


def run() -> list[Comparison | Budget]:
    command = ("wind", "stall-400kw", "--workers", "2", "--samples")
    measure_command(*command, "1")  # compiles the kernel
    usual, larger = measure_command(*command, "200"), measure_command(*command, "1000")
    return [
        fields(),
        *usual.budgets("Storm, 200 records", seconds=20, megabytes=1000),
        *larger.budgets("Storm, 1000 records", seconds=100, megabytes=1000),
    ]
