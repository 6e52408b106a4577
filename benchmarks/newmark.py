"""Earthquake time histories of the 2 and 15 MW turbines beside OpenSeesPy: same model, wave and step, on one core."""

import time
from typing import Any

import numpy as np

import simcore
from benchmarks.harness import Budget, Comparison, race
from benchmarks.opensees_chain import peak_base_moment
from simcore.loads.matching import WAVES
from verification.opensees import Model

PLANAR = {"turbine.eccentricity": 0.0, "analysis.time_step": 0.002}
DAMPERS = [
    {"elevation": 67.0, "mass": 3000.0, "frequency": 0.39, "damping": 0.09},
    {"elevation": 40.2, "mass": 2000.0, "frequency": 3.2, "damping": 0.1},
]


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
        rounds=5,
    )


def _large_turbine(direction: str, records: list[simcore.Record]) -> Comparison:
    changes = {"analysis.time_step": 0.002, "earthquake.direction": direction, "turbine.roll_yaw_inertia": 0.0}
    case = simcore.load_case("iea-15mw", changes)  # OpenSees has no product of inertia
    return race(
        f"Linear ensemble, iea-15mw {direction}",
        "OpenSeesPy",
        target=1000,
        ours=lambda: simcore.seismic(case, records=records).reference["base_moment"].values[0],
        theirs=lambda: peak_base_moment(case, direction, records[0]),
        difference=lambda ours, theirs: np.abs(ours / theirs - 1),
        tolerance=0.005,
        our_units=len(records),
    )


def _dampers(work: str, solver: str, records: list[simcore.Record] | None) -> Budget:
    def seconds(dampers: list[dict[str, float]]) -> float:
        case = simcore.load_case("onshore-2mw", PLANAR | {"analysis.solver": solver, "dampers": dampers})
        WAVES.clear()
        start = time.process_time()
        simcore.seismic(case, records=records, workers=1)
        return time.process_time() - start

    ratios = [seconds(DAMPERS) / seconds([]) for _ in range(12)][1:]
    return Budget(f"Time with two dampers over that without: {work}", ratios, 1.15, "×")


def run() -> list[Comparison | Budget]:
    records, large = matched_records(35), {"analysis.geometry": "large-displacement", "tower.element": "euler"}
    return [
        _against_opensees("Newmark ensemble, full chain", 250, {"analysis.solver": "direct"}, records),
        _against_opensees("Linear ensemble, modal route", 1500, {}, records),
        *(_large_turbine(direction, records) for direction in ("fore-aft", "side-to-side")),
        _against_opensees("Large displacement (plane corotational peer)", 20, large, matched_records(8, 30)),
        _dampers("given records on the full chain", "direct", records),
        _dampers("given records on the modal route", "auto", records),
        _dampers("matched waves on the modal route", "auto", None),
    ]
