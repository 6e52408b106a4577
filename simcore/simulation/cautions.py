"""Warnings about dampers, sway, the mesh, and soil that yields or lets go, under any load."""

from collections.abc import Mapping, Sequence

import numpy as np

from simcore.arrays import Array
from simcore.notices import Idle, Implausible, Unsafe, Unstable, warn
from simcore.simulation.builder import ModelBuilder, SupportedModel
from simcore.simulation.peaks import EnsemblePeaks
from simcore.structure.attachments import modal_mass_ratios
from simcore.structure.system import System

Readings = Sequence[Mapping[str, Array]]  # of each member

FAILURE_DEFLECTION = 0.1  # of the diameter, at the seabed: the usual definition of a pile's lateral failure
_LEAST_SAFE_CONTACT = 0.5
_SMALL_SWAY = 0.05  # of the height
_COARSE_SHEAR = 0.02
_NEAR = 1.5  # ratio of frequencies beyond which a damper does next to nothing for a mode
_HEAVIEST = 0.3  # of the modal mass


def warn_of_dampers(builder: ModelBuilder, system: System) -> None:
    """Of those that cannot work."""
    for plane in map(system.plane, builder.loaded):
        dampers, bending = builder.dampers[plane.direction], plane.omegas[~plane.torsional][:4] / (2 * np.pi)
        for index, (damper, ratio) in enumerate(zip(dampers, modal_mass_ratios(dampers, plane), strict=True)):
            if not damper.moves(plane.direction):
                continue
            key = f"dampers[{index}]"
            if damper.frequency and np.abs(np.log(damper.frequency / bending)).min() > np.log(_NEAR):
                modes = ", ".join(f"{frequency:.3g}" for frequency in bending[:2])
                text = f"{key}.frequency {damper.frequency:.3g} Hz is far from the bending modes ({modes} Hz)."
                warn(Implausible(f"{text} Give it in Hz, not in rad/s or as a period.", f"{key}.frequency"))
            if ratio > _HEAVIEST:
                text = f"{key}.mass is {ratio:.0%} of the first mode's mass at its place. Give it in kg."
                warn(Implausible(text, f"{key}.mass"))
    for index, damper in enumerate(builder.case.dampers):
        if not any(map(damper.moves, builder.loaded)):
            warn(Idle(f"dampers[{index}] moves only {damper.direction}, so in this plane it is a fixed mass."))


def warn_of_soil(model: SupportedModel, readings: Readings) -> None:
    chain = model.system.chain
    if model.curves:
        largest = max(one["peak_deflection"][0] for one in readings)
        if largest > FAILURE_DEFLECTION * chain.sections.diameter[chain.ground - 1]:
            warn(
                Unstable(
                    f"The pile moves up to {largest:.2g} m through the soil at the seabed. That is over a tenth of its "
                    "diameter, which usually counts as failure, and gaps would open.",
                    "pile deflection",
                )
            )
    if (contact := min(float(one.get("contact_ratio", 1.0)) for one in readings)) < _LEAST_SAFE_CONTACT:
        warn(
            Unstable(
                f"As little as {contact:.0%} of the footing stays in contact. Crushing of the soil under its "
                "edge, heave and impact are left out, and matter there. Widen the footing or add weight.",
                "footing contact",
            )
        )


def warn_of_sway(system: System, peaks: EnsemblePeaks) -> None:
    """For the loads that cannot follow large displacements."""
    if (sway := peaks.resultants["displacement"][:, -1].mean()) > _SMALL_SWAY * system.chain.elevation[-1]:
        text = f"The top moves {sway:.3g} m, which is beyond small displacements. Check the units and the stiffness."
        warn(Implausible(text, "sway"))


def warn_of_lumped_inertia(system: System, peaks: EnsemblePeaks) -> None:
    """A section's shear is that of the element above it, without the inertia of the half that is lumped below."""
    chain, base = system.chain, system.chain.tower_base
    shear, acceleration = (peaks.resultants[name][:, base].mean() for name in ("shear", "acceleration"))
    lumped = chain.sections.mass_per_length[base] * chain.lengths[base] / 2
    if lumped * acceleration > _COARSE_SHEAR * shear > 0:
        text = f"With this mesh the base shear may be up to {lumped * acceleration / shear:.1%} low."
        warn(Unsafe(f"{text} Doubling tower.elements halves that.", "lumped inertia"))


def soil_failures(readings: Readings) -> list[str]:
    fallen = [member for member, one in enumerate(readings, 1) if np.isnan(one.get("permanent_tilt", 0.0))]
    return [f"After member {member} the pile finds no rest, so it has no permanent tilt." for member in fallen[:1]]
