"""The storm on the parked turbine. Member n meets the same gusts at every yaw, and in every study."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import astuple
from threading import Lock
from weakref import WeakValueDictionary

import numpy as np

from simcore.case.model import Case
from simcore.case.structure.rotor import STAND_IN
from simcore.dynamics.forces.air import Gusts
from simcore.dynamics.forces.wind_coupling import beam_stability
from simcore.dynamics.runs import Load, Response, Run
from simcore.errors import ConvergenceError, InputError
from simcore.loads.aerodynamics import TUBE_DRAG, Strips, checked_rotor, tube_diameters
from simcore.loads.sea_state import with_storm_duration
from simcore.loads.storm import ALONG, HUB, storm_of, wind_of
from simcore.loads.turbulence import BYTES_PER_SAMPLE, GustField, Turbulence, factor_bytes
from simcore.notices import Idle, Unsafe, warn
from simcore.numerics.lanes import LANES
from simcore.results.values import Data
from simcore.simulation.loads.source import DECAY_TIMES, SHORTEST_LEAD_IN, Batch, LoadSource, Pace
from simcore.simulation.model import Structure
from simcore.structure.matrices import DIRECTIONS, Direction
from simcore.structure.rotor import rotor_of

STEPS_PER_PERIOD = 20  # of the tower's first mode, and of a flexible blade's
MAX_SUBSTEPS = 1000
_TORSION_STEPS = 12  # in a period

_FIELDS = WeakValueDictionary[Hashable, GustField]()
_FACTORING = Lock()  # so that threads wait for a field, and do not each factor it


class StormSource(LoadSource):
    def __init__(self, case: Case, structure: Structure) -> None:
        super().__init__(with_storm_duration(case) if case.sea else case, structure)
        self.wind, self.storm = wind_of(self.case), storm_of(self.case)
        if case.earthquake is not None:
            _require_parked_rotor(case)
        self.stability = beam_stability(self.storm, structure.system)
        self.samples = self.storm.turbulence[ALONG].steps
        self.batch_bytes = BYTES_PER_SAMPLE * LANES * len(self.storm.strips) * self.samples
        self.shared_bytes = factor_bytes(self.storm.turbulence, len(self.storm.strips))
        self.decay_rate = self.stability.decay_rate

    @staticmethod
    def directions(case: Case) -> set[Direction]:
        return set(DIRECTIONS)

    def pace(self, decay_rate: float | None) -> Pace:
        """The lead-in lets the variance of the slowest mode settle within 2%, and is at most one record."""
        wind, base = self.wind, self.structure.system.chain.tower_base
        lead_in = wind.lead_in or max(SHORTEST_LEAD_IN, min(DECAY_TIMES / self.stability.decay_rate, wind.duration))
        return Pace(wind.samples, wind.duration, self.samples, lead_in, self.storm.yaw_degrees, base)

    def substeps(self, dt: float) -> int:
        own, system = self.wind.duration / self.samples, self.structure.system
        period = max(2 * np.pi / plane.omegas[0] for plane in system.planes)
        if (rotor := rotor_of(system.attachments)) is not None and rotor.motion.modes is not None:
            period = min(period, 2 * np.pi / rotor.motion.modes.omegas[0])
        count = math.ceil(own / (self.case.analysis.time_step or max(period / STEPS_PER_PERIOD, own / 10)) - 1e-9)
        if count > MAX_SUBSTEPS and self.case.earthquake is None:
            raise InputError(
                f"analysis.time_step is below the limit for wind. Give {own / MAX_SUBSTEPS:.3g} s or more."
            )
        return math.ceil(count * dt / own - 1e-9)

    def settings(self, lead_in: float) -> dict[str, float]:
        storm, speed = self.storm, float(self.storm.speed[HUB])
        values = {"hub_speed": speed, "intensity": float(storm.sigma[ALONG, HUB]) / speed, "lead_in": lead_in}
        values |= {"length_scale": storm.turbulence[ALONG].length, "yaw_degrees": storm.yaw_degrees}
        return {f"wind.{name}": value for name, value in values.items()}

    def prepare(self) -> None:
        if self.stability.gallops:
            raise ConvergenceError(
                f"The storm makes the structure gallop: {self.stability.describe()}. Galloping grows by itself, so "
                "there is no load to report. Add damping, or keep the rotor out of this attitude."
            )
        with _FACTORING:
            self.field = _gust_field(self.storm.turbulence, self.storm.strips)

    def of_members(self, batch: Batch, lead_in: float) -> list[tuple[Load, ...]]:
        records = batch.shared(self.field, lambda: self.field.records(self.case.seed, batch.members, LANES))
        return [(Gusts(self.storm, records, column, lead_in),) for column in range(len(batch.members))]

    def warn_of_inputs(self) -> None:
        wind, first_frequency = self.wind, self.structure.modes.first_frequency
        warn_of_assumptions(self.case, [self.storm.yaw_degrees])
        if self.case.earthquake and (wind.sweep_yaw_degrees or wind.sweep_terrains):
            yaw = self.storm.yaw_degrees
            warn(Idle(f"Only one yaw and terrain of [wind] act with the earthquake: a yaw of {yaw:g}°."))
        if first_frequency * wind.sample_step > 0.1:
            warn(
                Unsafe(
                    f"Wind sampled every {wind.sample_step:g} s under-excites the {first_frequency:.3g} Hz mode. "
                    f"Set wind.sample_step to {max(0.05 / first_frequency, 0.002):.2g} or less.",
                    "wind.sample_step",
                )
            )
        if self.case.earthquake is None:
            self._warn_of_torsion()

    def _warn_of_torsion(self) -> None:
        """Gusts ring the nacelle's yaw inertia on the tower. At 9 steps a period, the mean peak was 4% low."""
        plane, sample = self.structure.planes[-1], self.wind.duration / self.samples
        for period in 2 * np.pi / plane.omegas[plane.torsional][:1]:
            if period > 4 * sample and period * self.substeps(sample) < _TORSION_STEPS * sample:
                text = f"The step is coarse for the torsion mode at {1 / period:.2g} Hz, so torsion may be 5% low."
                warn(Unsafe(f"{text} For torsion, set analysis.time_step = {period / 40:.1g}.", "torsion step"))

    def warn_of_pace(self, pace: Pace) -> None:
        if (memory := 1 / self.stability.decay_rate) > pace.duration / 2:
            text = f"The least damped mode takes {memory:,.0f} s to decay, which biases its response."
            warn(Unsafe(f"{text} Raise wind.duration.", "wind.duration"))
        elif pace.lead_in < memory:
            text = f"wind.lead_in is too short for the response to build up. Give {DECAY_TIMES * memory:.0f} s or more."
            warn(Unsafe(text, "wind.lead_in"))

    def example(self, pace: Pace, run: Run, response: Response) -> dict[str, Data]:
        storm, gusts = self.storm, gusts_of(run)
        at_hub = np.array([part[:, HUB, gusts.column] for part in gusts.records], dtype=float)
        return {
            "time": Data(np.arange(pace.samples) * pace.duration / pace.samples, "s"),
            "hub_wind": Data(np.array([[storm.speed[HUB]], [0.0]]) + storm.sigma[:, HUB, None] * at_hub, "m/s"),
            "base_moment_history": Data(response.sections[pace.node][:, 1::2].T.astype(np.float32), "N·m"),
        }


def gusts_of(run: Run) -> Gusts:
    return next(load for load in run.loads if isinstance(load, Gusts))


def _gust_field(turbulence: tuple[Turbulence, ...], strips: Strips) -> GustField:
    """The yaws of a storm share one field, for as long as any of them holds it."""
    key = tuple(map(astuple, turbulence)), strips
    return _FIELDS.get(key) or _FIELDS.setdefault(key, GustField(turbulence, strips.position))


def _require_parked_rotor(case: Case) -> None:
    if case.operation is not None:
        raise InputError("[operation] runs the rotor, but earthquake.with_wind parks it in the storm. Remove one.")
    if case.damping is not None and case.damping.aerodynamic:
        raise InputError("damping.aerodynamic is a running rotor's, but earthquake.with_wind parks it. Remove one.")


def warn_of_assumptions(case: Case, yaws: Iterable[float]) -> None:
    """What is assumed or left out in the wind's forces, whether they are simulated or come from a formula."""
    storm, wind = storm_of(case), wind_of(case)
    turbine, rotor = storm.turbine, checked_rotor(storm.turbine)
    if case.tower is not None and case.tower.drag is None:
        warn(f"tower.drag is not given, so {TUBE_DRAG} is assumed, as for a smooth tube in a storm.")
    for name, tube in reversed(case.tubes.items()):
        if not tube.diameter and tube.elevation[-1] > case.foundation.water_depth:
            foot, *_, head = tube_diameters(tube, name)
            warn(
                f"{name}.diameter is not given, so {foot:.3g} to {head:.3g} m is assumed: a thin tube with the given "
                "stiffness and mass. Add the diameter at each station."
            )
    if turbine.nacelle is None:
        warn(Unsafe("turbine.nacelle is not given, so its drag is left out. Add nacelle = { area, side_area, drag }."))
    if rotor.polar is not None and rotor.polar.as_dict() == STAND_IN:
        warn(
            Unsafe(
                "The turbine file names no polars, so a generic airfoil with a broadside drag of "
                f"{rotor.polar.max_drag:g} is assumed. For design, give turbine.rotor.polar or polars."
            )
        )
    is_turned = any(yaw % 180 for yaw in yaws) or turbine.control == "pitch"
    if rotor.drag is not None and (is_turned or rotor.pitch_degrees or any(rotor.twist_degrees)):
        warn(
            Unsafe(
                "The blades have constant coefficients, so pitch and twist have no effect, and yaw only changes the "
                "flow across each blade. For a yawed or feathered rotor, give turbine.rotor.polar in place of drag."
            )
        )
    if wind.profile is not None and (top := storm.hub_height + rotor.radius[-1]) > 1.001 * wind.profile.height[-1]:
        warn(f"wind.profile ends at {wind.profile.height[-1]:g} m, and is extrapolated to the rotor's {top:.4g} m.")
