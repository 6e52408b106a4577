"""What a soil profile adds to the earthquake study: which soil the modes stand on, and what the reader must know."""

from dataclasses import replace

import numpy as np

from simcore.case.model import needed
from simcore.errors import InputError
from simcore.notices import Idle, collect_warnings, warn
from simcore.results.model import Result
from simcore.simulation.builder import COUPLED, ModelBuilder, SupportedModel
from simcore.simulation.ground import (
    SiteOutcome,
    add_site_results,
    mean_soil,
    require_bedrock_motion,
    shared_soil,
    site_failures,
)
from simcore.simulation.model import COUPLED_NOTE, Structure, structure_of, with_site_amplification
from simcore.studies.basic.springs import add_footing_springs, spring_table
from simcore.studies.describe.yielding import add_yielding_results
from simcore.studies.seismic.loading import models_of
from simcore.studies.seismic.simulate import MotionResponse

PILE_RSM_NOTE = (
    "For a pile the RSM gives only the inertial response of each mode to the amplified spectrum. It leaves out the "
    "bending that the ground's own deformation forces on the pile, the ground's own motion at depth, "
    "and the coupling of modes by the dashpots. Design the pile at and below the seabed from the time histories."
)


def starting_structure(builder: ModelBuilder) -> tuple[Structure, list[SupportedModel] | None, list[SiteOutcome]]:
    """The structure that sets the time step, the models of all motions if they share one soil, and how it was found."""
    case, models = builder.case, models_of(builder)
    require_bedrock_motion(case)
    if COUPLED in models and case.analysis.geometry == "large-displacement":
        raise InputError(
            f'"{COUPLED}" is linear, so it cannot follow large displacements. Set analysis.geometry = "p-delta", '
            "or use one-dimensional springs without foundation.compare."
        )
    for name in ("time_step", "beta", "gamma") if models == (COUPLED,) else ():
        if name in case.analysis.model_fields_set:
            warn(Idle(f'analysis.{name} has no effect, because "{COUPLED}" is solved in the frequency domain.'))
    earlier: list[SiteOutcome] = []
    column, earthquake = builder.small_strain, needed(case.earthquake, "[earthquake]")
    if builder.profile is not None and (earthquake.wave_count or earthquake.records):
        column, earlier = shared_soil(case, builder.profile)
    if builder.profile is not None and column is None:
        with collect_warnings():  # they would be about a soil that no motion has
            return structure_of(builder, builder.supported_models(builder.small_strain)[0]), None, earlier
    shared = builder.supported_models(column, models)
    return structure_of(builder, shared[0]), shared, earlier


def final_structure(
    start: Structure, shared: list[SupportedModel] | None, outcomes: list[MotionResponse]
) -> tuple[Structure, list[SupportedModel]]:
    """The structure that the RSM and the report describe: on the soil at the ensemble's mean strain."""
    builder = start.builder
    if shared is None and builder.profile is not None:
        column = mean_soil(builder.profile, [outcome.site for outcome in outcomes if outcome.site])
        shared = builder.supported_models(column, models_of(builder))
        start = structure_of(builder, shared[0])
    return with_site_amplification(start), shared or []


def add_soil_results(
    result: Result, structure: Structure, outcomes: list[MotionResponse], earlier: list[SiteOutcome]
) -> None:
    builder = structure.builder
    supported, profile, sites = structure.supported, builder.profile, [one.site for one in outcomes if one.site]
    responses = [outcome.response for outcome in outcomes]
    peaks = {name: np.array([one.peaks[name] for one in responses]) for name in responses[0].peaks}
    added = add_yielding_results(result, supported, peaks, [lane for one in responses for lane in one.soil])
    table = result.tables["peaks"]
    result.tables["peaks"] = replace(
        table,
        columns=table.columns | {name: quantity.values for name, quantity in added.items()},
        units=table.units | {name: quantity.unit for name, quantity in added.items()},
    )
    has_rsm = any(outcome.fits for outcome in outcomes)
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
    result.failures += site_failures(profile, earlier)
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
    if profile.soil.softens and len(outcomes) > 1:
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
