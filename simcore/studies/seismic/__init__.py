"""The earthquake study: an ensemble of time histories against the response spectrum method."""

from simcore.lazy import Lazy
from simcore.studies.base import ON_SOIL, Study, motion_count, spectrum_source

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
    formulas=Lazy("simcore.formulas.seismic.catalogue:built_in"),
    formula_names=("rsm-eurocode", "rsm-en1998", "rsm-median", "rsm-design", "rsm-refit", "sum", "srss", "reduced-sum"),
    governing_quantities=("base_moment",),
    lowest_governs=("contact_ratio",),
)
