"""Rainflow counting, the spectral formulas, and damage over a scatter table."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, strategies as st

import simcore
from simcore.dynamics.rainflow import equivalent_range
from simcore.formulas.weather.fatigue import Moments, dirlik_range, narrow_band_range, spectral_moments
from simcore.loads.sn_curves import YEAR, curve_of


def astm_cycles(signal):
    """Ranges and their counts by the three-point rule of ASTM E1049."""
    values = [value for value, _ in itertools.groupby(map(float, signal))]
    turns = [b for a, b, c in zip(values, values[1:], values[2:], strict=False) if (b - a) * (c - b) < 0]
    stack, cycles = [], [(0.0, 0.0)]
    for value in (values[0], *turns, values[-1]):
        stack.append(value)
        while len(stack) >= 3 and abs(stack[-1] - stack[-2]) >= (size := abs(stack[-2] - stack[-3])):
            cycles.append((size, 0.5 if len(stack) == 3 else 1.0))
            stack[-3:-1] = [stack[-2]] if len(stack) == 3 else []
    return np.transpose(cycles + [(abs(b - a), 0.5) for a, b in itertools.pairwise(stack)])


def astm_range(signal, slope, cycles):
    ranges, counts = astm_cycles(signal)
    return (counts @ ranges**slope / cycles) ** (1 / slope)


def test_equivalent_ranges_match_other_programs(offshore):
    case = offshore["cases"]["fatigue"]
    waves, times = case["inputs"], case["inputs"]["time_step"] * np.arange(case["inputs"]["samples"])
    signal = np.cos(2 * np.pi * np.outer(times, waves["frequency"]) + waves["phase"]) @ waves["amplitude"]
    for slope in (3, 4, 10):
        assert equivalent_range(signal, slope, 600) == pytest.approx(
            case["rainflow"]["values"][f"del_m{slope}"], rel=1e-8
        )


@given(st.lists(st.integers(-4, 4), min_size=1, max_size=60), st.sampled_from([1.0, 3.5, 4.0]))
def test_plateaus_and_ties_count_as_in_astm(signal, slope):
    assert equivalent_range(signal, slope, 7) == pytest.approx(astm_range(signal, slope, 7))


def test_the_recorder_counts_every_node(pile):
    result = simcore.sea(pile({"sea.fatigue": {"slope": 3.5, "equivalent_cycles": 1e3}}), histories=True)
    moments = result.arrays["history_moment"].values
    counted = np.array([[astm_range(history, 3.5, 1e3) for history in record.T[::4]] for record in moments])
    assert result.reference["seabed_moment_del"].values == pytest.approx(counted[:, 0], rel=1e-5)
    table = result.tables["equivalent_loads"]
    assert table["rainflow"][::4] == pytest.approx(counted.mean(axis=0), rel=1e-5)
    assert table["dirlik"][:12] == pytest.approx(table["pooled"][:12], rel=0.08)


@pytest.mark.parametrize("phase", [0.0, 1.0])
def test_a_regular_wave_is_one_whole_cycle_wherever_it_starts(pile, phase):
    wave = {"repeat_period": 9.0, "harmonic": [1], "amplitude": [0.05], "phase": [phase]}
    result = simcore.sea(pile({"sea": {"components": wave, "drag": 0.0}}))
    size = np.ptp(result.arrays["seabed_moment"].values)
    assert result.reference["seabed_moment_del"].value == pytest.approx(size / 9 ** (1 / 4), rel=1e-5)


def test_the_spectral_formulas_against_counts():
    frequencies = np.arange(1, 20_000) / 20_000
    variances = np.exp(-(((frequencies - 0.3) / 0.02) ** 2)) + 0.5 * np.exp(-((frequencies / 0.1) ** 2))
    phases = np.exp(2j * np.pi * np.random.default_rng(1).random(len(frequencies)))
    signal = np.fft.irfft(np.append(0, np.sqrt(variances / 2) * phases), 400_000, norm="forward")
    moments, counted = Moments(*spectral_moments(frequencies, variances)), equivalent_range(signal, 4, 20_000)
    assert dirlik_range(moments, 4, 1.0) == pytest.approx(counted, rel=0.04)
    assert narrow_band_range(moments, 4, 1.0) > 1.05 * counted
    line = Moments(*spectral_moments(np.array([0.25]), np.array([2.0])))
    assert dirlik_range(line, 4, 1.0) == pytest.approx(4 * (0.25 * math.gamma(3)) ** 0.25)


def one_state(**keys):
    return {"significant_height": [3.0], "peak_period": [7.0], "probability": [1.0], "samples": 4} | keys


def test_damage_is_miners_sum_of_the_stress_history(pile):
    fatigue = {"curve": "eurocode", "detail_category": 36e6, "cut_off": True, "stress_concentration": 1.5}
    case = pile({"sea.scatter": one_state(probability=[0.5]), "sea.fatigue": fatigue | {"design_life": 20.0}})
    result = simcore.sea(case, histories=True)
    modulus, curve = np.pi * (6.0**4 - 5.88**4) / 32 / 6.0, curve_of(case.sea.fatigue)
    stresses = result.arrays["history_seabed_moment"].values / modulus * (60 / 25) ** 0.2
    assert np.ptp(stresses) > curve.knee
    damage = np.mean([curve.damage(*astm_cycles(stress)) for stress in stresses]) * 0.5 * 20 * YEAR / 300
    assert result.summary["fatigue"]["damage"] == pytest.approx(damage, rel=1e-4)
    assert result.tables["fatigue"]["life"][0] == pytest.approx(20 / damage, rel=1e-4)
    assert any("50.0% of the time" in text for text in result.warnings)
    assert any("Turbulent wind on a running rotor" in text for text in result.warnings)
    assert "fatigue_damage" in simcore.figures(result)


def test_waves_from_two_sides_share_their_damage_around_the_tube(pile):
    def damage(*headings):
        states = {key: 2 * value if key != "samples" else value for key, value in one_state(probability=[0.5]).items()}
        return simcore.sea(pile({"sea.scatter": states | {"heading_degrees": headings}})).summary["fatigue"]

    aligned, oblique, crossed = damage(0, 180), damage(30, 210), damage(0, 90)
    assert (oblique["damage"], oblique["direction_degrees"]) == pytest.approx((aligned["damage"], 30), rel=1e-4)
    assert crossed["damage"] == pytest.approx(aligned["damage"] / 2, rel=0.2)


@pytest.mark.parametrize(
    ("heading", "weights"), [("Probability (%)", (75, 25)), ("hours", (6574.5, 2191.5)), ("count", (30, 10))]
)
def test_a_scatter_file_may_hold_shares_hours_or_counts(pile, tmp_path, heading, weights):
    (path := tmp_path / "site.csv").write_text(
        f"Hs [cm],Tp [s],{heading}\n100,5,{weights[0]}\n900,0.5,0\n250,8,{weights[1]}\n"
    )
    scatter = simcore.load_case(pile(), {"sea.scatter": {"file": str(path), "samples": 2}}).sea.scatter
    assert (scatter.significant_height, scatter.peak_period, scatter.samples) == ((1.0, 2.5), (5.0, 8.0), 2)
    assert scatter.probability == pytest.approx((0.75, 0.25))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Hs,Tp,probability\n1,5,75\n2,6,25\n", "adds up to 100"),
        ("Hs,T,probability\n1,5,0.5\n2,6,0.5\n", "no column 'peak_period'"),
        ("Hs,Tp\n1,5\n2,6\n", "exactly one of"),
        ("Hs,Tp,count\n1,5,4\n2,6,-1\n", "line 3"),
    ],
)
def test_a_doubtful_scatter_file_is_refused(pile, tmp_path, text, message):
    (path := tmp_path / "site.csv").write_text(text)
    with pytest.raises(simcore.InputError, match=message):
        simcore.load_case(pile(), {"sea.scatter": str(path)})
