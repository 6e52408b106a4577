import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.signal import cont2discrete, lfilter, lsim
from towers import noise, uniform

import simcore
from simcore.loads import matching
from simcore.loads.spectra import EurocodeSpectrum, JapaneseSpectrum, TableSpectrum, design_spectrum
from simcore.numerics.oscillator import Oscillators, response_spectrum


def brute_force(record, period, damping, fine):
    omega = 2 * np.pi / period
    record = simcore.Record(
        "with zeros", record.dt, np.append(record.acceleration, np.zeros(int(min(period, 12) / record.dt) + 2))
    )
    time = np.linspace(0, record.duration, (record.samples - 1) * fine + 1)
    dynamics = [[0, 1], [-(omega**2), -2 * damping * omega]]
    system = (dynamics, [[0], [-1]], [dynamics[1], [omega**2, 0]], [[0], [0]])
    return np.abs(lsim(system, np.interp(time, record.time, record.acceleration), time)[1]).max(axis=0)


@given(st.integers(0, 999), st.floats(-2, 1.3), st.sampled_from([0, 0.002, 0.05, 0.3, 0.95]))
def test_spectrum_equals_a_finely_sampled_exact_solution(seed, log_period, damping):
    record, period = simcore.Record("", 0.02, np.random.default_rng(seed).normal(size=70)), 10**log_period
    found = response_spectrum(record, [3.0, period, 0.07], damping)
    sa, psa = brute_force(record, period, damping, fine=max(12, int(3 / period)))
    assert (found.sa[1], found.psa[1]) == pytest.approx((sa, psa), rel=2e-3)


def test_a_sudden_acceleration_overshoots_by_the_closed_form():
    found = response_spectrum(simcore.Record("", 0.02, np.ones(500)), [0.0, 0.05, 1.0], 0.05)
    assert found.psa == pytest.approx([1, *[1 + np.exp(-np.pi * 0.05 / np.sqrt(1 - 0.05**2))] * 2], rel=3e-4)


def test_design_spectra_at_worked_points():
    assert JapaneseSpectrum("bedrock")([0, 0.08, 0.4, 2, 6]) == pytest.approx([3.2, 5.6, 8, 2.56, 0.85333], rel=1e-5)
    assert JapaneseSpectrum(1)([0.4, 0.6, 2], 2.0) == pytest.approx([24, 23.04, 6.912])
    assert [JapaneseSpectrum(soil)([0.8, 2]).tolist() for soil in (2, 3)] == [
        pytest.approx([12, 5.184]),
        pytest.approx([12, 6.912]),
    ]
    assert EurocodeSpectrum("C", 1, 2.0)([0, 0.1, 0.5, 1.2, 4]) == pytest.approx([2.3, 4.025, 5.75, 2.875, 0.43125])


def test_a_table_of_the_japanese_corners_is_the_japanese_spectrum():
    table, periods = TableSpectrum((0, 0.16, 0.64, 10), (3.2, 8, 8, 0.512)), np.geomspace(0.01, 10, 50)
    assert table(periods, 1.8) == pytest.approx(JapaneseSpectrum("bedrock")(periods, 1.8))


def assert_matched(result):
    target = design_spectrum(result.case.earthquake)
    for values, samples in zip(result.arrays["acceleration"].values, result.arrays["samples"].values, strict=True):
        wave = simcore.Record("", result.summary["dt"], values[:samples])
        for periods in (np.geomspace(0.05, 5, 173), np.linspace(0.05, 5, 211)):
            ratio = response_spectrum(wave, periods).sa / target(periods)
            assert 0.85 <= ratio.min() <= ratio.max() <= 1.2
            assert ratio.std() / ratio.mean() <= 0.051
            assert ratio.mean() == pytest.approx(1, abs=0.021)
        for motion in (wave.velocity(), wave.displacement()):
            assert abs(motion[-1]) < 1e-9 * np.abs(motion).max()
    assert result.ok


@pytest.mark.parametrize(
    "earthquake",
    [
        {"spectrum": "japan", "soil_type": 1},
        {"spectrum": "japan", "soil_type": 3},
        {"spectrum": "eurocode8", "ground_type": "b", "ground_acceleration": 2.5},
        {"spectrum": "table", "periods": [0, 0.1, 0.5, 5], "accelerations": [2, 5, 5, 0.4]},
    ],
)
def test_waves_meet_the_criteria_on_periods_of_the_tests_own(earthquake):
    assert_matched(simcore.waves(uniform({"earthquake": earthquake}), waves=5, seed=7))


def test_observed_phase_keeps_the_records_course_in_time(shared):
    files = [shared / "records" / name for name in ("RSN1106_KOBE_KJM000.AT2", "AOM0051801241951.NS")]
    result = simcore.waves("onshore-2mw", waves=3, phases=files)
    assert_matched(result)
    for file, wave in zip(files, result.arrays["acceleration"].values, strict=False):
        record = simcore.read_record(file)
        original = np.interp(np.arange(len(wave)) * 0.01, record.time, record.acceleration, right=0)
        assert np.corrcoef(original, wave)[0, 1] > 0.5


def test_a_wave_depends_only_on_the_seed_and_its_number():
    def made(**options):
        matching.WAVES.clear()
        return simcore.waves(uniform(), **options).arrays["acceleration"].values

    three = made(waves=3, seed=5, workers=1)
    assert np.array_equal(made(waves=6, seed=5, workers=2)[:3], three)
    assert np.array_equal(made(waves=3, seed=5, phases=noise(samples=3000))[1:], three[1:])
    assert abs(np.corrcoef(made(waves=1, seed=6)[0], three[0])[0, 1]) < 0.3


def test_a_spectrum_that_no_wave_can_match_is_reported(cli, tmp_path):
    (tmp_path / "notch.toml").write_text(
        '[earthquake]\nspectrum = "table"\nperiods = [0.05, 0.99, 1, 1.01, 5]\naccelerations = [5, 5, 0.5, 5, 1]\n'
    )
    run = cli("waves", "notch.toml", "--waves", 1, "--json")
    assert run.status == 1
    assert "1 of 1 waves do not match" in run.json["warnings"][0]


@pytest.mark.parametrize("file_format", ["columns", "AT2"])
def test_written_waves_read_back(cli, file_format):
    files = cli("waves", "onshore-2mw", "--waves", 2, "--format", file_format, "--json").json["files"]
    made = simcore.waves("onshore-2mw", waves=2).arrays["acceleration"].values
    assert np.array([simcore.read_record(file).acceleration for file in files]) == pytest.approx(made, abs=1e-5)


@given(st.integers(0, 999), st.integers(2, 2500), st.sampled_from([0, 0.002, 0.05, 0.5]))
def test_jumping_over_blocks_misses_no_peak_in_either_precision(seed, samples, damping):
    """Against a filter that looks at every sample, which no peak between samples can fall below."""
    random, periods = np.random.default_rng(seed), np.geomspace(0.3, 15, 20)
    ground = np.append(0, np.cumsum(random.normal(size=samples)) * random.random(samples) ** (seed % 5 * 4))
    ground /= np.abs(ground).max()
    wanted = []
    for omega in 2 * np.pi / periods:
        numerator, denominator, _ = cont2discrete(([omega**2], [1, 2 * damping * omega, omega**2]), 0.01, "foh")
        wanted.append(np.abs(lfilter(numerator[0], denominator, ground)).max())
    bank = Oscillators(periods, damping, 0.01)
    for peaks in (bank.spectrum(ground).psa, bank.trial_peaks(ground.astype(np.float32), len(ground))[0]):
        ratios = peaks / wanted
        assert ratios.min() > 1 - 3e-4 and ratios.max() < 1.02
