"""Earthquake time histories of the 2 MW turbine beside OpenSeesPy: same model, wave and step, on one core."""

from typing import Any

import numpy as np

import simcore
from benchmarks.harness import Comparison, race
from verification.opensees import Model

PLANAR = {"turbine.eccentricity": 0.0, "analysis.time_step": 0.002}


def matched_records(count: int, seconds: float = 120.0) -> list[simcore.Record]:
    waves = simcore.waves("onshore-2mw", waves=count).arrays["acceleration"].values
    return [simcore.Record(f"wave {n}", 0.01, wave[: round(seconds / 0.01) + 1]) for n, wave in enumerate(waves)]


def _against_opensees(work: str, target: float, changes: dict[str, Any], records: list[simcore.Record]) -> Comparison:
    """We run the whole study on all the records, statistics included. OpenSees runs the first."""
    case = simcore.load_case("onshore-2mw", PLANAR | changes)
    return race(
        work,
        "OpenSeesPy",
        target=target,
        ours=lambda: simcore.seismic(case, records=records).reference["base_moment"].values[0],
        theirs=lambda: Model(case).envelope_run(records[0], PLANAR["analysis.time_step"]),
        difference=lambda ours, theirs: np.abs(ours / theirs - 1),
        tolerance=0.005,
        our_units=len(records),
    )


def run() -> list[Comparison]:
    records, large = matched_records(35), {"analysis.geometry": "large-displacement", "tower.element": "euler"}
    return [
        _against_opensees("Newmark ensemble, full chain", 250, {"analysis.solver": "direct"}, records),
        _against_opensees("Linear ensemble, modal route", 1000, {}, records),
        _against_opensees("Large displacement (plane corotational peer)", 20, large, matched_records(8, 30)),
    ]
