"""Natural modes on their own, and their frequencies against the rotor's speed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.case.structure.rotor import Rotor
from simcore.errors import InputError
from simcore.notices import warn
from simcore.results.model import Result, Table
from simcore.results.modes import Modes
from simcore.simulation.builder import COUPLED, ModelBuilder, SupportedModel
from simcore.simulation.conditions import linearised
from simcore.simulation.ground import add_soil_state, governing_soil
from simcore.simulation.model import (
    COUPLED_NOTE,
    structure_of,
    warn_of_idle_damping,
    warn_of_idle_soil,
)
from simcore.simulation.rotor import add_operation, add_system_modes, warn_of_rigid_rotor
from simcore.structure.modal import mode_names
from simcore.structure.plane import MODE_COUNT
from simcore.structure.rotor import rotor_attachment, rotor_of
from simcore.structure.system import System
from simcore.studies.describe.structure import add_composite_damping, add_dampers, mode_tables

MAX_MODES = 500
_USUAL_COUNT = 8
_LONGEST_DECAY = 0.2  # damping ratio beyond which a mode is gone before it can be measured
_SPEEDS = 21
_MARGIN = 1.25  # the diagram runs this far beyond the highest speed
_MODES = 11  # two of the tower, and three of each blade
_BASIS = 45  # undamped modes in which those of the turning rotor are expanded


def undamped_if_unstated(case: Case) -> Case:
    """Modes and matrices exist without damping, which neither [damping] nor a tube's segments may give."""
    has_own_damping = any(ratio is not None for tube in case.tubes.values() for ratio in tube.segment_damping)
    if case.damping is not None or case.tower is None or has_own_damping:
        return case
    warn("[damping] is missing, so the structure is taken as undamped. Add ratios = [first mode, second mode].")
    return case.replace({"damping.ratios": [0.0, 0.0]})


def run(case: Case, count: int | None = None) -> Result:
    if count is not None and not 1 <= count <= MAX_MODES:
        raise InputError(f"--count is {count}. Ask for 1 to {MAX_MODES} modes.")
    result, case = Result("modes", case), undamped_if_unstated(case)
    builder = ModelBuilder(linearised(case), case.shaking_directions, max(count or 0, MODE_COUNT))
    warn_of_idle_damping(case, builder.modelled)
    structure = structure_of(builder, supported_on_governing_soil(result, builder)[0])
    modes = result.modes = structure.modes
    count = count or max(_USUAL_COUNT, modes.count_to_reach(0.85), *np.flatnonzero(modes.is_bending)[:2] + 1)
    result.summary |= mode_summary(modes, count) | {"tower_mass": modes.tower_mass, "total_mass": modes.total_mass}
    if modes.other_plane is not None:
        result.summary["side_to_side"] = mode_summary(modes.other_plane, count)
    result.tables = mode_tables(modes, count, headline=True) | result.tables
    result.notes.insert(0, f"Tower {modes.tower_mass:,.0f} kg; all masses together {modes.total_mass:,.0f} kg.")
    if builder.model == COUPLED:
        result.notes.append(COUPLED_NOTE)
    elif builder.pile and not structure.system.attachments:
        _add_free_decay(result, structure.system.parts[0], modes)
    add_composite_damping(result, structure.planes)
    add_dampers(result, builder, structure.system)
    add_system_modes(result, structure.system)
    add_operation(result, structure.system)
    add_campbell(result, structure.system)
    warn_of_rigid_rotor(case)
    return result


def supported_on_governing_soil(
    result: Result, builder: ModelBuilder, models: Sequence[str] = (), *, whole_range: bool = False
) -> list[SupportedModel]:
    """The structure on the soil that its earthquake leaves, which is entered in the result."""
    column = builder.small_strain
    if builder.profile is not None and (builder.uses_soil or len(models) > 1):
        column, outcomes = governing_soil(builder.case, builder.profile)
        add_soil_state(result, builder.profile, column, outcomes)
    else:
        warn_of_idle_soil(builder)
    return builder.supported_models(column, models, whole_range=whole_range)


def _add_free_decay(result: Result, system: System, modes: Modes) -> None:
    """Check the complex eigenproblem against the time integrator, for the two bending modes that a decay can show."""
    from simcore.dynamics.modal_damping import free_decay

    chosen = [mode for mode in np.flatnonzero(~modes.torsional)[:2] if modes.damping_ratios[mode] < _LONGEST_DECAY]
    frequency, damping = np.reshape([free_decay(system, mode) for mode in chosen], (-1, 2)).T
    result.summary["free_decay"] = {"frequencies": frequency, "damping_ratios": damping}
    result.tables["free_decay"] = Table(
        "Free decay after a resonant load",
        {
            "mode": np.add(chosen, 1),
            "frequency": frequency,
            "damping": damping,
            "eigenvalue_damping": modes.damping_ratios[chosen],
        },
        {"frequency": "Hz", "damping": "%", "eigenvalue_damping": "%"},
        "Periods above are undamped, and damping is from the complex eigenproblem; 100% marks an overdamped mode.",
        headline=True,
    )


def mode_summary(modes: Modes, count: int) -> dict[str, object]:
    """Torsional modes are listed apart, so that `periods[1]` is the second bending mode for every turbine."""

    def lists(chosen: Array) -> dict[str, Array]:
        names = ("periods", "frequencies", "damping_ratios", "effective_mass_ratios", "participation")
        return {name: getattr(modes, name)[:count][chosen[:count]] for name in names}

    return {"direction": modes.direction, **lists(modes.is_bending), "torsional_modes": lists(modes.torsional)}


def speed_range(result: Result) -> tuple[float, float] | None:
    """In rpm: the rotor's range, widened to hold the speed of [operation]."""
    rotor, operation = needed(result.case.turbine, "[turbine]").rotor or Rotor(), linearised(result.case).operation
    speeds = [*(rotor.rpm_range or ()), *([operation.rpm] if operation and operation.rpm else [])]
    return (min(speeds), max(speeds)) if speeds else None


def add_campbell(result: Result, system: System) -> None:
    """Frequencies are those that the tower sees, in still air, and at the running pitch."""
    if (speeds := speed_range(result)) is None:
        return
    rotor, operation = needed(result.case.turbine, "[turbine]").rotor or Rotor(), linearised(result.case).operation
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
