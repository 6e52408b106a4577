"""The bars that carry a pedestal's anchor tension in place of its concrete, ring by ring."""

import math

import numpy as np

from simcore.case.checks import BarRing, Reinforcement
from simcore.case.model import needed
from simcore.case.structure.pedestal import Pedestal
from simcore.errors import InputError
from simcore.formulas import reinforcement as rule
from simcore.notices import Idle, Unsafe, collect_warnings, warn
from simcore.results.model import Table
from simcore.studies.checks.check import Check, Context, Method, Part, Term
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.checks.pedestal import pedestal_parts
from simcore.studies.pedestal.structure import under_its_structure

_RANGE = "The rule covers bars of up to 16 mm and 500 MPa"


def _check_bars(context: Context) -> Findings:
    findings, bars = Findings(), context.design.reinforcement
    if bars is None:
        return findings
    needed(context.case.pedestal, "[pedestal]", "design.reinforcement belongs to it. Add it, or remove the bars.")
    with collect_warnings():  # the pedestal's own check gives them
        pedestal = needed(under_its_structure(context.case).pedestal, "[pedestal]")
    if not (parts := pedestal_parts(context)) or not pedestal.tower_radius:
        return findings
    left_out = "Splitting, crushing over the anchor plate and the bars' fatigue are not checked."
    findings.gaps.append(Gap("rest of the pedestal", left_out))
    rings = _counted_rings(bars, pedestal)
    if doubt := _why_outside_range(bars, rings, pedestal):
        findings.doubt("reinforcement", doubt)
        return findings
    elevation, radius = parts[0].low, pedestal.tower_radius
    weight = float(np.interp(elevation, context.chain.elevation, context.chain.weight_above))
    favourable, rows = context.design.factors.favourable, []
    loads = [(one.name, *one.lifting(elevation, weight, favourable), one.sampling_error) for one in context.ultimate]
    loads += [("pedestal.demand", pedestal.demand, favourable * weight, 0.0)] if pedestal.demand else []
    areas = np.array([ring.bars * ring.diameter**2 for ring in rings])
    shares = rule.ring_shares(np.array([ring.radius - radius for ring in rings]), areas)
    for ring, share in zip(rings, shares, strict=True):
        inside = rule.length_in_cone(ring, radius, pedestal.embedment)
        bond = rule.bond_strength(pedestal.concrete_strength, ring.diameter)
        resistances = rule.bar_resistances(ring, inside, bond, context.design.factors.reinforcement)
        mode, of_ring = min(resistances, key=lambda name: resistances[name]), Findings()
        working = {"resistance": resistances[mode], "ring_radius": ring.radius, "share": share}
        working |= {"length_in_cone": inside, "bond_strength": bond, "radius": radius, "bars": ring.bars}
        working |= {name: getattr(ring, name) for name in ("diameter", "yield_strength", "anchorage_length")}
        working |= {"factor": context.design.factors.reinforcement}
        for name, moment, compression, error in (load for load in loads if np.isfinite(load[1])):
            tension = max(rule.ring_tension(moment, compression, radius), 0.0)
            force = share * tension * 2 * math.pi * radius / ring.bars
            detail = (
                f"Bar at r = {ring.radius:g} m: {force / 1e3:.0f} against {resistances[mode] / 1e3:.0f} kN in {mode}"
            )
            values = {"demand": force, "moment": moment, "compression": compression, "tension": tension} | working
            of_ring.add("reinforcement", force / resistances[mode], name, elevation, detail, error, values=values)
        if worst := of_ring.worst("reinforcement"):
            row = {"radius": ring.radius, "bars": ring.bars, "share": share, "force": worst.values["demand"]}
            rows.append(row | {"resistance": resistances[mode], "limited_by": mode, "utilisation": worst.value})
        findings += of_ring
    if rows:
        units = {"radius": "m", "share": "%", "force": "N", "resistance": "N"}
        note = f"For the most loaded bar of each ring. {_RANGE}."
        findings.tables["reinforcement"] = Table.from_rows("The pedestal's bars", rows, units=units, note=note)
    return findings


def _counted_rings(bars: Reinforcement, pedestal: Pedestal) -> list[BarRing]:
    counted, reach = [], rule.REACH * pedestal.embedment
    for number, ring in enumerate(bars.rings):
        name = f"design.reinforcement.rings[{number}]"
        if ring.radius + ring.diameter / 2 >= pedestal.outer_radius:
            raise InputError(f"{name} lies outside the pedestal. Give a radius under {pedestal.outer_radius:.4g} m.")
        if 2 * ring.diameter * ring.bars > 2 * math.pi * ring.radius:
            raise InputError(f"{name}: the bars lie under one diameter apart. Lower bars, or add a ring.")
        if abs(ring.radius - pedestal.tower_radius) <= reach + 1e-9:
            counted.append(ring)
        else:
            warn(Idle(f"{name} does not count, because it lies over {reach:.3g} m from the anchor bolts."))
    return counted


def _why_outside_range(bars: Reinforcement, rings: list[BarRing], pedestal: Pedestal) -> str | None:
    if not rings:
        return f"No ring of bars lies within {rule.REACH} of the embedment from the anchor bolts."
    for ring in rings:
        least = (4 if ring.hooked else 10) * ring.diameter
        if rule.length_in_cone(ring, pedestal.tower_radius, pedestal.embedment) < least:
            return f"The bars at r = {ring.radius:g} m reach under {least:.3g} m into the cone, the rule's least."
    if any(ring.diameter > rule.LARGEST_BAR or ring.yield_strength > rule.STRONGEST_BAR for ring in rings):
        if not bars.extrapolate:
            return f"{_RANGE}. To apply it on your own judgement, set design.reinforcement.extrapolate = true."
        warn(Unsafe(f"{_RANGE}. It is extrapolated to the pedestal's bars, as design.reinforcement.extrapolate asks."))
    return None


def _reinforced(context: Context) -> list[Part]:
    return pedestal_parts(context) if context.design.reinforcement else []


REINFORCEMENT = Check(
    "reinforcement",
    _check_bars,
    parts=_reinforced,
    method=Method(
        equations=(
            r"q = \frac{M}{\pi r^2} - \frac{N}{2 \pi r}, \quad F = s\,q\,\frac{2 \pi r}{n}",
            r"F_{Rd} = \min(\frac{\pi d_s^2 f_{yk}}{4 \gamma_s}, \ l_1 \pi d_s f_{bd}/\alpha, \ l_b \pi d_s f_{bd})",
            r"\alpha = 0.7\ \mathrm{with\ a\ hook,\ else}\ 1",
        ),
        terms={
            "demand": Term("F", "N", "Force in the ring's most loaded bar"),
            "resistance": Term("F_{Rd}", "N", "The least of its yield, its bond in the cone and its anchorage"),
            "moment": Term("M", "N·m", "Factored moment"),
            "compression": Term("N", "N", "Weight, with the favourable factor"),
            "tension": Term("q", "N/m", "Largest tension along the anchor bolts"),
            "radius": Term("r", "m", "Radius of the ring of anchor bolts"),
            "bars": Term("n", "", "Number of bars in the ring"),
            "diameter": Term("d_s", "m", "Diameter of a bar"),
            "yield_strength": Term("f_{yk}", "Pa", "Yield strength of a bar"),
            "factor": Term(r"\gamma_s", "", "Partial factor on it"),
            "anchorage_length": Term("l_b", "m", "Length of a bar beyond the cone"),
            "ring_radius": Term("r_s", "m", "Radius of the ring of bars"),
            "share": Term("s", "", "The ring's share of the tension, by the lever rule"),
            "length_in_cone": Term("l_1", "m", "Length of a bar inside the cone"),
            "bond_strength": Term("f_{bd}", "Pa", "Design bond strength"),
        },
        source=f"CEN/TS 1992-4-2:2009, 6.2.8 and 6.2.9. {_RANGE}. The bond strength and the cone are from memory.",
    ),
)
