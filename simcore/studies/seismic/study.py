"""From the ensemble's peaks to the result: reference, formulas, profiles and notes."""

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.formulas.seismic.catalogue import built_in, warn_outside_range
from simcore.formulas.seismic.omitted_modes import omitted_share
from simcore.formulas.seismic.rsm import TORSION_FACTOR
from simcore.loads.matching import LONGEST_MATCHED_PERIOD
from simcore.notices import Unsafe, warn
from simcore.results.model import Data, Result, Table
from simcore.simulation.builder import ModelBuilder
from simcore.simulation.model import Structure, add_composite_damping, add_footing_note
from simcore.simulation.motions import fit_failures, fit_spectra, fit_table, has_motions
from simcore.simulation.rotor import add_operation, warn_of_rigid_rotor
from simcore.structure.quantities import ensemble_quantity, peak_quantities
from simcore.studies.basic.modes import mode_tables, shaking_directions, warn_of_idle_damping
from simcore.studies.compare import compare
from simcore.studies.describe.dampers import add_dampers
from simcore.studies.describe.histories import history_arrays, padded
from simcore.studies.seismic.comparison import add_comparison
from simcore.studies.seismic.on_soil import add_soil_results, final_structure, starting_structure
from simcore.studies.seismic.other_loads import loaded_directions
from simcore.studies.seismic.profiles import add_profiles
from simcore.studies.seismic.simulate import MotionResponse, simulate

_OVERHANG = 0.015  # eccentricity over height; stretching moves the peaks by 0.3% at 0.005, and by 3–9% at 0.04
_FEWEST_ELEMENTS = 20  # base loads are then within 3% of a fine mesh's; with 10, within 13%; with 5, within 29%


def run(case: Case, *, histories: bool = False) -> Result:
    if case.forces and not has_motions(case.earthquake):
        case = case.replace({"earthquake.waves": 0})
    remedy = 'Add it, as in spectrum = "japan", or give --record or [[forces]].'
    earthquake, others = needed(case.earthquake, "[earthquake]", remedy), loaded_directions(case)
    is_shaken = earthquake.wave_count or earthquake.records or not case.forces
    builder = ModelBuilder(case, shaking_directions(case) if is_shaken else tuple(sorted(others)), also_loaded=others)
    structure, shared, earlier = starting_structure(builder)
    warn_of_idle_damping(case, builder.modelled)
    _warn_of_overhang(case, structure)
    _warn_of_few_elements(structure)
    warn_of_rigid_rotor(case)
    outcomes = simulate(structure, shared, histories=histories)
    structure, models = final_structure(structure, shared, outcomes)

    plane = structure.planes[-1]
    result = Result(
        "seismic",
        case,
        reference={
            name: ensemble_quantity(plane, name, values) for name, values in _peaks(structure, outcomes).items()
        },
        modes=structure.modes,
        tables=mode_tables(structure.modes, max(6, structure.modes.count_to_reach(earthquake.effective_mass))),
        summary={"motions": [o.name for o in outcomes], "time_step": min(o.step for o in outcomes)},
        notes=[_summary_note(case, structure, outcomes)],
    )
    add_dampers(result, builder, structure.system)
    add_operation(result, structure.system)
    _describe_rotor(result, builder)
    add_footing_note(result, plane)
    add_composite_damping(result, structure.planes)
    add_profiles(result, structure, outcomes)
    result.tables["peaks"] = _peak_table(result, outcomes)
    if fits := [fit for outcome in outcomes for fit in outcome.fits]:
        result.tables["waves"] = fit_table(fits)
        result.arrays |= fit_spectra(earthquake, fits)
        result.failures += fit_failures(fits)
        _compare_formulas(result, structure)
    add_soil_results(result, structure, outcomes, earlier)
    if builder.pile and builder.pile.compare:
        add_comparison(result, models, builder.directions[0], outcomes)
    suits_eq_19 = structure.modes.blade_shapes is None and case.operation is None and not others
    if "side-to-side" in builder.directions and plane.chain.top.eccentricity and plane.freedoms == 3 and suits_eq_19:
        _add_torsion_factor(result, structure, outcomes)
    _add_example(result, outcomes)
    if histories:
        _add_histories(result, structure, outcomes)
    return result


def _add_example(result: Result, outcomes: list[MotionResponse]) -> None:
    """The time history of the motion with the largest base moment."""
    outcome, example = next((outcome, outcome.example) for outcome in outcomes if outcome.example)
    ground, moment = example()
    result.summary["example_motion"] = outcome.name
    result.arrays |= {
        "example_time": Data((outcome.dt * np.arange(moment.shape[1])).astype(np.float32), "s"),
        "example_ground_acceleration": Data(ground, "m/s²"),
        "example_base_moment": Data(moment, "N·m"),
    }


def _add_histories(result: Result, structure: Structure, outcomes: list[MotionResponse]) -> None:
    builder, members = structure.builder, [outcome.response.histories for outcome in outcomes]
    suffixes = {way: "" if (way,) == builder.loaded else "_" + way.replace("-", "_") for way in builder.modelled}
    result.arrays |= history_arrays(structure.system, members, [outcome.dt for outcome in outcomes], suffixes)
    lengths = [len(member[builder.modelled[0]]["moment"]) for member in members]
    for column, way in enumerate(builder.directions):
        grounds = [needed(outcome.ground, "ground")[:, column] for outcome in outcomes]
        to_length = [np.pad(ground, (0, length))[:length] for ground, length in zip(grounds, lengths, strict=True)]
        result.arrays[f"history_ground_acceleration{suffixes[way]}"] = Data(padded(to_length), "m/s²")


def _describe_rotor(result: Result, builder: ModelBuilder) -> None:
    if "blade_root_moment" in result.reference:
        where = "of any blade" if result.case.operation is None else "of a blade at any azimuth"
        result.notes.append(f"The blade root moment is the largest resultant {where}, without the blade's weight.")
    if result.case.operation is None:
        return
    result.notes.append("Peaks include the steady load of the running rotor.")
    if result.formulas:
        result.notes.append(
            "The rsm formulas hold the earthquake alone; sum, srss and reduced-sum add the steady load."
        )
    if builder.loaded == ("side-to-side",):
        warn(
            Unsafe(
                "The loads are those of the shaken plane, side to side, but the thrust acts across it. Its moment is "
                'in cross_base_moment and in the stresses. Set earthquake.direction = "both" for resultants.'
            )
        )


def _warn_of_overhang(case: Case, structure: Structure) -> None:
    plane = structure.planes[0]
    overhang = abs(plane.chain.top.eccentricity) / np.ptp(plane.chain.elevation[plane.chain.ground :])
    if (
        overhang > _OVERHANG
        and "fore-aft" in structure.builder.loaded
        and case.analysis.geometry != "large-displacement"
    ):
        warn(
            "Nodding lifts this overhanging rotor and stretches the tower, which can change fore-aft peaks by several "
            'percent. Only analysis.geometry = "large-displacement" includes that.'
        )


def _warn_of_few_elements(structure: Structure) -> None:
    chain = structure.planes[0].chain
    if (count := chain.nodes - 1 - chain.ground) < _FEWEST_ELEMENTS:
        elements = f"{count} beam element{'s' * (count > 1)}"
        warn(Unsafe(f"With {elements}, peaks may be off by over 3%. Raise tower.elements to 40."))


def _peaks(structure: Structure, outcomes: list[MotionResponse]) -> dict[str, Array]:
    def quantities(members: list[dict[str, Array]]) -> dict[str, Array]:
        stacked = {name: np.array([member[name] for member in members]) for name in members[0]}
        return peak_quantities(structure.planes[-1], stacked)

    peaks, loaded = quantities([outcome.response.peaks for outcome in outcomes]), structure.builder.loaded
    for way in structure.system.directions if len(structure.planes) == 2 else ():
        in_plane = quantities([outcome.response.plane_peaks[way] for outcome in outcomes])
        if len(loaded) == 2:
            peaks |= {f"{name}_{way.replace('-', '_')}": in_plane[name] for name in ("base_shear", "base_moment")}
        elif way not in loaded:
            peaks["cross_base_moment"] = in_plane["base_moment"]
    return peaks


def _peak_table(result: Result, outcomes: list[MotionResponse]) -> Table:
    motions = {
        "motion": [o.name for o in outcomes],
        "pga": [o.pga for o in outcomes],
        "step": [o.step for o in outcomes],
    }
    return Table(
        "Peaks of each time history",
        motions | {name: quantity.values for name, quantity in result.reference.items()},
        {"pga": "m/s²", "step": "s"} | {name: quantity.unit for name, quantity in result.reference.items()},
    )


def _compare_formulas(result: Result, structure: Structure) -> None:
    earthquake = needed(result.case.earthquake, "[earthquake]")
    compare(result, built_in(result.case))
    warn_outside_range(result.case, structure.modes)
    result.summary["omitted_modes"] = shares = omitted_share(result.case, structure.modes)
    result.notes.append(
        f"The modes that the RSM omits would add {shares['base_shear']:.1%} to its base shear and "
        f"{shares['base_moment']:.1%} to its base moment."
    )
    if result.case.forces or earthquake.with_wind:
        warn(Unsafe("The formulas hold the earthquake alone, so their errors include the loads that act with it."))
    if earthquake.records:
        warn("The ensemble holds records that do not match the design spectrum, so the formulas' errors include that.")
    if structure.modes.periods[0] > LONGEST_MATCHED_PERIOD:
        warn(Unsafe(f"Waves follow the spectrum only up to {LONGEST_MATCHED_PERIOD:g} s, so they miss the first mode."))
    if structure.modes.other_plane is not None:
        result.notes.append("Loads are peak resultants. The RSM joins the two directions by SRSS, an upper bound.")


def _add_torsion_factor(result: Result, structure: Structure, outcomes: list[MotionResponse]) -> None:
    """The factor that Eq. 19 would need with the simulated acceleration. It needs no spectrum."""
    top = structure.planes[-1].chain.top
    sideways = np.mean([outcome.response.plane_peaks["side-to-side"]["nacelle_acceleration"] for outcome in outcomes])
    if sideways > 0:
        factor = result.reference["torsion"].value / (top.mass * abs(top.eccentricity) * sideways)
        result.summary["torsion_factor"] = factor
        result.notes.append(
            f"Torsion is {factor:.2f} × top mass × nacelle acceleration × eccentricity; the RSM takes {TORSION_FACTOR}."
        )
        if "waves" in result.tables and factor > 1.2 * TORSION_FACTOR:
            warn(
                Unsafe(
                    f"The RSM's torsion is unsafe here: its factor of {TORSION_FACTOR} is for a point mass, and this "
                    f"rotor's inertia needs {factor:.1f}. Take torsion from the time histories."
                )
            )


def _summary_note(case: Case, structure: Structure, outcomes: list[MotionResponse]) -> str:
    modes, waves = structure.modes, sum(bool(outcome.fits) for outcome in outcomes)
    earthquake, loaded = needed(case.earthquake, "[earthquake]"), structure.builder.loaded
    counts = ((waves, "matched wave"), (len(earthquake.records) // earthquake.components, "record"))
    parts = [f"{count} {noun}{'s' * (count > 1)}" for count, noun in counts if count]
    parts += [f"{len(case.forces)} force histor{'ies' if len(case.forces) > 1 else 'y'}"] * bool(case.forces)
    motions = " and ".join(parts) + " in the storm" * earthquake.with_wind
    way, first = "in both directions" if len(loaded) == 2 else loaded[0], modes.first_bending
    return (
        f"{motions}, {way}, {case.analysis.geometry} geometry. "
        f"First period {modes.periods[first]:.3f} s at {modes.damping_ratios[first]:.2%} damping."
    )
