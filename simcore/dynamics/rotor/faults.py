"""How a run of the controlled rotor fails: its controller loses the speed, or its blades become unstable."""

import numpy as np

from simcore.dynamics.rotor import controller
from simcore.dynamics.rotor.force import TIP_HIGH, TIP_LOW, RotorForce
from simcore.loads.rotor.tables import RADIUS

_OVERSPEED, _UNDERSPEED = 1.4, 0.4  # of the rated speed, and of the steady one
_DRIVEN = 1.15  # of the lowest running speed; below it, a lull may leave the rotor to coast
_MOST_SATURATED, _SHORTEST_WATCH = 0.4, 60.0  # a share of the time, and s
_MOST_BENDING = 0.4  # of a tip, over the radius
_RPM = 30 / np.pi

UNSTABLE_BLADES = (
    "the run is unstable: the blades' motion grows by itself, so there is no load to report. Stalled blades feed "
    "vibration, above all when idling at a yaw of 20° to 45°. Check the yaw, the pitch, and the blades' stiffness and "
    "damping; or lower analysis.time_step."
)


def fault_of(rotor: RotorForce, lane: int, starting_speed: float, steady_speed: float, most_swing: float) -> str | None:
    """The speeds are in rad/s. `most_swing` is the range of a tip's edgewise bending, over the radius."""
    has_library, memory = bool(rotor.link.entries[lane]), rotor.memory[0, :, 0, lane]
    if has_library and not np.isfinite(memory[[controller.PITCH, controller.TORQUE]]).all():
        return "the run is unstable: the controller's demands are no longer numbers. Check --controller-input."
    if not np.isfinite(rotor.work.modes[..., lane]).all():
        return UNSTABLE_BLADES
    if lost := _lost_speed(rotor, lane, starting_speed, steady_speed):
        keys = (
            "--controller-input and the gearbox ratio" if has_library else "turbine.controller's gains and pitch rate"
        )
        return f"the controller cannot hold the speed: {lost}. There is no load to report. Check {keys}, and the wind."
    high, low = rotor.vectors[0, [TIP_HIGH, TIP_LOW], :2, lane] / rotor.blade.strips[-1, RADIUS]
    is_stable = max(high.max(), -low.min()) < _MOST_BENDING and high[1] - low[1] < most_swing
    return None if is_stable else UNSTABLE_BLADES


def _lost_speed(rotor: RotorForce, lane: int, starting: float, steady: float) -> str | None:
    memory, rated = rotor.memory[0, :, 0, lane], rotor.law.reference_speed
    fastest, slowest, producing = memory[[controller.FASTEST, controller.SLOWEST, controller.PRODUCING]]
    if not producing:
        return None
    if fastest > _OVERSPEED * rated:
        return f"it reached {fastest * _RPM:.3g} rpm, {fastest / rated - 1:.0%} above the rated speed"
    if steady > _DRIVEN * rotor.law.cut_in_speed and max(slowest, 0.0) < _UNDERSPEED * min(steady, starting):
        return f"it fell to {slowest * _RPM:.2g} rpm, in a wind that should give {steady * _RPM:.3g}"
    if memory[controller.SATURATED] > _MOST_SATURATED * max(producing, _SHORTEST_WATCH):
        return (
            "the pitch hunts to and fro at its fastest rate. The law has no notch filter, so it can feed a lightly "
            "damped drivetrain: give turbine.rotor.generator_inertia, drivetrain_stiffness and drivetrain_damping"
        )
    return None
