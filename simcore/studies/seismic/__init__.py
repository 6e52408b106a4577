"""The earthquake study: an ensemble of time histories against the response spectrum method."""

from simcore.lazy import Lazy
from simcore.studies.base import (
    DESIGN_VIBRATION,
    ON_SOIL,
    VIBRATION,
    Study,
    motion_count,
    spectrum_source,
    vibration_measures,
)

SEISMIC = Study(
    "seismic",
    Lazy("simcore.studies.seismic.study:run"),
    Lazy("simcore.report.figures.seismic:figures"),
    sources=lambda case: ["seismic", *spectrum_source(case)],
    axes={r"target_spectrum": "period"},
    table="earthquake",
    needs=("tower", "earthquake"),
    instead={"earthquake": "forces"},
    reads=(*ON_SOIL, "earthquake", "forces", "wind", "sea", "operation"),
    also_skips=Lazy("simcore.studies.unused:by_seismic"),
    samples_key="earthquake.waves",
    ensemble=True,
    moments="resultant",
    matches_waves=True,
    size=motion_count,
    without_reference="Nothing was simulated, so the values are the mean peaks of random-vibration.",
    estimate=Lazy("simcore.studies.seismic.estimate:run"),
    formulas=Lazy("simcore.studies.seismic.vibration:formulas"),
    formula_names=(
        *("rsm-eurocode", "rsm-en1998", "rsm-median", "rsm-design", "rsm-refit", "sum", "srss", "reduced-sum"),
        *(VIBRATION, DESIGN_VIBRATION, "random-vibration-hand"),
    ),
    on_request=dict.fromkeys((VIBRATION, DESIGN_VIBRATION), Lazy("simcore.studies.seismic.vibration:add_on_request")),
    by_default=Lazy("simcore.studies.seismic.vibration:add_by_default"),
    governing_quantities=("base_moment",),
    lowest_governs=("contact_ratio",),
    measures=vibration_measures,
)
