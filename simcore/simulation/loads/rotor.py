"""The rotor under its controller, in the wind of `[operation]`. Member n meets the same turbulence in every study."""

from functools import cached_property
from math import ceil, inf

import numpy as np

from simcore.case.loads.operation import Operation
from simcore.case.model import Case, needed
from simcore.dynamics.rotor.controller import Events
from simcore.dynamics.rotor.discon import Library
from simcore.dynamics.rotor.force import CHANNELS
from simcore.dynamics.rotor.lanes import ControlledRotor, Running
from simcore.dynamics.runs import Load
from simcore.errors import ConvergenceError, InputError
from simcore.loads.aerodynamics import TUBE_DRAG, outline_of, strips_without_blades
from simcore.loads.airfoils import blade_polars
from simcore.loads.rotor.law import NO_CONTROL, SteadyState, demanded_torque, idling_state, is_pitching, steady_state
from simcore.loads.rotor.linear import linear_rotor
from simcore.loads.rotor.statics import WIND_MODES, StaticRotor
from simcore.loads.rotor.steady import (
    control_law,
    controlled_rotor,
    controller_of,
    hub_height,
    rated_wind,
    rotor_inertia,
)
from simcore.loads.rotor.tables import RADIUS, strip_areas
from simcore.loads.rotor.wind import rotor_wind
from simcore.loads.sea_state import state_of
from simcore.notices import Idle, Implausible, Unsafe, warn
from simcore.numerics.lanes import LANES
from simcore.simulation.loads.source import Batch, LoadSource, Pace
from simcore.simulation.model import Structure
from simcore.structure.blade_modes import MODE_COUNT
from simcore.structure.matrices import DIRECTIONS, Direction

SAMPLE_STEP = 0.05  # s
WIND_STEP, FINE_STEP = 0.025, 0.01  # s; the second is for earthquakes and for a maker's controller
MAX_SUBSTEPS = 200
AFTERMATH = 15.0  # s after an event, within which the loads peak
GENERIC_AIRFOIL = (
    "The blades have a generic airfoil. On the 5 and 15 MW turbines, that left the peak base moment 2–16% low, its "
    "equivalent range 10–24% and the power up to 7%. For design, give the blades' polars."
)
_CLEAR_OF_RATED = 1.1  # of the rated wind
_LEAST_DAMPING = -0.01  # ratio; the linear model is no more exact than that
_TOWER_STRIPS = 8
_STABLE_SHARE = 0.7  # of the longest step that is stable
_GOLDEN = (5**0.5 - 1) / 2  # Its multiples spread any number of members evenly over the azimuths.


class RotorSource(LoadSource):
    library: Library | None = None  # takes the place of the built-in law, if it is set before the run
    channels = len(CHANNELS)

    def __init__(self, case: Case, structure: Structure) -> None:
        super().__init__(case, structure)
        if case.wind is not None:
            raise InputError("[operation] runs the rotor, but [wind] parks it in a storm. Remove one.")
        self.operation = operation = needed(case.operation, "[operation]")
        self.rotor, self.is_shaken, height = controlled_rotor(case), case.earthquake is not None, hub_height(case)
        if self.is_shaken:
            self.duration = Operation.model_fields["duration"].default  # after which its turbulence repeats
            self.least_duration = max((time + AFTERMATH for time in operation.event_times.values()), default=0.0)
        else:
            self.duration = state_of(case, structure.modes).duration if case.sea else operation.duration
            _require_events_within(operation, self.duration)
        self.wind = rotor_wind(operation, self.rotor, height, case.seed, operation.lead_in + self.duration)
        mode_count = MODE_COUNT if self.is_shaken else WIND_MODES
        self.static = StaticRotor(self.rotor, operation.air_density, height, self.wind.inflow(), mode_count)
        tower_omega, grid = structure.planes[0].first_bending_mode[0], self.wind.grid
        self.law = NO_CONTROL if operation.idling else control_law(case, tower_omega / (2 * np.pi))
        self.batch_bytes = (LANES + 2) * 16 * grid.times * grid.levels * grid.columns if self.wind.sigma else 0
        # The air hardly damps the sideways sway.
        self.decay_rate = max(min(plane.anchors[0] for plane in structure.planes) * tower_omega, 1e-3)
        self.finest_step = min(FINE_STEP, self.stable_step) if self.is_shaken else inf

    @staticmethod
    def acts_in(case: Case) -> bool:
        return case.operation is not None and case.operation.is_controlled

    @staticmethod
    def directions(case: Case) -> set[Direction]:
        return set(DIRECTIONS)

    @cached_property
    def steady(self) -> SteadyState:
        """In the mean wind."""
        operation = self.operation
        if not operation.idling:
            return steady_state(self.static, self.law, operation.wind_speed)
        return idling_state(self.static, operation.wind_speed, np.radians(operation.pitch_or(90.0)))

    @cached_property
    def start(self) -> SteadyState:
        """The steady state, but for what the case gives."""
        operation, steady = self.operation, self.steady
        speed = steady.speed if operation.rpm is None else operation.rpm * np.pi / 30
        pitch = np.radians(operation.pitch_or(np.degrees(steady.pitch)))
        if not operation.idling and speed > 1.3 * self.law.reference_speed:
            raise InputError(
                f"operation.rpm is {operation.rpm:g}, far above the rated {self.law.reference_speed * 30 / np.pi:.4g}. "
                "Give the rotor's speed and not the generator's, or remove the key for a steady start."
            )
        torque = demanded_torque(self.law, speed, is_pitching(self.law, steady.wind, pitch))
        return steady._replace(speed=speed, pitch=pitch, torque=torque)

    @cached_property
    def stable_step(self) -> float:
        """The air's damping is explicit, which needs h λ < 1. λ is the largest eigenvalue of Σ π ρ c W φφᵀ Δr, with
        the flow W at a strip in a gust and at an overspeed."""
        blade, operation = self.static.blade, self.operation
        radius, flap = blade.strips[:, RADIUS], blade.shapes[..., 0]
        flow = np.hypot(1.2 * max(self.law.reference_speed, abs(self.start.speed)) * radius, 1.4 * operation.wind_speed)
        dashpots = np.pi * operation.air_density * strip_areas(self.rotor, radius) * flow
        return _STABLE_SHARE / float(np.linalg.eigvalsh((flap.T * dashpots) @ flap)[-1])

    @property
    def advised_step(self) -> float:
        """It also follows the blade's second mode with 25 steps a period, and a turn with 150."""
        edge, speed = self.static.blade.stiffness[1] ** 0.5, max(self.law.reference_speed, abs(self.start.speed), 0.1)
        usual = FINE_STEP if self.is_shaken or self.library else WIND_STEP
        return min(usual, self.stable_step, 2 * np.pi / edge / 25, 2 * np.pi / speed / 150)

    def pace(self, decay_rate: float | None) -> Pace:
        operation, step = self.operation, min(SAMPLE_STEP, 1 / self.structure.modes.first_frequency / 40)
        samples, base = ceil(operation.duration / step - 1e-9), self.structure.system.chain.tower_base
        return Pace(operation.run_count, operation.duration, samples, operation.lead_in, 0.0, base)

    def substeps(self, dt: float) -> int:
        step = min(self.case.analysis.time_step or self.advised_step, self.stable_step)
        if (count := ceil(dt / step - 1e-9)) > MAX_SUBSTEPS:
            raise InputError(
                f"a step of {step:.2g} s is below the limit for a controlled rotor. Give analysis.time_step as "
                f"{dt / MAX_SUBSTEPS:.2g} s or more, and check the units of the blade's mass and stiffness."
            )
        return count

    def least_damped(self, wind: float) -> tuple[float, float]:
        """The frequency in Hz and the damping ratio of the worst oscillation of tower and controller in this wind."""
        modes, chain = self.structure.modes, self.structure.system.chain
        omega, shape = self.structure.planes[0].first_bending_mode
        damping = float(modes.damping_ratios[modes.first_bending])
        linear = linear_rotor(
            self.static, self.law, steady_state(self.static, self.law, wind), self.operation.dynamic_inflow
        )
        return linear.least_damped(omega, damping, float(shape[-1, :2] @ [1.0, chain.top.hub_rise]) ** -2)

    def _require_stable_control(self) -> None:
        """In the mean wind, or in the gusts if only those make it pitch. Just above the rated wind, the least pitch
        bounds any oscillation."""
        if self.operation.idling or self.library is not None:
            return
        lowest = _CLEAR_OF_RATED * rated_wind(self.case)
        if self.wind.speed + 2 * self.wind.hub_sigma < lowest:
            return
        frequency, damping = self.least_damped(wind := max(self.wind.speed, lowest))
        if damping < _LEAST_DAMPING:
            raise ConvergenceError(
                f"The run is unstable, and the controller cannot hold the speed: at {wind:.3g} m/s, its pitching "
                f"gives an oscillation at {frequency:.2g} Hz a damping of {damping:.1%}. There is no load to report. "
                "Check kp and ki of turbine.controller.constants against the tower's frequency, or remove them."
            )

    def prepare(self) -> None:
        self._require_stable_control()
        case, outline = self.case, outline_of(self.case)
        self.running = Running(
            static=self.static,
            wind=self.wind,
            law=self.law,
            events=_events(self.operation, self.law.max_pitch_rate),
            start=self.start,
            steady_speed=self.steady.speed,
            lead_in=self.operation.lead_in,
            wake_lags=self.operation.dynamic_inflow,
            strips=strips_without_blades(
                needed(case.turbine, "[turbine]"), outline, self.operation.air_density, _TOWER_STRIPS
            ),
            surface=outline.surface,
            most_swing=self._most_swing(),
            library=self.library,
            gearbox_ratio=_gearbox_ratio(case) if self.library else 1.0,
        )
        if not self.is_shaken:
            self.wind.require_cover(self.operation.lead_in + self.duration)

    def _most_swing(self) -> float:
        """Stable blades swung by up to 0.03 when idling in storms, and 0.05 in production; unstable ones by 0.17 or
        more. A fast stop or an earthquake can throw stable blades further."""
        if self.is_shaken or self.operation.stop or self.operation.grid_loss:
            return 0.3
        return 0.08 if self.operation.idling else 0.12

    def of_members(self, batch: Batch, lead_in: float) -> list[tuple[Load, ...]]:
        given, apart = self.operation.azimuth_degrees, 2 * np.pi / self.rotor.blades
        azimuths = [apart * (member * _GOLDEN % 1) if given is None else np.radians(given) for member in batch.members]
        members = zip(batch.members, azimuths, strict=True)
        return [(ControlledRotor(self.running, *each, self.least_duration),) for each in members]

    def warn_of_inputs(self) -> None:
        case, operation = self.case, self.operation
        if case.tower is not None and case.tower.drag is None:
            warn(f"tower.drag is not given, so {TUBE_DRAG} is assumed, as for a smooth tube in a storm.")
        if any(polar.max_drag for polar in blade_polars(self.rotor)):
            warn(Unsafe(GENERIC_AIRFOIL))
        self._warn_of_drivetrain()
        if self.rotor.overhang < 0:
            warn(Unsafe("The rotor is downwind of the tower, whose shadow is left out. It adds much to fatigue."))
        if not operation.idling:
            controller = controller_of(case)
            if not controller.cut_in <= operation.wind_speed <= controller.cut_out:
                warn(
                    Implausible(
                        f"operation.wind_speed is {operation.wind_speed:g} m/s, outside the {controller.cut_in:g} to "
                        f"{controller.cut_out:g} m/s in which the turbine produces. It is run as if it did; see idling."
                    )
                )
            if abs(operation.yaw_degrees) > 30:
                warn(Unsafe("Beyond a yaw of 30°, momentum theory without a skewed wake is no guide to the loads."))
        if case.analysis.is_stated_linear:
            warn(Unsafe('analysis.geometry = "linear" leaves out the moment of the deflected weight. Use "p-delta".'))
        self._warn_of_timing()

    def _warn_of_drivetrain(self) -> None:
        rotor = self.rotor
        if not rotor.generator_inertia:
            warn("turbine.rotor.generator_inertia is not given, so the generator has none and the shaft is rigid.")
        elif rotor.generator_inertia < 5e-4 * rotor_inertia(rotor):
            warn(Implausible("turbine.rotor.generator_inertia is tiny. Multiply it by the gear ratio squared."))
        if rotor.drivetrain_stiffness and self.steady.torque > 0.2 * rotor.drivetrain_stiffness:
            warn(
                Implausible("turbine.rotor.drivetrain_stiffness lets the shaft twist by over 10°. Give it in N·m/rad.")
            )
        if (tip := abs(self.steady.speed) * rotor.radius[-1]) > 130:
            warn(Implausible(f"The blades' tips move at {tip:.3g} m/s, which none would survive. Check the pitch."))

    def _warn_of_timing(self) -> None:
        operation, asked = self.operation, self.case.analysis.time_step
        if asked and not self.is_shaken and asked > (longest := min(SAMPLE_STEP, self.stable_step)):
            warn(Idle(f"analysis.time_step is too long for a controlled rotor, so {longest:.2g} s or less is used."))
        if operation.lead_in < 20 and (self.wind.grid.times > 1 or not np.allclose(self.start[:3], self.steady[:3])):
            warn(Unsafe("operation.lead_in is under 20 s, so the loads still hold the start's transient. Give 30 s."))
        for name, time in operation.event_times.items() if not self.is_shaken else ():
            if time + AFTERMATH > self.duration:
                warn(
                    Unsafe(
                        f"The run ends {self.duration - time:.3g} s after operation.{name}, perhaps before its peak."
                    )
                )
        if self.wind.file and not self.is_shaken and operation.lead_in + self.duration > self.wind.seconds + 1:
            warn(f"operation.wind_file holds {self.wind.seconds:.4g} s, so it repeats within the run and its lead-in.")


def _require_events_within(operation: Operation, duration: float) -> None:
    for name, time in operation.event_times.items():
        if time >= duration:
            raise InputError(
                f"operation.{name}.time is {time:g} s, but the run ends at {duration:g} s. Times count from the end of "
                "the lead-in: give an earlier one, or a longer duration."
            )


def _events(operation: Operation, fastest: float) -> Events:
    """`fastest` is the controller's pitch rate in rad/s. The first event to feather the blades sets their rate."""
    stop, loss, gust = operation.stop, operation.grid_loss, operation.gust
    featherings = [(stop.time, stop.pitch_rate_degrees)] if stop else []
    featherings += [(loss.time + loss.delay, loss.pitch_rate_degrees)] if loss else []
    feathering, rate = min(featherings, key=lambda pair: pair[0], default=(inf, None))
    return Events(
        torque_lost=-inf if operation.idling else min((event.time for event in (stop, loss) if event), default=inf),
        feathering=-inf if operation.idling else feathering,
        pitch_rate=fastest if rate is None else float(np.radians(rate)),
        braking=stop.time if stop else inf,
        brake_torque=stop.brake_torque if stop else 0.0,
        gust=gust.time if gust else inf,
        gust_amplitude=gust.amplitude if gust else 0.0,
        gust_period=gust.period if gust else 1.0,
    )


def _gearbox_ratio(case: Case) -> float:
    constants, rotor = controller_of(case).constants, controlled_rotor(case)
    remedy = "A controller library works at the generator: give its speed over the rotor's, or 1 for a direct drive."
    return constants.gearbox_ratio if constants else needed(rotor.gearbox_ratio, "turbine.rotor.gearbox_ratio", remedy)
