"""The papers' fitted constants, fitted again to our references."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np
from scipy.special import comb

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.errors import InputError
from simcore.formulas.base import Formula
from simcore.formulas.combine import nagao, nagao_no_root
from simcore.formulas.pedestal import built_in
from simcore.formulas.seismic.catalogue import rsm_proposed
from simcore.formulas.weather.gust_response import SKEWNESS_CONSTANT, Fluctuation, base_elevation, gust_response
from simcore.formulas.weather.gust_tables import gust_table, table_factor
from simcore.loads.joint.marginal import score_of_period
from simcore.loads.storm import storm_of
from simcore.results.model import Table
from simcore.results.modes import Modes
from simcore.results.summaries import SeismicSummary
from simcore.workflows.calibration.formula_problem import Statistic, formula_problem
from simcore.workflows.calibration.result import Plan
from simcore.workflows.references import Reference

WAVES_IN_PRACTICE = 6
_LOADS = ("base_shear", "base_moment")


def mean_largest(values: Array, count: int = WAVES_IN_PRACTICE) -> float:
    """The largest of `count` values, averaged over every way to choose them."""
    ways = comb(np.arange(len(values)), min(count, len(values)) - 1)
    return float(np.sort(values) @ ways / ways.sum())


def largest_of_six(references: Sequence[Reference]) -> Plan:
    """The γ at which the response spectrum method gives what six time histories would, on average (section 4.2)."""
    problem = formula_problem(
        Formula("rsm-design", rsm_proposed, values={"quantile": 0.85}),
        references,
        coefficients=["quantile"],
        quantities=_LOADS,
        statistic=Statistic("the expected largest of six waves", mean_largest, 2 * WAVES_IN_PRACTICE),
        origin="published",
    )
    rows = [(r.name, load, r.result.reference[load].values) for r in references for load in _LOADS]
    levels = [float(np.mean(values <= mean_largest(values))) for _, _, values in rows]
    table = Table(
        "Where the largest of six lies in each ensemble",
        {
            "case": [name for name, _, _ in rows],
            "quantity": [load for _, load, _ in rows],
            "over_mean": [mean_largest(values) / values.mean() for _, _, values in rows],
            "quantile": levels,
        },
        note="Quantile: the share of waves below the expected largest of six. It involves no formula, whereas the "
        "fitted γ also makes up for the formula's own error. One more wave stays below the largest of six with the "
        "probability 6/7 = 0.857, whatever the distribution.",
        headline=True,
    )
    return Plan([problem], {"largest_of_six": table}, {"ensemble_quantile": float(np.mean(levels))})


def torsion_factor(references: Sequence[Reference]) -> Plan:
    """α of Eq. 19, with the nacelle's acceleration from the response spectrum method at γ = 0.5."""
    twisted = {r.name: r.result for r in references if "torsion" in r.result.reference}
    if not twisted:
        raise InputError("no reference has torsion. Give a case with turbine.eccentricity, shaken side-to-side.")
    formula = Formula("rsm-median", rsm_proposed)
    problem = formula_problem(
        formula, references, coefficients=["torsion_factor"], quantities=["torsion"], origin="published"
    )
    factors = dict(zip(problem.labels["case"], problem.targets / problem.predict(np.ones((1, 1)))[0], strict=True))
    table = Table(
        "The factor that each case needs",
        {
            "case": list(twisted),
            "yaw_inertia": [needed(r.case.turbine, "[turbine]").yaw_inertia or 0.0 for r in twisted.values()],
            "with_rsm_acceleration": [factors.get(name, np.nan) for name in twisted],
            "with_simulated_acceleration": [
                cast(SeismicSummary, r.summary).get("torsion_factor", np.nan) for r in twisted.values()
            ],
        },
        {"yaw_inertia": "kg·m²"},
        "The first factor also makes up for the method's error in the acceleration; the second is the twisting alone.",
        headline=True,
    )
    return Plan([problem], {"torsion_factors": table})


class _Moments:
    """The part of the formulas that no coefficient changes, worked out once for each case."""

    def __init__(self) -> None:
        self._known: dict[tuple[int, int], tuple[Fluctuation, float]] = {}

    def of(self, case: Case, modes: Modes) -> tuple[Fluctuation, float]:
        """The base moment, and the hub height."""
        if (key := (id(case), id(modes))) not in self._known:
            self._known[key] = (
                gust_response(case, modes).load("moment", base_elevation(case)),
                storm_of(case).hub_height,
            )
        return self._known[key]


def skewness_constant(references: Sequence[Reference]) -> Plan:
    """The constant in the storm paper's skewness (Eq. 18)."""
    moments = _Moments()

    def skewness(case: Case, modes: Modes, *, skewness_constant: float = SKEWNESS_CONSTANT) -> dict[str, float]:
        return {"skewness": moments.of(case, modes)[0].skewness(skewness_constant)}

    problem = formula_problem(Formula("non-gaussian", skewness), references, origin="published")
    return Plan([problem], notes=["Errors in skewness are differences, over the mean size of the skewness."])


def gust_factors(references: Sequence[Reference], quantile: float | None = None) -> Plan:
    """The storm paper's table of gust factors (Table 1)."""
    moments = _Moments()

    def peak(case: Case, modes: Modes, **entries: float) -> dict[str, float]:
        moment, hub_height = moments.of(case, modes)
        return {"base_moment": table_factor(case, modes, hub_height, entries) * moment.mean}

    formula = Formula("gust-table", peak, quantile=quantile, values=Formula("", gust_table).coefficients)
    note = "Low is the entry at a hub of 20 m, before α is taken off, and high the entry at 80 m."
    return Plan([formula_problem(formula, references, origin="published")], notes=[note])


def nagao_line(references: Sequence[Reference], quantile: float | None = None) -> Plan:
    """Nagao's line E_Z = 2.904 + 1.203ρ′ (Eq. 16), fitted to exact totals."""
    formulas = (Formula("nagao", nagao, quantile=quantile), Formula("nagao-no-root", nagao_no_root, quantile=quantile))
    beta = float(score_of_period(50.0))
    derived = {"intercept": beta * 2**0.5, "slope": beta * (2 - 2**0.5)}
    note = (
        "Nagao's line is not a fit. It joins the 50-year sums of two standard normal variables at ρ′ = 0 and 1, "
        f"which gives {derived['intercept']:.4f} + {derived['slope']:.4f}ρ′. The fits are to the exact totals."
    )
    problems = [formula_problem(formula, references, origin="published") for formula in formulas]
    return Plan(problems, summary={"derived_line": derived}, notes=[note])


def pedestal_constant(references: Sequence[Reference], quantile: float | None = None) -> Plan:
    """The constant and the shape factors of Sano and Ishihara's Eq. 12, in both readings of its length b."""
    problems = [
        formula_problem(
            replace(formula, name=formula.name + suffix, quantile=quantile),
            references,
            coefficients=coefficients,
            origin="published",
        )
        for formula in built_in(references[0].result.case)
        for suffix, coefficients in (("", ["coefficient"]), ("-shapes", []))
    ]
    note = "The fits ending in -shapes also free β_ad = 1 − edge_effect (a/d − 1)² and β_rd = 1 − t + t (r/d − 2)², "
    return Plan(problems, notes=[note + "where t is radius_effect."])
