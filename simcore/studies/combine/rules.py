"""What each rule achieves: for the case itself, and over correlations and load ratios."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from simcore.case.loads.combination import Combination
from simcore.case.model import needed
from simcore.errors import ConvergenceError, InputError
from simcore.formulas.combine import PAIRS
from simcore.loads.joint.model import JointModel, joint_model
from simcore.loads.joint.quadrature import Total
from simcore.results.model import Result, Table
from simcore.studies.combine.geometry import PAIR_UNITS, pair_entry

PAPER_SHARES = (0.75, 0.5, 0.25)  # wave:wind of 3:1, 1:1 and 1:3
_ROUNDING = 1e-5  # A rule within this fraction of the total is not marked unsafe.


def add_rules(result: Result) -> None:
    """Enter every formula that gives a total, the user's own included, with the return period that it achieves."""
    combination = needed(result.case.combination, "[combination]")
    model, years, exact = joint_model(combination), combination.return_period, result.reference["total"].value
    total = Total(model)
    rules: dict[str, dict[str, Any]] = {}
    for name, estimates in result.formulas.items():
        if (estimate := estimates.get("total")) is None or not math.isfinite(estimate.value):
            continue
        pair = PAIRS[name](model, years) if name in PAIRS else (math.nan, math.nan)
        if not math.isclose(float(model.total(*pair)), estimate.value):  # A user's formula took this name.
            pair = (math.nan, math.nan)
        rules[name] = pair_entry(model, *pair) | {
            "total": estimate.value,
            "error": math.nan if estimate.error is None else estimate.error,
            "return_period": total.return_period(estimate.value),
            "unsafe": estimate.value < exact - _ROUNDING * abs(exact),
        }
    result.summary["rules"] = rules
    best = result.summary["most_probable"] | {"total": exact, "error": 0.0, "return_period": years}
    rows = [best, *rules.values()]
    names = (*PAIR_UNITS, "wave_effect", "wind_effect", "total", "error", "return_period")
    columns: dict[str, list[Any]] = {"rule": ["most probable", *rules]}
    columns |= {name: [row[name] for row in rows] for name in names}
    columns["verdict"] = ["reference", *("UNSAFE" if rule["unsafe"] else "safe" for rule in rules.values())]
    units = dict.fromkeys(("wave_effect", "wind_effect", "total"), combination.unit) | PAIR_UNITS
    note = "Unsafe: the rule's total is exceeded more often than the case allows."
    if any(math.isinf(rule["return_period"]) for rule in rules.values()):
        note += " A return period above 1e12 years is not shown."
    units |= {"error": "%", "return_period": "years"}
    result.tables["rules"] = Table(f"Pairs for the {years:,.10g}-year total", columns, units, note, headline=True)


def add_sensitivity(result: Result, combination: Combination, model: JointModel) -> None:
    """Each rule's error against correlation and against the load ratio, as in Nagao's Fig. 12."""
    years = combination.return_period
    wave = float(model.wave_effect(model.wave.return_value(years)))
    wind = float(model.wind_effect(model.wind.return_value(years)))
    lowest = min(0.0, math.floor(model.correlation * 10) / 10)
    correlations = sorted({*np.round(np.arange(lowest, 0.95, 0.1), 1).tolist(), model.correlation})
    varied = []
    for correlation in correlations:
        try:
            varied.append(model.with_correlation(correlation + 0.0, combination.copula))
        except InputError:  # These marginals cannot reach that correlation.
            continue
    if wave <= 0 or wind <= 0:  # There is no load ratio to vary.
        unscaled = [(math.nan, variant) for variant in varied]
        _add_errors(result, "error_by_correlation", "correlation", unscaled, combination)
        return

    def with_wave_share(base: JointModel, share: float) -> tuple[float, JointModel]:
        wave_effect = base.wave_effect.scaled(share * (wave + wind) / wave)
        wind_effect = base.wind_effect.scaled((1 - share) * (wave + wind) / wind)
        return share, replace(base, wave_effect=wave_effect, wind_effect=wind_effect)

    case_share = result.summary["wave_share"] = wave / (wave + wind)
    shares = dict.fromkeys((case_share, *PAPER_SHARES))
    by_correlation = [with_wave_share(variant, share) for share in shares for variant in varied]
    by_share = [with_wave_share(model, share) for share in sorted({*(np.arange(1, 20) / 20).tolist(), case_share})]
    _add_errors(result, "error_by_correlation", "correlation", by_correlation, combination)
    _add_errors(result, "error_by_load_ratio", "load ratio", by_share, combination)


def _add_errors(
    result: Result, name: str, subject: str, models: list[tuple[float, JointModel]], combination: Combination
) -> None:
    years = combination.return_period
    totals = np.array([_rough_total(model, years) for _, model in models])
    columns = {
        "wave_share": np.array([share for share, _ in models]),
        "correlation": np.array([model.correlation for _, model in models]),
        "total": totals,
    }
    for rule, pair in PAIRS.items():
        columns[rule] = np.array([model.total(*pair(model, years)) for _, model in models]) / totals - 1
    units = dict.fromkeys((*PAIRS, "wave_share"), "%") | {"total": combination.unit}
    note = "Wave share: the wave effect over the sum of both, each at the return period alone. That sum is held."
    result.tables[name] = Table(f"Error of each rule against {subject}", columns, units, note)


def _rough_total(model: JointModel, years: float) -> float:
    try:
        return Total(model, rough=True).quantile(years) or math.nan
    except ConvergenceError:  # This leaves only a gap in a plot; the case's total is sound.
        return math.nan
