"""A monopile's soil: its lateral capacity, the pile's deflection with second-order moments, and the tilt that stays."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from simcore.arrays import Array
from simcore.case.analysis import Analysis
from simcore.case.design import Factors
from simcore.case.model import needed
from simcore.case.structure.foundation import Monopile
from simcore.case.structure.p_y import ApiSand, ApiSoftClay
from simcore.dynamics.soil_statics import SpringState
from simcore.errors import InputError
from simcore.results.model import Table
from simcore.simulation.model import Structure
from simcore.soil.p_y import Curves, Layer
from simcore.studies.basic.pushed_pile import Position, PushedPile, unit_responses
from simcore.studies.checks.check import Check, Context, Method, Part, Term
from simcore.studies.checks.findings import Findings, Gap, Utilisation
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.walls import TOLERANCE

_SEABED = np.zeros(1)
_BESIDE = 1e-7  # m: a table may have a step at the seabed, whose larger side counts
_USUAL_SCOUR = 1.3  # diameters
_SLICES = 13  # of the pile, in a table
_NAMES = ("pile_capacity", "pile_deflection", "pile_tilt")


def _check_pile(context: Context) -> Findings:
    findings, pile = Findings(), context.case.foundation
    if not isinstance(pile, Monopile):
        return findings
    findings.gaps.append(Gap("pile's axial capacity", "The soil's resistance to weight and torsion is not checked."))
    if not pile.p_y:
        reason = "Linear springs have no strength. Add [[foundation.p_y]] layers, which may stand beside them."
        findings.gaps.append(Gap("pile's soil", reason, _NAMES))
        return findings
    if pile.scour is None and pile.water_depth:
        usual = _USUAL_SCOUR * context.chain.sections.diameter[context.chain.ground - 1]
        remedy = f"Set foundation.scour: 0 for a protected seabed, or else about {usual:.2g} m."
        findings.gaps.append(Gap("scour", f"The case describes none. {remedy}"))
    elif pile.scour and pile.springs != "p-y":
        reason = 'It weakens the p-y curves of these checks, but not the linear springs. Set springs = "p-y".'
        findings.gaps.append(Gap("scour's effect on the frequency and the loads", reason, bars_pass=True))
    for load_case in context.ultimate:
        force, moment = _at_seabed(load_case)
        if not np.isfinite(moment):
            continue
        weakened = _pushed(context.structure, load_case.gravity_factor, context.design.factors)
        if _add_capacity(findings, load_case, weakened, force, moment) <= 1:
            _add_deflection(findings, context, load_case, weakened, force, moment)
            _add_tilt(findings, context, load_case)
        else:
            reason = f"The soil cannot hold “{load_case.name}”, so the pile has no position under it."
            findings.gaps.append(Gap("pile's deflection and tilt", reason, _NAMES[1:], bars_pass=True))
    _add_tables(findings, context)
    return findings


def _add_tables(findings: Findings, context: Context) -> None:
    """The soil's resistance, and the pile's position, under the load cases that govern them."""

    def pile_under(worst: Utilisation) -> PushedPile:
        factor = next(one.gravity_factor for one in context.ultimate if one.name == worst.load_case)
        return _pushed(context.structure, factor, context.design.factors)

    if worst := findings.worst("pile_capacity"):
        findings.tables["pile_resistance"] = _resistance_table(pile_under(worst).curves, worst.values["pivot_depth"])
    if (worst := findings.worst("pile_deflection")) and (
        balanced := _loaded(pile := pile_under(worst), worst.values["force"], worst.values["moment"])
    ):
        rows = np.unique(np.linspace(0, len(pile.curves.depths) - 1, _SLICES + 1).round().astype(int))
        units = {"depth": "m", "displacement": "m", "shear": "N", "moment": "N·m"}
        columns = {name: getattr(balanced[0], name, pile.curves.depths)[rows] for name in units}
        findings.tables["pile_position"] = Table(f"The pile's equilibrium under “{worst.load_case}”", columns, units)


def _resistance_table(curves: Curves, pivot: float) -> Table:
    """In slices, each of which lies on one side of the pivot."""
    even = np.linspace(0, len(curves.depths), _SLICES, endpoint=False).astype(int)
    starts = np.union1d(even, np.searchsorted(curves.depths, pivot))
    length, force, first_moment = (
        np.add.reduceat(values, starts) for values in (curves.lengths, curves.capacity, curves.capacity * curves.depths)
    )
    depth = np.divide(first_moment, force, out=curves.depths[starts].astype(float), where=force > 0)
    columns = {"depth": depth, "length": length, "resistance": force / length, "force": force}
    columns |= {"lever": np.abs(depth - pivot), "moment": force * np.abs(depth - pivot)}
    units = dict.fromkeys(("depth", "length", "lever"), "m") | {"resistance": "N/m", "force": "N", "moment": "N·m"}
    note = "The force P of each slice, at its depth z, is the limit of the factored p-y curves over its length."
    return Table("The soil's resistance about the pivot", columns, units, note)


def _at_seabed(load_case: LoadCase, *, factored: bool = True) -> tuple[float, float]:
    """The shear and the moment. A table that gives no shear has it in the slope of its moment."""
    forces = load_case.at(np.array([-_BESIDE, _BESIDE, 1.0]), np.zeros(3), factored=factored)
    shear, moment = (float(np.fmax(*forces[name][:2])) for name in ("shear", "moment"))
    slope = 0.0 if shear else np.nan_to_num(forces["moment"][1] - forces["moment"][2])
    return round(max(shear, float(slope)), 0), round(moment, 0)


@lru_cache(maxsize=8)
def _pushed(structure: Structure, weight_factor: float, factors: Factors | None = None) -> PushedPile:
    """Under loads at the seabed. With `factors` its soil has the design strength, and its weight always leans."""
    case, pile = structure.builder.case, needed(structure.builder.pile, "a monopile")
    layers = tuple(_weakened(layer, factors) for layer in pile.p_y) if factors else pile.p_y
    if factors or "geometry" not in case.analysis.model_fields_set:
        case = case.model_copy(update={"analysis": case.analysis.model_copy(update={"geometry": "p-delta"})})
    pile = pile.model_copy(update={"springs": "p-y", "p_y": layers})
    try:
        return PushedPile(case, pile, 0.0, weight_factor)
    except InputError:  # any fault of the input is raised again without the weight
        return _Toppled(case.model_copy(update={"analysis": Analysis()}), pile, 0.0)


class _Toppled(PushedPile):
    """A pile that its structure's factored weight overturns without any load. Its soil still has a capacity."""

    def balance(self, load: float, moment: float, start: SpringState) -> None:
        return None


@lru_cache(maxsize=128)
def _loaded(pile: PushedPile, force: float, moment: float) -> tuple[Position, SpringState] | None:
    """The many load cases of an extreme matrix share a few rows at the seabed."""
    return pile.balance(force, moment, pile.state)


def _weakened(layer: Layer, factors: Factors) -> Layer:
    if isinstance(layer, ApiSand):
        tangent = math.tan(math.radians(layer.friction_angle_degrees)) / factors.soil_friction
        return layer.model_copy(update={"friction_angle_degrees": math.degrees(math.atan(tangent))})
    if isinstance(layer, ApiSoftClay):
        strengths = tuple(strength / factors.soil_strength for strength in layer.undrained_strength)
        return layer.model_copy(update={"undrained_strength": strengths})
    divisor = max(factors.soil_friction, factors.soil_strength)  # a table does not say what soil it stands for
    return layer.model_copy(update={"p": tuple(tuple(p / divisor for p in row) for row in layer.p)})


def _add_capacity(findings: Findings, load_case: LoadCase, pile: PushedPile, force: float, moment: float) -> float:
    utilisation, pivot = pile.curves.plastic_utilisation(force, moment)
    values = {"demand": force, "resistance": force / utilisation if force else 0.0}
    values |= {"moment": moment, "pivot_depth": pivot, "soil_force": pile.curves.capacity.sum()}
    values["soil_moment"] = float(pile.curves.capacity @ np.abs(pile.curves.depths - pivot))
    if force:
        detail = (
            f"Lateral force {force / 1e6:.3g} against {values['resistance'] / 1e6:.3g} MN, {moment / force:.3g} m up"
        )
    else:
        detail = f"Moment {moment / 1e6:.4g} MN·m, without a lateral force"
    findings.add("pile_capacity", utilisation, load_case.name, 0.0, detail, load_case.sampling_error, values=values)
    return utilisation


def _add_deflection(
    findings: Findings, context: Context, load_case: LoadCase, pile: PushedPile, force: float, moment: float
) -> None:
    limit = context.design.pile.deflection * pile.chain.sections.diameter[pile.chain.ground - 1]
    values = {"demand": math.inf, "resistance": limit, "force": force, "moment": moment}
    detail = "With second-order moments there is no equilibrium"
    if balanced := _loaded(pile, force, moment):
        position = balanced[0]
        values |= {"demand": abs(position.displacement[0]), "rotation": abs(position.rotation[0])}
        values["largest_moment"] = np.abs(position.moment).max()
        detail = f"Deflection at the seabed {1e3 * values['demand']:.0f} against {1e3 * limit:.0f} mm"
    utilisation = values["demand"] / limit
    findings.add("pile_deflection", utilisation, load_case.name, 0.0, detail, load_case.sampling_error, values=values)


def _add_tilt(findings: Findings, context: Context, load_case: LoadCase) -> None:
    pile, limit = _pushed(context.structure, 1.0), math.radians(context.design.pile.tilt_degrees)
    force, moment = _at_seabed(load_case, factored=False)
    values = {"demand": math.inf, "resistance": limit, "force": force, "moment": moment}
    detail, loaded = "There is no equilibrium", _loaded(pile, force, moment)
    if loaded and (unloaded := pile.balance(0.0, 0.0, loaded[1])):
        values |= {"demand": abs(unloaded[0].rotation[0]), "rotation": abs(loaded[0].rotation[0])}
        detail = f"Tilt that stays {math.degrees(values['demand']):.3f} against {math.degrees(limit):g}°"
    utilisation = values["demand"] / limit
    findings.add("pile_tilt", utilisation, load_case.name, 0.0, detail, load_case.sampling_error, values=values)


def with_pile_forces(context: Context) -> Context:
    """With the load tables carried on from the seabed to the pile's tip.

    So are loads that were simulated on linear springs beside p-y curves, since yielding soil bends the pile more.
    """
    builder = context.structure.builder
    ran_too_stiff = builder.pile is not None and bool(builder.pile.p_y) and builder.curves is None
    load_cases = [
        _embedded(one, context.structure) if one.table or ran_too_stiff else one for one in context.load_cases
    ]
    return replace(context, load_cases=load_cases)


def _embedded(load_case: LoadCase, structure: Structure) -> LoadCase:
    """A load case with the forces that its seabed load gives in the springs, wherever they exceed its own."""
    force, moment = _at_seabed(replace(load_case, static_moment=0.0))  # which is added at every depth
    if structure.builder.pile is None or not np.isfinite(moment):
        return load_case
    if load_case.kind == "fatigue" and not _has_seabed_ranges(load_case, structure):
        return load_case
    depths, shears, moments = _along_pile(load_case, structure, force, moment)
    chain, given = structure.builder.chain, load_case.elevation
    below = np.union1d(-depths[1:], given[(given < 0) & (given > -depths[-1])])
    elevation = np.concatenate((below, _SEABED, given[given > 0]))
    weight = np.interp(below, chain.elevation, chain.weight_above) - chain.weight_above[chain.ground]
    from_springs = {"shear": shears, "moment": moments}
    forces = {}
    for name in {*load_case.forces, "moment"} | (set() if load_case.kind == "fatigue" else {"shear"}):
        own = np.abs(load_case.forces.get(name, 0 * given))
        at_seabed = np.interp(_SEABED, given, own)
        if name in from_springs:
            carried = np.interp(-below, depths, from_springs[name]) / load_case.factor
        else:  # the soil's friction is not credited
            carried = at_seabed + (weight if name == "axial" and load_case.kind != "fatigue" else 0 * weight)
        larger = np.maximum(carried, np.interp(below, given, own, left=0.0))
        forces[name] = np.concatenate((larger, at_seabed, own[given > 0]))
    load_case = replace(load_case, elevation=elevation, forces=forces)
    return _with_its_table(load_case) if load_case.kind == "fatigue" else load_case


def _has_seabed_ranges(load_case: LoadCase, structure: Structure) -> bool:
    """The moment's slope understates the shear's range, so it may raise a maker's ranges but not stand for them."""
    reaches_tip = load_case.elevation[0] <= structure.builder.chain.elevation[0] + TOLERANCE
    return bool(load_case.table and load_case.table.is_one_line and (reaches_tip or load_case.table.shear))


def _with_its_table(load_case: LoadCase) -> LoadCase:
    """The damage is summed from the table's own rows."""
    assert load_case.table
    rows = {
        name: tuple(values.tolist()) for name, values in (load_case.forces | {"elevation": load_case.elevation}).items()
    }
    return replace(load_case, table=load_case.table.model_copy(update=rows))


def _along_pile(load_case: LoadCase, structure: Structure, force: float, moment: float) -> tuple[Array, Array, Array]:
    """The depths, and the magnitudes of the shear and the moment there."""
    if load_case.kind == "fatigue" or not needed(structure.builder.pile, "a monopile").p_y:
        plane = structure.planes[0]
        nodal = (np.array([force, moment]) @ unit_responses(plane, 0.0)).reshape(plane.free.shape)
        shears, moments = np.abs(plane.section_forces(nodal)[plane.chain.ground :: -1]).T
        return structure.builder.shaft.depths, shears, moments
    pile = _pushed(structure, load_case.gravity_factor)
    depths, capacity = pile.curves.depths, pile.curves.capacity
    if balanced := _loaded(pile, force, moment):
        return depths, np.abs(balanced[0].shear), np.abs(balanced[0].moment)
    # The soil gives way, which its own check reports. The steel takes the moment at which the shear has died out.
    shears = np.maximum(force - np.cumsum(capacity), 0.0)
    return depths, np.full_like(depths, force), moment + np.append(0.0, np.cumsum(shears[:-1] * np.diff(depths)))


def _seabed(context: Context) -> list[Part]:
    pile = context.case.foundation
    return [Part("pile's soil", 0.0, 0.0)] if isinstance(pile, Monopile) and pile.p_y else []


_LOADS = {"force": Term("H", "N", "Lateral force at the seabed"), "moment": Term("M", "N·m", "Moment at the seabed")}
_ROTATION = {"rotation": Term(r"\theta", "rad", "Rotation at the seabed under the load")}
CAPACITY = Check(
    "pile_capacity",
    _check_pile,
    parts=_seabed,
    method=Method(
        equations=(r"M_s = \sum P_i\,|z_i - d|, \quad H_u = \min(\frac{M_s}{M/H + d},\ \sum P_i)",),
        terms={
            "demand": Term("H", "N", "Factored lateral force at the seabed"),
            "resistance": Term("H_u", "N", "Force at the height M/H that turns the pile as a rigid body"),
            "moment": _LOADS["moment"],
            "pivot_depth": Term("d", "m", "Depth about which it turns: that of the least resistance"),
            "soil_moment": Term("M_s", "N·m", "Moment of the soil's forces about that depth"),
            "soil_force": Term(r"\sum P_i", "N", "Sum of the soil's forces"),
        },
        source="A plastic balance over the p-y curves, with partial factors on tan φ and s_u from memory.",
    ),
)
DEFLECTION = Check(
    "pile_deflection",
    _check_pile,
    parts=_seabed,
    method=Method(
        equations=(r"(EI\,y'')'' + N\,y'' + p(y) = 0", r"y_0 \leq y_{max}"),
        terms={
            "demand": Term("y_0", "m", "Deflection at the seabed, under factored loads on the factored soil"),
            "resistance": Term("y_{max}", "m", "Deflection allowed: by default a tenth of the diameter"),
            "largest_moment": Term("M_{max}", "N·m", "Largest moment in the embedded pile"),
        }
        | _LOADS
        | _ROTATION,
        source="Equilibrium on the p-y curves, with the whole structure's weight leaning on the pile.",
        from_memory=True,
    ),
)
TILT = Check(
    "pile_tilt",
    _check_pile,
    parts=_seabed,
    method=Method(
        equations=(r"\theta_p \leq \theta_{max}",),
        terms={
            "demand": Term(r"\theta_p", "rad", "Rotation that stays once the unfactored load is taken off"),
            "resistance": Term(r"\theta_{max}", "rad", "Rotation allowed"),
        }
        | _LOADS
        | _ROTATION,
        source="One loading and unloading by Masing's rule. Many cycles add to the tilt, so this is a lower bound.",
        from_memory=True,
    ),
)
CHECKS = (CAPACITY, DEFLECTION, TILT)
