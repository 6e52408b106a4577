"""The earthquake study: an ensemble of time histories against the response spectrum method."""

from simcore.lazy import Lazy
from simcore.studies.base import Study, motion_count

SEISMIC = Study(
    "seismic",
    Lazy("simcore.studies.seismic.study:run"),
    Lazy("simcore.report.figures.seismic:figures"),
    table="earthquake",
    needs=("tower", "earthquake"),
    ignores=("sea", "design", "combination", "pedestal"),
    also_ignores=Lazy("simcore.studies.unused:by_seismic"),
    samples_key="earthquake.waves",
    ensemble=True,
    matches_waves=True,
    size=motion_count,
    formulas=Lazy("simcore.formulas.seismic.catalogue:built_in"),
    formula_names=("rsm-eurocode", "rsm-en1998", "rsm-median", "rsm-design", "rsm-refit", "sum", "srss", "reduced-sum"),
    governing_quantities=("base_moment",),
    lowest_governs=("contact_ratio",),
)
