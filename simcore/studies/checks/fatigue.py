"""Miner's damage of the girth welds along the height, from tables of equivalent ranges and from the sea states."""

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.fatigue import Fatigue
from simcore.loads.sn_curves import curve_of, thickness_factor
from simcore.notices import Idle, warn
from simcore.results.model import Table
from simcore.simulation.fatigue import NOT_IN_OPERATION
from simcore.studies.checks.check import SEA_STATES, Check, Context, Method, Term
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.checks.junctions import ledges, stress_concentration
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.table_fatigue import most_damaging, table_damage, weld_cycles
from simcore.studies.checks.tube import SHAPE_TERMS, wall_parts
from simcore.studies.checks.vortex import NAME as VORTEX_SHEDDING, finished_sheddings, shedding_damage
from simcore.studies.checks.walls import Walls

_STEEPEST_SLOPE = 5


def joined_damage(of_wind: Array, of_waves: Array) -> Array:
    """Wind and waves act at once, so their equivalent ranges add in quadrature, and not their damages."""
    return np.hypot(of_wind ** (1 / _STEEPEST_SLOPE), of_waves ** (1 / _STEEPEST_SLOPE)) ** _STEEPEST_SLOPE


def _check_fatigue(context: Context) -> Findings:
    findings, walls, of_sea = Findings(), context.walls, context.sea_damage
    fatigue, tables = context.fatigue_curve, context.of_kind("fatigue")
    if not tables and of_sea is None:
        reason = 'No fatigue load was given or computed. Add a load table with kind = "fatigue", or sea.scatter.'
        findings.gaps.append(Gap("fatigue", reason))
        if fatigue is not None and not finished_sheddings(context):
            warn(Idle("The S-N curve has no effect, because there are no fatigue loads."))
        return findings
    if fatigue is None:
        remedy = 'Add design.fatigue, as in { curve = "eurocode", detail_category = 80e6, partial_factor = 1.15 }.'
        findings.doubt("fatigue", f"The welds have no S-N curve. {remedy}")
        return findings
    concentration = stress_concentration(walls)
    shares = {load_case.name: table_damage(walls, fatigue, load_case, concentration) for load_case in tables}
    of_wind, of_waves = np.nansum([np.zeros_like(walls.elevation), *shares.values()], axis=0), 0 * walls.elevation
    damage = of_wind
    if of_sea is not None:
        known = np.isfinite(of_sea["damage"])
        of_waves = np.interp(walls.elevation, of_sea["elevation"][known], of_sea["damage"][known])
        of_waves *= (concentration / walls.cosine) ** _STEEPEST_SLOPE
        shares[SEA_STATES] = np.where(walls.is_steel, of_waves, np.nan)
        damage = joined_damage(of_wind, of_waves)
        if not tables:
            reason = f'{NOT_IN_OPERATION} Add its ranges as a load table with kind = "fatigue".'
            findings.gaps.append(Gap("fatigue from wind", reason, ("fatigue",)))
    loaded = np.isfinite(list(shares.values())).any(axis=0)
    of_vortices = shedding_damage(context, fatigue)
    if of_vortices is not None:  # at wind speeds of its own, and across the wind
        shares[VORTEX_SHEDDING], damage = of_vortices, damage + of_vortices
    findings.profiles["fatigue"] = damage = np.where(loaded, damage, np.nan)
    if loaded.any():
        at = int(np.nanargmax(damage.round(7)))
        largest = sorted(shares, key=lambda name: -np.nan_to_num(shares[name][at]))
        values = {"demand": damage[at], "resistance": 1.0, "table_damage": of_wind[at], "wave_damage": of_waves[at]}
        values |= {} if of_vortices is None else {"vortex_damage": of_vortices[at]}
        values |= _weld(walls, fatigue, concentration, at)
        raiser = values["thickness_factor"] * concentration[at]
        if bins := [found for one in tables if (found := weld_cycles(walls, fatigue, one, at, raiser))]:
            values |= _ranges(walls, min(tables, key=lambda one: largest.index(one.name)), at, bins)
            findings.tables["weld_cycles"] = _cycle_table(bins, walls.shown[at])
        detail = f"Miner's damage {damage[at]:.3g} against 1"
        if concentration[at] > 1.005:
            detail += f", with a stress concentration of {concentration[at]:.3g} at the cone's junction"
        error = sum(one.sampling_error * np.nan_to_num(shares[one.name][at]) for one in tables) / (damage[at] or 1.0)
        findings.add("fatigue", damage[at], largest[0], walls.elevation[at], detail, error, values=values)
    _doubt_slopes(findings, tables, fatigue)
    for ledge in ledges(walls)[:1]:
        remedy = "Describe the cone between the two, or list the ring that joins them in design.flanges."
        findings.doubt(
            "fatigue", f"The diameter jumps at {ledge:g} m, which bends the wall more than any cone. {remedy}"
        )
    reason = "Steps in the wall, misalignment and attachments count only through fatigue.stress_concentration."
    findings.gaps.append(Gap("other stress raisers", reason))
    return findings


def _doubt_slopes(findings: Findings, tables: list[LoadCase], fatigue: Fatigue) -> None:
    low, high = curve_of(fatigue).slopes
    for one in (one for one in tables if one.table and one.table.slope and not low <= one.table.slope <= high):
        findings.doubt(
            "fatigue",
            f"“{one.name}” has a slope that lies outside those of {fatigue.curve}, {low:g} and {high:g}, so "
            "its damage may be too low. Give the ranges at the curve's slope, or a Markov matrix.",
        )


def _weld(walls: Walls, fatigue: Fatigue, concentration: Array, at: int) -> dict[str, float]:
    curve = curve_of(fatigue)
    return {
        "radius": walls.radius[at],
        "wall": walls.thickness[at],
        "cosine": walls.cosine[at],
        "thickness_factor": float(thickness_factor(walls.thickness[at], fatigue)),
        "junction_concentration": concentration[at],
        "stress_concentration": fatigue.stress_concentration,
        "partial_factor": fatigue.partial_factor,
        "knee": curve.knee * fatigue.stress_concentration * fatigue.partial_factor,
        "knee_cycles": curve.knee_cycles,
    }


def _ranges(walls: Walls, load_case: LoadCase, at: int, bins: list[dict[str, Array]]) -> dict[str, float]:
    """Of the table that does most damage, if it gives one equivalent range. The table of cycles has any others."""
    own = next((one for one in bins if one["load"].tolist() == [load_case.name]), None)
    if own is None:
        return {}
    values = {name: own[name][0] for name in ("moment_range", "stress_range", "shear_range", "slope", "cycles")}
    axial = load_case.at(walls.elevation[at : at + 1], np.zeros(1))["axial"][0]
    return values | {"axial_range": axial, "largest_table_damage": own["damage"][0]}


def _cycle_table(bins: list[dict[str, Array]], elevation: float) -> Table:
    units = {"moment_range": "N·m", "stress_range": "Pa", "shear_range": "Pa"}
    note = (
        "Nominal ranges, and their cycles in the design life. The damages add up to D₁. Counted cycles take the "
        "curve's slope at their own range, and 5 in shear; below any cut-off they do no damage."
    )
    return most_damaging(f"Cycles of the load tables at {elevation:g} m", bins, units, note)


FATIGUE = Check(
    "fatigue",
    _check_fatigue,
    wall_parts,
    loads=("fatigue", SEA_STATES),
    profile="fatigue damage",
    method=Method(
        equations=(
            r"\Delta\sigma = \frac{1}{\cos\beta}\left(\frac{\Delta N}{2\pi r t} + \frac{\Delta M}{\pi r^2 t}\right)",
            r"D_i = \frac{n}{N_D}\left(\frac{\gamma\,k_t\,k_j\,k\,\Delta\sigma}{\Delta\sigma_D}\right)^m"
            r" + \frac{n}{2 \cdot 10^6}\left(\frac{\gamma\,k\,\Delta\tau}{80\ \mathrm{MPa}}\right)^m",
            r"D_1 = \sum D_i, \quad D = (D_1^{0.4} + D_2^{0.4})^{2.5} + D_3 \leq 1",
        ),
        terms={
            "demand": Term("D", "", "Miner's damage"),
            "resistance": Term("1", "", "Damage allowed"),
            "table_damage": Term("D_1", "", "Damage of the load tables"),
            "wave_damage": Term("D_2", "", "Damage of the sea states, from the rainflow count of their records"),
            "vortex_damage": Term("D_3", "", "Damage of vortex shedding"),
            **SHAPE_TERMS,
            "thickness_factor": Term("k_t", "", "Thickness effect"),
            "junction_concentration": Term("k_j", "", "Stress concentration of a cone's junction"),
            "stress_concentration": Term("k", "", "Stress concentration given"),
            "partial_factor": Term(r"\gamma", "", "Partial factor on the ranges"),
            "knee": Term(r"\Delta\sigma_D", "Pa", "Stress range at the S-N curve's knee"),
            "knee_cycles": Term("N_D", "", "Cycles at the knee"),
            "largest_table_damage": Term("D_i", "", "Damage of the table that does most"),
            "moment_range": Term(r"\Delta M", "N·m", "Its equivalent range of moment"),
            "axial_range": Term(r"\Delta N", "N", "Its equivalent range of axial force"),
            "stress_range": Term(r"\Delta\sigma", "Pa", "Its nominal stress range"),
            "shear_range": Term(r"\Delta\tau", "Pa", "Its nominal range of shear stress"),
            "slope": Term("m", "", "Its slope"),
            "cycles": Term("n", "", "Its cycles in the design life"),
        },
        source="The S-N curves of EN 1993-1-9 and DNV-RP-C203, as other programs quote them. The stress concentration "
        "of a cone's junction and the curve in shear are from memory.",
    ),
)
