"""Irregular seas, alone or with wind, against the wave formulas."""

from simcore.lazy import Lazy
from simcore.studies.base import Study

SEA = Study("sea", Lazy("simcore.studies.sea.study:run"))
