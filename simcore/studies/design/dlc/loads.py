"""From the outcomes of a class's conditions to its load cases: the ultimate ones, and the fatigue of the whole life."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.loads.fatigue import Fatigue
from simcore.case.loads.tables import LoadTable
from simcore.dynamics.concurrent_peaks import (
    EXTREMES,
    LOWEST,
    RESULTANT_MOMENT,
    RESULTANT_SHEAR,
    TORSION,
    leading_values,
)
from simcore.dynamics.cycles import Cycles
from simcore.formulas.shell import membrane_stresses
from simcore.loads.airfoils import blade_polars
from simcore.loads.rotor.steady import controlled_rotor
from simcore.loads.sn_curves import thickness_factor
from simcore.simulation.outcomes import Outcome
from simcore.studies.checks.junctions import stress_concentration
from simcore.studies.checks.load_cases import LoadCase, Shortfall
from simcore.studies.checks.walls import Walls
from simcore.studies.design.dlc.extrapolation import RETURN_PERIOD, Maxima, extrapolated, extrapolation_error, tail_of
from simcore.studies.design.dlc.extremes import characteristic, concurrent_rows, standard_error
from simcore.studies.design.dlc.lifetime import Bin, Lifetime
from simcore.studies.design.dlc.plan import Part, Plan, Planned
from simcore.studies.design.dlc.records import ANGLES, BLOCKS, ERROR_SLOPES, SLOPE
from simcore.studies.design.dlc.standard import DLCS, STORM_YAWS, USUAL_SEEDS

EXTRAPOLATED = "DLC 1.1, extrapolated to 50 years"
_GENERIC_PEAK, _GENERIC_RANGE = 1 / 0.84, 1 / 0.76  # the most that it cost on the 5 and 15 MW turbines
_PEAK_SCATTER, _RANGE_SCATTER = 0.1, 0.05  # the least that is assumed of one seed, since a few do not show their own
_BASES = {"mean": "Mean", "upper half": "Mean of the upper half", "largest": "Largest"}


class Ultimate(NamedTuple):
    dlc: str
    rows: Array  # [station, extreme, force], without the factor


def _errors_along(elevation: Array, moment: Array, torsion: Array, of_moment: Array, of_torsion: Array) -> Array:
    """The moment's relative error, or the torsion's where that is larger and matters, as it does near the top."""
    return np.array([elevation, np.where(2 * torsion > moment, np.maximum(of_moment, of_torsion), of_moment)])


def _markov_table(name: str, stations: Sequence[float], matrices: Sequence[Cycles], life: float) -> LoadTable:
    ranges, means, counts = (np.concatenate(column).tolist() for column in zip(*matrices, strict=True))
    elevation = np.repeat(stations, [len(one.counts) for one in matrices]).tolist()
    return LoadTable(
        name=name, kind="fatigue", elevation=elevation, moment=ranges, mean=means, counts=counts, life=life
    )


@dataclass(eq=False)
class ClassLoads:
    plan: Plan
    has_footing: bool
    planned: list[Planned] = field(default_factory=list)  # those that gave loads
    ultimate: dict[str, Ultimate] = field(default_factory=dict)  # by the name of the load case
    bins: dict[Part, list[Bin]] = field(default_factory=lambda: defaultdict(list))
    exceedance: Array | None = None  # [moment or crossings in 50 years, point] of DLC 1.1, where it is extrapolated
    shortfalls: tuple[Shortfall, ...] = ()  # of every simulated load, and so of the fatigue that is summed later
    _production: list[tuple[Planned, Outcome]] = field(default_factory=list)

    @property
    def base(self) -> int:
        """The station at the tower's base."""
        return self.station_at(self.plan.chain.elevation[self.plan.chain.tower_base])

    def station_at(self, elevation: float) -> int:
        return int(np.abs(np.array(self.plan.stations) - elevation).argmin())

    def enter(self, planned: Planned, outcome: Outcome) -> LoadCase | None:
        """Keep what a condition gave. Those that make up the life are no load case by themselves."""
        self.planned.append(planned)
        if planned.state is None:
            return self._ultimate(planned, outcome)
        self.bins[planned.part].append(Bin(planned.condition.name, planned.dlc, planned.state, outcome.values))
        if "peaks" in outcome.values:
            self._production.append((planned, outcome))
        return None

    def _ultimate(self, planned: Planned, outcome: Outcome) -> LoadCase:
        condition, statistic, peaks = planned.condition, DLCS[planned.dlc].statistic, outcome.peaks.resultants
        records = outcome.values["peaks"][:, 0]
        rows = concurrent_rows(records, characteristic(leading_values(records), statistic))
        self.ultimate[condition.name] = Ultimate(planned.dlc, rows)
        loads = {name: characteristic(peaks[name], statistic) for name in peaks}
        top, node = self.plan.chain.top, outcome.node
        errors = {
            name: standard_error(peaks[name], statistic) / np.maximum(loads[name], 1.0) for name in ("moment", "torque")
        }
        is_parked = condition.case.operation is None  # A running rotor's overhang is among its loads.
        return self._load_case(
            condition.name,
            planned.dlc,
            f"{_BASES[statistic]} of {len(records)} {'azimuths' if statistic == 'largest' else 'records'}",
            elevation=outcome.elevation,
            forces={"moment": loads["moment"], "shear": loads["shear"], "torsion": loads["torque"]},
            static_moment=abs(GRAVITY * top.mass * top.eccentricity) if is_parked else 0.0,
            footing=(float(loads["footing_shear"]), float(loads["footing_moment"])) if self.has_footing else None,
            sampling_error=float(errors["moment"][node]),
            sampling_errors=_errors_along(outcome.elevation, loads["moment"], loads["torque"], *errors.values()),
        )

    def _load_case(self, name: str, number: str, basis: str, sampling_error: float, **loads: object) -> LoadCase:
        """The weight takes the load case's own factor, as in a maker's tables, unless the case gives one."""
        design, dlc = self.plan.design, DLCS[number]
        factor = dlc.factor(design.load_cases)
        gravity = design.factors.gravity if "gravity" in design.factors.model_fields_set else factor
        shortfalls = () if number in STORM_YAWS else self._generic_airfoil(_GENERIC_PEAK)
        shortfalls += self._few_seeds([number], sampling_error, _PEAK_SCATTER) if dlc.statistic != "largest" else ()
        loads |= {"sampling_error": sampling_error, "shortfalls": shortfalls}
        return LoadCase(name, "extreme", basis, factor, gravity, load=dlc.name, **loads)  # type: ignore[arg-type]

    def _generic_airfoil(self, factor: float) -> tuple[Shortfall, ...]:
        is_generic = any(polar.max_drag for polar in blade_polars(controlled_rotor(self.plan.case)))
        reason = f"A generic airfoil has left such loads {1 - 1 / factor:.0%} low. Give the blades' own polars."
        return (Shortfall(factor, reason),) if is_generic else ()

    def _few_seeds(self, numbers: Sequence[str], error: float, scatter: float) -> tuple[Shortfall, ...]:
        """Two standard errors, unless a waiver covers these load cases."""
        seeds, waiver = self.plan.design.load_cases.seeds, self.plan.design.waiver
        if seeds >= USUAL_SEEDS or (waiver and set(numbers) <= set(waiver.load_cases)):
            return ()
        margin = 2 * max(error, scatter / seeds**0.5)
        reason = (
            f"With {seeds} of the usual {USUAL_SEEDS} seeds, chance may leave it {margin:.0%} low. Raise --samples."
        )
        return (Shortfall(1 + margin, reason),)

    def _assumed_availability(self, numbers: Sequence[str]) -> tuple[Shortfall, ...]:
        """Production does most of the damage on land, so the default is not on the safe side there."""
        design = self.plan.design
        if "availability" in design.model_fields_set or "1.2" not in numbers:
            return ()
        reason = f"The turbine may run for more than the assumed {design.availability:.0%}. Give design.availability."
        return (Shortfall(design.availability ** (-1 / SLOPE), reason),)

    def _around(self, name: str, lifetime: Lifetime) -> dict[float, LoadTable]:
        """The matrices at the joints, for each point around the tube."""
        at = sorted({self.station_at(joint.elevation) for joint in self.plan.design.joints})
        heights, life = [self.plan.stations[station] for station in at], lifetime.fatigue.design_life
        return {
            degrees: _markov_table(name, heights, [lifetime.matrix(station, angle) for station in at], life)
            for angle, degrees in enumerate(np.degrees(ANGLES).round().tolist() if at else ())
        }

    def extrapolate(self) -> list[LoadCase]:
        """DLC 1.1, from the records of production. A turbine that runs all the time meets more of its extremes."""
        if not self._production:
            return []
        every, records = list(map(self._maxima, *zip(*self._production, strict=True))), []
        for _, outcome in self._production:
            records.append(outcome.values["peaks"].reshape(-1, *outcome.values["peaks"].shape[2:]))
        values = extrapolated(every)
        self.ultimate[EXTRAPOLATED] = Ultimate("1.1", concurrent_rows(np.concatenate(records), values))
        at = self.station_at(0.0), RESULTANT_MOMENT
        at_ground = [one._replace(peaks=one.peaks[:, :, *at], mean=one.mean[at]) for one in every]
        moments = np.linspace(max(one.peaks.mean() for one in at_ground), 1.05 * values[at], 60)
        self.exceedance = np.array([moments, RETURN_PERIOD * sum(tail_of(one).passing(moments) for one in at_ground)])
        forces = {"moment": values[:, RESULTANT_MOMENT], "shear": values[:, RESULTANT_SHEAR]}
        forces["torsion"] = values[:, [TORSION, LOWEST + TORSION]].max(axis=1)
        kept = [RESULTANT_MOMENT, TORSION, LOWEST + TORSION]
        errors = extrapolation_error(
            [one._replace(peaks=one.peaks[..., kept], mean=one.mean[:, kept]) for one in every]
        )
        errors /= np.maximum(np.abs(values[:, kept]), 1.0)
        of_torsion = np.where(values[:, TORSION] == forces["torsion"], errors[:, 1], errors[:, 2])
        stations = np.array(self.plan.stations)
        load_case = self._load_case(
            EXTRAPOLATED,
            "1.1",
            f"Extrapolated from {sum(len(one.peaks) for one in every)} records",
            elevation=stations,
            forces=forces,
            footing=self._on_soil(forces) if self.has_footing else None,
            sampling_error=float(errors[at[0], 0]),
            sampling_errors=_errors_along(stations, forces["moment"], forces["torsion"], errors[:, 0], of_torsion),
        )
        self._production = []
        return [load_case]

    def _maxima(self, planned: Planned, outcome: Outcome) -> Maxima:
        assert planned.state is not None
        mean = outcome.values["mean_forces"].mean(axis=0)
        share = planned.state.share / self.plan.design.availability  # which is above 0 where anything produces
        mean_rows = np.repeat(mean[:, None], EXTREMES, axis=1)
        return Maxima(
            leading_values(outcome.values["peaks"]), leading_values(mean_rows), share * BLOCKS / outcome.duration
        )

    def _on_soil(self, forces: dict[str, Array]) -> tuple[float, float]:
        """The extrapolated forces at the foot, times the largest ratio that the records show between soil and foot."""
        peaks = [outcome.peaks.resultants for _, outcome in self._production]
        shear, moment = (
            forces[name][0] * max(one[f"footing_{name}"].mean() / one[name][:, 0].mean() for one in peaks)
            for name in ("shear", "moment")
        )
        return float(shear), float(moment)

    def lifetime(self, walls: Walls, fatigue: Fatigue | None, part: Part = "together") -> Lifetime | None:
        if not (bins := [one for one in self.bins.get(part, ()) if "cells" in one.values]):
            return None
        bending = membrane_stresses(walls.radius, walls.thickness, *np.array([0.0, 1.0, 0.0, 0.0])[:, None])[1]
        stress = bending / walls.cosine * thickness_factor(walls.thickness, fatigue) * stress_concentration(walls)
        return Lifetime(bins, fatigue or Fatigue(), np.array(self.plan.stations), walls.elevation, stress)

    def fatigue_load_cases(self, walls: Walls) -> list[LoadCase]:
        """A Markov matrix at each station, so that the checks take it as they take a maker's."""
        sea = self.plan.case.sea
        if (
            lifetime := self.lifetime(walls, self.plan.design.fatigue or (sea.fatigue if sea and sea.scatter else None))
        ) is None:
            return []
        matrices, stations = lifetime.matrices, self.plan.stations
        numbers = list(dict.fromkeys(one.dlc for one in lifetime.bins))
        name, worst = f"DLC {' and '.join(numbers)}, over the life", lifetime.governing_station
        error = float(np.nan_to_num(lifetime.relative_error(worst, lifetime.worst_angles[worst], ERROR_SLOPES[1])))
        shortfalls = self.shortfalls + self._generic_airfoil(_GENERIC_RANGE) + self._assumed_availability(numbers)
        load_case = LoadCase(
            name,
            "fatigue",
            f"Largest range of {sum(len(one.values['rates']) for one in lifetime.bins)} records",
            factor=1.0,
            gravity_factor=1.0,
            elevation=np.array(stations),
            forces={"moment": np.array([one.ranges.max(initial=0.0) for one in matrices])},
            sampling_error=error,
            table=_markov_table(name, stations, matrices, lifetime.fatigue.design_life),
            around=self._around(name, lifetime),
            shortfalls=shortfalls + self._few_seeds(numbers, error / ERROR_SLOPES[1], _RANGE_SCATTER),
        )
        return [load_case]
