"""The joint model as it was understood, and what its user should beware of."""

import math

from scipy.special import ndtr

from simcore.case.loads.combination import Action, Combination
from simcore.loads.joint.correlation import exact_copula, fitted_copula, pearson
from simcore.loads.joint.marginal import Marginal
from simcore.loads.joint.model import JointModel
from simcore.notices import Implausible, warn
from simcore.results.model import Result, Table

_FIT_TOLERANCE = 0.02  # on ρ′, which moves Nagao's total by about 0.5%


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
