"""A user's own histories of force and moment."""

from collections.abc import Iterator
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from simcore.case.base import REQUIRED, NonNegative, Number, Positive, Section, file_key, key, sheet_key
from simcore.notices import Idle

MAX_HISTORIES = 500
MAX_SAMPLES = 2_000_000
COMPONENTS = ("force", "moment", "torque")


def elastodyn_key() -> Any:
    return key(None, "For an OpenFAST output: its ElastoDyn or .fst file, for its heights; by default that beside it.")


def from_time_key() -> Any:
    return key(None, "For an OpenFAST output: the time in s before which it is left out, such as its start-up.")


class ForceHistory(Section):
    """Loads at one elevation. They start with the earthquake, are linear between samples, and are zero afterwards."""

    elevation: Number = key(REQUIRED, "Where they act, in m: anywhere on the structure, up to the hub.")
    direction: Literal["fore-aft", "side-to-side"] = key("fore-aft", "Plane of the force and the moment.")
    file: str | None = file_key(
        "A table with columns time and force, moment or torque, each with its unit; or an OpenFAST output.",
        fills="dt force moment torque",
    )
    sheet: str | int | None = sheet_key()
    elastodyn: str | None = elastodyn_key()
    from_time: NonNegative | None = from_time_key()
    dt: Positive | None = key(None, "Time between samples, in s.", ge=1e-6, le=10)
    force: tuple[float, ...] = key((), "Horizontal force at each sample, in N.", max_length=MAX_SAMPLES)
    moment: tuple[float, ...] = key(
        (), "Moment in N·m, positive where it bends the tower as a positive force does.", max_length=MAX_SAMPLES
    )
    torque: tuple[float, ...] = key(
        (), "Moment about the tower axis in N·m, anticlockwise from above.", max_length=MAX_SAMPLES
    )
    scale: Number = key(1.0, "Factor on the force, moment and torque.")
    start: Literal["static", "sudden"] | None = key(
        None,
        "Of a history that begins under load: static starts from the deflection under its first sample, and sudden "
        "applies that as a step. Left out, it is sudden, with a warning.",
    )

    @model_validator(mode="before")
    @classmethod
    def _arrays_suffice(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in data.items()}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.file is not None:  # the file fills the lists in
            return self
        for name in (name for name in ("elastodyn", "from_time") if getattr(self, name) is not None):
            raise ValueError(
                f"{name} says how to read an OpenFAST output, but there is none, or it is read already. Remove it"
            )
        lengths = {len(getattr(self, name)) for name in COMPONENTS} - {0}
        if len(lengths) != 1 or lengths == {1}:
            raise ValueError("give a file, or force, moment or torque as lists of one length with two samples or more")
        if self.dt is None:
            raise ValueError("dt is missing. Add the time between samples, in s")
        return self

    @property
    def samples(self) -> int:
        return max(len(getattr(self, name)) for name in COMPONENTS)

    def cautions(self) -> Iterator[str]:
        for name in COMPONENTS:
            if (values := getattr(self, name)) and not (self.scale and any(values)):
                yield Idle(f"The {name} history at {self.elevation:g} m is zero throughout.")
