"""The total of correlated wave and wind effects, by quadrature and Monte Carlo, against the design rules."""

from simcore.lazy import Lazy
from simcore.studies.base import Study

COMBINE = Study(
    "combine",
    Lazy("simcore.studies.combine.study:run"),
    Lazy("simcore.report.figures.combine:figures"),
    table="combination",
    needs=("combination",),
    ignores=(
        "earthquake",
        "forces",
        "pedestal",
        "operation",
        "design",
        "wind.basic_speed",
        "wind.hub_speed",
        "wind.samples",
        "wind.lead_in",
        "wind.fatigue_slope",
        "analysis.precision",
    ),
    also_ignores=Lazy("simcore.studies.unused:by_combine"),
    samples_key="combination.samples",
    formulas=Lazy("simcore.formulas.combine:built_in"),
    formula_names=("nagao", "nagao-no-root", "dnv", "iec", "turkstra", "iform"),
    after_formulas=Lazy("simcore.studies.combine.rules:add_rules"),
    governing_quantities=("total",),
)
