"""A foundation's springs and dashpots on their own."""

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.case.structure.foundation import SPRING_UNITS
from simcore.errors import InputError
from simcore.results.model import Data, Result, Table
from simcore.simulation.builder import COMPARED, COUPLED, ModelBuilder, SupportedModel
from simcore.simulation.conditions import linearised
from simcore.simulation.model import structure_of
from simcore.soil.impedance import STATIC_FREQUENCY
from simcore.soil.pile import Springs
from simcore.structure.plane import Plane
from simcore.structure.steady import embedded
from simcore.structure.tridiagonal import Tridiagonal
from simcore.studies.basic.modes import supported_on_governing_soil
from simcore.studies.describe.structure import add_footing_springs, spring_table
from simcore.studies.describe.yielding import add_curves

_HEAD_TERMS = {"sway": (0, 0, "N/m"), "coupling": (0, 1, "N/rad"), "rocking": (1, 1, "N·m/rad")}
_PLAIN_FREQUENCIES = np.linspace(STATIC_FREQUENCY, 10.0, 34)


def run(case: Case) -> Result:
    builder = ModelBuilder(linearised(case), case.shaking_directions)
    if builder.model == "fixed":
        raise InputError('the base is fixed, so it has no springs. Set foundation.type = "monopile" or "sway-rocking".')
    result = Result("springs", case, summary={"model": builder.model})
    compared = COMPARED if builder.pile and builder.pile.compare else ()
    supported, *others = supported_on_governing_soil(result, builder, (builder.model, *compared), whole_range=True)
    result.modes = structure_of(builder, supported).modes
    if supported.springs is None:
        add_footing_springs(result, supported.planes[0], headline=True)
    else:
        _add_pile(result, builder.shaft.depths, supported, supported.springs, others)
    if supported.curves:
        add_curves(result, supported.curves)
        result.notes.append("ka is the first slope of each node's p-y curve; p_y_curves.csv can be read back as p_y.")
    result.notes.append(
        f"On these springs the first mode has {result.modes.frequencies[0]:.4g} Hz and "
        f"{result.modes.damping_ratios[0]:.2%} damping."
    )
    return result


def _add_pile(
    result: Result, depths: Array, supported: SupportedModel, springs: Springs, others: list[SupportedModel]
) -> None:
    plane, impedance = supported.planes[0], supported.impedance
    tables = {"springs": spring_table(depths, springs, f"Pile springs: {supported.model}", headline=True)}
    for other in others:
        if other.model == "francis" != supported.model and other.springs:
            tables["springs_francis"] = spring_table(depths, other.springs, "Francis springs")
    frequencies = _PLAIN_FREQUENCIES if impedance is None else impedance.frequencies
    omegas = 2 * np.pi * frequencies
    stiffness, damping = (embedded(matrix, len(depths)) for matrix in (plane.support_stiffness, plane.support_damping))
    heads = {"springs": _head_impedance(plane, stiffness + np.multiply.outer(1j * omegas, damping))}
    condensed = {"a": springs.ka + np.outer(1j * omegas, springs.ca)}
    if impedance is not None:
        heads["3d"], condensed = _head_impedance(plane, impedance.supports(omegas)), impedance.condensed
        if supported.model not in (COUPLED, "thin-layer+shear+rotation"):
            tables["springs_thin_layer"] = spring_table(depths, impedance.springs(), "All thin-layer springs")
    if supported.model == COUPLED:
        result.notes.append(
            "The 3D model uses the whole impedance. These springs, condensed from it, give its mode shapes."
        )
    tables["head_impedance"] = _head_table(frequencies, heads)
    static = heads["3d" if supported.model == COUPLED else "springs"][np.argmin(np.abs(frequencies - STATIC_FREQUENCY))]
    result.tables = tables | result.tables
    result.summary |= {"depth": depths, **springs.columns()}
    result.summary["head_stiffness"] = {name: static[i, j].real for name, (i, j, _) in _HEAD_TERMS.items()}
    result.arrays["impedance_frequencies"] = Data(frequencies, "Hz")
    for kind, values in condensed.items():
        for part in ("real", "imag"):
            result.arrays[f"impedance_{kind}_{part}"] = Data(getattr(values, part), SPRING_UNITS[f"k{kind}"])


def _head_impedance(plane: Plane, soil: Array) -> Array:
    """[frequency, 2, 2] at the seabed, of the massless embedded pile in `soil`, whose nodes run from the tip up."""
    count = soil.shape[1]
    pile = embedded(Tridiagonal.of_elements(plane.elements[: count - 1]), count)
    matrix = (soil + pile).reshape(len(soil), 2 * count, -1)
    return matrix[:, -2:, -2:] - matrix[:, -2:, :-2] @ np.linalg.solve(matrix[:, :-2, :-2], matrix[:, :-2, -2:])


def _head_table(frequencies: Array, heads: dict[str, Array]) -> Table:
    columns, units = {"frequency": frequencies}, {"frequency": "Hz"}
    for model, matrices in heads.items():
        for term, (row, column, unit) in _HEAD_TERMS.items():
            for part in ("real", "imag"):
                name = f"{term}_{part}_3d" if model == "3d" else f"{term}_{part}"
                columns[name], units[name] = getattr(matrices[:, row, column], part), unit
    note = "The embedded pile without its mass. A rotation is positive where it moves the tower the way of the sway."
    return Table("Impedance at the seabed", columns, units, note)
