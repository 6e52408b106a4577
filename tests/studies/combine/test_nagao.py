"""The nine cases of Nagao's report: his Table 3, and exact values from a separate quadrature."""

import pytest
from scipy import stats

import simcore
from simcore.formulas.combine import built_in, iform_pair, nagao
from simcore.loads.joint.model import joint_model
from simcore.loads.joint.quadrature import Total

COEFFICIENTS = {"3:1": (104.03, 0.16), "1:1": (69.35, 0.32), "1:3": (34.68, 0.48)}
RULES = ("nagao", "nagao-no-root", "dnv", "iec", "turkstra", "iform")
# ratio, correlation, total, most probable H and V, modal wave effect, Table 3's proposed and DNV, errors of RULES in %
CASES = [
    ("3:1", 0.724, 955.35, 7.112, 36.70, 752, 714, 750, (3.3, -1.9, -11.2, 4.6, -15.5, -1.0)),
    ("3:1", 0.4, 902.19, 7.163, 31.33, 782, 668, 750, (0.8, -4.5, -6.0, 10.8, -10.5, -2.4)),
    ("3:1", 0.1, 855.29, 7.563, 20.70, 824, 627, 750, (-1.7, -7.1, -0.9, 16.9, -5.6, -3.6)),
    ("1:1", 0.724, 946.80, 6.650, 38.96, 468, 476, 321, (8.0, -2.5, -13.4, 5.5, -23.6, -0.6)),
    ("1:1", 0.4, 878.68, 5.850, 38.45, 421, 446, 321, (5.5, -5.3, -6.7, 13.7, -17.7, -1.6)),
    ("1:1", 0.1, 810.69, 4.877, 38.42, 364, 418, 321, (4.3, -7.0, 1.1, 23.3, -10.8, -2.9)),
    ("1:3", 0.724, 964.96, 6.253, 39.48, 218, 238, 160, (9.6, -5.8, -5.8, 3.5, -10.8, -0.2)),
    ("1:3", 0.4, 922.67, 4.956, 39.55, 175, 222, 160, (2.4, -13.1, -1.5, 8.3, -6.7, -0.5)),
    ("1:3", 0.1, 883.12, 3.599, 39.75, 128, 209, 160, (-3.7, -19.3, 3.0, 13.1, -2.5, -0.9)),
]


def genkai(**changes):
    return simcore.load_case("genkai-sea", {f"combination.{k.replace('__', '.')}": v for k, v in changes.items()})


@pytest.mark.parametrize(
    ("ratio", "correlation", "total", "height", "speed", "mode", "proposed", "dnv", "errors"), CASES
)
def test_the_nine_cases(ratio, correlation, total, height, speed, mode, proposed, dnv, errors):
    wave, wind = COEFFICIENTS[ratio]
    result = simcore.combine(genkai(correlation=correlation, wave__coefficient=wave, wind__coefficient=wind))
    rules, best = result.summary["rules"], result.summary["most_probable"]
    assert result.reference["total"].value == pytest.approx(total, abs=0.011)
    sampled = result.reference["total_monte_carlo"]
    assert abs(sampled.value - total) < 3 * sampled.standard_error
    assert (best["wave_height"], best["wind_speed"]) == pytest.approx((height, speed), rel=1e-3)
    assert result.summary["wave_effect_given_total"]["mode"] == pytest.approx(mode, abs=1.5)
    assert rules["nagao"]["wave_effect"] == pytest.approx(proposed, abs=1)
    assert rules["dnv"]["wave_effect"] == pytest.approx(dnv, abs=1)
    assert [100 * result.formulas[name]["total"].error for name in RULES] == pytest.approx(errors, abs=0.06)
    for name, error in zip(RULES, errors, strict=True):
        assert rules[name]["unsafe"] == (error < 0) == (rules[name]["return_period"] < 50)
    assert result.warnings == []


def test_the_sweeps_pass_through_the_nine_cases():
    table = simcore.combine("genkai-sea", samples=1000).tables["error_by_correlation"]
    for ratio, correlation, *_, errors in CASES:
        row = (table["wave_share"] == int(ratio[0]) / (int(ratio[0]) + int(ratio[2]))) & (
            table["correlation"] == correlation
        )
        assert [100 * table[name][row].item() for name in RULES] == pytest.approx(errors, abs=0.1)


def test_both_copula_correlations():
    exact, fitted = (simcore.combine(genkai(copula=name), samples=1000) for name in ("exact", "liu-der-kiureghian"))
    assert list(exact.summary["correlation"].values()) == pytest.approx([0.724, 0.73995, 0.7423], abs=1e-5)
    same = simcore.combine(genkai(correlation=0.72637), samples=1000)  # the correlation that 0.7423 gives
    assert fitted.reference["total"].value == pytest.approx(same.reference["total"].value, abs=0.02)


@pytest.mark.parametrize("years", [1.5, 20, 50, 1000])
def test_nagaos_line_is_exact_for_independent_normals_and_can_be_refitted(years):
    normal = {"distribution": "normal", "mean": 10.0, "std": 1.0, "coefficient": 1.0, "exponent": 1.0}
    case = genkai(wave=normal, wind=normal, correlation=0.0, return_period=years)
    formulas = {formula.name: formula for formula in built_in(case)}
    beta = stats.norm.isf(1 / years)
    assert formulas["nagao-no-root"](case, None)["total"] == pytest.approx(20 + beta * 2**0.5, abs=1e-3)
    assert formulas["nagao-no-root"](case, None, intercept=2 * stats.norm.isf(0.02))["total"] == pytest.approx(
        20 + 2 * beta
    )
    assert formulas["iform"](case, None)["total"] == pytest.approx(20 + beta * 2**0.5)
    assert formulas["nagao"].coefficients == {"intercept": 2.904, "slope": 1.203}


def test_slope_and_intercept_trade_at_the_copula_correlation():
    moved = nagao(genkai(), None, intercept=2.904 + 1.203 * 0.7422935, slope=0.0)
    assert moved == pytest.approx(nagao(genkai(), None))


def test_iform_is_exact_when_the_actions_move_together():
    gumbel = {"distribution": "gumbel", "scale": 2.0, "location": 9.0, "coefficient": 1.0}
    case = genkai(wave=gumbel | {"exponent": 1.0}, wind=gumbel | {"exponent": 2.0}, correlation=1.0)
    model, value = joint_model(case.combination), stats.gumbel_r.isf(0.02, 9, 2)
    assert iform_pair(model, 50) == pytest.approx((value, value))
    assert Total(model).quantile(50) == pytest.approx(value + value**2, rel=1e-6)
    assert not simcore.combine(case, samples=1000).summary["rules"]["iec"]["unsafe"]
