"""The rotor and its controller for small changes about a steady state: how its thrust answers the wind."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.loads.rotor.law import Law, SteadyState, demanded_torque, is_pitching
from simcore.loads.rotor.statics import StaticRotor
from simcore.loads.rotor.steady import rotor_inertia

_NUDGES = 0.5, 0.02, np.radians(1.0)  # either way: of the wind in m/s, the speed as a share, and the pitch
_LOADED_RADIUS = 0.75  # of the rotor's, at which the wake's lag is taken


@dataclass(frozen=True, eq=False)
class LinearRotor:
    """ẋ = A x + B u and T = C x + D u, from a change u of the wind in m/s to that of the thrust in N.

    x holds the speed, the filtered speed, its integral, and the two states of Øye's filter for thrust and for torque.
    The blades bend without inertia.
    """

    matrix: Array  # [[A, B], [C, D]]

    def thrust_per_wind(self, rates: Array) -> Array:
        """At these complex rates iω."""
        matrix, identity = self.matrix, np.eye(len(self.matrix) - 1)
        states = np.linalg.solve(rates[:, None, None] * identity - matrix[:-1, :-1], matrix[None, :-1, -1:])
        return states[..., 0] @ matrix[-1, :-1] + matrix[-1, -1]

    @property
    def sudden_thrust_per_wind(self) -> float:
        """Before the speed, the pitch or the wake can answer."""
        return float(self.matrix[-1, -1])

    def least_damped(self, omega: float, damping: float, mass: float) -> tuple[float, float]:
        """The frequency in Hz and the damping ratio of the worst oscillation, on a tower mode with this circular
        frequency, damping ratio and modal mass at the hub."""
        whole = np.zeros((len(self.matrix) + 1,) * 2)  # with the hub's velocity, which is −u, and its displacement
        whole[:-1, :-1] = self.matrix
        whole[:-1, -2] *= -1
        whole[-2] /= mass
        whole[-2, -2:] -= 2 * damping * omega, omega**2
        whole[-1, -2] = 1.0
        roots = np.linalg.eigvals(whole)
        worst = max(roots[roots.imag > 0], key=lambda root: root.real / abs(root), default=-1.0)
        return float(abs(worst) / (2 * np.pi)), float(-worst.real / abs(worst))


def linear_rotor(static: StaticRotor, law: Law, state: SteadyState, wake_lags: bool) -> LinearRotor:
    """Each slope of the air passes from that of a frozen wake to that of one in equilibrium by Øye's filter."""
    unit, radius = np.eye(8), static.rotor.radius[-1]
    speed, filtered, integral, inner, induced, wind = unit[0], unit[1], unit[2], unit[3:5], unit[5:7], unit[7]
    gain = 1 / (1 + state.pitch / law.gain_halving_pitch) if state.speed >= law.reference_speed else 0.0
    changes = np.array([wind, speed, gain * (law.kp * filtered + law.ki * integral)])
    settled, frozen = _air_slopes(static, law, state) @ changes
    sudden = frozen if wake_lags else settled
    thrust, torque = sudden + induced

    loading = min(state.thrust / (static.air_density / 2 * np.pi * radius**2 * state.wind**2), 1.0)
    slow = 1.1 * radius / ((1 - 0.65 * (1 - np.sqrt(1 - loading))) * state.wind)
    fast = (0.39 - 0.26 * _LOADED_RADIUS**2) * slow
    nudge, pitching = 1e-4 * law.reference_speed, is_pitching(law, state.wind, state.pitch)
    low, high = (demanded_torque(law, state.speed + change, pitching) for change in (-nudge, nudge))
    inertia = rotor_inertia(static.rotor) + static.rotor.generator_inertia
    rows = (
        (torque - (high - low) / (2 * nudge) * filtered) / inertia,
        law.filter_corner * (speed - filtered),
        filtered,
        (0.4 * (settled - sudden) - inner) / slow,
        (inner + 0.6 * (settled - sudden) - induced) / fast,
        thrust,
    )
    return LinearRotor(np.vstack(rows))


def _air_slopes(static: StaticRotor, law: Law, state: SteadyState) -> Array:
    """[equilibrium or frozen, thrust or torque, by wind or speed or pitch]."""
    steps, slopes = np.multiply(_NUDGES, [1.0, law.reference_speed, 1.0]), np.zeros((2, 2, 3))
    for sign in (-1, 1):
        for index, nudged in enumerate(state[:3] + sign * np.diag(steps)):
            both = static.loads(*nudged), static.loads(state.wind, state.speed, state.pitch, tuple(nudged))
            slopes[..., index] += sign * np.array([(one.thrust, one.torque) for one in both]) / (2 * steps[index])
    return slopes
