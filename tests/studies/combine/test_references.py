"""The joint model and both references, against closed forms and other programs."""

import math

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import integrate, stats

import simcore
from simcore.loads.joint import sampling
from simcore.loads.joint.correlation import exact_copula, fitted_copula, pearson
from simcore.loads.joint.marginal import Marginal
from simcore.loads.joint.model import joint_model
from simcore.loads.joint.quadrature import Total
from simcore.loads.joint.sampling import sample_total
from simcore.runtime.threads import random_stream, using_workers

PEERS = {
    "weibull": (Marginal("weibull", 1.4, 11.85, 8.105), stats.weibull_min(1.4, 8.105, 11.85)),
    "gumbel": (Marginal("gumbel", None, 4.0, 25.0), stats.gumbel_r(25.0, 4.0)),
    "gev": (Marginal("gev", 0.15, 3.0, 24.0), stats.genextreme(-0.15, 24.0, 3.0)),
    "lognormal": (Marginal("lognormal", 0.3, 20.0, 0.0), stats.lognorm(0.3, 0.0, 20.0)),
    "normal": (Marginal("normal", None, 4.0, 26.0), stats.norm(26.0, 4.0)),
}


def model_of(wave, wind, correlation):
    linear = {"coefficient": 1.0, "exponent": 1.0}
    wave, wind = (action if "curve" in action else linear | action for action in (wave, wind))
    return joint_model(simcore.Combination(wave=wave, wind=wind, correlation=correlation))


def action(family, **more):
    marginal = PEERS[family][0]
    return {
        "distribution": family,
        "shape": marginal.shape,
        "scale": marginal.scale,
        "location": marginal.location,
    } | more


@pytest.fixture(scope="module")
def genkai():
    return Total(joint_model(simcore.load_case("genkai-sea").combination))


@given(st.floats(-0.999, 1).map(lambda value: round(value, 6)), st.floats(0.05, 20), st.floats(1.01, 1e6))
def test_normal_sum_has_its_closed_form(correlation, ratio, years):
    normal = {"distribution": "normal", "mean": 100.0}
    total = Total(model_of(normal | {"std": 1.0}, normal | {"std": ratio}, correlation))
    spread = math.sqrt(1 + ratio**2 + 2 * correlation * ratio)
    exact = 200 + spread * stats.norm.isf(1 / years)
    assert total.quantile(years) == pytest.approx(exact, abs=1e-4 * spread)
    assert total.return_period(exact) == pytest.approx(years, rel=1e-4)
    share = (1 + correlation * ratio) / spread**2
    assert total.most_probable(exact)[0] == pytest.approx(100 + share * (exact - 200), abs=2e-3)


def test_independent_exponentials_sum_to_a_gamma():
    exponential = {"distribution": "weibull", "shape": 1.0, "scale": 3.0}
    assert Total(model_of(exponential, exponential, 0.0)).quantile(500) == pytest.approx(3 * stats.gamma.isf(0.002, 2))


@pytest.mark.parametrize(
    ("first", "second", "correlation", "years"),
    [("gumbel", "gev", 0.6, 100), ("lognormal", "weibull", -0.5, 10), ("gev", "normal", -0.2, 1e4)],
)
def test_total_solves_the_conditional_integral(first, second, correlation, years):
    model = model_of(action(first, coefficient=20.0), action(second, coefficient=0.5, exponent=2.0), correlation)
    total, wave, wind, r = Total(model).quantile(years), PEERS[first][1], PEERS[second][1], model.copula

    def above(v):
        needed = stats.norm.isf(wave.sf((total - 0.5 * wind.isf(stats.norm.sf(v)) ** 2) / 20))
        return stats.norm.pdf(v) * stats.norm.sf((needed - r * v) / math.sqrt(1 - r**2))

    scores = np.linspace(-6.4, 8, 20001)
    with np.errstate(over="ignore"):
        assert integrate.simpson(above(scores), x=scores) == pytest.approx(1 / years, rel=2e-5)


def test_an_action_without_effect_leaves_the_other_alone():
    total = Total(model_of(action("gumbel", coefficient=0.0), action("weibull", exponent=2.0), 0.5))
    assert total.quantile(50) == pytest.approx(PEERS["weibull"][1].isf(0.02) ** 2, rel=1e-6)


def test_a_falling_effect_subtracts():
    falling = action("normal", curve={"value": [0.0, 1.0], "effect": [0.0, -0.5]})
    exact = 13 + stats.norm.isf(0.02) * 4 * math.sqrt(1 + 0.25 - 0.6)
    total = Total(model_of(falling, action("normal"), 0.6))
    assert total.quantile(50) == pytest.approx(exact)
    found = sample_total(total, 50, 100_000, seed=1)
    assert abs(found.value - exact) < 4 * found.standard_error


def test_two_capped_effects_give_the_sum_of_their_caps():
    capped = action("gumbel", curve={"value": [0.0, 26.0, 99.0], "effect": [0.0, 5.0, 5.0]})
    total = Total(model_of(capped, capped, 0.5))
    assert total.quantile(50) == pytest.approx(10)
    assert sample_total(total, 50, 600_000, seed=1).value == 10
    assert min(total.most_probable(10.0)) == pytest.approx(26, abs=0.01)


@given(st.floats(0.05, 1.2), st.floats(0.05, 1.2), st.floats(-0.99, 1))
def test_lognormal_correlation_has_its_closed_form(a, b, copula):
    first, second = Marginal("lognormal", a, 2.0, 0.0), Marginal("lognormal", b, 7.0, 0.0)
    exact = math.expm1(copula * a * b) / math.sqrt(math.expm1(a**2) * math.expm1(b**2))
    assert pearson(first, second, copula) == pytest.approx(exact, abs=1e-9)
    assert exact_copula(first, second, exact) == pytest.approx(copula, abs=1e-7)


@pytest.mark.parametrize("first", ["weibull", "gumbel", "lognormal", "normal"])
@pytest.mark.parametrize("second", ["weibull", "gumbel", "lognormal", "normal"])
def test_liu_der_kiureghian_follows_the_exact_copula(first, second):
    marginals = {name: found for name, (found, _) in PEERS.items()} | {"weibull": Marginal("weibull", 2.5, 4.0, 0.0)}
    tolerance = 0.03 if first == second == "weibull" else 0.01  # the roughest fit: 2.9% off in Nagao's own case
    for correlation in (-0.7, 0.3, 0.8):
        pair = marginals[first], marginals[second], correlation
        assert fitted_copula(*pair) == pytest.approx(exact_copula(*pair), rel=tolerance)


@pytest.mark.parametrize("family", PEERS)
def test_mean_and_std_give_that_distribution(family):
    shape = {"shape": 0.2} if family == "gev" else {}
    wave = model_of({"distribution": family, "mean": 6.0, "std": 1.5} | shape, action("normal"), 0.0).wave
    assert (wave.mean, wave.std) == pytest.approx((6.0, 1.5))


def test_joint_density_integrates_to_the_stated_correlation(genkai):
    model = genkai.model
    height, speed = np.meshgrid(np.linspace(0, 16, 500), np.linspace(8.105, 100, 900), indexing="ij")
    mass = model.density(height, speed) * (height[1, 0] - height[0, 0]) * (speed[0, 1] - speed[0, 0])
    covariance = (mass * (height - model.wave.mean) * (speed - model.wind.mean)).sum()
    assert mass.sum() == pytest.approx(1, abs=2e-3)
    assert covariance / model.wave.std / model.wind.std == pytest.approx(0.724, abs=3e-3)


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("years", [1.2, 50, 5000])
def test_streaming_finds_the_order_statistic_of_the_whole_sample(genkai, monkeypatch, workers, years):
    monkeypatch.setattr(sampling, "BATCH", 5000)
    u, free = np.concatenate([random_stream(7, "combination", i).standard_normal((5000, 2)) for i in range(20)]).T
    model = genkai.model
    v = model.copula * u + math.sqrt(1 - model.copula**2) * free
    totals = model.total(model.wave.value(u), model.wind.value(v))
    with using_workers(workers):
        found = sample_total(genkai, years, 100_000, seed=7)
    assert found.value == pytest.approx(np.sort(totals)[math.ceil(100_000 * (1 - 1 / years) - 1e-6) - 1], rel=1e-6)


def test_the_interval_holds_the_quadrature_95_times_in_100(genkai):
    exact = genkai.quantile(50)
    runs = [sample_total(genkai, 50, 20_000, seed) for seed in range(400)]
    assert np.mean([run.low <= exact <= run.high for run in runs]) == pytest.approx(0.95, abs=0.03)
    assert np.std([run.value for run in runs]) == pytest.approx(np.mean([run.standard_error for run in runs]), rel=0.12)


@pytest.mark.parametrize("correlation", [0.6, -0.4])
def test_openturns_samples_agree(correlation):
    ot = pytest.importorskip("openturns")
    model = model_of(action("gev", coefficient=20.0), action("weibull", coefficient=0.32, exponent=2.0), correlation)
    marginals = [ot.GeneralizedExtremeValue(24.0, 3.0, 0.15), ot.WeibullMin(11.85, 1.4, 8.105)]
    copula = ot.NormalCopula(ot.CorrelationMatrix([[1, model.copula], [model.copula, 1]]))
    ot.RandomGenerator.SetSeed(1)
    height, speed = np.asarray(ot.JointDistribution(marginals, copula).getSample(500_000)).T
    assert np.corrcoef(height, speed)[0, 1] == pytest.approx(correlation, abs=0.004)
    above = np.mean(20 * height + 0.32 * speed**2 > Total(model).quantile(50))
    assert above == pytest.approx(0.02, abs=3.5 * math.sqrt(0.02 * 0.98 / 500_000))
