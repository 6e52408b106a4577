"""The total of correlated wave and wind effects, by quadrature and Monte Carlo, against the design rules."""

from simcore.lazy import Lazy
from simcore.studies.base import ON_SOIL, STORM_ALONE, Study

COMBINE = Study(
    "combine",
    Lazy("simcore.studies.combine.study:run"),
    Lazy("simcore.report.figures.combine:figures"),
    sources=lambda case: ["combine"],
    axes={
        r"joint_density": "wave_height wind_speed",
        r"split_density": "split_wave_effect",
        r"bootstrap_totals": "resample",
    },
    table="combination",
    needs=("combination",),
    reads=(*ON_SOIL, "combination", "wind", "sea"),
    skips=(*STORM_ALONE, "wind.basic_speed", "wind.hub_speed", "analysis.precision"),
    also_skips=Lazy("simcore.studies.unused:by_combine"),
    samples_key="combination.samples",
    formulas=Lazy("simcore.formulas.combine:built_in"),
    formula_names=("nagao", "nagao-no-root", "dnv", "iec", "turkstra", "iform"),
    after_formulas=Lazy("simcore.studies.combine.rules:add_rules"),
    governing_quantities=("total",),
)
