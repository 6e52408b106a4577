"""Yield and shell buckling of the steel wall, along the height and under every load case."""

from collections.abc import Iterator, Sequence

import numpy as np

from simcore.arrays import Array
from simcore.case.design import Design
from simcore.formulas import shell
from simcore.notices import Idle, Unsafe, warn
from simcore.studies.checks.check import Check, Context
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.walls import STRENGTH_CHECKS, TOLERANCE, Walls

_DETAILS = {  # in MPa
    "yield": "Von Mises stress {von_mises:.1f} against {design_strength:.1f} MPa",
    "buckling": "σ {normal_stress:.1f} against {normal_resistance:.1f} MPa, "
    "τ {shear_stress:.1f} against {shear_resistance:.1f} MPa",
}


def _check_tube(context: Context) -> Findings:
    """Each load case's worst section, and its design forces, stresses and utilisations at all of them."""
    walls, load_cases = context.walls, context.ultimate
    profiles = [_profile(walls, load_case, context.design) for load_case in load_cases]
    findings = Findings(sections=profiles)
    for one, profile in zip(load_cases, profiles, strict=True):
        for check, wording in _DETAILS.items():
            if np.isfinite(profile[check]).any():
                at = np.nanargmax(profile[check].round(7))  # of equal sections, the lowest
                detail = wording.format_map({name: values[at] / 1e6 for name, values in profile.items()})
                findings.add(check, profile[check][at], one.name, walls.elevation[at], detail, one.sampling_error)
    if profiles:
        findings.gaps += unloaded_gaps(walls, [one["yield"] for one in profiles])
        findings.gaps += _short_table_gaps(walls, load_cases, [np.isfinite(one["yield"]) for one in profiles])
        findings.profiles = {check: np.fmax.reduce([one[check] for one in profiles]) for check in STRENGTH_CHECKS}
    if context.design.end_factor != 1 and walls.stepped[walls.is_steel].all():
        warn(Idle("design.end_factor has no effect: it is 1 wherever the wall's thickness varies between flanges."))
    return findings


def unloaded_gaps(walls: Walls, by_load_case: Sequence[Array], checks: tuple[str, ...] = STRENGTH_CHECKS) -> list[Gap]:
    """A gap for each run of steel that no load case reaches. Without its strength there is no pass."""
    gaps = []
    for span, is_required in _lengths(walls, walls.is_steel & ~np.isfinite(by_load_case).any(axis=0)):
        remedy = " Extend a load table, or name that part in design.checked_elsewhere." * is_required
        subject, reason = f"{' and '.join(checks)} {span}", f"No load case reaches it.{remedy}"
        gaps.append(Gap(subject, reason, checks * is_required, is_required and checks == STRENGTH_CHECKS))
    return gaps


def _short_table_gaps(walls: Walls, load_cases: Sequence[LoadCase], reached: Sequence[Array]) -> list[Gap]:
    """A table's load passes through the steel beyond its ends too, where only other load cases are checked."""
    by_any, gaps = np.any(reached, axis=0) & walls.required, []
    for load_case, by_this in zip(load_cases, reached, strict=True):
        for span, _ in _lengths(walls, by_any & ~by_this):
            gaps.append(Gap(f"“{load_case.name}” {span}", "The table does not reach it. Extend it.", STRENGTH_CHECKS))
            warn(Unsafe(f"The steel {span} is not checked under '{load_case.name}'. Extend that load table."))
    return gaps


def _lengths(walls: Walls, chosen: Array) -> Iterator[tuple[str, bool]]:
    """Each run of chosen sections in words, and whether a pass needs any of it."""
    for first, end in np.flatnonzero(np.diff(np.concatenate(([0], chosen, [0])))).reshape(-1, 2):
        low, high = walls.shown[first], walls.shown[end - 1]
        if high - low > TOLERANCE:
            yield f"from {low:g} to {high:g} m", bool(walls.required[first:end].any())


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
    strength = walls.strength / (factors.steel_in_earthquake if load_case.kind == "earthquake" else factors.steel)
    von_mises = np.sqrt(normal**2 + 3 * shear**2)
    return forces | {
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


_FLANGES = Gap("flanges", "Ring flanges and their bolts need their own design.")
_DOORS = Gap("doors", "Openings weaken the shell, and need their own analysis.")
_OTHER = Gap("other buckling", "Hoop compression from wind, water or soil, and buckling as a column, are left out.")
YIELD = Check("yield", _check_tube, profile="yield", required=True, leaves_out=(_FLANGES, _DOORS))
BUCKLING = Check("buckling", _check_tube, profile="buckling", required=True, leaves_out=(_OTHER,))
