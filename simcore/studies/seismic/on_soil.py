"""What a soil profile adds to the earthquake study: its tables, and what the reader must know."""

from dataclasses import replace

import numpy as np

from simcore.results.model import Result
from simcore.simulation.builder import COUPLED
from simcore.simulation.ensemble import Ensemble
from simcore.simulation.ground import (
    add_site_results,
)
from simcore.simulation.model import COUPLED_NOTE, Structure
from simcore.studies.describe.structure import add_footing_springs, spring_table
from simcore.studies.describe.yielding import add_yielding_results

PILE_RSM_NOTE = (
    "For a pile the RSM gives only the inertial response of each mode to the amplified spectrum. It leaves out the "
    "bending that the ground's own deformation forces on the pile, the ground's own motion at depth, "
    "and the coupling of modes by the dashpots. Design the pile at and below the seabed from the time histories."
)


def add_soil_results(result: Result, structure: Structure, ensemble: Ensemble) -> None:
    builder, supported, motions = structure.builder, structure.supported, ensemble.shaken
    profile, sites = builder.profile, [one.site for one in motions if one.site]
    added = add_yielding_results(
        result, supported, ensemble.peaks.in_loaded_planes(builder.loaded), ensemble.load_outputs
    )
    table = result.tables["peaks"]
    result.tables["peaks"] = replace(
        table,
        columns=table.columns | {name: quantity.values for name, quantity in added.items()},
        units=table.units | {name: quantity.unit for name, quantity in added.items()},
    )
    has_rsm = any(one.fits for one in motions)
    if has_rsm and added:
        result.notes.append("The RSM is linear: it stands on the springs' first slopes, with no yielding or uplift.")
    if supported.springs is not None:
        result.tables["springs"] = spring_table(
            builder.shaft.depths, supported.springs, f"Pile springs: {supported.model}"
        )
    elif supported.model == "cone":
        add_footing_springs(result, supported.planes[0], headline=False)
    if profile is None or supported.column is None or not sites:
        if profile is not None:
            result.notes.append("The ground is at rest, so the soil has its small-strain properties.")
        elif builder.pile:
            result.notes.append("There is no [soil], so the motion is applied alike to all of the pile's springs.")
        return
    add_site_results(result, profile, supported.column, sites)
    surface = float(np.mean([site.surface_pga for site in sites]))
    result.summary |= {"surface_pga": surface, "soil_frequency": supported.column.frequency}
    reaches = (
        f"drives {supported.model} springs along the pile; displacements are relative to bedrock"
        if builder.pile
        else f"moves the base as it does the free field at {builder.driven_depths[0]:g} m depth"
    )
    result.notes.append(
        f"The input is {profile.soil.input_motion} motion at bedrock. It reaches {surface:.2f} m/s² at the surface, "
        f"and {reaches}."
    )
    if profile.soil.softens and len(motions) > 1:
        start = (
            "Each motion has its own strain-compatible soil; the" if profile.soil.properties == "each-wave" else "The"
        )
        result.notes.append(f"{start} modes and springs shown are for the soil at the mean strain.")
    if supported.model == COUPLED:
        result.notes.append(COUPLED_NOTE)
    if has_rsm:
        _add_amplification(result, structure)
        if builder.pile:
            result.notes.append(PILE_RSM_NOTE)


def _add_amplification(result: Result, structure: Structure) -> None:
    for name, modes in (("modes", structure.modes), ("modes_side_to_side", structure.modes.other_plane)):
        if modes is not None and modes.site_amplification is not None:
            table = result.tables[name]
            columns = table.columns | {"site_amplification": modes.site_amplification[: len(table)]}
            note = "The RSM multiplies the bedrock spectrum by each mode's site amplification."
            result.tables[name] = replace(table, columns=columns, note=note)
