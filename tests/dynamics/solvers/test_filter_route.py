"""Piles on a soil that all waves share: the filter route against the time loop."""

import numpy as np
import pytest

import simcore
from simcore.dynamics.solvers import filter_route
from simcore.simulation.loads import earthquake, free_field

SHARED = {"foundation.springs": "francis", "soil.properties": "small-strain"}
SIDEWAYS = {"earthquake.direction": "side-to-side", "turbine.eccentricity": 1.5, "analysis.geometry": "p-delta"}


def run(changes=(), **options):
    return simcore.seismic(simcore.load_case("monopile-3mw", SHARED | dict(changes)), **{"waves": 1} | options)


def is_filtered(result):
    return result.summary["time_step"] == 0.01


@pytest.mark.parametrize(
    "changes",
    [
        {"earthquake.direction": "both", "soil.properties": "mean"},
        SIDEWAYS | {"dampers": [{"elevation": 80.0, "mass": 4000.0}]},
        {"foundation.springs": "thin-layer", "foundation.shear_springs": True},
    ],
)
def test_it_gives_the_peaks_of_the_time_loop(monkeypatch, changes):
    for module in (earthquake, free_field):
        monkeypatch.setattr(module, "LONGEST_FIELD_STEP", 0.0003)  # or the loop's kinked loads shake the light pile
    fast, stepped = run(changes), run(changes | {"analysis.time_step": 0.0003})
    assert is_filtered(fast)
    assert fast.reference.keys() == stepped.reference.keys()
    for name, quantity in stepped.reference.items():
        assert fast.reference[name].value == pytest.approx(quantity.value, rel=2e-3)
    for name in (name for name in stepped.arrays if name.startswith(("profile", "example_base_moment"))):
        ours, theirs = (np.atleast_2d(result.arrays[name].values)[:, :10_000] for result in (fast, stepped))
        assert np.abs(ours - theirs).max() <= 5e-3 * np.abs(theirs).max(), name


def test_what_it_does_not_declare_takes_the_time_loop(monkeypatch):
    short = simcore.Record("pulse", 0.01, np.hanning(50))
    assert not is_filtered(run({"analysis.solver": "direct"}))
    assert not is_filtered(run({"earthquake.ring_down": 0.0}))
    assert not is_filtered(run(waves=None, records=[short]))
    pushed = {"forces": [{"elevation": 80.0, "dt": 0.01, "force": [0.0, 1e5, 0.0]}]}
    assert not is_filtered(run(pushed))
    monkeypatch.setattr(filter_route, "_DECAYS", 1.0)  # as if the modes' damping had been overrated
    assert not is_filtered(run())


@pytest.mark.parametrize("cycles_per_sample", [0.013, 0.11, 0.24])
def test_a_peak_between_samples_is_found(cycles_per_sample):
    from_peak = np.arange(400) - 200.45
    along = np.exp(-((from_peak / 40) ** 2)) * np.cos(2 * np.pi * cycles_per_sample * from_peak)
    series = np.array([[0.6 * along], [-0.8 * along]], np.float32)
    assert filter_route._peaks(series, filter_route._interpolation())[:, 0] == pytest.approx([0.6, 0.8, 1], rel=4e-3)
