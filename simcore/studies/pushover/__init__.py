"""Push a pile on yielding soil."""

from simcore.lazy import Lazy
from simcore.studies.base import OTHER_THAN_EARTHQUAKE, Study

PUSHOVER = Study(
    "pushover",
    Lazy("simcore.studies.pushover.study:run"),
    Lazy("simcore.report.figures.pushover:figures"),
    needs=("foundation",),
    ignores=("earthquake", "soil", "damping", *OTHER_THAN_EARTHQUAKE),
)
