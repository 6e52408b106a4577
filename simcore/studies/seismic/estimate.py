"""The earthquake study without its reference: the formulas alone, with no wave made and no step taken."""

from simcore.case.model import Case, needed
from simcore.formulas.seismic.catalogue import built_in, warn_outside_range
from simcore.formulas.seismic.hand import hand_working
from simcore.notices import collect_warnings
from simcore.results.model import Result
from simcore.simulation.builder import ModelBuilder
from simcore.simulation.conditions import in_earthquake, with_ground
from simcore.simulation.ground import require_bedrock_motion
from simcore.simulation.loads.earthquake import warn_of_shaken_model
from simcore.simulation.model import structure_of, with_site_amplification
from simcore.simulation.rotor import add_operation
from simcore.studies.compare import compare
from simcore.studies.describe.structure import add_composite_damping, add_dampers, add_footing_note, mode_tables
from simcore.studies.describe.vibration import UNITS, require_applicable
from simcore.studies.seismic import vibration
from simcore.studies.seismic.study import describe_rotor


def run(case: Case, *, reference: bool = False, histories: bool = False) -> Result:
    shaken, case = in_earthquake(case), with_ground(case)
    require_applicable(vibration.obstacle(case))
    require_bedrock_motion(case)
    builder = ModelBuilder(shaken, shaken.shaking_directions)
    with collect_warnings() as warnings:
        model = vibration.model_of(builder)
    warn_of_shaken_model(builder)
    structure = with_site_amplification(structure_of(builder, model))
    modes, earthquake = structure.modes, needed(case.earthquake, "[earthquake]")
    vibration.KNOWN.keep(case, modes, vibration.peaks_on(builder, model), warnings)

    way, first = "in both directions" if len(builder.loaded) == 2 else builder.loaded[0], modes.first_bending
    result = Result(
        "seismic",
        case,
        modes=modes,
        tables=mode_tables(modes, max(6, modes.count_to_reach(earthquake.effective_mass))),
        notes=[
            f"Formulas alone, {way}, {case.analysis.geometry} geometry. "
            f"First period {modes.periods[first]:.3f} s at {modes.damping_ratios[first]:.2%} damping."
        ],
    )
    vibration.add_quantities(result)
    compare(result, built_in(case), UNITS)
    warn_outside_range(case, modes)
    result.tables["hand_working"] = hand_working(case, modes)
    add_dampers(result, builder, structure.system)
    add_operation(result, structure.system)
    describe_rotor(result, builder)
    add_footing_note(result, structure.planes[-1])
    add_composite_damping(result, structure.planes)
    if case.soil is not None and case.soil.softens:
        result.notes.append("The modes are those on the soil at the mean peak strains that random vibration gives.")
    return result
