"""The parked turbine in one terrain and at one yaw, and what its records gave."""

from functools import cached_property

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.dynamics.runs import Response, Run
from simcore.formulas.weather.gust_response import GallopingError, gust_response
from simcore.loads.storm import ALONG, HUB, wind_of
from simcore.results.model import Quantity
from simcore.results.quantities import GAUGES, unit_of
from simcore.simulation.conditions import Condition, Wanted, only, parked
from simcore.simulation.ensemble import Ensemble, Simulation
from simcore.simulation.loads.storm import StormSource, gusts_of
from simcore.simulation.model import Structure
from simcore.structure.gravity import peak_stresses
from simcore.structure.matrices import DIRECTIONS
from simcore.structure.plane import Plane
from simcore.structure.quantities import peak_quantities

BANDS = 48  # in which the gusts' spectra are summed


class Attitude:
    ensemble: Ensemble  # once it has run, which it does not if it gallops

    def __init__(self, case: Case, structure: Structure, histories: bool) -> None:
        wind, self.case, self.plane = wind_of(case), case, structure.planes[-1]
        self.partner = 1 + wind.blade_points // 2  # a strip in the upper part of a blade
        wanted = Wanted(histories, wind.fatigue_slope, measure=self._gust_power)
        self.simulation = Simulation(Condition("Storm", only(parked(case), "wind"), wanted=wanted), structure)
        source = self.simulation.source(StormSource)
        self.storm, self.stability = source.storm, source.stability
        self.name = (f"terrain {wind.terrain}, " if wind.terrain else "") + f"yaw {self.storm.yaw_degrees:g}°"
        self.galloping = self.stability.describe() if self.stability.gallops else None  # the cause
        try:
            gust_response(case, structure.modes)
        except GallopingError as error:  # on the edge, the formulas' single mode may gallop where the beam does not
            self.galloping = self.galloping or error.cause

    def _gust_power(self, run: Run, response: Response) -> dict[str, Array | float]:
        """Cross-spectra [component, hub or partner or cross, band]."""
        from scipy.fft import rfft

        part, gusts = self.storm.turbulence[ALONG], gusts_of(run)
        hub, other = (
            rfft([values[:, strip, gusts.column] for values in gusts.records])[:, 1:-1] / part.steps
            for strip in (HUB, self.partner)
        )
        products = np.stack([(a * b.conj()).real for a, b in ((hub, hub), (other, other), (hub, other))], axis=1)
        return {"gust_power": np.add.reduceat(2 * products.astype(float), part.bands(BANDS), axis=-1)}

    @cached_property
    def stresses(self) -> dict[str, Array]:
        """[record, node]; none for a tube without a wall. An eccentric weight's moment adds to the peak in full."""
        if not np.isfinite(self.plane.chain.sections.end_area).any():
            return {}
        peaks = self.ensemble.peaks.resultants
        normal, shear = peak_stresses(self.plane.chain, peaks, dict.fromkeys(DIRECTIONS, peaks["moment"]))
        return {"normal_stress": normal, "shear_stress": shear}

    @cached_property
    def values(self) -> dict[str, Array]:
        """Of each record."""
        largest = {name: np.nanmax(values, axis=1) for name, values in self.stresses.items()}
        return _per_record(self.ensemble, self.plane) | largest

    def quantity(self, name: str) -> Quantity:
        return Quantity.of_ensemble(self.values[name], unit_of(name))


def _per_record(ensemble: Ensemble, plane: Plane) -> dict[str, Array]:
    """Peaks are along the wind unless their name says otherwise."""
    along, across, resultant = (
        peak_quantities(plane, peaks) for peaks in (*ensemble.peaks.planes.values(), ensemble.peaks.resultants)
    )
    named = {
        "base_moment": along["base_moment"],
        "base_moment_mean": ensemble.values["mean"],
        "base_moment_std": ensemble.values["std"],
        "skewness": ensemble.values["skewness"],
        "across_moment": across["base_moment"],
        "across_moment_mean": ensemble.values["across_mean"],
        "across_moment_std": ensemble.values["across_std"],
        "correlation": ensemble.values["correlation"],
        "resultant_moment": resultant["base_moment"],
        "base_shear": along["base_shear"],
        "top_displacement": resultant["top_displacement"],
        "torsion": resultant["torsion"],
    }
    for place in ("footing", "seabed"):
        if f"{place}_moment" in along:
            named |= {f"{place}_{name}": along[f"{place}_{name}"] for name in ("shear", "moment")}
            named[f"{place}_resultant_moment"] = resultant[f"{place}_moment"]
    return named | {name: resultant[name] for name in GAUGES if name in resultant}
