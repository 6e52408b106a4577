"""Run the solid model, and enter its peak, its curve and its fields in a result."""

from collections.abc import Iterator

import numpy as np

from simcore.case.structure.pedestal import Pedestal
from simcore.concrete.hexahedron import VTK_ORDER
from simcore.concrete.loading import LoadCurve
from simcore.concrete.pedestal import overturn, tower_weight
from simcore.concrete.solid import Solid
from simcore.notices import Unsafe, warn
from simcore.results.model import Data, Quantity, Result, Table

HALVES = 2  # The solid model is half of the pedestal.
# Kinetic / strain energy at the peak. The peak then lies roughly 10% and 15% above that of very slow loading.
WARNING_KINETIC_RATIO, MAX_KINETIC_RATIO = 0.003, 0.01
CONE_EDGE = 1.5  # Beyond this a/d, the crack turns up to the top face.
CALIBRATION_NOTE = (
    "The solid model's defaults for edge_from, height and tower_weight are a calibration: they were chosen with the "
    "paper's table in view. Give your own."
)
_FIELD_UNITS = {"displacement": "m", "strain": "", "stress": "Pa", "crack_width": "m", "crack_normal": ""}


def add_reference(result: Result, pedestal: Pedestal) -> None:
    solid, curve = overturn(pedestal)
    bolts = curve.at_peak.links[curve.at_peak.links["is_bolt"] == 1]
    result.summary["solid_model"] = summary = {
        "peak_found": curve.passed_peak,
        "highest_moment": HALVES * curve.peak,
        "rotation": float(curve.plate_motion[curve.peak_index]),
        "kinetic_energy_ratio": float(curve.kinetic_ratio[curve.peak_index]),
        "bolt_stress": float((bolts["force"] / bolts["yield_force"]).max() * pedestal.bolt_yield_strength),
        "elements": len(solid.mesh.cells),
        "steps": solid.steps,
    }
    result.failures += _failures(pedestal, curve)
    if result.ok:
        result.reference["moment_capacity"] = Quantity.single(summary["highest_moment"], "N·m")
    for caution in _limits_exceeded(pedestal, curve, summary["bolt_stress"]):
        warn(Unsafe(caution))
    result.tables["solid_model"] = Table(
        "Solid model at its highest moment",
        {name: [summary[name]] for name in ("rotation", "bolt_stress", "kinetic_energy_ratio", "elements", "steps")},
        {"rotation": "rad", "bolt_stress": "Pa", "kinetic_energy_ratio": "%"},
        f"Kinetic over strain energy above {WARNING_KINETIC_RATIO:.1%} means that the loading was not static.",
        headline=True,
    )
    result.tables["model_inputs"] = _input_table(pedestal, solid)
    result.tables["moment_rotation"] = _curve_table(curve)
    result.arrays |= _fields(solid, curve)
    result.notes += [_size_note(pedestal), CALIBRATION_NOTE]


def _failures(pedestal: Pedestal, curve: LoadCurve) -> Iterator[str]:
    kinetic, rotation = curve.kinetic_ratio[curve.peak_index], curve.plate_motion[-1]
    if not curve.passed_peak:
        remedy = "Change pedestal.refinement or loading_rate."
        if rotation >= pedestal.max_rotation:
            remedy = "Raise pedestal.max_rotation, or add bolts if they have yielded."
        yield (
            f"The solid model found no peak, so it gives no capacity: the moment was "
            f"{HALVES * curve.load[-1] / 1e6:.4g} MN·m when the run ended at {rotation:.3g} rad. {remedy}"
        )
    elif kinetic > MAX_KINETIC_RATIO:
        yield (
            f"The loading was too fast, so the solid model gives no capacity: kinetic energy was {kinetic:.1%} of "
            f"strain energy at the peak, and the limit is {MAX_KINETIC_RATIO:.0%}. {_slow_down(pedestal)}"
        )


def _slow_down(pedestal: Pedestal) -> str:
    return f"Lower pedestal.loading_rate to {max(0.05, min(1, pedestal.loading_rate / 3)):.2g}."


def _limits_exceeded(pedestal: Pedestal, curve: LoadCurve, bolt_stress: float) -> Iterator[str]:
    kinetic = curve.kinetic_ratio[curve.peak_index]
    if curve.passed_peak and WARNING_KINETIC_RATIO < kinetic <= MAX_KINETIC_RATIO:
        yield f"The peak may be 10% high: kinetic energy was {kinetic:.2%} of strain energy. {_slow_down(pedestal)}"
    if bolt_stress > pedestal.bolt_yield_strength:
        yield (
            f"The bolts yield before the concrete fails ({bolt_stress / 1e6:.0f} MPa), and never break in the "
            "model. Check pedestal.bolts and bolt_area; the formula does not cover bolt failure either."
        )
    if curve.at_peak.crushed.any():
        yield "Concrete crushes before the peak. The crushing law ignores confinement and depends on the mesh."
    if pedestal.edge_distance > CONE_EDGE * pedestal.embedment:
        yield (
            f"With a/d above {CONE_EDGE:g} a cone may pull out. For deep cones the solid model gives up to 1.8 "
            "times the empirical load of headed anchors, so its capacity may be too high."
        )
    if "edge_from" not in pedestal.model_fields_set:
        yield (
            "pedestal.edge_from is not given, so the solid model counts edge_distance from the base plate's edge, "
            f"{pedestal.footprint / 2:.3g} m outside the tower wall. This default is a calibration to the published "
            'table; counted from the wall, three of its pedestals hold 6% to 18% less. Set it to "wall" or "plate".'
        )
    if pedestal.refinement < 0.5:
        yield "pedestal.refinement below 0.5 is coarser than any mesh that was checked."


def _size_note(pedestal: Pedestal) -> str:
    start = "the base plate's outer edge" if pedestal.edge_from == "plate" else "the tower wall"
    return (
        f"The solid model is plain concrete, {2 * pedestal.outer_radius:.3g} m across and "
        f"{pedestal.total_height:.3g} m high, under a weight of {tower_weight(pedestal) / 1e6:.3g} MN, with "
        f"edge_distance counted from {start}. Its peak is a best estimate, not a design value."
    )


def _input_table(pedestal: Pedestal, solid: Solid) -> Table:
    inputs = {
        "outer_radius": (pedestal.outer_radius, "m"),
        "height": (pedestal.total_height, "m"),
        "tower_weight": (tower_weight(pedestal), "N"),
        "elastic_modulus": (solid.concrete.modulus, "Pa"),
        "tensile_strength": (solid.concrete.tensile_strength, "Pa"),
        "fracture_energy": (solid.concrete.fracture_energy, "N/m"),
    }
    return Table(
        "Inputs of the solid model, defaults included",
        {name: [value] for name, (value, _) in inputs.items()},
        {name: unit for name, (_, unit) in inputs.items()},
    )


def _curve_table(curve: LoadCurve, rows: int = 100) -> Table:
    even = np.linspace(0, len(curve.load) - 1, rows).round().astype(int)
    kept = np.union1d(even, [curve.peak_index])
    return Table(
        "Moment against rotation of the base plate",
        {
            "rotation": curve.plate_motion[kept],
            "moment": HALVES * curve.load[kept],
            "kinetic_energy_ratio": curve.kinetic_ratio[kept],
        },
        {"rotation": "rad", "moment": "N·m", "kinetic_energy_ratio": "%"},
    )


def _fields(solid: Solid, curve: LoadCurve) -> dict[str, Data]:
    arrays = {
        "nodes": Data(solid.mesh.nodes, "m"),
        "cells": Data(solid.mesh.cells[:, VTK_ORDER].astype(np.int32)),
        "steel": Data(solid.steel.astype(np.uint8)),
    }
    for stage, state in (("peak", curve.at_peak), ("final", curve.at_end)):
        for name, unit in _FIELD_UNITS.items():
            arrays[f"{stage}_{name}"] = Data(getattr(state, name).astype(np.float32), unit)
    return arrays
