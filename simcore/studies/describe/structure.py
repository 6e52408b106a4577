"""What a study says of its structure: dampers, footing, damping, overhang, springs and modes."""

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.model import needed
from simcore.case.structure.foundation import FOOTING_SPRINGS, SPRING_UNITS
from simcore.notices import Unsafe, warn
from simcore.results.model import Result, Table
from simcore.results.modes import Modes
from simcore.simulation.builder import ModelBuilder
from simcore.simulation.cautions import warn_of_dampers
from simcore.soil.pile import Springs
from simcore.structure.attachments import modal_mass_ratios
from simcore.structure.plane import Plane
from simcore.structure.system import System

_NOTABLE_OVERHANG = 0.02  # of the wind's peak moment
_KINDS_NOTE = (
    "The tower bends in this plane, bends across it, or twists (torsion); flap and edge modes are the blades'."
)
_RUNNING_NOTE = " These frequencies leave out the air and the whirl of the running rotor; the damping includes both."
_UNITS = {"elevation": "m", "mass": "kg", "mass_ratio": "%", "frequency": "Hz", "damping": "%"}


def add_dampers(result: Result, builder: ModelBuilder, system: System) -> None:
    """List each damper as it ran in each loaded plane, and warn of those that cannot work."""
    warn_of_dampers(builder, system)
    rows = []
    for plane in map(system.plane, builder.loaded):
        dampers = builder.dampers[plane.direction]
        for index, (damper, ratio) in enumerate(zip(dampers, modal_mass_ratios(dampers, plane), strict=True)):
            if not damper.moves(plane.direction):
                continue
            given = result.case.dampers[index]
            left_open = " and ".join(name for name in ("frequency", "damping") if getattr(given, name) is None)
            values = {name: getattr(damper, name, ratio) for name in _UNITS}
            rows.append({"damper": index, "direction": plane.direction, **values, "tuned": left_open or "no"})
    if rows:
        note = "The mass ratio is to the first mode's mass at the damper. What is tuned follows Den Hartog."
        columns = {name: [row[name] for row in rows] for name in rows[0]}
        result.tables["dampers"] = Table("Tuned mass dampers", columns, _UNITS, note, headline=True)
        result.summary["dampers"] = rows


def add_footing_note(result: Result, plane: Plane) -> None:
    if plane.has_footing and not plane.chain.footing_height:
        result.notes.append(
            "The footing has no height here, so its moment is that at the foot of the tower. Give foundation.height "
            "for the moment at its underside, which adds the shear × that height."
        )


def add_composite_damping(result: Result, planes: tuple[Plane, ...]) -> None:
    if np.isfinite(planes[0].chain.sections.damping_ratio).any():
        result.summary["composite_damping"] = {one.direction.replace("-", "_"): list(one.anchors) for one in planes}
        ratios = "; ".join(f"{' and '.join(f'{ratio:.2%}' for ratio in one.anchors)} {one.direction}" for one in planes)
        result.notes.append(
            f"By strain energy, the segments give the first two bending modes a structural damping of {ratios}."
        )


def state_overhang(result: Result, peak: float) -> None:
    """The static moment m g e of an eccentric rotor and nacelle, beside the wind's `peak` moment in N·m."""
    turbine = result.case.turbine
    if turbine is None or not (moment := (turbine.mass or 0.0) * GRAVITY * turbine.eccentricity):
        return
    text = (
        f"The moments leave out the static {abs(moment) / 1e6:.3g} MN·m of the eccentric rotor and nacelle, which is "
        f"{abs(moment) / peak:.1%} of the wind's peak. It tips the nacelle {'nose' if moment < 0 else 'tail'} "
        "down; add it for design."
    )
    if abs(moment) > _NOTABLE_OVERHANG * peak:
        warn(Unsafe(text))
    else:
        result.notes.append(text)


def add_footing_springs(result: Result, plane: Plane, *, headline: bool) -> None:
    result.tables["springs"] = table = footing_spring_table(plane, headline=headline)
    result.summary |= {name: values[0] for name, values in table.columns.items()}


def footing_spring_table(plane: Plane, *, headline: bool = False) -> Table:
    values = np.concatenate((plane.supports.stiffness[0], plane.supports.damping[0]))
    units = [SPRING_UNITS[name] for name in ("ka", "kr", "ca", "cr")]
    columns = {name: [value] for name, value in zip(FOOTING_SPRINGS, values, strict=True)}
    return Table(
        "Footing springs and dashpots", columns, dict(zip(FOOTING_SPRINGS, units, strict=True)), headline=headline
    )


def spring_table(depths: Array, springs: Springs, title: str, *, headline: bool = False) -> Table:
    columns = {name: values for name, values in springs.columns().items() if values.any() or name in ("ka", "ca")}
    note = "At each node: a is horizontal, b is shear to the next node down, and r is rotational."
    return Table(title, {"depth": depths} | columns, {"depth": "m"} | SPRING_UNITS, note, headline)


def mode_tables(modes: Modes, count: int, *, headline: bool = False) -> dict[str, Table]:
    tables = {}
    for suffix, plane in (("", modes), ("_side_to_side", modes.other_plane)):
        if plane is None:
            continue
        numbers = np.arange(len(plane.periods))[:count] + 1
        columns = {
            "mode": numbers,
            "kind": needed(plane.kinds, "kinds")[:count],
            "period": plane.periods[:count],
            "frequency": plane.frequencies[:count],
            "damping": plane.damping_ratios[:count],
            "participation": plane.participation[:count],
            "effective_mass": plane.effective_mass_ratios[:count],
            "cumulative": np.cumsum(plane.effective_mass_ratios)[:count],
        }
        units = {"period": "s", "frequency": "Hz", "damping": "%", "effective_mass": "%", "cumulative": "%"}
        note = _KINDS_NOTE if modes.steady_names is None else _KINDS_NOTE + _RUNNING_NOTE
        note = "" if plane.blade_shapes is None else note
        tables[f"modes{suffix}"] = Table(f"Modes, {plane.direction}", columns, units, note, headline=headline)
        shapes = {"elevation": plane.elevation} | {f"mode_{n}": plane.shapes[n - 1] for n in numbers}
        tables[f"mode_shapes{suffix}"] = Table(f"Mode shapes, {plane.direction}", shapes, {"elevation": "m"})
    return tables
