"""Push a pile on yielding soil."""

from simcore.lazy import Lazy
from simcore.studies.base import Study

PUSHOVER = Study("pushover", Lazy("simcore.studies.pushover.study:run"))
