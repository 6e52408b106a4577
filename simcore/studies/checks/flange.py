"""Ring flanges: the ultimate pull on one bolt's segment, and the fatigue of the bolts."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.fatigue import Fatigue
from simcore.case.structure.joint import Joint
from simcore.errors import InputError
from simcore.formulas import flange
from simcore.formulas.shell import s355_yield_strength
from simcore.loads.sn_curves import YEAR, SNCurve
from simcore.notices import Implausible, Unsafe, settled, warn
from simcore.results.model import Table
from simcore.studies.checks.check import Check, Context, Method, Part, Term
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.load_tables import table_load_cases
from simcore.studies.checks.table_fatigue import Cycles, cycles_at, most_damaging
from simcore.studies.checks.vortex import NAME as VORTEX_SHEDDING, finished_sheddings
from simcore.studies.checks.walls import TOLERANCE, Walls

_LEAST_MEAN = 0.01  # of a Markov matrix's largest range; even side to side, the rotor's torque is more
_WEAKER_GRADE = 0.9  # of S355's strength; S275 has 0.77, and a cautious figure for S355 itself has more
_MODES = {
    "A": "the bolt breaks",
    "B": "the bolt breaks, with a hinge at the wall",
    "D": "hinges at the holes and the wall",
    "E": "hinges beside the washers and at the wall",
}


def thickest_wall(joint: Joint) -> float:
    """In m: that which the washers just clear."""
    return 2 * joint.bolt_to_wall - joint.washer_diameter


def _sides(joint: Joint, number: int, walls: Walls) -> list[int]:
    """The sections of steel that meet at the joint. Its bolts must fit each."""
    name = f"design.joints[{number}]"
    sides = np.flatnonzero((np.abs(walls.elevation - joint.elevation) <= TOLERANCE) & walls.is_steel).tolist()
    if not sides:
        raise InputError(f"{name}.elevation is {joint.elevation:g} m, where there is no steel wall. Move the joint.")
    for side in sides:
        wall, radius = walls.thickness[side], walls.radius[side]
        if wall > thickest_wall(joint) + 1e-6:
            least = (wall + joint.washer_diameter) / 2
            raise InputError(
                f"{name}: the washers cut into the wall of {wall:.4g} m. Raise bolt_to_wall to {least:.4g} m or more."
            )
        if joint.bolt_to_wall + joint.bolt_to_edge >= radius:
            raise InputError(f"{name}: the flange reaches the tower's axis. Lower bolt_to_edge and bolt_to_wall.")
        if joint.bolts > (most := int(2 * math.pi * (radius - joint.bolt_to_wall) / joint.washer_diameter)):
            raise InputError(
                f"{name}: {joint.bolts} bolts do not fit around the flange, since their washers would overlap. "
                f"Give {most} or fewer."
            )
        if wall + 2 * joint.fillet_radius > thickest_wall(joint) + 1e-6:
            warn(Unsafe(f"{name}: the washers ride on the fillet, which bends the bolts. Raise bolt_to_wall."))
    return sides


def _check_flanges(context: Context) -> Findings:
    findings, rows = Findings(), []
    if not context.design.joints:
        findings.gaps.append(Gap("flanges", "The case describes no bolts. Add [[design.joints]]."))
        return findings
    findings.gaps.append(Gap("flanges' slip", "Shear and torsion pass by friction, which is not checked."))
    described = np.array([joint.elevation for joint in context.design.joints])
    if bare := [f"{at:g}" for at in context.design.flanges if np.abs(described - at).min() > TOLERANCE]:
        findings.gaps.append(Gap(f"flanges at {', '.join(bare)} m", "The case describes no bolts there."))
    for number, joint in enumerate(context.design.joints):
        sides, of_joint = _sides(joint, number, context.walls), Findings()
        if (lever := flange.prying_lever(joint)) is None:
            ratios = (
                joint.bolt_to_edge / joint.bolt_to_wall,
                joint.thickness / (joint.bolt_to_edge + joint.bolt_to_wall),
            )
            findings.doubt(
                "flange",
                f"At {joint.elevation:g} m, a/b = {ratios[0]:.3g} with t/(a + b) = {ratios[1]:.3g} lies outside the "
                "rule's range. Up to a/b = 1.25 it always holds.",
            )
            continue
        for side in sides:
            _add_pulls(of_joint, context, joint, lever, side)
        if worst := of_joint.worst("flange"):
            rows.append(
                {"elevation": joint.elevation, "bolts": f"{joint.bolts} × {joint.bolt} {joint.bolt_grade}"}
                | {"pull": worst.values["demand"]}
                | {f"mode_{mode}": worst.values[f"Z_{mode}"] for mode in _MODES}
                | {"utilisation": worst.value, "load_case": worst.load_case}
            )
        findings += of_joint
    if rows:
        units = {"elevation": "m", "pull": "N"} | {f"mode_{mode}": "N" for mode in _MODES}
        note = f"For one bolt. {' '.join(f'{mode}: {text}.' for mode, text in _MODES.items())}"
        findings.tables["flanges"] = Table.from_rows("Ring flanges", rows, units=units, note=note)
    return findings


def _add_pulls(findings: Findings, context: Context, joint: Joint, lever: float, side: int) -> None:
    walls, factors = context.walls, context.design.factors
    radius, wall = float(walls.radius[side]), float(walls.thickness[side])
    strength = joint.yield_strength or _default_strength(joint, wall, float(walls.strength[side]))
    bolt, width = flange.bolt_resistance(joint, factors.bolt), 2 * math.pi * radius / joint.bolts
    strengths = walls.strength[side] / factors.steel, strength / factors.steel
    pulls = flange.ultimate_pulls(joint, lever, bolt, width, wall, *strengths)
    mode = min(pulls, key=lambda name: pulls[name])
    working = {"resistance": pulls[mode], "radius": radius, "wall": wall, "a_prime": lever, "bolt_resistance": bolt}
    working |= {f"Z_{name}": pull for name, pull in pulls.items()} | {name: getattr(joint, name) for name in _SIZES}
    working |= {"width": width, "cosine": walls.cosine[side], "bolt_factor": factors.bolt}
    working |= {"wall_strength": strengths[0], "flange_strength": strengths[1]}
    settled([(f"design.joints.{context.design.joints.index(joint)}.yield_strength", strength)])
    for load_case in context.ultimate:
        moment, compression = load_case.lifting(walls.elevation[side], walls.weight[side], factors.favourable)
        if np.isfinite(moment):
            pull = max(float(flange.segment_pull(moment, compression, joint.bolts, radius)), 0.0) / walls.cosine[side]
            detail = f"Pull on one bolt {pull / 1e3:.0f} against {pulls[mode] / 1e3:.0f} kN, in mode {mode}"
            values = {"demand": pull, "moment": moment, "compression": compression} | working
            error = load_case.error_at(joint.elevation)
            findings.add("flange", pull / pulls[mode], load_case.name, joint.elevation, detail, error, values=values)


def _default_strength(joint: Joint, wall: float, wall_strength: float) -> float:
    """That of S355 at the flange's thickness, lowered in proportion beside a wall of a weaker grade."""
    of_flange, of_wall = s355_yield_strength(np.array([joint.thickness, wall]))
    ratio = wall_strength / of_wall
    return float(min(of_flange * (ratio if ratio < _WEAKER_GRADE else 1.0), wall_strength))


def _check_bolts(context: Context) -> Findings:
    findings, rows = Findings(), []
    if not context.design.joints:
        return findings
    if not (context.design.bolt_loads or context.of_kind("fatigue")) and context.sea_damage is None:
        findings.skip("bolt_fatigue", "No fatigue load was given. Add Markov matrices as design.bolt_loads.")
        return findings
    for number, joint in enumerate(context.design.joints):
        side = min(_sides(joint, number, context.walls), key=lambda at: context.walls.radius[at])
        degrees = _worst_point(context, joint, side)
        if row := _add_damage(findings, _at_point(context, degrees), joint, side):
            rows.append(row if degrees is None else row | {"direction_degrees": degrees})
    if rows:
        units = {"elevation": "m", "largest_stress_range": "Pa"}
        findings.tables["bolt_fatigue"] = Table.from_rows("Fatigue of the bolts", rows, units=units)
    return findings


def _worst_point(context: Context, joint: Joint, side: int) -> float | None:
    """In degrees from the wind. A bolt's damage rests on the mean too, so it need not be worst where the weld's is."""

    def damage(degrees: float) -> float:
        row = _add_damage(Findings(), _at_point(context, degrees), joint, side)
        return row["damage"] if row else np.inf

    points = () if context.design.bolt_loads else sorted({at for one in context.load_cases for at in one.around})
    return max(points, key=damage, default=None)


def _at_point(context: Context, degrees: float | None) -> Context:
    return replace(context, load_cases=[one.at_point(degrees) for one in context.load_cases])


def _add_damage(findings: Findings, context: Context, joint: Joint, side: int) -> dict[str, float] | None:
    where, walls, factors = f"At {joint.elevation:g} m", context.walls, context.design.factors
    if (law := _bolt_law(joint)) is None:
        remedy = "Give your own curve as pull and bolt_stress."
        findings.doubt("bolt_fatigue", f"{where}, Schmidt and Neuper's curve needs (a + b)/t ≤ 3 and a > b/2. {remedy}")
        return None
    if isinstance(matrices := _matrices(context, joint), str):
        findings.doubt("bolt_fatigue", f"{where}, {matrices}")
        return None
    matrices |= _vortex_cycles(context, side)
    stress, curve, working = law
    curve, compression = curve.weakened(factors.bolt_fatigue), factors.favourable * walls.weight[side]
    damages, largest, bins = {}, 0.0, []
    for name, (axial, ranges, _, _, means, cycles) in matrices.items():
        # [side of the ring, trough or crest, bin]: the moment opens one side, and its opposite the other.
        swing, mean = np.array([-0.5, 0.5])[:, None], np.multiply.outer([[1], [-1]], np.asarray(means))
        pulls = flange.segment_pull(mean + swing * ranges, compression - swing * axial, joint.bolts, walls.radius[side])
        pulls = pulls / walls.cosine[side]
        if joint.pull and pulls[..., cycles > 0].max(initial=0.0) > joint.pull[-1]:
            findings.doubt("bolt_fatigue", f"{where}, the pull reaches {pulls.max():.4g} N. Extend the joint's curve.")
            return None
        stress_ranges = np.ptp(stress(pulls), axis=1)
        damages[name] = np.array([curve.damage(of_side, cycles) for of_side in stress_ranges])
        largest = max(largest, stress_ranges[:, cycles > 0].max(initial=0.0))
        bins.append((name, ranges, mean[:, 0], pulls, stress_ranges, cycles))
    by_side = np.sum(list(damages.values()), axis=0)
    damage = float(by_side.max())
    values = {"demand": damage, "resistance": 1.0, "largest_stress_range": largest, "knee": curve.knee} | working
    values |= {"knee_cycles": curve.knee_cycles, "radius": walls.radius[side], "cosine": walls.cosine[side]}
    values |= {"compression": compression} | {name: getattr(joint, name) for name in _BOLT_SIZES}
    if (worst := findings.worst("bolt_fatigue")) is None or damage > worst.value:
        findings.tables["bolt_cycles"] = _cycle_table(bins, int(by_side.argmax()), curve, joint.elevation)
    name, detail = max(damages, key=lambda one: damages[one].max()), f"Miner's damage {damage:.3g} against 1"
    # That of the welds' damage under the same cycles.
    errors = (one.sampling_error * damages[one.name].max() for one in context.load_cases if one.name in damages)
    findings.add("bolt_fatigue", damage, name, joint.elevation, detail, sum(errors) / (damage or 1.0), values=values)
    return {"elevation": joint.elevation, "largest_stress_range": largest, "damage": damage}


def _cycle_table(bins: list[tuple[Any, ...]], side: int, curve: SNCurve, elevation: float) -> Table:
    """Of the bolt on this side of the ring."""
    columns = [
        {"load": np.full(len(cycles), name), "mean_moment": means[side], "moment_range": ranges}
        | {"least_pull": pulls[side, 0], "greatest_pull": pulls[side, 1], "stress_range": stresses[side]}
        | {"cycles": cycles, "damage": cycles / curve.endurance(stresses[side])}
        for name, ranges, means, pulls, stresses, cycles in bins
    ]
    units = dict.fromkeys(("mean_moment", "moment_range"), "N·m") | dict.fromkeys(("least_pull", "greatest_pull"), "N")
    note = "The pull Z at each cycle's trough and crest gives the bolt's stress range. The damages add up to D."
    return most_damaging(f"Cycles of the worst bolt at {elevation:g} m", columns, units | {"stress_range": "Pa"}, note)


def _bolt_law(joint: Joint) -> tuple[Callable[[Array], Array], SNCurve, dict[str, float]] | None:
    """The bolt's stress at any pull, the S-N curve that belongs to it, and its constants."""
    if joint.pull:
        slope = (joint.bolt_stress[1] - joint.bolt_stress[0]) / (joint.pull[1] - joint.pull[0])

        def own(pull: Array) -> Array:
            return np.interp(pull, joint.pull, joint.bolt_stress) + slope * np.minimum(pull - joint.pull[0], 0)

        return own, flange.bolt_curve_50(joint.bolt_diameter), {}
    if (law := flange.SchmidtNeuper.of(joint)) is None:
        return None
    return (
        lambda pull: law.bolt_force(pull) / joint.stress_area,
        flange.bolt_curve_36(joint.bolt_diameter),
        law._asdict(),
    )


def _matrices(context: Context, joint: Joint) -> dict[str, Cycles] | str:
    """The cycles of every fatigue load at the joint, or why they are unknown."""
    design, remedy = context.design, "Give Markov matrices of all loads, with their means, as design.bolt_loads."
    if design.bolt_loads:
        load_cases = table_load_cases(design.bolt_loads, design, context.chain, context.walls)
    elif context.sea_damage is not None:
        return f"the sea states give no means, which the bolts' curve needs. {remedy}"
    else:
        load_cases = context.of_kind("fatigue")
    matrices = {}
    for load_case in load_cases:
        _warn_of_doubts(load_case)
        cycles = cycles_at(load_case, context.fatigue_curve or Fatigue(), joint.elevation)
        if cycles is not None and cycles.mean is None:
            return f"“{load_case.name}” gives no means, which the bolts' curve needs. {remedy}"
        if cycles is not None:
            matrices[load_case.name] = cycles
        elif not design.bolt_loads:
            return f"“{load_case.name}” gives no cycles. Extend that table."
    if not matrices:
        return "design.bolt_loads gives no cycles. Add a matrix there."
    for other in design.joints:  # each joint may have tables of its own, but then as many as the rest
        reaching = [one for one in load_cases if _reaches(one, other.elevation)]
        if len(reaching) > len(matrices):
            name = next(one.name for one in reaching if one.name not in matrices)
            return f"“{name}” gives no cycles, though it does at {other.elevation:g} m. Extend that table."
    return matrices


def _warn_of_doubts(load_case: LoadCase) -> None:
    for doubt in load_case.doubts:
        warn(Implausible(doubt))
    mean = max(map(abs, load_case.table.mean), default=0.0) if load_case.table else 0.0
    if 0 < mean < _LEAST_MEAN * np.abs(load_case.forces["moment"]).max():
        warn(Implausible(f"The means of '{load_case.name}' reach only {mean:g} N·m, which looks like kN·m. Give N·m."))


def _reaches(load_case: LoadCase, elevation: float) -> bool:
    return bool(load_case.elevation[0] - TOLERANCE <= elevation <= load_case.elevation[-1] + TOLERANCE)


def _vortex_cycles(context: Context, side: int) -> dict[str, Cycles]:
    """No maker's matrix holds them. Their mean is that of the overhang, since the parked nacelle may face any way."""
    if not (sheddings := finished_sheddings(context)):
        return {}
    ranges, rates = np.array([(one.moment_range[side], one.rate) for one in sheddings]).T
    seconds, none = (context.fatigue_curve or Fatigue()).design_life * YEAR, np.zeros_like(ranges)
    return {VORTEX_SHEDDING: Cycles(none, ranges, none, none, none + context.chain.overhang_moment, rates * seconds)}


def _joints(context: Context) -> list[Part]:
    return [Part(f"joint at {one.elevation:g} m", one.elevation, one.elevation) for one in context.design.joints]


_BOLT_SIZES = {
    "bolts": Term("n", "", "Number of bolts"),
    "stress_area": Term("A_s", "m²", "Stress area of a bolt"),
    "bolt_to_edge": Term("a", "m", "From the bolt to the flange's edge"),
    "bolt_to_wall": Term("b", "m", "From the bolt to the middle of the wall"),
}
_SIZES = _BOLT_SIZES | {
    "bolt_strength": Term("f_{ub}", "Pa", "Tensile strength of a bolt"),
    "thickness": Term("t", "m", "Thickness of the flange"),
    "hole_diameter": Term("d_h", "m", "Diameter of a hole"),
    "washer_diameter": Term("d_w", "m", "Diameter of a washer"),
    "fillet_radius": Term("r", "m", "Radius of the fillet"),
}
_RING = {
    "compression": Term("N", "N", "Weight above, with the favourable factor"),
    "radius": Term("R", "m", "Radius to the middle of the wall"),
    "cosine": Term(r"\cos\beta", "", "Cosine of the cone's half-angle"),
}
_PULL = r"Z = \frac{1}{\cos\beta}\left(\frac{2M}{nR} - \frac{N}{n}\right)"
FLANGE = Check(
    "flange",
    _check_flanges,
    parts=_joints,
    method=Method(
        equations=(
            _PULL + r" \leq Z_u = \min(Z_A, Z_B, Z_D, Z_E), \quad c = 2 \pi R/n",
            r"Z_A = F_t = 0.9 f_{ub} A_s / \gamma_{M2}, \quad Z_B = \frac{F_t a' + M_3}{a' + b}",
            r"Z_D = \frac{f (c - d_h) t^2/4 + F_t (d_h + d_w)/8 + M_3}{b}, \quad "
            r"Z_E = \frac{f c t^2/4 + M_3}{b - (d_h + d_w)/4}",
            r"\mathrm{Hinge\ in\ the\ wall{:}}\ M_3 = \frac{f_w c s^2}{4}\left(1 - \frac{Z_i^2}{(f_w c s)^2}\right)",
            r"\mathrm{or,\ if\ weaker,\ in\ the\ flange{:}}\ M_3 = \frac{f c t^2}{4}\sqrt{1 - 3 Z_i^2/(f c t)^2}"
            r"\ \mathrm{with}\ b - s/2 - 0.8\,r\ \mathrm{for}\ b",
        ),
        terms={
            "demand": Term("Z", "N", "Pull on one bolt's segment"),
            "resistance": Term("Z_u", "N", "Pull at which the weakest mode fails"),
            "moment": Term("M", "N·m", "Factored moment"),
            **_RING,
            **_SIZES,
            "bolt_factor": Term(r"\gamma_{M2}", "", "Partial factor on the bolt"),
            "width": Term("c", "m", "Width of one bolt's segment"),
            "wall": Term("s", "m", "Wall beside the flange"),
            "wall_strength": Term("f_w", "Pa", "Design strength of the wall"),
            "flange_strength": Term("f", "Pa", "Design strength of the flange"),
            "a_prime": Term("a'", "m", "Lever of the prying force"),
            "bolt_resistance": Term("F_t", "N", "Tensile resistance of a bolt"),
        }
        | {f"Z_{mode}": Term(f"Z_{mode}", "N", f"Mode {mode}: {text}") for mode, text in _MODES.items()},
        source="An L-flange's plastic modes, as pyflange 0.14 gives them. The factor on weight is from memory.",
    ),
)
BOLT_FATIGUE = Check(
    "bolt_fatigue",
    _check_bolts,
    loads=("fatigue",),  # it has no parts, since it finds for itself which joints the cycles miss
    method=Method(
        equations=(
            _PULL,
            r"F = F_V + pZ \ (Z \leq Z_1), \quad F = \lambda Z \ (Z \geq Z_2)\ \mathrm{and\ straight\ between}",
            r"\lambda = 1 + \frac{b}{0.7a}, \quad Z_1 = F_V \frac{a - 0.5b}{a + b}, \quad "
            r"Z_2 = \frac{F_V}{\lambda (1 - p)}, \quad \Delta\sigma = \Delta F/A_s",
            r"D = \sum \frac{n_i}{N_D}\left(\frac{\Delta\sigma_i}{\Delta\sigma_D}\right)^m \leq 1, \quad "
            r"m = 3\ \mathrm{above\ the\ knee,\ else}\ 5",
        ),
        terms={
            "demand": Term("D", "", "Miner's damage of the worst bolt"),
            "resistance": Term("D_{max}", "", "Damage allowed"),
            "largest_stress_range": Term(r"\Delta\sigma", "Pa", "Largest range in the bolt"),
            "knee": Term(r"\Delta\sigma_D", "Pa", "Knee of the S-N curve, with its factors"),
            "knee_cycles": Term("N_D", "", "Cycles at the knee"),
            **_RING,
            **_BOLT_SIZES,
            "preload": Term("F_V", "N", "Preload that remains"),
            "share": Term("p", "", "The bolt's share of the joint's stiffness"),
            "leverage": Term(r"\lambda", "", "Bolt force over pull, once the joint is open"),
            "opening": Term("Z_1", "N", "Pull at which the joint starts to open"),
            "opened": Term("Z_2", "N", "Pull at which it is open"),
        },
        source="Schmidt and Neuper's curve with category 36. A joint's own curve takes pyflange's category 50.",
        from_memory=True,
    ),
)
CHECKS = (FLANGE, BOLT_FATIGUE)
