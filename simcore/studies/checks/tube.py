"""Yield and shell buckling of the steel wall, along the height and under every load case."""

from functools import partial
from itertools import pairwise

import numpy as np

from simcore.arrays import Array
from simcore.case.design import Design
from simcore.formulas import shell
from simcore.notices import Idle, warn
from simcore.studies.checks.check import Check, Context, Method, Part, Term
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.checks.junctions import SHARP, kinks
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.walls import STRENGTH_CHECKS, Walls

_DETAILS = {  # in MPa
    "yield": "Von Mises stress {von_mises:.1f} against {design_strength:.1f} MPa",
    "buckling": "σ {normal_stress:.1f} against {normal_resistance:.1f} MPa, "
    "τ {shear_stress:.1f} against {shear_resistance:.1f} MPa",
}


def wall_parts(context: Context) -> list[Part]:
    """The pile, the substructure and the tower, each in lengths that are or are not of known steel."""
    walls, tubes = context.walls, context.case.tubes
    starts = [tube.parts[0].elevation[0] for tube in tubes.values()]
    tube = np.searchsorted(starts, walls.elevation)
    tube = tube if context.structure.builder.pile else np.maximum(tube, 1)
    changes = np.flatnonzero(np.diff(tube) | np.diff(walls.is_steel) | np.diff(walls.required)) + 1
    names, shown = ["pile", *tubes], walls.shown.tolist()
    return [
        Part(names[tube[first]], shown[first], shown[end - 1], bool(walls.required[first]), bool(walls.is_steel[first]))
        for first, end in pairwise([0, *changes, len(tube)])
    ]


def _check_tube(context: Context) -> Findings:
    """Each load case's worst section, and its design forces, stresses and utilisations at all of them."""
    walls, load_cases = context.walls, context.ultimate
    profiles = [_profile(walls, load_case, context.design) for load_case in load_cases]
    findings = Findings(sections=profiles)
    for one, profile in zip(load_cases, profiles, strict=True):
        for check in (YIELD, BUCKLING):
            if np.isfinite(utilisation := profile[check.name]).any():
                at = int(np.nanargmax(utilisation.round(7)))  # of equal sections, the lowest
                section = {name: values[at] for name, values in profile.items()}
                detail = _DETAILS[check.name].format_map({name: value / 1e6 for name, value in section.items()})
                place, values = walls.elevation[at], _working(check, section)
                findings.add(check.name, utilisation[at], one.name, place, detail, one.error_at(place), values=values)
    if profiles:
        findings.profiles = {check: np.fmax.reduce([one[check] for one in profiles]) for check in STRENGTH_CHECKS}
    if context.design.end_factor != 1 and walls.stepped[walls.is_steel].all():
        warn(Idle("design.end_factor has no effect: it is 1 wherever the wall's thickness varies between flanges."))
    if len(sharp := np.unique(walls.shown[kinks(walls) > SHARP])):
        places = ", ".join(f"{at:g}" for at in sharp[:10])
        reason = f"At {places} m, their local bending counts in fatigue, but their hoop stress is not checked."
        findings.gaps.append(Gap("cone junctions' strength", reason))
    return findings


def demand_and_resistance(check: str, section: dict[str, float]) -> dict[str, float]:
    if check == YIELD.name:
        return {"demand": section["von_mises"], "resistance": section["design_strength"]}
    demand = section["normal_stress"] or section["shear_stress"]
    return {"demand": demand, "resistance": demand / section["buckling"] if demand else section["normal_resistance"]}


def _working(check: Check, section: dict[str, float]) -> dict[str, float]:
    terms = {name: section[name] for name in check.method.terms if name in section}
    return demand_and_resistance(check.name, section) | terms


def _profile(walls: Walls, load_case: LoadCase, design: Design) -> dict[str, Array]:
    forces, factors = load_case.at(walls.elevation, walls.weight), design.factors
    axial, bending, shear = shell.membrane_stresses(walls.radius, walls.thickness, **forces)
    normal = (axial + bending) / walls.cosine
    meridional = shell.meridional_buckling(
        walls.radius / walls.cosine,
        walls.thickness,
        walls.segment_height / walls.cosine,
        walls.modulus,
        walls.strength,
        design.quality_class,
        np.where(walls.stepped, 1, design.end_factor),
        design.bending_share * bending / np.maximum(axial + bending, 1e-30),
    )
    in_shear = shell.shear_buckling(
        walls.shear_radius, walls.thinnest, walls.segment_height, walls.modulus, walls.weakest, design.quality_class
    )
    normal_resistance = meridional.resistance / factors.buckling
    # The segment's resistance is a shear flow in its thinnest wall, so a thicker wall resists less stress.
    shear_resistance = in_shear.resistance / factors.buckling * walls.thinnest / walls.thickness
    steel_factor = factors.steel_in_earthquake if load_case.kind == "earthquake" else factors.steel
    strength, everywhere = walls.strength / steel_factor, partial(np.broadcast_to, shape=normal.shape)
    von_mises = np.sqrt(normal**2 + 3 * shear**2)
    return forces | {
        "radius": walls.radius,
        "wall": walls.thickness,
        "cosine": walls.cosine,
        "length": walls.segment_height,
        "modulus": walls.modulus,
        "yield_strength": walls.strength,
        "steel_factor": everywhere(steel_factor),
        "buckling_factor": everywhere(factors.buckling),
        "quality": everywhere(shell.QUALITY[design.quality_class][0]),
        "end_factor": np.where(walls.stepped, 1, design.end_factor),
        "length_factor": meridional.length_factor,
        "critical_stress": meridional.critical_stress,
        "slenderness": meridional.slenderness,
        "squash_limit": everywhere(meridional.squash_limit),
        "imperfection": everywhere(meridional.imperfection),
        "reduction": meridional.reduction,
        "shear_radius": walls.shear_radius,
        "thinnest_wall": walls.thinnest,
        "least_strength": walls.weakest,
        "shear_length_factor": in_shear.length_factor,
        "shear_critical_stress": in_shear.critical_stress,
        "shear_slenderness": in_shear.slenderness,
        "shear_imperfection": everywhere(in_shear.imperfection),
        "shear_reduction": in_shear.reduction,
        "normal_stress": normal,
        "shear_stress": shear,
        "von_mises": von_mises,
        "design_strength": strength,
        "normal_resistance": normal_resistance,
        "shear_resistance": shear_resistance,
        "yield": von_mises / strength,
        "buckling": shell.buckling_utilisation(
            normal / normal_resistance, shear / shear_resistance, meridional.reduction, in_shear.reduction
        ),
    }


_STRESSES = (
    r"\sigma = \frac{1}{\cos\beta}\left(\frac{N}{2\pi r t} + \frac{M}{\pi r^2 t}\right)",
    r"\tau = \frac{V}{\pi r t} + \frac{T}{2\pi r^2 t}",
)
SHAPE_TERMS = {
    "radius": Term("r", "m", "Radius of the mid-surface"),
    "wall": Term("t", "m", "Thickness of the wall"),
    "cosine": Term(r"\cos\beta", "", "Cosine of the cone's half-angle"),
}
_SECTION_TERMS = SHAPE_TERMS | {
    "axial": Term("N", "N", "Factored compression"),
    "moment": Term("M", "N·m", "Factored moment"),
    "shear": Term("V", "N", "Factored shear"),
    "torsion": Term("T", "N·m", "Factored torsion"),
    "normal_stress": Term(r"\sigma", "Pa", "Meridional stress"),
    "shear_stress": Term(r"\tau", "Pa", "Shear stress"),
    "yield_strength": Term("f_y", "Pa", "Yield strength"),
}
YIELD = Check(
    "yield",
    _check_tube,
    wall_parts,
    profile="yield",
    method=Method(
        equations=(*_STRESSES, r"\sigma_{eq} = \sqrt{\sigma^2 + 3\tau^2} \leq f_d = f_y/\gamma_{M0}"),
        terms={
            "demand": Term(r"\sigma_{eq}", "Pa", "Von Mises stress"),
            "resistance": Term("f_d", "Pa", "Design strength"),
            **_SECTION_TERMS,
            "steel_factor": Term(r"\gamma_{M0}", "", "Partial factor on the yield strength"),
        },
        source="Membrane theory, with EN 10025-2's yield strengths by thickness from secondary sources.",
    ),
    required=True,
    leaves_out=(Gap("doors", "Openings weaken the shell, and need their own analysis."),),
)
BUCKLING = Check(
    "buckling",
    _check_tube,
    wall_parts,
    profile="buckling",
    method=Method(
        equations=(
            *_STRESSES,
            r"\omega = L/\sqrt{r t \cos\beta}, \quad C_x = 1\ \mathrm{for}\ 1.7 < \omega \leq 0.5\,r/(t\cos\beta)",
            r"C_x = \max(0.6,\ 1 + \frac{0.2}{C_{xb}}(1 - 2\,\omega\,t\cos\beta/r))\ \mathrm{for\ longer\ ones}",
            r"\sigma_{cr} = 0.605\,E\,C_x\,t\cos\beta/r, \quad \lambda_x = \sqrt{f_y/\sigma_{cr}}",
            r"\alpha_x = 0.62/(1 + 1.91\,(\sqrt{r/(t\cos\beta)}/Q)^{1.44})",
            r"\tau_{cr} = 0.75\,E\,C_\tau\,(t_0/r_e)\,(r_e t_0/L^2)^{1/4}",
            r"\lambda_\tau = \sqrt{f_{y0}/(\sqrt{3}\,\tau_{cr})}, \quad \lambda_{0\tau} = 0.4",
            r"\chi = \min(1,\ 1 - 0.6\,\frac{\lambda - \lambda_0}{\lambda_p - \lambda_0})"
            r"\ \mathrm{below}\ \lambda_p = \sqrt{\alpha/0.4},\ \mathrm{else}\ \alpha/\lambda^2",
            r"\sigma_{Rd} = \chi_x f_y/\gamma_{M1}, \quad \tau_{Rd} = \chi_\tau f_{y0}\,t_0/(\sqrt{3}\,\gamma_{M1} t)",
            r"(\sigma/(u\,\sigma_{Rd}))^{1.25 + 0.75\chi_x} + (\tau/(u\,\tau_{Rd}))^{1.75 + 0.25\chi_\tau} = 1",
        ),
        terms={
            "demand": Term(r"\sigma", "Pa", "Meridional stress; without any, the shear stress"),
            "resistance": Term(r"\sigma/u", "Pa", "That stress when both grow together until the wall buckles"),
            **_SECTION_TERMS,
            "modulus": Term("E", "Pa", "Young's modulus"),
            "length": Term("L", "m", "Height between flanges"),
            "quality": Term("Q", "", "Fabrication quality"),
            "end_factor": Term("C_{xb}", "", "Factor for the ends' restraint"),
            "length_factor": Term("C_x", "", "Length factor, with any credit for design.bending_share"),
            "critical_stress": Term(r"\sigma_{cr}", "Pa", "Elastic critical stress"),
            "slenderness": Term(r"\lambda_x", "", "Relative slenderness"),
            "squash_limit": Term(r"\lambda_{0x}", "", "Slenderness up to which the wall yields first"),
            "imperfection": Term(r"\alpha_x", "", "Imperfection factor"),
            "reduction": Term(r"\chi_x", "", "Buckling reduction"),
            "normal_resistance": Term(r"\sigma_{Rd}", "Pa", "Design resistance to meridional stress alone"),
            "shear_radius": Term("r_e", "m", "Radius of the cylinder that buckles in shear as this length does"),
            "thinnest_wall": Term("t_0", "m", "Thinnest wall between the flanges"),
            "least_strength": Term("f_{y0}", "Pa", "Lowest yield strength between the flanges"),
            "shear_length_factor": Term(r"C_\tau", "", "Length factor in shear"),
            "shear_critical_stress": Term(r"\tau_{cr}", "Pa", "Elastic critical shear stress"),
            "shear_slenderness": Term(r"\lambda_\tau", "", "Relative slenderness in shear"),
            "shear_imperfection": Term(r"\alpha_\tau", "", "Imperfection factor in shear"),
            "shear_reduction": Term(r"\chi_\tau", "", "Buckling reduction in shear"),
            "shear_resistance": Term(r"\tau_{Rd}", "Pa", "Design resistance to shear alone"),
            "buckling_factor": Term(r"\gamma_{M1}", "", "Partial factor on the resistances"),
        },
        source="EN 1993-1-6:2007, as the programs WISDEM and PySS code it. The standard's text was not read.",
    ),
    required=True,
    leaves_out=(
        Gap("other buckling", "Hoop compression from wind, water or soil, and buckling as a column, are left out."),
    ),
)
