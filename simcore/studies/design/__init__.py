"""Run every load case, and give a verdict."""

from simcore.lazy import Lazy
from simcore.studies.base import Study

DESIGN = Study("design", Lazy("simcore.studies.design.study:run"))
