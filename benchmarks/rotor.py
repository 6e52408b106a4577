"""The parked 5 MW turbine with flexible blades, beside an OpenSeesPy model with a beam for each blade."""

import simcore
from benchmarks.harness import Budget, Comparison, measure_command, race
from benchmarks.newmark import matched_records
from verification.opensees_rotor import BladedModel, rayleigh_factors

STEP = 0.0025  # s
RIGID = {
    "turbine.rotor.pitch_degrees": 90.0,
    "tower.element": "euler",
    "earthquake.direction": "fore-aft",
    "earthquake.ring_down": 0.0,
    "analysis.time_step": STEP,
}


def run() -> list[Comparison | Budget]:
    """We run the whole study on 35 waves of 120 s. OpenSees runs 20 s of the first, at the same step."""
    rigid, records = simcore.load_case("nrel-5mw", RIGID), matched_records(35)
    case, rayleigh = rigid.replace({"turbine.rotor.flexible": True}), rayleigh_factors(rigid)
    short = simcore.Record("start", records[0].dt, records[0].acceleration[:2001])
    expected = simcore.seismic(case, records=[short]).reference["base_moment"].value
    comparison = race(
        "Parked ensemble with flexible blades, per second of record",
        "OpenSeesPy",
        target=200,
        ours=lambda: simcore.seismic(case, records=records),
        theirs=lambda: BladedModel(case, rayleigh).peak_base_moment(short, STEP),
        difference=lambda _, theirs: abs(expected / theirs - 1),
        tolerance=0.01,
        our_units=round(sum(record.duration for record in records)),
        peer_units=round(short.duration),
    )
    usage = measure_command("seismic", "nrel-5mw", "--set", "turbine.rotor.flexible=true", "--workers", "2")
    return [comparison, *usage.budgets("35 waves on flexible blades, two threads", seconds=10, megabytes=500)]
