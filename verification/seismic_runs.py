"""The simulations behind Ishihara and Takei's tables and figures, each made once."""

from functools import cached_property
from typing import Any

import numpy as np

import simcore
from verification.settings import Settings

TURBINES = {"500 kW": "onshore-500kw", "2 MW": "onshore-2mw"}
PAPER_WAVES = 35


class SeismicRuns:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.waves = 100 if settings.quick else 200

    def case(self, turbine: str, changes: dict[str, Any] | None = None) -> Any:
        return self.settings.case(TURBINES[turbine], {"earthquake.phases": self.settings.phases} | (changes or {}))

    @cached_property
    def on_springs(self) -> dict[str, Any]:
        return {name: self.settings.run("seismic", self.case(name), waves=self.waves) for name in TURBINES}

    @cached_property
    def fixed(self) -> dict[str, Any]:
        """For the modes and formulas alone: the paper sets them against the histories of the sway-rocking model."""
        changes = {"foundation": {"type": "fixed"}, "earthquake.phases": []}
        return {name: self.settings.run("seismic", self.case(name, changes), waves=1) for name in TURBINES}

    def calibrated(self, name: str) -> Any:
        return self.settings.run("calibrate", name, list(self.on_springs.values()), seed=self.settings.seed)

    def banded(self, waves: int) -> Any:
        """The paper's fit of its damping correction."""
        case = self.case("2 MW", {"earthquake.waves": waves})
        return self.settings.run("calibrate", "damping-correction", [case], seed=self.settings.seed)

    @cached_property
    def paper_bands(self) -> Any:
        return self.banded(PAPER_WAVES)

    @cached_property
    def records(self) -> list[Any]:
        waves = self.settings.run("waves", self.case("2 MW"), waves=PAPER_WAVES)
        return [simcore.Record("wave", waves.summary["dt"], row) for row in waves.arrays["acceleration"].values]

    def spectra(self, periods: Any, damping: float) -> Any:
        """Sa in m/s², as [wave, period]."""
        return np.array([simcore.record(r, periods=periods, damping=damping).summary["sa"] for r in self.records])

    def design(self, periods: Any, correction: Any = 1.0) -> Any:
        return simcore.design_spectrum(self.case("2 MW").earthquake)(periods, correction)
