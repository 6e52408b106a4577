"""The mechanism, on made-up references whose answers are known in closed form."""

import numpy as np
import pytest

import simcore

X = np.linspace(1.0, 3.0, 12)


def proportional(case, modes, *, factor=1.0):
    return {"load": factor * case.pedestal.embedment}


def power(case, modes, *, factor=1.0, exponent=1.0):
    return {"load": factor * case.pedestal.embedment**exponent}


def fitted(formula, references, **options):
    result = simcore.calibrate(formula, references, **{"resamples": 100} | options)
    return result, result.summary["fits"][formula.__name__]["coefficients"]


def noise(size, spread=0.1, seed=0):
    return np.exp(spread * np.random.default_rng(seed).standard_normal(size))


def test_a_power_law_is_the_regression_of_logarithms_even_from_a_far_start(made_up):
    y = 4e7 * X**2.5 * noise(12)
    result, found = fitted(power, list(map(made_up, X, y)))
    design = np.column_stack([np.ones(12), np.log(X)])
    exact = np.linalg.lstsq(design, np.log(y))[0]
    assert [found["factor"]["value"], found["exponent"]["value"]] == pytest.approx([np.exp(exact[0]), exact[1]])
    leverage = np.diag(design @ np.linalg.pinv(design))
    left_out = np.exp((design @ exact - np.log(y)) / (1 - leverage)) - 1
    np.testing.assert_allclose(result.tables["points_power"]["held_out_error"], left_out, atol=2e-3)


def test_a_quantile_over_cases_is_an_order_statistic(made_up):
    ratios = noise(12)
    _, found = fitted(proportional, list(map(made_up, X, X * ratios)), quantile=0.2)
    assert found["factor"]["value"] == pytest.approx(np.sort(ratios)[2])


def test_a_quantile_of_ensembles_is_taken_within_each(made_up):
    references = [made_up(x, x * noise(4000, 0.3, n), seed=n) for n, x in enumerate(X[:4])]
    _, found = fitted(proportional, references, quantile=0.85)
    assert found["factor"]["value"] == pytest.approx(np.exp(0.3 * 1.0364), rel=0.01)
    with pytest.raises(simcore.InputError, match="needs at least 100"):
        fitted(proportional, [made_up(1.0, noise(35))], quantile=0.99)


def test_intervals_cover_the_truth_about_as_often_as_they_claim(made_up):
    covered = 0
    for trial in range(60):
        _, found = fitted(proportional, list(map(made_up, X, X * noise(12, 0.03, trial))), seed=trial)
        covered += found["factor"]["low"] < 1 < found["factor"]["high"]
    assert 50 <= covered < 60


@pytest.mark.parametrize(("shared", "independent_cases"), [(True, 1), (False, 12)])
def test_cases_that_share_their_waves_do_not_narrow_the_interval(made_up, shared, independent_cases):
    values = noise(100, 0.2)
    ensembles = [values if shared else np.roll(values, n) for n in range(12)]
    references = [made_up(x, x * ensembles[n], seed=1 if shared else n) for n, x in enumerate(X)]
    # Equal means leave the cases no scatter, so the interval is that of the sampling alone.
    found = fitted(proportional, references, resamples=600)[1]["factor"]
    expected = 2 * 1.96 * values.std() / np.sqrt(100 * independent_cases)
    assert found["high"] - found["low"] == pytest.approx(expected, rel=0.15)


def test_a_case_under_two_seeds_is_held_out_whole(made_up):
    references = [made_up(x, x * ratio, seed) for x, ratio in ((1.0, 1.0), (2.0, 1.02)) for seed in (1, 2)]
    result, _ = fitted(proportional, [*references, references[0]])
    errors = result.tables["points_proportional"]["held_out_error"]
    np.testing.assert_allclose(errors, [0.02, 0.02, 1 / 1.02 - 1, 1 / 1.02 - 1], atol=5e-4)
    assert any("counts once" in warning for warning in result.warnings)


def test_many_cases_are_held_out_in_parts(made_up):
    x = np.linspace(1, 3, 60)
    result, _ = fitted(proportional, list(map(made_up, x, x * noise(60))))
    points = result.tables["points_proportional"]
    assert len(np.unique((points["held_out"] / x).round(9))) == 10


def test_coefficients_that_the_references_cannot_determine_are_named_and_kept(made_up):
    def loose(case, modes, *, first=1.0, second=2.0, unused=3.0, offset=0.0):
        return {"load": 1e7 * first * second * case.pedestal.embedment + offset}

    result, found = fitted(loose, list(map(made_up, X, 5e7 * X + 8e6)))
    values = {name: entry["value"] for name, entry in found.items()}
    assert values == pytest.approx({"first": 2.5, "second": 2.0, "unused": 3.0, "offset": 8e6})
    assert [entry["fitted"] for entry in found.values()] == [True, False, False, True]
    assert all(any(name in warning for warning in result.warnings) for name in ("second", "unused"))


def test_one_exact_case_gives_neither_interval_nor_held_out_error(made_up):
    result, found = fitted(proportional, made_up(2.0, 3.0))
    assert found["factor"]["value"] == pytest.approx(1.5)
    described = result.to_dict()["fits"]["proportional"]
    assert described["coefficients"]["factor"]["low"] is None
    assert described["errors"]["held_out"]["rms"] is None


def test_references_of_both_signs_are_fitted_by_difference(made_up):
    def line(case, modes, *, slope=1.0, intercept=0.0):
        return {"load": slope * case.pedestal.embedment + intercept}

    y = 3 * X - 6 + np.log(noise(12))
    _, found = fitted(line, list(map(made_up, X, y)))
    assert [found["slope"]["value"], found["intercept"]["value"]] == pytest.approx(np.polyfit(X, y, 1))


def test_a_formula_that_fails_on_a_case_is_named_with_it(made_up):
    def partial(case, modes, *, factor=1.0):
        return {"load": factor if case.pedestal.embedment < 3 else np.nan}

    with pytest.raises(simcore.InputError, match="'partial' returned NaN for load on 'x = 3'"):
        fitted(partial, list(map(made_up, X, X)))
