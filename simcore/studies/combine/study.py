"""The exact total and its Monte Carlo check, then the design rules beside them."""

import math

from scipy.special import ndtr

from simcore.case.loads.combination import Action, Combination
from simcore.case.model import Case, needed
from simcore.errors import InputError
from simcore.formulas.combine import built_in
from simcore.loads.joint.correlation import exact_copula, fitted_copula, pearson
from simcore.loads.joint.marginal import Marginal
from simcore.loads.joint.model import JointModel, joint_model
from simcore.loads.joint.quadrature import Total
from simcore.loads.joint.sampling import CONFIDENCE, default_samples, sample_total
from simcore.notices import Implausible, warn
from simcore.results.model import Quantity, Result, Table
from simcore.studies.combine.data import add_fit
from simcore.studies.combine.geometry import add_geometry
from simcore.studies.combine.rules import add_rules, add_sensitivity
from simcore.studies.compare import compare

_FIT_TOLERANCE = 0.02  # on ρ′, which moves Nagao's total by about 0.5%


def run(case: Case) -> Result:
    result = Result("combine", case)
    combination = needed(case.combination, "[combination]")
    if combination.from_turbine:
        from simcore.studies.combine.turbine import derive_effects

        combination = derive_effects(result, combination)
    elif unused := [name for name in ("morison", "wind_height", "dynamic") if getattr(combination, name)]:
        raise InputError(
            f"combination.{unused[0]} has no effect here. Set from_turbine = true (--turbine), or remove it."
        )
    model = joint_model(combination)
    total = Total(model)
    exact = total.quantile(combination.return_period)
    result.reference["total"] = Quantity.single(exact, combination.unit)
    _add_monte_carlo(result, combination, total, exact)
    add_geometry(result, combination, total, exact)
    compare(result, built_in(result.case))
    add_rules(result)
    describe_model(result, combination, model)
    if combination.maxima is not None:
        add_fit(result, combination, combination.maxima)
    add_sensitivity(result, combination, model)
    return result


def _add_monte_carlo(result: Result, combination: Combination, total: Total, exact: float) -> None:
    samples = combination.samples or default_samples(combination.return_period)
    sampled = sample_total(total, combination.return_period, samples, result.seed)
    result.reference["total_monte_carlo"] = Quantity.single(sampled.value, combination.unit, sampled.standard_error)
    result.summary["monte_carlo"] = {
        "samples": samples,
        "confidence": CONFIDENCE,
        "interval": [sampled.low, sampled.high],
    }
    result.notes.append(
        f"Monte Carlo over {samples:,} years: {CONFIDENCE:.0%} interval {sampled.low:.6g} to {sampled.high:.6g}, "
        f"against {exact:.6g} by quadrature."
    )
    if abs(sampled.value - exact) > 5 * sampled.standard_error + 1e-5 * abs(exact):
        warn("Monte Carlo and quadrature differ by over 5 standard errors. Run more samples before trusting either.")


def describe_model(result: Result, combination: Combination, model: JointModel) -> None:
    years = combination.return_period
    marginals = {"wave": model.wave, "wind": model.wind}
    described = {
        name: {"distribution": marginal.family, "shape": math.nan if marginal.shape is None else marginal.shape}
        | {"scale": marginal.scale, "location": marginal.location, "mean": marginal.mean, "std": marginal.std}
        | {"return_value": marginal.return_value(years)}
        for name, marginal in marginals.items()
    }
    result.summary["marginals"] = described
    columns = {name: [row[name] for row in described.values()] for name in described["wave"]}
    effects = [_effect_text(combination.wave, "H"), _effect_text(combination.wind, "V")]
    result.tables["marginals"] = Table(
        "Annual maxima",
        {"action": ["wave height [m]", "wind speed [m/s]"]} | columns | {"effect": effects},
        note=f"The return value is that of the action alone, at {years:,.10g} years.",
        headline=True,
    )
    _describe_correlation(result, combination, model)
    for name, marginal in marginals.items():
        _describe_tails(result, name, marginal)


def _effect_text(action: Action, symbol: str) -> str:
    if action.curve is None:
        return f"{action.coefficient:.5g} × {symbol}" + ("" if action.exponent == 1 else f"^{action.exponent:.4g}")
    source = f", from {action.curve.source}" if action.curve.source else ""
    return f"curve of {len(action.curve.value):,} points{source}"


def _describe_correlation(result: Result, combination: Combination, model: JointModel) -> None:
    correlation = model.correlation
    exact = exact_copula(model.wave, model.wind, correlation)
    fitted = fitted_copula(model.wave, model.wind, correlation)
    result.summary["correlation"] = {"pearson": correlation, "copula_exact": exact, "copula_liu_der_kiureghian": fitted}
    by_fit = f"{fitted:.4f} by Liu and Der Kiureghian's fit, which Nagao's rules use" if fitted is not None else ""
    text = f"Correlation {correlation:.4g}. That of the copula is {exact:.4f} exactly"
    text += f", and {by_fit}." if by_fit else "; Liu and Der Kiureghian give no fit here, so Nagao's rules use it too."
    if combination.copula != "exact":
        text += f" So do the references, whose correlation is then {pearson(model.wave, model.wind, model.copula):.4f}."
    result.notes.append(text)
    if fitted is not None and abs(fitted - exact) > _FIT_TOLERANCE:
        warn(
            f"Liu and Der Kiureghian's fit gives a copula correlation of {fitted:.3f} where it is {exact:.3f}. "
            "It was made for coefficients of variation of 0.1 to 0.5, with no location."
        )
    if correlation < 0:
        warn("Nagao's line was drawn for correlations from 0 to 1, so both of his rules are extrapolated here.")


def _describe_tails(result: Result, name: str, marginal: Marginal) -> None:
    if marginal.family == "gev" and marginal.shape:
        bound = marginal.location - marginal.scale / marginal.shape
        tail = "a heavy upper tail" if marginal.shape > 0 else f"an upper bound of {bound:.4g}"
        result.notes.append(f"The {name}'s GEV has ξ = {marginal.shape:.3g}, so {tail}. SciPy's c is −ξ.")
    if (negative := float(ndtr(marginal.score(0.0)))) > 0.01:
        warn(
            Implausible(
                f"combination.{name} is below zero in {negative:.1%} of years, where a power law gives a negative "
                "effect. Check its parameters."
            )
        )
