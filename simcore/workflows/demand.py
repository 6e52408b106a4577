"""The moment that a pedestal is checked against: a number, or the base moment of an earthquake or wind result."""

from os import PathLike
from typing import Any

from simcore.case.model import Case, needed
from simcore.errors import InputError, blaming, suggestion
from simcore.io.cases import load_case
from simcore.results.model import Result, load_result

ResultLike = Result | str | PathLike[str]


def with_demand(case: Case, moment: float | None, demand: ResultLike | None, statistic: str | None) -> Case:
    with blaming(case.source):
        needed(case.pedestal, "[pedestal]")
    if moment is not None and demand is not None:
        raise InputError("--moment and --demand both give the demand. Keep one of them.")
    if statistic is not None and demand is None:
        raise InputError("--statistic chooses among the peaks of a result. Give that result with --demand.")
    if moment is not None:
        return load_case(case, {"pedestal.demand": moment, "pedestal.demand_source": None})
    return (
        case if demand is None else load_case(case, _demand_keys(case, demand, (statistic or "mean").strip().lower()))
    )


def _demand_keys(case: Case, demand: ResultLike, statistic: str) -> dict[str, Any]:
    source = None if isinstance(demand, Result) else demand
    loads = demand if isinstance(demand, Result) else load_result(demand)
    # A round pedestal fails in any direction, and a yawed rotor's resultant can be twice its along-wind moment.
    name = "resultant_moment" if "resultant_moment" in loads.reference else "base_moment"
    if (peaks := loads.reference.get(name)) is None and loads.ok:
        raise InputError(f"this {loads.study} result has no base_moment. Give an earthquake or wind result.", source)
    if peaks is None or not loads.ok:
        raise InputError(f"this result failed, so it gives no demand. Run it again: {loads.failures[0]}", source)
    choices = {"mean": peaks.value, "85%": peaks.quantile(0.85)[0], "max": float(peaks.values.max())}
    if statistic not in choices:
        raise InputError(f"--statistic {statistic} is unknown. {suggestion(statistic, list(choices))}")
    named = {"mean": "mean", "85%": "85% quantile", "max": "largest"}[statistic]
    peak = "peak base moment" if name == "base_moment" else "peak resultant base moment"
    text = (
        f"The demand is the {named} of {peaks.values.size} {peak}s"
        if peaks.values.size > 1
        else f"The demand is the {peak}"
    )
    text += f" in the {loads.study} result '{loads.case.name}'."
    if statistic != "max" and peaks.values.size > 1:
        text += f" The largest is {choices['max'] / 1e6:.4g} MN·m."
    notices = [*case.notices, *(f"In the demand's result: {message}" for message in loads.warnings)]
    radius, tower = needed(case.pedestal, "[pedestal]").tower_radius, loads.case.tower
    if tower is not None and tower.diameter and abs(tower.diameter[0] / (2 * radius) - 1) > 0.1:
        notices.append(
            f"The demand comes from a tower of radius {tower.diameter[0] / 2:.3g} m, but pedestal.tower_radius is "
            f"{radius:.3g} m. Check that they belong together."
        )
    return {"pedestal.demand": choices[statistic], "pedestal.demand_source": text, "notices": notices}
