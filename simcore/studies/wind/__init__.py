"""Storm time histories of a parked turbine, against the gust factor formulas."""

from simcore.lazy import Lazy
from simcore.studies.base import DESIGN_VIBRATION, ON_SOIL, VIBRATION, Study, vibration_measures

WIND = Study(
    "wind",
    Lazy("simcore.studies.wind.study:run"),
    Lazy("simcore.report.figures.wind:figures"),
    sources=lambda case: ["wind"],
    axes={
        r"hub_wind|base_moment_history": "direction time",
        r"(target_)?(spectrum|coherence)": "direction frequency",
        r"variance_ratio": "direction",
    },
    table="wind",
    needs=("tower", "wind"),
    reads=(*ON_SOIL, "wind"),
    also_skips=Lazy("simcore.studies.unused:by_wind"),
    samples_key="wind.samples",
    ensemble=True,
    moments="along the wind",
    size=lambda case: (
        wind.samples * max(1, len(wind.sweep_terrains)) * max(1, len(wind.sweep_yaw_degrees))
        if (wind := case.wind)
        else 1
    ),
    without_reference="Nothing was simulated, so the values are the mean peaks of random-vibration.",
    estimate=Lazy("simcore.studies.wind.estimate:run"),
    formulas=Lazy("simcore.studies.wind.vibration:formulas"),
    formula_names=(
        *("gaussian", "davenport", "non-gaussian", "mean-maximum", "rigid-hermite", "modified-rayleigh"),
        *("gust-table", "building-law", "narrow-band", "dirlik", VIBRATION, DESIGN_VIBRATION),
    ),
    on_request=dict.fromkeys((VIBRATION, DESIGN_VIBRATION), Lazy("simcore.studies.wind.vibration:add_on_request")),
    by_default=Lazy("simcore.studies.wind.vibration:add_by_default"),
    governing_quantities=("resultant_moment", "base_moment"),
    lowest_governs=("contact_ratio",),
    measures=vibration_measures,
)
