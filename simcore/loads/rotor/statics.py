"""The loads of a rotor that turns steadily on a rigid tower, with its blades bent and its wake in equilibrium."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.rotor import Rotor
from simcore.loads.rotor.blade_loads import HUB_WIND, WAKE_RATE, Hub, Work, rotor_loads, set_rotor, work_for
from simcore.loads.rotor.inflow import Inflow, inflow, profile_heights
from simcore.loads.rotor.tables import Blade, blade_of
from simcore.numerics.compiled import kernel
from simcore.numerics.lanes import LANES, lane_array, part, store
from simcore.numerics.vectors import number, number_at, vector, vector_at
from simcore.structure.rotor_geometry import shaft_axis

WIND_MODES = 3  # of each blade; six move the base's moments by under 1% in wind
_ROUNDS, _RELAXATION = 8, 0.75


class RotorLoads(NamedTuple):
    """On the apex, in the nacelle's axes, without the weight of straight blades. N and N·m."""

    force: Array
    moment: Array
    thrust: float  # of the air, along the shaft
    torque: float


@dataclass(frozen=True, eq=False)
class StaticRotor:
    rotor: Rotor
    air_density: float
    hub_height: float  # m above the ground or sea
    wind: Inflow  # without turbulence
    mode_count: int = WIND_MODES

    @cached_property
    def blade(self) -> Blade:
        return blade_of(self.rotor, self.air_density, self.mode_count)

    def bend(
        self, work: Work, wind: float, speed: float, azimuths: Array, pitch: float, *, frozen: bool = False
    ) -> Array:
        """Bring `work` to rest at each lane's azimuth, and return [force or moment or thrust, xyz, lane].

        If `frozen`, the wake and the bending stay as they are. The wind is in m/s, and the rest in rad and rad/s.
        """
        place = np.array([[[-self.rotor.overhang, 0.0, self.hub_height], shaft_axis(self.rotor)]])
        loads = lane_array(1, 3, 3)
        _relax(self.blade, self.wind, work, place, (float(wind), float(speed), float(pitch)), azimuths, frozen, loads)
        return loads[0]

    def loads(
        self, wind: float, speed: float, pitch: float, nudged: tuple[float, float, float] | None = None
    ) -> RotorLoads:
        """The mean over a turn; or that just after a jump to the `nudged` state, before the wake has answered."""
        work, azimuths = work_for(self.blade), np.arange(LANES) * (2 * np.pi / LANES / self.blade.blades)
        loads = self.bend(work, wind, speed, azimuths, pitch)
        if nudged is not None:
            loads = self.bend(work, nudged[0], nudged[1], azimuths, nudged[2], frozen=True)
        force, moment, thrust = loads.mean(axis=-1)
        return RotorLoads(force, moment, float(thrust[0]), float(moment @ shaft_axis(self.rotor)))


def power_law(rotor: Rotor, hub_height: float, exponent: float) -> Array:
    """The mean wind over the hub's, at `profile_heights`."""
    return (profile_heights(hub_height + 1.1 * rotor.radius[-1]) / hub_height) ** exponent


def in_uniform_wind(rotor: Rotor, air_density: float, hub_height: float) -> StaticRotor:
    wind = inflow(power_law(rotor, hub_height, 0.0), 0.0)
    return StaticRotor(rotor, air_density, hub_height, wind)


@partial(kernel, allocates=False)
def _relax(
    blade: Blade, wind: Inflow, work: Work, place: Array, state: tuple, azimuths: Array, frozen: bool, loads: Array
) -> None:
    hub_wind, speed, pitch = state
    for lane in range(LANES):
        set_rotor(work.given, lane, speed, azimuths[lane], pitch, speed * blade.strips[-1, 0] / hub_wind)
    store(work.given, 0, HUB_WIND, number(hub_wind))
    store(work.given, 0, WAKE_RATE, number(0.0 if frozen else 1.0))
    still = vector(0.0, 0.0, 0.0)
    hub = Hub(vector_at(place, 0, 0), still, still, still, vector_at(place, 0, 1))
    for _ in range(1 if frozen else _ROUNDS):
        force, moment, thrust = rotor_loads(blade, wind, work, hub, 0.0, 0.0)
        store(loads, 0, 0, force)
        store(loads, 0, 1, moment)
        store(loads, 0, 2, vector(thrust, 0.0, 0.0))
        for index in range(0 if frozen else blade.blades):
            for mode in range(len(blade.stiffness)):
                bent = part(vector_at(work.modes, index, mode), 0)
                bent += _RELAXATION * (number_at(work.modal_forces, index, mode) / blade.stiffness[mode] - bent)
                store(work.modes, index, mode, vector(bent, 0.0, 0.0))
