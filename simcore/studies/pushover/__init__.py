"""Push a pile on yielding soil."""

from simcore.lazy import Lazy
from simcore.studies.base import AERODYNAMICS, OTHER_THAN_EARTHQUAKE, TIME_STEPPING, Study

PUSHOVER = Study(
    "pushover",
    Lazy("simcore.studies.pushover.study:run"),
    Lazy("simcore.report.figures.pushover:figures"),
    needs=("foundation",),
    ignores=(
        *(
            "seed",
            "earthquake",
            "soil",
            "damping",
            "operation",
            "foundation.dashpots",
            "foundation.compare",
            "analysis.section_inertia",
        ),
        *OTHER_THAN_EARTHQUAKE,
        *AERODYNAMICS,
        *TIME_STEPPING,
    ),
    also_ignores=Lazy("simcore.studies.unused:by_pushover"),
)
