"""What a study says of its tuned mass dampers."""

import numpy as np

from simcore.notices import Idle, Implausible, warn
from simcore.results.model import Result, Table
from simcore.simulation.builder import ModelBuilder
from simcore.structure.attachments import modal_mass_ratios
from simcore.structure.system import System

_NEAR = 1.5  # ratio of frequencies beyond which a damper does next to nothing for a mode
_HEAVIEST = 0.3  # of the modal mass
_UNITS = {"elevation": "m", "mass": "kg", "mass_ratio": "%", "frequency": "Hz", "damping": "%"}


def add_dampers(result: Result, builder: ModelBuilder, system: System) -> None:
    """List each damper as it ran in each loaded plane, and warn of those that cannot work."""
    rows = []
    for plane in map(system.plane, builder.loaded):
        dampers, bending = builder.dampers[plane.direction], plane.omegas[~plane.torsional][:4] / (2 * np.pi)
        for index, (damper, ratio) in enumerate(zip(dampers, modal_mass_ratios(dampers, plane), strict=True)):
            if not damper.moves(plane.direction):
                continue
            given, key = result.case.dampers[index], f"dampers[{index}]"
            left_open = " and ".join(name for name in ("frequency", "damping") if getattr(given, name) is None)
            values = {name: getattr(damper, name, ratio) for name in _UNITS}
            rows.append({"damper": index, "direction": plane.direction, **values, "tuned": left_open or "no"})
            if np.abs(np.log(values["frequency"] / bending)).min() > np.log(_NEAR):
                modes = ", ".join(f"{frequency:.3g}" for frequency in bending[:2])
                warn(
                    Implausible(
                        f"{key}.frequency {values['frequency']:.3g} Hz is far from the bending modes ({modes} Hz). "
                        "Give it in Hz, not in rad/s or as a period."
                    )
                )
            if ratio > _HEAVIEST:
                warn(Implausible(f"{key}.mass is {ratio:.0%} of the first mode's mass at its place. Give it in kg."))
    for index, damper in enumerate(result.case.dampers):
        if not any(map(damper.moves, builder.loaded)):
            warn(Idle(f"dampers[{index}] moves only {damper.direction}, so in this plane it is a fixed mass."))
    if rows:
        note = "The mass ratio is to the first mode's mass at the damper. What is tuned follows Den Hartog."
        columns = {name: [row[name] for row in rows] for name in rows[0]}
        result.tables["dampers"] = Table("Tuned mass dampers", columns, _UNITS, note, headline=True)
        result.summary["dampers"] = rows
