"""Gather the load cases, make every check under each, and give the verdict."""

from collections import Counter

from simcore.case.design import Design
from simcore.case.model import Case
from simcore.errors import InputError
from simcore.notices import Idle, Unstable, collect_warnings, warn
from simcore.results.model import Data, Result, Table
from simcore.simulation.conditions import parked, without
from simcore.simulation.model import Structure, supported_structure
from simcore.structure.matrices import DIRECTIONS
from simcore.studies.checks import CHECKS
from simcore.studies.checks.check import Context, run_checks
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.checks.load_tables import table_load_cases
from simcore.studies.checks.walls import walls_of
from simcore.studies.describe.structure import add_composite_damping
from simcore.studies.design import tables
from simcore.studies.design.conditions import small_displacements, with_default_records
from simcore.studies.design.runs import simulate
from simcore.studies.design.verdict import judge, within_scope

_SOURCES = [
    "EN 1993-1-6:2007, shell buckling, as the programs WISDEM and PySS code it. The standard's text was not read.",
    "IEC 61400-1, partial factors, as Burton and others, Wind Energy Handbook, and WISDEM give them.",
    "EN 10025-2, the yield strength of S355 by thickness, from secondary sources.",
]
_FATIGUE_SOURCE = "EN 1993-1-9 and DNV-RP-C203, S-N curves, as other programs quote them."


def run(case: Case) -> Result:
    design, findings = case.design or Design(), Findings()
    if not design.rotor_rpm and case.turbine and case.turbine.rotor and case.turbine.rotor.rpm_range:
        design = design.replace({"rotor_rpm": case.turbine.rotor.rpm_range})
    case = with_default_records(case.model_copy(update={"design": design}))  # so that the report shows what was used
    structure = _parked_structure(case, findings)
    chain = structure.builder.chain
    walls, unknown_walls = walls_of(structure.builder, design)
    given = table_load_cases(design.loads, design, chain, walls)
    if not (given or design.rotor_rpm or case.earthquake or case.forces or case.wind or case.sea):
        raise InputError("the case describes no load to check. Add [earthquake], [wind], [sea] or [[design.loads]].")

    simulated = simulate(case, design, structure)
    every_case = given + simulated.load_cases
    if twice := [name for name, count in Counter(one.name for one in every_case).items() if count > 1]:
        raise InputError(f"two load cases are named '{twice[0]}'. Rename the one in design.loads.")
    context = Context(case, design, structure, walls, every_case, simulated.sea_damage)
    findings.gaps += simulated.gaps + unknown_walls
    findings = within_scope(findings + run_checks(context, CHECKS), design, CHECKS)
    summary, failures = judge(findings, CHECKS)
    along_height, envelope = tables.height_tables(findings, walls, context.ultimate)
    base = float(chain.elevation[chain.tower_base])
    result = Result("design", case, modes=structure.modes, summary=summary, failures=failures)
    result.tables = tables.verdict_tables(summary) | tables.load_case_tables(findings, every_case, walls, base)
    result.tables |= along_height | findings.tables
    if simulated.remarks:
        rows = [{"first_in": name, "remark": text} for name, text in simulated.remarks.values()]
        note = "Those that bear on the verdict are among the warnings too."
        result.tables["remarks"] = Table.from_rows("Remarks on the load cases", rows, note=note)
    units = {"elevation": "m", "axial": "N", "moment": "N·m", "shear": "N", "torsion": "N·m"}
    result.arrays = {f"envelope_{name}": Data(values, units.get(name, "")) for name, values in envelope.items()}
    if simulated.history:
        result.arrays |= simulated.history.arrays
        result.summary |= simulated.history.summary
    sources = [*_SOURCES, _FATIGUE_SOURCE] if "fatigue" in findings.profiles else list(_SOURCES)
    result.summary |= {"factors": dict(design.factors), "sources": sources} | findings.summary
    factors = ", ".join(f"{name.replace('_', ' ')} {value:g}" for name, value in design.factors)
    result.notes.append(f"Partial factors, which design.factors changes: {factors}.")
    if case.damping or chain.sections.are_all_damped:
        add_composite_damping(result, structure.planes)
    if not design.flanges:
        fails = summary["checks"].get("buckling", {}).get("status") == "fail"
        text = "design.flanges is not given, so the whole tower is one buckling length, which lowers its resistance."
        (warn if fails else result.notes.append)(text)
    return result


def _parked_structure(case: Case, findings: Findings) -> Structure:
    """Both planes on the small-strain soil. Its frequencies and weights need no damping."""
    at_rest = without(small_displacements(parked(case)), "forces")
    if case.damping is None:
        at_rest = at_rest.replace({"damping": {"ratios": [0.0, 0.0]}})
    with collect_warnings() as warnings:
        structure = supported_structure(at_rest, DIRECTIONS)
    for message in warnings:
        if isinstance(message, Unstable):
            findings.gaps.append(Gap("stability", str(message), bars_pass=True))
        if not (isinstance(message, Idle) and case.earthquake):  # what is idle at rest may act in an earthquake
            warn(message)
    return structure
