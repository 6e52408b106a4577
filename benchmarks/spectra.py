"""A response spectrum beside gmspy, and matching one wave beside reqpy-m."""

import logging

import gmspy
import numpy as np
import reqpy_M

import simcore
from benchmarks.harness import Comparison, race
from simcore.arrays import GRAVITY, Array
from simcore.loads.matching import JUDGED_PERIODS, WAVES, Fit
from simcore.loads.spectra import JapaneseSpectrum

PERIODS = np.geomspace(0.02, 10, 300)
TARGET = JapaneseSpectrum(1)
STARTS = 6  # records to match, since one may need three times the passes of another


def _spectrum() -> Comparison:
    wave = simcore.Record("wave", 0.01, simcore.waves("onshore-2mw", waves=1).arrays["acceleration"].values[0])
    resolved = PERIODS > 0.3  # gmspy looks only at the samples, so it reads low at short periods
    return race(
        "Response spectrum, 300 periods",
        "gmspy",
        target=5,
        ours=lambda: simcore.record(wave, periods=PERIODS).summary["sa"],
        theirs=lambda: gmspy.elas_resp_spec(0.01, wave.acceleration, PERIODS, 0.05, "nigam_jennings", 0)[:, 2],
        difference=lambda ours, theirs: np.abs(ours / theirs - 1)[resolved].max(),
        tolerance=0.01,
        rounds=7,
    )


def _fit(values: Array) -> Fit:
    sa = simcore.record(simcore.Record("", 0.01, values), periods=JUDGED_PERIODS).summary["sa"]
    return Fit.of(sa / TARGET(JUDGED_PERIODS))


def _peer_wave(start: Array, passes: int) -> Array:
    found = reqpy_M.generate_single_component_compatible_record(
        start / GRAVITY, 100, PERIODS, TARGET(PERIODS) / GRAVITY, T1PSA=0.04, T2PSA=6, nit=passes, NS=100
    )
    return found["sc"] * GRAVITY


def _matching() -> Comparison:
    """Both start from the same records of enveloped noise. The peer gets the fewest passes that meet our criteria."""
    logging.disable(logging.WARNING)
    time = np.arange(11_601) * 0.01
    envelope = np.minimum(time / 5, 1) ** 2 * np.minimum(np.exp(-0.027 * (time - 35)), 1)
    starts = np.random.default_rng(1).normal(size=(STARTS, len(time))) * envelope
    needed = [next((n for n in (3, 5, 7, 10, 15, 20) if _fit(_peer_wave(s, n)).misfit <= 1), 0) for s in starts]
    starts, passes = starts[np.array(needed) > 0], [n for n in needed if n]  # the peer cannot match every record
    lenders = [simcore.Record(f"noise {index}", 0.01, start) for index, start in enumerate(starts)]

    def ours() -> list[Array]:
        WAVES.clear()
        return list(simcore.waves("onshore-2mw", waves=len(starts), phases=lenders).arrays["acceleration"].values)

    return race(
        f"Matching one wave ({len(starts)} of {STARTS} records; the peer's passes: {passes})",
        "reqpy-m",
        target=150,
        ours=ours,
        theirs=lambda: [_peer_wave(start, count) for start, count in zip(starts, passes, strict=True)],
        difference=lambda ours, theirs: max(_fit(wave).cov for wave in ours + theirs),
        tolerance=0.05,
        our_units=len(starts),
        peer_units=len(starts),
    )


def run() -> list[Comparison]:
    return [_spectrum(), _matching()]
