"""Gather the load cases, make every check under each, and give the verdict."""

from collections import Counter

from simcore.case.model import Case, needed
from simcore.errors import InputError
from simcore.notices import Idle, Unstable, as_notice, collect_warnings, warn
from simcore.results.model import Data, Result, Table
from simcore.simulation.conditions import parked, without
from simcore.simulation.model import Structure, supported_structure
from simcore.structure.matrices import DIRECTIONS
from simcore.studies.checks import CHECKS
from simcore.studies.checks.check import SEA_STATES, Context, run_checks
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.checks.foundation.pile import with_pile_forces
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.load_tables import table_load_cases
from simcore.studies.checks.walls import Walls, steel_mass, walls_of
from simcore.studies.describe.structure import add_composite_damping
from simcore.studies.design import tables
from simcore.studies.design.basis import add_basis
from simcore.studies.design.conditions import small_displacements
from simcore.studies.design.coverage import Stretch, coverage_gaps, coverage_of
from simcore.studies.design.defaults import with_backfill, with_defaults, with_second_order
from simcore.studies.design.dlc.describe import add_class
from simcore.studies.design.doubts import doubts_of
from simcore.studies.design.runs import Simulated, simulate
from simcore.studies.design.seas import PARKED_SEA
from simcore.studies.design.statics import carried_down, with_waves
from simcore.studies.design.verdict import judge, sources_of, within_scope
from simcore.studies.unused import by_design

_FACTORS_SOURCE = "Partial factors: IEC 61400-1, as Burton and others, Wind Energy Handbook, and WISDEM give them."


def run(case: Case) -> Result:
    context, simulated = context_of(case)
    return result_of(context, simulated, *assess(context))


def context_of(case: Case, simulated: Simulated | None = None, *, briefly: bool = False) -> tuple[Context, Simulated]:
    """The structure and its loads. Those that were `simulated` for another structure are taken as they are.

    `briefly` leaves out what is slow and changes no check of the tower: the modes' damping, and the forces in a pile.
    """
    case = with_defaults(case)
    design, (structure, unstable) = needed(case.design, "[design]"), _parked_structure(with_backfill(case), briefly)
    walls, unknown_walls = walls_of(structure.builder, design)
    given = table_load_cases(design.loads, design, structure.builder.chain, walls)
    if not (given or design.has_class or design.rotor_rpm or case.earthquake or case.forces or case.wind or case.sea):
        raise InputError(
            "the case describes no load to check. Add [earthquake], [wind], [sea], [[design.loads]] or "
            "design.turbine_class."
        )
    if simulated is None:
        simulated = simulate(with_backfill(case if unstable else with_second_order(case)), design, structure)
        if simulated.of_class:
            simulated.load_cases += simulated.of_class.fatigue_load_cases(walls)
    load_cases = _table_loads(given, simulated, structure, walls) + simulated.load_cases
    _require_distinct_names(load_cases, simulated)
    gaps = unstable + simulated.gaps + unknown_walls
    context = Context(
        case, design, structure, walls, load_cases, simulated.sea_damage, gaps, simulated.surface_acceleration
    )
    return context if briefly else with_pile_forces(context), simulated


def assess(context: Context) -> tuple[Findings, list[Stretch]]:
    """Every check, with all that it leaves open, and its coverage."""
    findings = Findings(gaps=list(context.gaps)) + run_checks(context, CHECKS)
    wanted = [check for check in CHECKS if not context.design.checks or check.name in context.design.checks]
    coverage = coverage_of(context, wanted, findings)
    findings.gaps += coverage_gaps(context, coverage) + doubts_of(context, wanted, findings)
    return within_scope(findings, context.design, CHECKS), coverage


def result_of(context: Context, simulated: Simulated, findings: Findings, coverage: list[Stretch]) -> Result:
    case, design, structure, chain = context.case, context.design, context.structure, context.chain
    summary, failures = judge(findings, CHECKS)
    summary["coverage"] = [stretch.as_dict() for stretch in coverage]
    along_height, envelope = tables.height_tables(findings, context.walls, context.ultimate)
    base = float(chain.elevation[chain.tower_base])
    result = Result("design", case, modes=structure.modes, summary=summary, failures=failures)
    result.tables = tables.verdict_tables(summary) | tables.coverage_tables(coverage)
    result.tables |= tables.load_case_tables(findings, context.load_cases, context.walls, base)
    result.tables |= along_height | findings.tables | tables.ratio_table(findings, context)
    if simulated.remarks:
        rows = [{"first_in": name, "remark": text} for name, text in simulated.remarks.values()]
        note = "Those that bear on the verdict are among the warnings too."
        result.tables["remarks"] = Table.from_rows("Remarks on the load cases", rows, note=note)
    units = {"elevation": "m", "axial": "N", "moment": "N·m", "shear": "N", "torsion": "N·m"}
    result.arrays = {f"envelope_{name}": Data(values, units.get(name, "")) for name, values in envelope.items()}
    add_basis(result, context)
    if simulated.history:
        result.arrays |= simulated.history.arrays
        result.summary |= simulated.history.summary
    sources = [*sources_of(summary), _FACTORS_SOURCE]
    result.summary |= {"factors": dict(design.factors), "sources": sources} | findings.summary
    result.summary["along_height"] = {check.name: check.profile for check in CHECKS if check.profile}
    result.summary["steel_mass"] = steel_mass(structure.builder)
    unused = set(by_design(case, True))
    applied = ((name, value) for name, value in design.factors if f"design.factors.{name}" not in unused)
    factors = ", ".join(f"{name.replace('_', ' ')} {value:g}" for name, value in applied)
    result.notes.append(f"Partial factors, which design.factors changes: {factors}.")
    result.notes += simulated.notes
    if simulated.of_class:
        add_class(result, simulated.of_class, context, findings)
    if case.damping or chain.sections.are_all_damped:
        add_composite_damping(result, structure.planes)
    if not design.rings:
        fails = summary["checks"].get("buckling", {}).get("status") == "fail"
        text = "design.flanges is not given, so the whole tower is one buckling length, which lowers its resistance."
        (warn if fails else result.notes.append)(text)
    return result


def _require_distinct_names(load_cases: list[LoadCase], simulated: Simulated) -> None:
    """Loads of one name would pass for one load, whose parts reach the structure together."""
    loads = {(one.load, one.kind, one.table is None) for one in load_cases}
    others = [SEA_STATES] if simulated.sea_damage is not None else []
    for names in ([one.name for one in load_cases], [load for load, _, _ in loads]):
        if twice := [name for name, count in Counter(names + others).items() if count > 1]:
            raise InputError(f"two load cases are named '{min(twice)}'. Rename the one in design.loads.")


def _table_loads(given: list[LoadCase], simulated: Simulated, structure: Structure, walls: Walls) -> list[LoadCase]:
    load_cases = carried_down(given, structure.builder.chain, walls)
    if sea := next((one for one in simulated.load_cases if one.name == PARKED_SEA), None):
        load_cases += [with_waves(one, sea) for one in load_cases if one.kind == "extreme" and one.carried_from]
    return load_cases


def _parked_structure(case: Case, briefly: bool) -> tuple[Structure, list[Gap]]:
    """Both planes on the small-strain soil. Its frequencies and weights need no damping."""
    at_rest = without(small_displacements(parked(case)), "forces")
    if case.damping is None:
        at_rest = at_rest.replace({"damping": {"ratios": [0.0, 0.0]}})
    with collect_warnings() as warnings:
        structure = supported_structure(at_rest, DIRECTIONS, damped=not briefly)
    for message in map(as_notice, warnings):
        # What is idle at rest may act in an earthquake, and the checks see to gravity themselves.
        if not (isinstance(message, Idle) and case.earthquake) and message.topic != "gravity":
            warn(message)
    return structure, [Gap("stability", str(one), bars_pass=True) for one in warnings if isinstance(one, Unstable)]
