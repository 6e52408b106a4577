"""A motion that ends while the structure or the soil still moves gives the peaks of one with zeros appended."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from pytest import approx
from towers import FOOTING, HEIGHT, noise, peaks, uniform

import simcore

PULSE = simcore.Record("half-sine", 0.01, 3 * np.sin(np.linspace(0, np.pi, 31)))


def with_zeros(record, seconds):
    return simcore.Record("padded", record.dt, np.append(record.acceleration, np.zeros(round(seconds / record.dt))))


def assert_final(case, record, seconds=60.0, rel=3e-3):
    ours = simcore.seismic(case, records=record)
    padded = simcore.seismic(case.replace({"earthquake.ring_down": 0.0}), records=with_zeros(record, seconds))
    assert peaks(ours) == {name: approx(values, rel=rel) for name, values in peaks(padded).items()}
    return ours


@settings(max_examples=20)
@given(
    st.integers(0, 99),
    st.integers(20, 300),
    st.sampled_from([0.002, 0.02]),
    st.sampled_from(["auto", "direct"]),
    st.booleans(),
)
def test_a_record_cut_anywhere_gives_final_peaks(seed, samples, damping, solver, with_damper):
    changes = {
        "damping.ratios": [damping] * 2,
        "analysis.solver": solver,
        "analysis.time_step": 0.002,
        "foundation": FOOTING,
    }
    dampers = [{"elevation": HEIGHT, "mass": 1500.0}] * with_damper
    assert_final(
        uniform(changes | {"dampers": dampers}), simcore.Record("cut", 0.01, noise(seed).acceleration[:samples])
    )


def test_large_displacements_ring_down():
    assert_final(uniform({"analysis.geometry": "large-displacement", "analysis.time_step": 0.005}), PULSE, 10.0)


@pytest.mark.parametrize(
    ("model", "changes"),
    [
        ("onshore-2mw-on-soil", {}),
        ("monopile-3mw", {"analysis.time_step": 0.0025}),
        ("monopile-3mw", {"foundation.springs": "thin-layer-3d", "soil.max_sublayer": 3.0}),
    ],
)
def test_the_soil_and_then_the_structure_ring_down(model, changes):
    assert_final(simcore.load_case(model, changes), PULSE, 30.0, rel=0.02)


def test_the_surface_peak_may_come_after_the_record():
    short = simcore.Record("blip", 0.01, np.hanning(7))
    ours, padded = (
        simcore.site("monopile-3mw", records=record).summary["surface_pga"] for record in (short, with_zeros(short, 20))
    )
    assert ours == approx(padded, rel=0.005)


def test_a_spectrum_holds_the_free_vibration():
    periods = [0.1, 1.0, 3.0, 8.0]
    for damping in (0.0, 0.05, 0.3):
        ours, padded = (
            simcore.record(r, periods=periods, damping=damping).summary for r in (PULSE, with_zeros(PULSE, 20))
        )
        assert [*ours["sa"], *ours["psa"]] == approx([*padded["sa"], *padded["psa"]], rel=1e-3)


def test_the_half_sine_of_the_faults(cli, shared):
    record = shared / "faults" / "analysis" / "record-end" / "half-sine.csv"
    for flags, wanted in (((), 18.11e6), (("--set", "earthquake.ring_down=0"), 11.93e6)):
        run = cli("seismic", "onshore-2mw", "--record", record, "--json", *flags)
        assert run.json["reference"]["base_moment"]["value"] == approx(wanted, rel=1e-3)


def test_a_given_ring_down_and_duration_set_the_length_of_the_run():
    case = uniform({"earthquake.ring_down": 2.0})
    result = simcore.seismic(
        case, records=simcore.RecordSource(file="noise", motion=noise(), duration=3.0), histories=True
    )
    cut = with_zeros(simcore.Record("cut", 0.01, noise().acceleration[:301]), 2.0)
    wanted = simcore.seismic(case.replace({"earthquake.ring_down": 0.0}), records=cut, histories=True)
    assert result.arrays["history_base_moment"].values == approx(wanted.arrays["history_base_moment"].values, abs=10.0)


def test_a_history_reaches_its_peaks():
    result = simcore.seismic(uniform({"analysis.time_step": 0.01}), records=PULSE, histories=True)
    assert np.abs(result.arrays["history_base_moment"].values).max() == approx(result.reference["base_moment"].value)
    assert (
        result.arrays["history_ground_acceleration"].values.shape == result.arrays["history_base_moment"].values.shape
    )
