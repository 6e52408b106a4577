"""What the operate study says of its wind, its controller and the steady states."""

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.operation import Operation
from simcore.loads.rotor.law import constants_of
from simcore.loads.rotor.steady import controller_of, steady_curves
from simcore.notices import Unsafe, warn
from simcore.results.model import Result, Table
from simcore.simulation.loads.rotor import RotorSource
from simcore.simulation.rotor import controlled_note

_TRIP_SPEED = 1.25  # of the rated speed; a turbine's safety system would have acted by then


def add_notes(result: Result, operation: Operation, count: int) -> None:
    runs = f"the means of {count} runs" if count > 1 else "those of one run"
    result.notes[:0] = [
        controlled_note(result.case),
        f"Loads are {runs} of {operation.duration:g} s after a lead-in of {operation.lead_in:g} s, without safety "
        "factors. Peaks are resultants unless a direction is named; the mean, the standard deviation and the "
        "equivalent range (DEL) are fore-aft. Power and thrust are means.",
    ]
    if operation.event_times and count == 1:
        result.notes.append("An event's peaks depend on the rotor's azimuth. --samples 12 runs it from twelve.")


def add_controller(result: Result, source: RotorSource) -> None:
    if source.operation.idling:
        return
    if source.library is not None:
        files = (source.library.path, source.library.input_file)
        result.summary["controller"] = {"library": files[0].name, "input": files[1] and files[1].name}
        result.notes.append(
            f"The controller is {' with '.join(file.name for file in files if file)}. The start, the steady curves and "
            "the formula follow turbine.controller instead."
        )
        return
    controller = controller_of(result.case)
    ratio = controller.constants.gearbox_ratio if controller.constants else source.rotor.gearbox_ratio or 1.0
    result.summary["controller"] = constants = constants_of(source.law, ratio)
    columns = {"constant": list(constants), "value": np.array(list(constants.values()), float)}
    origin = "As given" if controller.constants else "Tuned from the rated power and the speed range"
    note = f"{origin}. They are the keys of turbine.controller.constants: at the generator, in rad, s, N·m and W."
    result.tables["controller"] = Table("The controller's constants", columns, note=note)
    if controller.constants is None:
        result.notes.append(
            f"The controller is generic: tuned for {controller.rated_power or 0:.4g} W at an efficiency of "
            f"{controller.efficiency:g}, and pitching at up to {controller.pitch_rate_degrees:g}°/s. The maker's own "
            "can change the loads by tens of percent."
        )


def add_steady_curves(result: Result) -> None:
    if result.case.operation is not None and result.case.operation.idling:
        return
    curves = steady_curves(result.case)
    columns = {"wind_speed": curves.wind, "power": curves.power, "thrust": curves.thrust, "rpm": curves.rpm}
    columns["pitch_degrees"] = curves.pitch_degrees
    note = f"In uniform wind, on a rigid tower. The rated wind is {curves.rated_wind:.3g} m/s."
    result.tables["steady_curves"] = Table(
        "Steady curves", columns, {"wind_speed": "m/s", "power": "W", "thrust": "N"}, note
    )
    result.summary |= {"rated_wind": curves.rated_wind, "steady_curves": columns}


def warn_of_speed(source: RotorSource, highest_rpm: Array) -> None:
    rated = source.law.reference_speed * 30 / np.pi
    if rated and not source.operation.grid_loss and highest_rpm.max() > _TRIP_SPEED * rated:
        warn(
            Unsafe(
                f"The rotor reaches {highest_rpm.max():.3g} rpm, {highest_rpm.max() / rated - 1:.0%} above its rated "
                "speed. A real turbine would trip, and that stop is not simulated. Check the controller's pitch rate "
                "and gains."
            )
        )
