"""Storm time histories of a parked turbine, against the gust factor formulas."""

from simcore.lazy import Lazy
from simcore.studies.base import ON_SOIL, Study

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
    formulas=Lazy("simcore.formulas.weather.wind:built_in"),
    formula_names=(
        *("gaussian", "davenport", "non-gaussian", "mean-maximum", "rigid-hermite", "modified-rayleigh"),
        *("gust-table", "building-law", "narrow-band", "dirlik"),
    ),
    governing_quantities=("resultant_moment", "base_moment"),
    lowest_governs=("contact_ratio",),
)
