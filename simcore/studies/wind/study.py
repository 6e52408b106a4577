"""Run every terrain and yaw, find the one that governs, and compare the formulas there."""

from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np

from simcore.case.model import Case, needed
from simcore.dynamics.forces.wind_coupling import beam_stability
from simcore.errors import InputError
from simcore.formulas.weather.fatigue import storm_moments
from simcore.formulas.weather.gust_response import GallopingError, gust_response
from simcore.formulas.weather.wind import built_in
from simcore.loads.storm import ALONG, storm_of, wind_of
from simcore.notices import Idle, warn
from simcore.results.model import Result
from simcore.results.modes import Modes
from simcore.simulation.model import Structure, add_composite_damping, add_footing_note, modes_of, supported_structure
from simcore.structure.matrices import DIRECTIONS
from simcore.structure.quantities import ensemble_quantity
from simcore.structure.system import System
from simcore.studies.compare import compare
from simcore.studies.describe.dampers import add_dampers
from simcore.studies.describe.fatigue import Counting, add_equivalent_loads
from simcore.studies.describe.histories import history_arrays, require_room_for_histories
from simcore.studies.describe.yielding import add_stationary_yielding
from simcore.studies.wind import tables
from simcore.studies.wind.cautions import notes_on, state_overhang, warn_of_inputs, warn_of_ranges
from simcore.studies.wind.outlook import add_outlook
from simcore.studies.wind.simulate import Condition, GustSample, simulate, substeps_of

MAX_RECORDS = 10**6  # over all terrains and yaws
_IN_TERMS = ("across_moment_mean", "across_moment_std", "correlation")  # too near zero for a scatter to mean much


def run(case: Case, *, histories: bool = False) -> Result:
    """The result's case, reference and formulas are those of the stable condition with the largest resultant."""
    variants = _variants(case)
    storm_of(variants[0])  # what the wind lacks is named before the slower structure is built
    structure = parked_structure(case)
    conditions = [_condition(variant, structure) for variant in variants]
    warn_of_inputs(variants[0], conditions, float(structure.modes.frequencies[0]))
    stable = [condition for condition in conditions if condition.galloping is None]
    if histories:
        samples = len(stable) * wind_of(case).samples * conditions[0].storm.turbulence[ALONG].steps
        require_room_for_histories(samples, structure.system, "--samples")
    gusts = {
        terrain: simulate(list(group), structure.supported, histories=histories)
        for terrain, group in groupby(stable, key=lambda condition: wind_of(condition.case).terrain)
    }
    governing = max(stable, key=lambda condition: condition.quantity("resultant_moment").value, default=None)
    result = Result("wind", (governing or conditions[0]).case, modes=structure.modes)
    rows = [tables.condition_row(condition, structure.modes) for condition in conditions]
    place = None if governing is None else conditions.index(governing)
    result.tables = tables.sweep_tables(rows, place)
    result.summary = {"galloping": len(stable) < len(conditions), "governing": None, "conditions": rows}
    result.failures = [
        f"Galloping at {condition.name}: {condition.galloping}. The motion grows by itself, so there is no load to "
        "report. Add damping, or keep the rotor out of this attitude."
        for condition in conditions
        if condition.galloping is not None
    ]
    add_dampers(result, structure.builder, structure.system)
    if governing is not None:
        _describe(result, governing, structure, gusts[wind_of(governing.case).terrain])
        if len(conditions) > 1:
            among = "of those that do not gallop" if result.failures else f"of {len(conditions)}"
            result.notes.insert(0, f"Governing case {among}: {governing.name}. The reference and formulas are for it.")
    return result


def parked_structure(case: Case) -> Structure:
    """Both planes, with twist, and without anything of a running rotor."""
    if case.analysis.geometry == "large-displacement":
        raise InputError('analysis.geometry = "large-displacement" is for earthquakes. For wind, use "p-delta".')
    if case.damping is not None and case.damping.aerodynamic:
        warn(
            Idle("damping.aerodynamic is left out: the rotor is parked, and its damping comes from the relative wind.")
        )
        case = case.model_copy(update={"damping": case.damping.model_copy(update={"aerodynamic": 0.0})})
    if case.operation is not None:
        warn(Idle("[operation] is left out: in a storm the rotor is parked."))
        case = case.model_copy(update={"operation": None})
    turbine = needed(case.turbine, "[turbine]")
    if (rotor := turbine.rotor) is not None and rotor.shaft == "free":
        warn('turbine.rotor.shaft = "free" is left out: an idling rotor is not modelled, so the shaft is locked.')
        rotor = rotor.model_copy(update={"shaft": "locked"})
    case = case.model_copy(update={"turbine": turbine.model_copy(update={"rotor": rotor, "always_twists": True})})
    structure = supported_structure(case, DIRECTIONS)
    return replace(structure, modes=_single_sway_modes(structure)) if structure.system.attachments else structure


def _single_sway_modes(structure: Structure) -> Modes:
    """The gust formulas need one sway mode a plane: that with rigid blades, at the damping that any dampers give it."""
    from simcore.dynamics.modal_damping import equivalent_damping

    bare = replace(structure.supported, system=System(structure.planes))
    fore_aft, sideways = (modes_of(bare, direction) for direction in DIRECTIONS)
    for modes, direction in zip((fore_aft, sideways), DIRECTIONS, strict=True):
        if any(damper.moves(direction) for damper in structure.builder.case.dampers):
            modes.damping_ratios[np.argmin(modes.torsional)] = equivalent_damping(structure.system, direction)
    return replace(fore_aft, other_plane=sideways)


def _variants(case: Case) -> list[Case]:
    wind = wind_of(case)
    terrains, yaws = wind.sweep_terrains or (wind.terrain,), wind.sweep_yaw_degrees or (wind.yaw_degrees,)
    if (records := len(terrains) * len(yaws) * wind.samples) > MAX_RECORDS:
        raise InputError(
            f"the sweep needs {records:,} records, above the limit of {MAX_RECORDS:,}. Lower wind.samples."
        )
    winds = [wind.replace({"terrain": terrain, "yaw_degrees": yaw}) for terrain in terrains for yaw in yaws]
    return [case.model_copy(update={"wind": variant}) for variant in winds]


def _condition(case: Case, structure: Structure) -> Condition:
    storm = storm_of(case)
    stability = beam_stability(storm, structure.system)
    galloping = stability.describe() if stability.gallops else None
    try:
        gust_response(case, structure.modes)
    except GallopingError as error:  # on the edge, the formulas' single mode may gallop where the beam just does not
        galloping = galloping or error.cause
    return Condition(case, storm, stability, galloping)


def _describe(result: Result, governing: Condition, structure: Structure, gusts: GustSample) -> None:
    response, wind = gust_response(governing.case, structure.modes), wind_of(governing.case)
    plane, per_record = structure.planes[-1], governing.values.items()
    result.reference = {
        name: ensemble_quantity(plane, name, values) for name, values in per_record if name not in _IN_TERMS
    }
    for name in {"normal_stress", "shear_stress"} & result.reference.keys():
        worst = float(plane.chain.elevation[np.nanargmax(governing.peak_sums[name])])
        result.reference[name] = replace(result.reference[name], elevation=worst)
    if wind.fatigue_slope:
        counting = Counting(wind.fatigue_slope, wind.duration, wind.duration)
        spectra = partial(storm_moments, governing.case, structure.modes)
        add_equivalent_loads(result, plane, governing.cycles, counting, spectra)
    compare(result, built_in(governing.case))
    result.tables["stresses"] = tables.stress_table(governing, plane.chain)
    terms = tables.terms(response, governing)
    result.tables["terms"] = tables.terms_table(terms)
    result.tables["heights"] = heights = tables.height_table(response, governing, structure.planes[0].chain)
    if wind.terrain is not None:
        result.tables["gust_factor_by_height"] = tables.factor_table(governing, structure.modes)
    result.arrays = tables.gust_arrays(governing, gusts)
    add_stationary_yielding(result, structure.supported, governing.soil)
    result.tables["records"] = tables.record_table(result.reference)
    substeps = substeps_of(governing.case, structure.system, governing.storm)
    result.summary |= {
        "governing": {"terrain": wind.terrain, "yaw_degrees": governing.storm.yaw_degrees},
        "hub_height": governing.storm.hub_height,
        "terms": terms,
        "correlation": governing.quantity("correlation").value,
        "heights": {name: values.tolist() for name, values in heights.columns.items()},
        "lead_in": governing.lead_in,
        "time_step": wind.duration / governing.storm.turbulence[0].steps / substeps,
    }
    result.notes += notes_on(governing)
    add_footing_note(result, plane)
    add_composite_damping(result, structure.planes)
    if governing.histories:
        steps = [wind.duration / governing.storm.turbulence[ALONG].steps] * wind.samples
        suffixes = dict(zip(DIRECTIONS, ("", "_across"), strict=True))
        result.arrays |= history_arrays(structure.system, governing.histories, steps, suffixes)
    state_overhang(result, result.reference["resultant_moment"].value)
    add_outlook(result, structure.modes)
    warn_of_ranges(result, governing)
