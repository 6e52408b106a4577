"""How the beam model is solved."""

from typing import Literal, Self

from pydantic import model_validator

from simcore.case.base import Positive, Section, key


class Analysis(Section):
    geometry: Literal["linear", "p-delta", "large-displacement"] = key(
        "linear",
        "How gravity and deflection enter: linear, p-delta (a controlled rotor's default) or large-displacement.",
    )
    time_step: Positive | None = key(
        None, "Longest integration step in s, 1e-6 to 1; chosen from the modes by default.", ge=1e-6, le=1
    )
    beta: Positive = key(0.25, "Newmark's β, at least γ/2.", le=1)
    gamma: Positive = key(0.5, "Newmark's γ, from 0.5 to 1.", ge=0.5, le=1)
    solver: Literal["auto", "direct"] = key(
        "auto",
        "direct integrates the full chain; auto gets the same peaks by modal superposition where that is faster.",
    )
    precision: Positive | None = key(
        None,
        "Grow each ensemble until its governing mean has this relative standard error, 0.0001 to 0.2; as 0.01 for 1%.",
        ge=1e-4,
        le=0.2,
    )
    section_inertia: bool | None = key(
        None, "Lump the sections' rotary inertia at the nodes: true for a monopile by default, otherwise false."
    )

    @property
    def is_stated_linear(self) -> bool:
        """Under a controlled rotor the default is p-delta, so that only this turns it off."""
        return self.geometry == "linear" and "geometry" in self.model_fields_set

    @model_validator(mode="after")
    def _stable(self) -> Self:
        if self.beta < self.gamma / 2:
            raise ValueError(
                f"beta = {self.beta:g} is only conditionally stable, and massless rotations make it diverge at any "
                f"step. Use beta of gamma/2 = {self.gamma / 2:g} or more"
            )
        return self
