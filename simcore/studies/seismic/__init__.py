"""The earthquake study: an ensemble of time histories against the response spectrum method."""

from __future__ import annotations

from typing import TYPE_CHECKING

from simcore.lazy import Lazy
from simcore.studies.base import AERODYNAMICS, Study, motion_count

if TYPE_CHECKING:
    from simcore.case.model import Case


def _also_ignores(case: Case, reference: bool) -> tuple[str, ...]:
    """The storm unless it acts too, and the rotor unless it also runs or bends."""
    if case.earthquake and case.earthquake.with_wind:
        return ()
    uses_rotor = case.operation is not None or (case.turbine is not None and case.turbine.is_flexible)
    used = ("turbine.rotor", "turbine.control") if uses_rotor else ()
    return ("wind", *(key for key in AERODYNAMICS if key not in used))


SEISMIC = Study(
    "seismic",
    Lazy("simcore.studies.seismic.study:run"),
    Lazy("simcore.report.figures.seismic:figures"),
    table="earthquake",
    needs=("tower", "earthquake"),
    ignores=("sea", "design", "combination", "pedestal"),
    also_ignores=_also_ignores,
    samples_key="earthquake.waves",
    ensemble=True,
    matches_waves=True,
    size=motion_count,
    formulas=Lazy("simcore.formulas.seismic:built_in"),
    formula_names=("rsm-eurocode", "rsm-en1998", "rsm-median", "rsm-design", "rsm-refit", "sum", "srss", "reduced-sum"),
    ranks=("base_moment",),
    lowest_governs=("contact_ratio",),
)
