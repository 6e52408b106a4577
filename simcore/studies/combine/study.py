"""The exact total and its Monte Carlo check, then the design rules beside them."""

from simcore.case.loads.combination import Combination
from simcore.case.model import Case, needed
from simcore.errors import InputError
from simcore.formulas.combine import built_in
from simcore.loads.joint.model import joint_model
from simcore.loads.joint.quadrature import Total
from simcore.loads.joint.sampling import CONFIDENCE, default_samples, sample_total
from simcore.notices import warn
from simcore.results.model import Quantity, Result
from simcore.studies.combine.data import add_fit
from simcore.studies.combine.describe import describe_model
from simcore.studies.combine.geometry import add_geometry
from simcore.studies.combine.rules import add_rules, add_sensitivity
from simcore.studies.compare import compare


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
