"""From the ensemble's peaks to the result: reference, formulas, profiles and notes."""

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.formulas.seismic.catalogue import built_in, warn_outside_range
from simcore.formulas.seismic.hand import hand_working
from simcore.formulas.seismic.omitted_modes import omitted_share
from simcore.formulas.seismic.rsm import TORSION_FACTOR
from simcore.notices import Unsafe, warn
from simcore.results.model import Data, Result, Table
from simcore.simulation.builder import ModelBuilder
from simcore.simulation.conditions import Condition, Wanted, in_earthquake, rotor_state, with_ground
from simcore.simulation.ensemble import Ensemble, Simulation
from simcore.simulation.loads.earthquake import Shaken
from simcore.simulation.model import Structure, with_site_amplification
from simcore.simulation.motions import fit_spectra, fit_table
from simcore.simulation.peaks import EnsemblePeaks
from simcore.simulation.rotor import add_operation, controlled_note
from simcore.structure.quantities import ensemble_quantity, peak_quantities
from simcore.studies.compare import compare
from simcore.studies.describe.histories import history_arrays, padded
from simcore.studies.describe.structure import add_composite_damping, add_dampers, add_footing_note, mode_tables
from simcore.studies.seismic.comparison import add_comparison
from simcore.studies.seismic.on_soil import add_soil_results
from simcore.studies.seismic.profiles import add_profiles


def run(case: Case, *, histories: bool = False) -> Result:
    simulation = Simulation(Condition("Earthquake", in_earthquake(case), wanted=Wanted(histories)))
    ensemble, case = simulation.run("Time histories"), with_ground(case)
    structure, earthquake, motions = simulation.structure, needed(case.earthquake, "[earthquake]"), ensemble.shaken
    builder = structure.builder
    structure = with_site_amplification(structure.linearised)

    plane = structure.planes[-1]
    result = Result(
        "seismic",
        case,
        reference={
            name: ensemble_quantity(plane, name, values) for name, values in _peaks(structure, ensemble.peaks).items()
        },
        modes=structure.modes,
        tables=mode_tables(structure.modes, max(6, structure.modes.count_to_reach(earthquake.effective_mass))),
        summary={"motions": [one.name for one in motions], "time_step": min(one.step for one in motions)},
        failures=ensemble.failures,
        notes=[_summary_note(case, structure, motions)],
    )
    add_dampers(result, builder, structure.system)
    add_operation(result, structure.system)
    describe_rotor(result, builder)
    add_footing_note(result, plane)
    add_composite_damping(result, structure.planes)
    add_profiles(result, structure, ensemble.peaks)
    result.tables["peaks"] = _peak_table(result, motions)
    if fits := [fit for one in motions for fit in one.fits]:
        result.tables["waves"] = fit_table(fits)
        result.arrays |= fit_spectra(earthquake, fits)
        _compare_formulas(result, structure)
    add_soil_results(result, structure, ensemble)
    if builder.pile and builder.pile.compare:
        add_comparison(result, needed(simulation.shaking, "[earthquake]").models, builder.directions[0], motions)
    suits_eq_19 = structure.modes.blade_shapes is None and case.operation is None and not simulation.sources
    if "side-to-side" in builder.directions and plane.chain.top.eccentricity and plane.freedoms == 3 and suits_eq_19:
        _add_torsion_factor(result, structure, ensemble.peaks)
    result.summary["example_motion"] = ensemble.largest.name
    result.arrays |= ensemble.example
    if histories:
        _add_histories(result, structure, ensemble)
    return result


def _add_histories(result: Result, structure: Structure, ensemble: Ensemble) -> None:
    builder, members, motions = structure.builder, ensemble.histories, ensemble.shaken
    suffixes = {way: "" if (way,) == builder.loaded else "_" + way.replace("-", "_") for way in builder.modelled}
    result.arrays |= history_arrays(structure.system, members, [one.dt for one in motions], suffixes)
    lengths = [len(member[builder.modelled[0]]["moment"]) for member in members]
    for column, way in enumerate(builder.directions):
        grounds = [needed(one.ground, "ground")[:, column] for one in motions]
        to_length = [np.pad(ground, (0, length))[:length] for ground, length in zip(grounds, lengths, strict=True)]
        result.arrays[f"history_ground_acceleration{suffixes[way]}"] = Data(padded(to_length), "m/s²")


def describe_rotor(result: Result, builder: ModelBuilder) -> None:
    if rotor_state(result.case) == "controlled":
        result.notes.append(f"{controlled_note(result.case)} Times count from the start of the motion.")
        return
    if result.modes is not None and "blade_root_moment" in result.modes.responses:
        where = "of any blade" if result.case.operation is None else "of a blade at any azimuth"
        result.notes.append(f"The blade root moment is the largest resultant {where}, without the blade's weight.")
    if result.case.operation is None:
        return
    result.notes.append("Peaks include the steady load of the running rotor.")
    if result.formulas:
        result.notes.append("The rsm formulas hold the earthquake alone; the others include the steady load.")
    if builder.loaded == ("side-to-side",):
        warn(
            Unsafe(
                "The loads are those of the shaken plane, side to side, but the thrust acts across it. Its moment is "
                'in cross_base_moment and in the stresses. Set earthquake.direction = "both" for resultants.'
            )
        )


def _peaks(structure: Structure, ensemble: EnsemblePeaks) -> dict[str, Array]:
    plane, loaded = structure.planes[-1], structure.builder.loaded
    peaks = peak_quantities(plane, ensemble.in_loaded_planes(loaded))
    for way in structure.system.directions if len(structure.planes) == 2 else ():
        in_plane = peak_quantities(plane, ensemble.planes[way])
        if len(loaded) == 2:
            peaks |= {f"{name}_{way.replace('-', '_')}": in_plane[name] for name in ("base_shear", "base_moment")}
        elif way not in loaded:
            peaks["cross_base_moment"] = in_plane["base_moment"]
    return peaks


def _peak_table(result: Result, motions: list[Shaken]) -> Table:
    listed = {
        "motion": [one.name for one in motions],
        "pga": [one.pga for one in motions],
        "step": [one.step for one in motions],
    }
    return Table(
        "Peaks of each time history",
        listed | {name: quantity.values for name, quantity in result.reference.items()},
        {"pga": "m/s²", "step": "s"} | {name: quantity.unit for name, quantity in result.reference.items()},
    )


def _compare_formulas(result: Result, structure: Structure) -> None:
    earthquake = needed(result.case.earthquake, "[earthquake]")
    compare(result, built_in(result.case))
    warn_outside_range(result.case, structure.modes)
    if "random-vibration-hand" in result.formulas:
        result.tables["hand_working"] = hand_working(result.case, structure.modes)
    result.summary["omitted_modes"] = shares = omitted_share(result.case, structure.modes)
    result.notes.append(
        f"The modes that the RSM omits would add {shares['base_shear']:.1%} to its base shear and "
        f"{shares['base_moment']:.1%} to its base moment."
    )
    if result.case.forces or earthquake.with_wind or earthquake.with_sea:
        warn(Unsafe("The formulas hold the earthquake alone, so their errors include the loads that act with it."))
    if earthquake.records:
        warn("The ensemble holds records that do not match the design spectrum, so the formulas' errors include that.")
    if structure.modes.other_plane is not None:
        result.notes.append("Loads are peak resultants. The RSM joins the two directions by SRSS, an upper bound.")


def _add_torsion_factor(result: Result, structure: Structure, peaks: EnsemblePeaks) -> None:
    """The factor that Eq. 19 would need with the simulated acceleration. It needs no spectrum."""
    top = structure.planes[-1].chain.top
    sideways = peaks.planes["side-to-side"]["nacelle_acceleration"].mean()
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


def _summary_note(case: Case, structure: Structure, motions: list[Shaken]) -> str:
    modes, waves = structure.modes, sum(bool(one.fits) for one in motions)
    earthquake, loaded = needed(case.earthquake, "[earthquake]"), structure.builder.loaded
    counts = {
        ("matched wave", "matched waves"): waves,
        ("record", "records"): len(earthquake.records) // earthquake.components,
        ("force history", "force histories"): len(case.forces),
    }
    loads = " and ".join(f"{count} {many if count > 1 else one}" for (one, many), count in counts.items() if count)
    if beside := [name for name, acts in (("storm", earthquake.with_wind), ("sea", earthquake.with_sea)) if acts]:
        loads += f" in the {' and the '.join(beside)}"
    way, first = "in both directions" if len(loaded) == 2 else loaded[0], modes.first_bending
    if rotor_state(case) == "controlled" and len(shaken := structure.builder.directions) == 1:
        way = shaken[0]
    return (
        f"{loads}, {way}, {structure.builder.case.analysis.geometry} geometry. "
        f"First period {modes.periods[first]:.3f} s at {modes.damping_ratios[first]:.2%} damping."
    )
