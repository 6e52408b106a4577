"""What a study says of its rotor: the running state, and what the model of the blades leaves out."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.case.structure.rotor import Rotor
from simcore.dynamics.runs import resultants
from simcore.errors import ConvergenceError
from simcore.loads.airfoils import blade_polars
from simcore.loads.rotor.iec import hub_sigma
from simcore.loads.running_rotor import tip_radius
from simcore.notices import Idle, Implausible, Unsafe, warn
from simcore.results.model import Result, Table
from simcore.results.modes import Modes
from simcore.results.quantities import GAUGES
from simcore.simulation.attachments import air_on_rotor, steady_forces
from simcore.simulation.conditions import linearised, rotor_state
from simcore.structure.blade_modes import blade_modes
from simcore.structure.matrices import DIRECTIONS, Direction
from simcore.structure.modal import mode_names
from simcore.structure.quantities import named_quantities
from simcore.structure.rotor import lent_rayleigh
from simcore.structure.steady import static_response
from simcore.structure.system import System

OPERATION_NOTE = (
    "The rotor runs at a fixed speed and pitch in steady wind. There is no controller and no turbulence, and so no "
    "emergency stop. The wind acts on the rotor alone, not on the tower or nacelle."
)
_STEADY_NOTE = (
    "The modes, the steady loads and any formulas are for the rotor at its controller's steady speed and pitch in the "
    "mean wind, without turbulence, gusts or stops."
)
_LARGE_RADIUS, _LARGE_MASS = 50.0, 250e3  # m and kg: either marks a large rotor
_TWISTING_RADIUS = 100.0  # m, from which a blade's own twist under load changes its thrust markedly
_LEAST_DAMPING = -1e-6  # ratio; above it a root's growth is rounding
_MOST_BLADE_DAMPING = 0.02
_TIP_SPEEDS = (15.0, 130.0)  # m/s
_FLAP_SPEEDS = (12.0, 200.0)  # first flap frequency × tip radius in m/s; real blades have 35 to 70
_SHAFTS = {"locked": "locked", "spring": "on the drivetrain's spring", "free": "free to turn"}
_UNITS = {"thrust": "N", "torque": "N·m", "power": "W", "base_shear": "N", "base_moment": "N·m"}


def _rotor(case: Case) -> Rotor:
    return needed(case.turbine, "[turbine]").rotor or Rotor()


def controlled_note(case: Case) -> str:
    """What a controlled rotor does in a time history."""
    operation = needed(case.operation, "[operation]")
    if operation.wind_file is not None:
        wind = f"from {Path(operation.wind_file.file).name}"
    else:
        turbulence = (
            f"Kaimal turbulence of σ = {hub_sigma(operation):.3g} m/s" if operation.turbulence else "no turbulence"
        )
        wind = f"with {turbulence} and a shear exponent of {operation.shear_exponent:g}"
    yaw = f", at a yaw of {operation.yaw_degrees:g}°" if operation.yaw_degrees else ""
    names = {"gust": "A gust", "stop": "An emergency stop", "grid_loss": "A loss of the grid"}
    events = "".join(f" {names[name]} starts at {time:g} s." for name, time in operation.event_times.items())
    return (
        f"The rotor {'idles' if operation.idling else 'produces power'} in {operation.wind_speed:g} m/s {wind}{yaw}."
        f"{events} Section forces are whole, with the moment of the overhanging rotor and nacelle. "
        f"{'Dynamic stall' if operation.dynamic_inflow else 'Dynamic inflow, dynamic stall'}, the skewed wake, the "
        "tower's shadow and the blades' torsion are left out."
    )


def check_rotor(case: Case, system: System) -> None:
    """Warn of what is assumed about the blades, and raise if the running rotor is unstable."""
    rotor = _rotor(case)
    if rotor.flexible:
        _warn_of_blades(rotor)
        _warn_of_lent_damping(case, system)
    if rotor_state(case) != "linearised":
        return
    from simcore.dynamics.modal_damping import all_complex_modes

    _warn_of_operation(case, system)
    modes = all_complex_modes(system)
    if modes.damping_ratios[worst := modes.damping_ratios.argmin()] < _LEAST_DAMPING:
        raise ConvergenceError(
            f"The running rotor is unstable: the total damping of the {modes.frequencies[worst]:.3g} Hz mode is "
            f"{100 * modes.damping_ratios[worst]:.2g}%. The motion grows by itself, so there is no load to report. "
            "Check that operation.wind_speed, rpm and pitch_degrees belong together, since stalled blades feed "
            "vibration, and check the damping."
        )


def _warn_of_blades(rotor: Rotor) -> None:
    if rotor.blade is not None and rotor.blade.is_generic:
        warn(
            "The blade is assumed: a generic one, scaled to turbine.rotor.blade. On the two rotors that it was drawn "
            "from, it moved the mean base moment by up to 3%, a single record's by 26%, and blade root moments by "
            "28%. Give the blade's stations for design."
        )
    modes = blade_modes(rotor)
    if not _FLAP_SPEEDS[0] < (frequency := modes.omegas[0] / (2 * np.pi)) * modes.radius[-1] < _FLAP_SPEEDS[1]:
        warn(
            Implausible(
                f"The blade's first frequency of {frequency:.3g} Hz is far from the {35 / modes.radius[-1]:.2g}–"
                f"{70 / modes.radius[-1]:.2g} Hz of blades this long. Check turbine.rotor.blade: N·m², kg/m and Hz."
            )
        )


def _warn_of_lent_damping(case: Case, system: System) -> None:
    """A tower's ratios often stand for concrete, soil or air too, which do not damp a blade."""
    rotor = _rotor(case)
    if rotor.blade is not None and rotor.blade.damping is None:
        omega = blade_modes(rotor).omegas[0]
        if (ratio := lent_rayleigh(system.planes) @ [0.5 / omega, omega / 2]) > _MOST_BLADE_DAMPING:
            text = f"The blades take the tower's damping, {ratio:.1%} in their first mode, which could hide galloping."
            warn(Unsafe(f"{text} Give turbine.rotor.blade.damping; the NREL 5 MW's is 0.5%.", "blade damping"))


def _warn_of_operation(case: Case, system: System) -> None:
    operation, rotor = needed(case.operation, "[operation]"), _rotor(case)
    tip_speed = (operation.rpm or 0.0) * np.pi / 30 * tip_radius(rotor)
    if tip_speed and not _TIP_SPEEDS[0] < tip_speed < _TIP_SPEEDS[1]:
        warn(Implausible(f"operation.rpm gives a tip speed of {tip_speed:.3g} m/s. Give the rotor's turns a minute."))
    if operation.yaw_degrees:
        warn(Unsafe("operation.yaw_degrees is left out at a fixed speed. Give operation.turbulence, even as 0.0."))
    lacking = [
        key for key, value in (("turbine.rotor.blade", rotor.blade), ("operation.rpm", operation.rpm)) if not value
    ]
    if system.chain.twists and lacking:
        text = "Torsion lacks the gyroscopic moment of the nodding rotor, which can be over a third of it."
        warn(Unsafe(f"{text} Give {' and '.join(lacking)}.", "gyroscopic moment"))
    if operation.thrust_curve is not None:
        if not (case.damping and case.damping.aerodynamic):
            warn(
                "A thrust curve does not hold the aerodynamic damping. It is estimated from thrust over wind speed, "
                "which was about 20% low fore-aft and gives next to none side to side. Give damping.aerodynamic, or "
                "remove operation.thrust_curve so that the blades' polars give both."
            )
        if operation.pitch_degrees and not rotor.flexible:
            warn(Idle("operation.pitch_degrees has no effect on a rigid rotor whose thrust comes from a curve."))
        return
    if tip_radius(rotor) >= _TWISTING_RADIUS:
        warn(
            "The blades do not twist under load here, and blades this long do. At a pitch published for the real "
            "blades, the thrust may be far too high: by 25% to 59% on the IEA 22 MW, against HAWC2. Choose the pitch "
            "that gives the maker's thrust or power, or give operation.thrust_curve."
        )
    if any(polar.max_drag for polar in blade_polars(rotor)):
        warn(
            Unsafe(
                "The thrust comes from a generic airfoil, which left it up to 11% low on the 5 and 15 MW rotors. "
                "For design, give the blades' polars or operation.thrust_curve."
            )
        )
    if (power := _rotor_forces(case, system)["power"]) < 0:
        warn(
            Implausible(
                f"The rotor would have to be driven, with {-power / 1e3:,.0f} kW. Check that operation.wind_speed, rpm "
                "and pitch_degrees belong together."
            )
        )


def is_large_rotor(case: Case) -> bool:
    mass = needed(case.turbine, "[turbine]").mass or 0.0
    return max(_rotor(case).radius, default=0.0) >= _LARGE_RADIUS or mass >= _LARGE_MASS


def warn_of_rigid_rotor(case: Case) -> None:
    """For an earthquake or the modes, where the blades' own modes matter."""
    if is_large_rotor(case) and not _rotor(case).flexible and rotor_state(case) != "controlled":
        blade = "" if _rotor(case).blade else ", and give turbine.rotor.blade"
        warn(
            Unsafe(
                "The blades are rigid. On rotors of 5 to 15 MW that puts the second tower mode about 20% too low, a "
                "single record's base moment off by −30% to +132%, and an ensemble's mean 5–9% too high. "
                f"Set turbine.rotor.flexible = true{blade}."
            )
        )


def _rotor_forces(case: Case, system: System) -> dict[str, float]:
    """The thrust along the shaft, and where the blades' forces give them, the aerodynamic torque and power."""
    operation, rotor, air = needed(case.operation, "[operation]"), _rotor(case), air_on_rotor(case, system.chain)
    in_plane, axial = rotor.blades * np.cos(np.radians(rotor.cone_degrees)) * air.force.mean(axis=0).T
    forces = {"thrust": float(axial.sum())}
    if operation.thrust_curve is None:
        torque = -float(in_plane @ air.radius)
        forces |= {"torque": torque, "power": torque * (operation.rpm or 0.0) * np.pi / 30}
    return forces


def steady_quantities(system: System) -> dict[Direction, dict[str, Array]]:
    """Signed, in each plane, for the structure at rest under the running rotor."""
    deflection = static_response(system, steady_forces(system))
    outputs = system.outputs(deflection, 0 * deflection, 0 * deflection)
    return {way: named_quantities(system.planes[-1], outputs[way]) for way in DIRECTIONS}


def with_steady_loads(modes: Modes, case: Case, system: System, loaded: tuple[Direction, ...]) -> Modes:
    """Give the modes the running rotor's steady loads, in the planes in which the reference reports its peaks."""
    if rotor_state(case) != "linearised":
        return modes
    planes = steady_quantities(system)
    steady = resultants({way: planes[way] for way in loaded})
    steady |= {name: values.max() for name, values in resultants(planes).items() if name in GAUGES}
    for way in loaded if len(loaded) == 2 else ():
        steady |= {f"{name}_{way.replace('-', '_')}": abs(planes[way][name]) for name in ("base_shear", "base_moment")}
    names = [name for name in steady if "acceleration" not in name]
    return replace(modes, steady_names=np.array(names), steady_values=np.array([steady[name] for name in names]))


def add_system_modes(result: Result, system: System) -> None:
    """With flexible blades: every mode of both planes, rising, with its name."""
    rotor = _rotor(result.case)
    if not rotor.flexible or result.modes is None:
        return
    order, blade = np.argsort(result.modes.frequencies), blade_modes(rotor)
    result.summary |= {
        "system_frequencies": result.modes.frequencies[order],
        "system_modes": mode_names(system, system.modes[1])[order].tolist(),
        "blade": {"mass": blade.mass.sum(), "frequencies": blade.omegas / (2 * np.pi), "kinds": list(blade.kinds)},
    }
    firsts = (
        f"{omega / (2 * np.pi):.3g} Hz ({kind})" for omega, kind in zip(blade.omegas[:3], blade.kinds, strict=False)
    )
    result.notes.append(
        f"Each blade weighs {blade.mass.sum():,.0f} kg. Clamped and at rest, its first modes are at "
        f"{', '.join(firsts)}. The shaft is {_SHAFTS[rotor.shaft]}."
    )


def add_operation(result: Result, system: System) -> None:
    """The steady loads, and the frequency and total damping of the tower's first mode in each plane."""
    if (operation := (case := linearised(result.case)).operation) is None:
        return
    from simcore.dynamics.modal_damping import all_complex_modes, tower_root

    steady, modes = steady_quantities(system)["fore-aft"], all_complex_modes(system)
    values = _rotor_forces(case, system) | {name: float(steady[name]) for name in ("base_shear", "base_moment")}
    units = dict(_UNITS)
    for direction in DIRECTIONS:
        root, name = tower_root(system, modes, direction), direction.replace("-", "_")
        values |= {f"{name}_frequency": modes.frequencies[root], f"{name}_damping": modes.damping_ratios[root]}
        units |= {f"{name}_frequency": "Hz", f"{name}_damping": "%"}
    result.summary["operation"] = values
    source = "a thrust curve" if operation.thrust_curve else "blade-element momentum"
    title, names = f"Running at {operation.wind_speed:g} m/s", list(values)
    for key, heading, chosen, note in (
        ("operation", "steady loads", names[:-4], f"From {source}. The base's loads are fore-aft."),
        ("operation_modes", "first tower modes", names[-4:], "From the complex modes, with structure and air."),
    ):
        columns = {name: [values[name]] for name in chosen}
        result.tables[key] = Table(f"{title}: {heading}", columns, {n: units[n] for n in chosen}, note, headline=True)
    result.notes.append(OPERATION_NOTE if case is result.case else _STEADY_NOTE)
