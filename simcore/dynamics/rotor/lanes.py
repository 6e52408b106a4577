"""The controlled rotor as a load: how a run starts, and how it fails."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.dynamics.rotor import controller
from simcore.dynamics.rotor.controller import Events, starting_memory
from simcore.dynamics.rotor.discon import Copies, Library, no_link
from simcore.dynamics.rotor.drag import drag_of, steady_drag
from simcore.dynamics.rotor.force import CHANNELS, TIP_HIGH, TIP_LOW, Mounting, RotorForce
from simcore.dynamics.rotor.inertia import GENERATOR, Inertia, freed_mass, inertia_of
from simcore.dynamics.runs import Load
from simcore.dynamics.time_loop import LaneLoad, TimeLoop
from simcore.errors import ConvergenceError
from simcore.loads.aerodynamics import Strips
from simcore.loads.rotor.blade_loads import Work, work_for
from simcore.loads.rotor.law import Law, SteadyState
from simcore.loads.rotor.statics import StaticRotor
from simcore.loads.rotor.wind import RotorWind
from simcore.numerics.lanes import LANES, lane_array
from simcore.structure.attachments import Attachment
from simcore.structure.matrices import DIRECTIONS
from simcore.structure.rotor_geometry import ROTATIONS, carried_by_top, shaft_axis
from simcore.structure.steady import static_response
from simcore.structure.system import System

OVERSPEED, UNDERSPEED = 1.4, 0.4  # of the rated speed and of the steady one
# Of the rotor's, added to the top's rotations. Turbine files give a nacelle as a point, and once the blades' modes are
# freed, so little inertia would be left that the explicit terms could outweigh it.
_SPARE_INERTIA = 0.002
_MOST_SATURATED = 0.4  # of the time
_MOST_BENDING = 0.4  # of a tip, over the radius


@dataclass(frozen=True, eq=False)
class Running:
    """What all the runs of one condition share."""

    static: StaticRotor  # in the mean wind
    wind: RotorWind
    law: Law
    events: Events
    start: SteadyState
    steady_speed: float  # rad/s, at which the mean wind would hold it
    lead_in: float
    wake_lags: bool
    strips: Strips  # of the tower and the nacelle
    surface: float  # the elevation of the ground or sea
    most_swing: float  # of a tip edgewise, over the radius, beyond which the blades count as unstable
    library: Library | None = None
    gearbox_ratio: float = 1.0

    @cached_property
    def steady_load(self) -> tuple[Array, Array]:
        """The force and moment on the apex at the start. The nacelle feels the generator's torque, not the air's."""
        loads = self.static.loads(*self.start[:3])
        return loads.force, loads.moment + (self.start.torque - loads.torque) * shaft_axis(self.static.rotor)


@dataclass(frozen=True, eq=False)
class ControlledRotor(Load):
    running: Running
    member: int
    azimuth: float  # rad, of the first blade at the start of the lead-in
    least_duration: float = 0.0  # s
    name = "the controlled rotor of [operation]"
    dies_out = False

    @property
    def duration(self) -> float:
        return self.least_duration

    @property
    def batch_key(self) -> Hashable:
        return self.running

    @classmethod
    def on_lanes(cls, loads: Sequence[Self], system: System) -> LaneLoad:
        return RotorLanes(loads, system)


def _rayleigh(system: System) -> tuple[float, float]:
    on_mass, on_stiffness = np.transpose([plane.rayleigh for plane in system.planes])
    return float(np.maximum(on_mass, 0.0).mean()), float(on_stiffness.mean())


@lru_cache(maxsize=32)
def _factored(system: System, freed: bytes, rotor_inertia: float) -> System:
    """Rayleigh's mass term acts on the mass that is left."""
    mass = _SPARE_INERTIA * rotor_inertia * np.diag(np.isin(range(5), ROTATIONS)) - np.frombuffer(freed).reshape(5, 5)
    roots = np.sqrt([max(plane.rayleigh[0], 0.0) for plane in system.planes])
    damping = np.outer(*[np.repeat(roots, (2, 3))] * 2) * mass
    return replace(
        system,
        attachments=(*system.attachments, Attachment(system.chain.nodes - 1, DIRECTIONS, mass, damping, 0 * mass)),
    )


class RotorLanes(LaneLoad):
    """Lanes differ in their turbulence and their azimuth. Spare lanes repeat the last."""

    channels = tuple(CHANNELS)

    def __init__(self, loads: Sequence[ControlledRotor], system: System) -> None:
        self.running, self.system, self.members = loads[0].running, system, [one.member for one in loads]
        self.azimuths = np.array([loads[min(lane, len(loads) - 1)].azimuth for lane in range(LANES)])
        self.lead_in, self.nodes = self.running.lead_in, range(system.chain.ground, system.chain.nodes)
        self.outputs = lane_array(1, len(CHANNELS), 1)
        self.copies: Copies | None = None
        rotor, top = self.running.static.rotor, system.chain.top
        self.arm, self.overhang_moment = (
            np.array([-rotor.overhang, 0.0, top.hub_rise]),
            GRAVITY * top.mass * top.eccentricity,
        )
        self.inertia: Inertia | None = None

    def with_dashpots(self, system: System, step: float) -> System:
        static = self.running.static
        if self.inertia is None:
            self.inertia = inertia_of(static.rotor, len(static.blade.stiffness), _rayleigh(system), step)
            self.freed = freed_mass(static.rotor, self.inertia, self.arm[2])
        return _factored(system, self.freed.tobytes(), self.inertia.rotor)

    def starting_motion(self, system: System, lane: int) -> tuple[Array, float]:
        running, (force, moment) = self.running, self.running.steady_load
        loads = steady_drag(
            running.strips, system, running.wind.mean_at(running.strips.position[:, 2] - running.surface)
        )
        top = force @ carried_by_top(self.arm) + [0.0, moment[1] + self.overhang_moment, 0.0, -moment[0], moment[2]]
        loads[(system.chain.nodes - 1) * system.width :][:5] += top
        return static_response(system, loads), 0.0

    def settle(self, loop: TimeLoop) -> None:
        running, inertia, rotor = self.running, self.inertia, self.running.static.rotor
        assert inertia is not None
        wind, speed, pitch, torque, _ = running.start
        start = -round(max(one.lead_in for one in loop.loads) / loop.dt) * loop.dt
        inertia.angles[0, :, 0], inertia.angles[0, :, 1] = self.azimuths, speed
        inertia.angles[0, GENERATOR, 0] -= torque / inertia.spring if inertia.spring else 0.0
        memory = lane_array(1, controller.SLOTS, 1)
        memory[0, :, 0] = starting_memory(running.law, running.start)[:, None]
        if running.library is not None:
            self.copies = Copies(running.library, len(self.members), running.gearbox_ratio)
            states = [(azimuth, speed, speed, pitch, torque) for azimuth in self.azimuths[: len(self.members)]]
            self.copies.start(
                running.law, rotor.blades, inertia.step, np.radians(running.wind.yaw_degrees), wind, states
            )
        places = np.array([[self.arm, shaft_axis(rotor), [self.arm[0], 0.0, running.static.hub_height]]])
        braked = inertia.generator if inertia.spring else inertia.generator + rotor.hub_inertia + 0.02 * inertia.rotor
        mounting = Mounting(
            self.system.chain.nodes - 1, places, self.freed[None], self.overhang_moment, rotor.hub_inertia, braked
        )
        vectors = lane_array(1, TIP_LOW + 1, 3)
        vectors[0, TIP_HIGH], vectors[0, TIP_LOW] = -1e30, 1e30
        self.rotor = RotorForce(
            running.static.blade, running.wind.inflow(self.members), self._bent_blades(), inertia, mounting,
            drag_of(running.strips, running.surface, self.system), running.law,
            self.copies.link if self.copies else no_link(), running.events, start, start - running.wind.head_start,
            running.wake_lags, memory, vectors, lane_array(1, 2, 5), self.outputs,
        )  # fmt: skip

    def _bent_blades(self) -> Work:
        """At rest under their loads, and moving as those loads change round the turn."""
        static, (wind, speed, pitch, *_), nudge = self.running.static, self.running.start, 0.01
        work, later = work_for(static.blade), work_for(static.blade)
        static.bend(work, wind, speed, self.azimuths, pitch)
        static.bend(later, wind, speed, self.azimuths + nudge, pitch)
        work.modes[:, :, 1] = (later.modes[:, :, 0] - work.modes[:, :, 0]) * speed / nudge
        return work

    def force(self, start: float, stop: float) -> RotorForce:
        self.running.wind.require_cover(stop - self.rotor.start)
        return self.rotor

    def check(self, names: Sequence[str], overflowed: bool) -> None:
        for lane, name in enumerate(names):
            if name and self.copies:
                self.copies.check(lane, name)
            if name and (fault := self._speed_fault(lane) or self._stability_fault(lane)):
                raise ConvergenceError(f"{name}: {fault}")

    def _speed_fault(self, lane: int) -> str | None:
        memory, rated = self.rotor.memory[0, :, 0, lane], self.running.law.reference_speed
        if not memory[controller.PRODUCING]:
            return None
        (fastest, slowest), steady = memory[[controller.FASTEST, controller.SLOWEST]], self.running.steady_speed
        if max(OVERSPEED * rated, 1.05 * self.running.start.speed) < fastest < 10 * rated:
            fault = f"it reached {fastest * 30 / np.pi:.3g} rpm, {fastest / rated - 1:.0%} above the rated speed"
        elif steady > 1.15 * self.running.law.cut_in_speed and slowest < UNDERSPEED * min(
            steady, self.running.start.speed
        ):
            fault = f"it fell to {slowest * 30 / np.pi:.2g} rpm, in a wind that should give {steady * 30 / np.pi:.3g}"
        elif memory[controller.SATURATED] > _MOST_SATURATED * max(memory[controller.PRODUCING], 60.0):
            fault = "the pitch hunts to and fro at its fastest rate"
        else:
            return None
        remedy = (
            "--controller-input and the gearbox ratio" if self.copies else "turbine.controller's gains and pitch rate"
        )
        return (
            f"the controller cannot hold the speed: {fault}. There is no load to report. Check {remedy}, and the wind."
        )

    def _stability_fault(self, lane: int) -> str | None:
        high, low = self.rotor.vectors[0, [TIP_HIGH, TIP_LOW], :2, lane] / self.running.static.rotor.radius[-1]
        bending, swing = max(high.max(), -low.min()), high[1] - low[1]
        if (
            np.isfinite(self.rotor.work.modes[..., lane]).all()
            and bending < _MOST_BENDING
            and swing < self.running.most_swing
        ):
            return None
        if self.copies and not np.isfinite(self.rotor.memory[..., lane][0, : controller.RESISTANCE]).all():
            return "the run is unstable: the controller's demands are no longer numbers. Check --controller-input."
        return (
            "the run is unstable: the blades' motion grows by itself, so there is no load to report. Stalled blades "
            "feed vibration, above all when idling at a yaw of 20° to 45°. Check the yaw, the pitch, and the blades' "
            "stiffness and damping; or lower analysis.time_step."
        )
