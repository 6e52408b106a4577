"""The controlled rotor as a load: how a batch of runs starts."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.model import needed
from simcore.dynamics.rotor import controller
from simcore.dynamics.rotor.controller import Events, starting_memory
from simcore.dynamics.rotor.discon import Copies, Library, no_link
from simcore.dynamics.rotor.drag import drag_of, steady_drag
from simcore.dynamics.rotor.faults import fault_of
from simcore.dynamics.rotor.force import CHANNELS, TIP_HIGH, TIP_LOW, Mounting, RotorForce
from simcore.dynamics.rotor.inertia import GENERATOR, Inertia, inertia_of
from simcore.dynamics.rotor.top_mass import freed_masses, top_mass, with_freed_mass
from simcore.dynamics.runs import Load
from simcore.dynamics.time_loop import LaneLoad, TimeLoop
from simcore.errors import ConvergenceError
from simcore.loads.aerodynamics import Strips
from simcore.loads.rotor.blade_loads import Work, work_for
from simcore.loads.rotor.law import Law, SteadyState
from simcore.loads.rotor.statics import StaticRotor
from simcore.loads.rotor.wind import RotorWind
from simcore.numerics.lanes import LANES, lane_array
from simcore.structure.rotor_geometry import carried_by_top, shaft_axis
from simcore.structure.steady import static_response
from simcore.structure.system import System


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
        self.arm = np.array([-rotor.overhang, 0.0, top.hub_rise])
        self.overhang_moment = GRAVITY * top.mass * top.eccentricity
        self.inertia: Inertia | None = None

    def with_dashpots(self, system: System, step: float) -> System:
        static = self.running.static
        if self.inertia is None:
            self.inertia = inertia_of(static.rotor, len(static.blade.stiffness), _rayleigh(system), step)
            self.freed = freed_masses(static.rotor, self.inertia, self.arm[2])
        return with_freed_mass(system, self.freed, self.inertia.rotor)

    def starting_motion(self, system: System, lane: int) -> tuple[Array, float]:
        running, (force, moment) = self.running, self.running.steady_load
        heights = running.strips.position[:, 2] - running.surface
        loads = steady_drag(running.strips, system, running.wind.mean_at(heights))
        top = force @ carried_by_top(self.arm) + [0.0, moment[1] + self.overhang_moment, 0.0, -moment[0], moment[2]]
        loads[(system.chain.nodes - 1) * system.width :][:5] += top
        return static_response(system, loads), 0.0

    def settle(self, loop: TimeLoop) -> None:
        running, inertia = self.running, needed(self.inertia, "the rotor's inertia")
        start = -round(max(one.lead_in for one in loop.loads) / loop.dt) * loop.dt
        inertia.angles[0, :, 0], inertia.angles[0, :, 1] = self.azimuths, running.start.speed
        inertia.angles[0, GENERATOR, 0] -= running.start.torque / inertia.spring if inertia.spring else 0.0
        memory, vectors = lane_array(1, controller.SLOTS, 1), lane_array(1, TIP_LOW + 1, 3)
        memory[0, :, 0] = starting_memory(running.law, running.start)[:, None]
        vectors[0, TIP_HIGH], vectors[0, TIP_LOW] = -1e30, 1e30
        if running.library is not None:
            self.copies = Copies(running.library, len(self.members), running.gearbox_ratio)
            yaw, blades = np.radians(running.wind.yaw_degrees), running.static.rotor.blades
            self.copies.start(running.start, self.azimuths, yaw, blades, running.law.efficiency, inertia.step)
        self.rotor = RotorForce(
            blade=running.static.blade,
            wind=running.wind.inflow(self.members),
            work=self._bent_blades(),
            inertia=inertia,
            mounting=self._mounting(loop, inertia),
            drag=drag_of(running.strips, running.surface, self.system),
            law=running.law,
            link=self.copies.link if self.copies else no_link(),
            events=running.events,
            start=start,
            field_start=start - running.wind.head_start,
            wake_lags=running.wake_lags,
            memory=memory,
            vectors=vectors,
            top=lane_array(1, 2, 5),
            outputs=self.outputs,
        )

    def _mounting(self, loop: TimeLoop, inertia: Inertia) -> Mounting:
        static, mass = self.running.static, top_mass(loop.factored_systems, loop.model.scheme, self.freed)
        places = np.array([[self.arm, shaft_axis(static.rotor), [self.arm[0], 0.0, static.hub_height]]])
        # A rigid shaft brakes the hub too, and the little of the blades that their modes leave.
        beyond_shaft = 0.0 if inertia.spring else static.rotor.hub_inertia + 0.02 * inertia.rotor
        braked = inertia.generator + beyond_shaft
        return Mounting(mass, places, self.overhang_moment, static.rotor.hub_inertia, braked)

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
        running = self.running
        for lane, name in enumerate(names):
            if not name:
                continue
            if self.copies:
                self.copies.check(lane, name)
            if fault := fault_of(self.rotor, lane, running.start.speed, running.steady_speed, running.most_swing):
                raise ConvergenceError(f"{name}: {fault}")
