import numpy as np
import pytest

import simcore

YEAR = 365.25 * 86_400


def sine(amplitude, frequency, duration=100.0, mean=0.0):
    """From crest to crest, in steps of 0.01 s."""
    return mean + amplitude * np.cos(2 * np.pi * frequency * np.arange(round(100 * duration) + 1) / 100)


def table(path, header, values):
    rows = [f"{0.01 * row:.2f},{value:.8g}" for row, value in enumerate(values)]
    path.write_text("\n".join([header, *rows] if header else rows))
    return path


def test_a_sine_from_the_command(cli, tmp_path):
    path = table(tmp_path / "gauge.csv", "time [s],moment [kN·m]", sine(100, 0.5, mean=300))
    run = cli("fatigue", path, "--channel", "moment", "--slope", 5, "--json")
    expected = {"mean": 300e3, "std": 100e3 / 2**0.5, "max": 400e3, "min": 200e3, "del": 200e3 * 0.5**0.2}
    assert {name: run.json[name] for name in expected} == pytest.approx(expected, rel=1e-4)
    assert (run.status, run.json["warnings"], run.json["unit"]) == (0, [], "N·m")
    stored = simcore.load_result(run.json["files"]["results"])
    assert stored.tables["markov"]["cycles"].sum() == pytest.approx(0.5 * 25 * YEAR)
    assert list(simcore.figures(stored)) == ["history", "rainflow_cycles"]


def test_weights_are_shares_of_time_whatever_the_lengths():
    series = [sine(1, 1.0, 50), sine(2, 0.5, 200, mean=4)]
    weighted = simcore.fatigue(series, weights=[6000, 2000], unit="N", dt=0.01).summary
    assert weighted["del"] == pytest.approx((0.75 * 2**4 + 0.25 * 0.5 * 4**4) ** 0.25)
    assert weighted["mean"] == pytest.approx(1.0, abs=1e-3)
    assert [one["damage_share"] for one in weighted["series"]] == pytest.approx([12 / 44, 32 / 44])
    by_length = simcore.fatigue(series, unit="N", dt=0.01).summary
    assert by_length["del"] == pytest.approx((0.2 * 2**4 + 0.8 * 0.5 * 4**4) ** 0.25)


def test_damage_by_hand():
    """At its category, a detail lasts 2e6 cycles."""
    of_stress = simcore.fatigue(sine(40, 0.5), unit="MPa", dt=0.01, detail_category=80e6, design_life=20)
    assert of_stress.summary["damage"] == pytest.approx(0.5 * 20 * YEAR / 2e6)
    assert any("below the design life" in warning for warning in of_stress.warnings)
    moment = 40e6 * np.pi * 2.0**2 * 0.04 / (40 / 25) ** 0.2 / 1.15
    tube = {"diameter": 4.04, "thickness": 0.04, "partial_factor": 1.15, "design_life": 20}
    of_moment = simcore.fatigue(sine(moment, 0.5), unit="N·m", dt=0.01, detail_category=80e6, **tube)
    assert of_moment.summary["damage"] == pytest.approx(of_stress.summary["damage"])


def test_a_start_up_can_be_left_out():
    series = np.concatenate([sine(50, 1.0, 10)[:-1], sine(1, 1.0)])
    assert simcore.fatigue(series, unit="m", dt=0.01, start=10).summary["del"] == pytest.approx(2.0)


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("time,moment_kNm", {"channel": "moment"}),
        ("Time (s),My (kNm)", {}),
        ("t,My\ns,kN-m", {"channel": "my"}),
        ("time,My", {"unit": "kNm"}),
        ("", {"unit": "kN·m"}),
    ],
)
def test_tables_as_people_write_them(tmp_path, header, options):
    summary = simcore.fatigue(table(tmp_path / "a.csv", header, sine(1, 1.0, 5)), **options).summary
    assert (summary["del"], summary["unit"]) == (pytest.approx(2e3), "N·m")


def test_coarse_samples_are_flagged():
    assert "has 5.0 samples" in simcore.fatigue(sine(1, 20.0), unit="N", dt=0.01).warnings[0]


@pytest.mark.parametrize(
    ("header", "flags", "message"),
    [
        ("time,My", [], "a.csv: My has no unit. Give it, as in --unit"),
        ("time,My [kNm]", ["--channel", "Mx"], "a.csv: has no channel 'Mx'"),
        ("time,My [kNm]", ["--unit", "Nm"], "gives My in kNm, but --unit says Nm"),
        ("time,My [kNm]", ["--dt", 0.1], "has a step of 0.01 s, but --dt says 0.1 s"),
        ("row,My [kNm]", ["--channel", "My"], "has no times"),
        ("time,My [kNm]", ["--weights", "1,2"], "2 weights for 1 series"),
        ("time,My [kNm]", ["--start", 9], "runs from 0 to 5 s"),
        ("time,My [kNm]", ["--curve", "dnv-d-air"], "Add --diameter and --thickness"),
        ("time,My [kNm]", ["--diameter", 4], "damage needs an S-N curve"),
        ("time,My [kNm]", ["--detail-category", 80], "Give it in Pa"),
    ],
)
def test_bad_input(cli, tmp_path, header, flags, message):
    run = cli("fatigue", table(tmp_path / "a.csv", header, sine(1, 1.0, 5)), *flags)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
    assert not (tmp_path / "simcore-results").exists()


@pytest.mark.parametrize("header", ["time [s],M [kNm]", "time [s],T [kNm]", "Time (s);F (kN)"])
def test_a_channel_of_one_letter_is_no_part_of_the_times_header(tmp_path, header):
    rows = [f"{n / 20}{';' if ';' in header else ','}{(-1) ** n}.0" for n in range(41)]
    (path := tmp_path / "series.csv").write_text("\n".join([header, *rows]))
    summary = simcore.fatigue(path).summary
    assert (summary["duration"], summary["max"]) == (2.0, 1e3)


def test_rows_are_not_taken_for_times_or_for_series_without_a_word(tmp_path):
    rows = [[n, (-1.0) ** n] for n in range(9)]
    np.savetxt(path := tmp_path / "series.csv", rows, delimiter=",")
    assert "counts the rows" in simcore.fatigue(path, unit="kN").warnings[0]
    with pytest.raises(simcore.InputError, match="look like rows"):
        simcore.fatigue(rows, unit="kN", dt=0.05)
