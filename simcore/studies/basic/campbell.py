"""The structure's frequencies against the rotor's speed, beside the once-a-turn and blade-passing excitation."""

from dataclasses import replace

import numpy as np

from simcore.case.model import needed
from simcore.case.structure.rotor import Rotor
from simcore.notices import warn
from simcore.results.model import Result, Table
from simcore.structure.modal import mode_names
from simcore.structure.rotor import rotor_attachment, rotor_of
from simcore.structure.system import System

_SPEEDS = 21
_MARGIN = 1.25  # the diagram runs this far beyond the highest speed
_MODES = 11  # two of the tower, and three of each blade
_BASIS = 45  # undamped modes in which those of the turning rotor are expanded


def speed_range(result: Result) -> tuple[float, float] | None:
    """In rpm: the rotor's range, widened to hold the speed of [operation]."""
    rotor, operation = needed(result.case.turbine, "[turbine]").rotor or Rotor(), result.case.operation
    speeds = [*(rotor.rpm_range or ()), *([operation.rpm] if operation and operation.rpm else [])]
    return (min(speeds), max(speeds)) if speeds else None


def add_campbell(result: Result, system: System) -> None:
    """Frequencies are those that the tower sees, in still air, and at the running pitch."""
    if (speeds := speed_range(result)) is None:
        return
    rotor, operation = needed(result.case.turbine, "[turbine]").rotor or Rotor(), result.case.operation
    if rotor.flexible and (rotor.blades < 3 or rotor.shaft == "free"):
        result.notes.append("There is no Campbell diagram for a free shaft, or for fewer than three flexible blades.")
        return
    pitch = operation.pitch_degrees if operation else 0.0
    columns: dict[str, list] = {"rpm": [], "kind": [], "frequency": []}
    for rpm in np.linspace(0.0, _MARGIN * speeds[1], _SPEEDS if rotor.flexible else 2):
        frequencies, kinds = _turning_modes(system, rotor, pitch, rpm)
        columns["rpm"] += [rpm] * len(kinds)
        columns["kind"] += list(kinds)
        columns["frequency"] += list(frequencies)
    note = f"In still air at a pitch of {pitch:g}°, as seen from the tower: a blade mode splits by ± the rotor's speed."
    result.tables["campbell"] = Table("Frequencies against rotor speed", columns, {"frequency": "Hz"}, note)
    bands = {f"{order}P": [order * rpm / 60 for rpm in speeds] for order in (1, rotor.blades)}
    result.summary["campbell"] = {"rpm_range": list(speeds), "bands": bands}
    first = min(plane.first_bending_mode[0] for plane in system.planes) / (2 * np.pi)
    for name, (low, high) in bands.items():
        if low <= first <= high:
            warn(
                f"The tower's first frequency of {first:.3g} Hz lies in the {name} band of {low:.3g}–{high:.3g} Hz. "
                "No study here holds that resonance."
            )


def _turning_modes(system: System, rotor: Rotor, pitch: float, rpm: float) -> tuple[list[float], list[str]]:
    """The lowest frequencies in Hz, and their names."""
    if not rotor.flexible:
        lowest = np.argsort(system.modes[0])[: 2 * len(system.planes)]
        return (system.modes[0][lowest] / (2 * np.pi)).tolist(), mode_names(system, system.modes[1])[lowest].tolist()
    from simcore.dynamics.modal_damping import complex_modes

    others = [body for body in system.attachments if body is not rotor_of(system.attachments)]
    turning = replace(system, attachments=(*others, rotor_attachment(rotor, system.planes, pitch, rpm * np.pi / 30)))
    modes = complex_modes(turning, _BASIS)
    lowest = np.flatnonzero(modes.roots.imag > 0)[:_MODES]
    return modes.frequencies[lowest].tolist(), mode_names(turning, modes.amplitudes.T[lowest] @ modes.basis).tolist()
