"""The study as its users meet it: the command, Python effects, stored results and bad input."""

import math
import re
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import simcore


def test_the_shared_case(cli, shared, expected):
    run = cli("combine", shared / "cases" / "combination-genkai.toml", "--json", "--samples", 50_000, "--out", "out")
    known = expected["combination-genkai"]
    assert run.status == 0
    assert run.json["reference"]["total"]["value"] == pytest.approx(known["total"], rel=5e-4)
    assert run.json["formulas"]["iform"]["total"]["value"] == pytest.approx(known["iform"], rel=5e-4)
    assert run.json["monte_carlo"]["samples"] == 50_000


def test_the_terminal_marks_unsafe_rules(cli):
    lines = cli("combine", "genkai-sea", "--return-period", 100, "--samples", 10_000).out.splitlines()
    assert any("100-year total" in line for line in lines)
    assert {line.split()[0] for line in lines if "UNSAFE" in line} == {"nagao-no-root", "dnv", "turkstra", "iform"}


def test_the_seed_and_not_the_threads_sets_the_sample():
    def sampled(seed, workers):
        result = simcore.combine("genkai-sea", samples=2_000_000, seed=seed, workers=workers)
        return result.reference["total_monte_carlo"].value

    assert sampled(3, 1) == sampled(3, 4) != sampled(4, 1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["correlation=-0.95"], "cannot reach. Give -0.8"),
        (["correlation=1"], "cannot reach"),
        (["correlation=72.4"], "combination.correlation"),
        (["return_period=1"], "1 year or less"),
        (["return_period=-5"], "1 year or less"),
        (["wind.distribution=gev", "wind.shape=0.5"], "no finite variance"),
        (["wind.scale=0"], "combination.wind.scale"),
        (["wind.scale=1e-12"], "no variance"),
        (["wind.distribution=gumbel"], "has no shape"),
        (["wind.mean=20", "wind.std=4"], "already set the scale"),
        (["wave={distribution='gumbel', scale=1.0}"], "combination.wave.location is missing"),
        (["wave={distribution='normal', mean=5.0, std=1.0, coefficient=1.0}"], "combination.wave.exponent is missing"),
        (["wave.coefficient=0", "wind.coefficient=0"], "neither effect varies"),
        (["wave.curve={value=[0, 1], effect=[0, 1]}"], "both a curve and a coefficient"),
        (["wave={curve={value=[0, 1, 2], effect=[0, 2, 1]}}"], "turns back after value 1"),
        (["samples=499"], "at least 500"),
        (["maxima={wave=[1, 2, 3], wind=[4, 5, 6]}"], "too few"),
        (["morison.drag=0.7"], "has no effect"),
        (["wind.distribution=gev", "wind.shape=0.1", "copula=liu-der-kiureghian"], "no fit"),
    ],
)
def test_bad_input_is_refused_with_its_key(cli, tmp_path, settings, message):
    run = cli("combine", "genkai-sea", *(part for setting in settings for part in ("--set", f"combination.{setting}")))
    assert (run.status, run.out) == (2, "")
    assert message in run.err
    assert "genkai-sea" in run.err
    assert list(tmp_path.iterdir()) == []


def test_a_function_gives_the_total_of_the_power_law_that_it_is():
    power = simcore.combine("genkai-sea", samples=1000)
    found = simcore.combine("genkai-sea", samples=1000, wind_effect=lambda speed: 0.32 * math.pow(speed, 2))
    assert found.reference["total"].value == pytest.approx(power.reference["total"].value, rel=2e-6)
    assert found.formulas["nagao"]["total"].value == pytest.approx(power.formulas["nagao"]["total"].value, rel=2e-6)


@pytest.mark.parametrize(
    "effect", [lambda h: 90 * min(h, 5.0), lambda h: 60 * np.floor(h), lambda h: math.exp(h), lambda h: 300 / (1 + h)]
)
def test_any_monotone_function_matches_direct_sampling(effect):
    result = simcore.combine("genkai-sea", samples=1000, wave_effect=effect)
    u, v = np.random.default_rng(1).multivariate_normal([0, 0], [[1, 0.73995], [0.73995, 1]], 200_000).T
    height = stats.weibull_min.ppf(stats.norm.cdf(u), 2, 0, 3.645)
    speed = stats.weibull_min.ppf(stats.norm.cdf(v), 1.4, 8.105, 11.85)
    above = np.mean(np.array(list(map(effect, height.tolist()))) + 0.32 * speed**2 > result.reference["total"].value)
    assert above == pytest.approx(0.02, abs=3.5 * math.sqrt(0.02 / 200_000))


def test_a_function_need_not_exist_below_zero():
    case = simcore.load_case("genkai-sea", {"combination.wave": {"distribution": "normal", "mean": 5.0, "std": 1.5}})
    power = case.replace({"combination.wave.coefficient": 1.0, "combination.wave.exponent": 2.5})
    expected = simcore.combine(power, samples=1000).reference["total"].value
    found = simcore.combine(case, samples=1000, wave_effect=lambda height: math.pow(height, 2.5))
    assert found.reference["total"].value == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("effect", "message"),
    [
        (math.sin, "not monotone"),
        (lambda h: math.nan, "gives nan"),
        (lambda h: math.sqrt(6 - h), "failed at"),
        (3, "not a"),
    ],
)
def test_a_bad_function_is_named(effect, message):
    with pytest.raises(simcore.InputError, match=f"wave_effect.*{message}"):
        simcore.combine("genkai-sea", wave_effect=effect)


def test_a_result_from_a_function_reloads_reruns_and_reports(tmp_path):
    def depth_limited(height):
        return 90 * min(height, 5.0)

    result = simcore.combine("genkai-sea", samples=1000, wave_effect=depth_limited)
    stored = simcore.load_result(result.save(tmp_path / "run.h5"))
    assert stored.case.combination.wave.coefficient is None
    assert simcore.combine(stored.case).reference["total"].value == result.reference["total"].value
    page = simcore.write_report(stored, tmp_path / "report.html").read_text()
    assert "from the Python function depth_limited" in page
    assert page.count("<img") == 4


def test_a_short_curve_warns():
    wave = {"distribution": "gumbel", "scale": 1.0, "location": 5.0, "curve": {"value": [0, 6], "effect": [0, 400]}}
    result = simcore.combine(simcore.load_case("genkai-sea", {"combination.wave": wave}), samples=1000)
    assert any("continued in a straight line" in message for message in result.warnings)


def test_a_users_formula_gets_its_return_period():
    def round_number(case, modes):
        return {"total": 946.796}

    rule = simcore.combine("genkai-sea", samples=1000, formulas=[round_number]).summary["rules"]["round_number"]
    assert rule["return_period"] == pytest.approx(50, abs=0.001)


def test_reading_a_case_leaves_scipy_stats_unloaded():
    script = "import sys, simcore; simcore.load_case('genkai-sea'); sys.exit('scipy.stats' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_two_equally_probable_pairs_are_both_named():
    same = {"distribution": "lognormal", "shape": 0.5, "scale": 5.0, "coefficient": 1.0, "exponent": 2.0}
    result = simcore.combine(simcore.Case(combination={"wave": same, "wind": same, "correlation": 0.0}), samples=1000)
    best = result.summary["most_probable"]
    second = re.search(r"second pair, (\S+) m with (\S+) m/s", result.warnings[0]).groups()
    assert list(map(float, second)) == pytest.approx([best["wind_speed"], best["wave_height"]], rel=0.005)
