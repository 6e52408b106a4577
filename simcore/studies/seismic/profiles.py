"""Envelopes along the height: the ensemble's, the RSM's, and the stresses that follow."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.case.model import needed
from simcore.dynamics.runs import resultants
from simcore.formulas.seismic.catalogue import corrections_of
from simcore.formulas.seismic.rsm import cqc_peaks, modal_accelerations, planes_of, spectrum_response
from simcore.notices import Unsafe, warn
from simcore.results.model import Data, Quantity, Result, Table
from simcore.results.quantities import PROFILE_UNITS, unit_of
from simcore.simulation.conditions import rotor_state
from simcore.simulation.model import Structure
from simcore.simulation.peaks import EnsemblePeaks
from simcore.structure.chain import Chain
from simcore.structure.gravity import axial_force, peak_stresses
from simcore.structure.matrices import DIRECTIONS

_STEEL_YIELD = 355e6  # Pa, of the usual tower steel


def add_profiles(result: Result, structure: Structure, peaks: EnsemblePeaks) -> None:
    """Store each profile as an array [motion, node], and as a table beside the formulas' lines."""
    chain, case = structure.planes[0].chain, result.case
    earthquake = needed(case.earthquake, "[earthquake]")
    loaded = structure.builder.loaded

    stacked, planes = peaks.in_loaded_planes(loaded), loaded if case.operation is None else DIRECTIONS
    moments = {way: peaks.planes[way]["moment"] for way in planes}
    ensemble = with_stresses(chain, stacked, moments, are_whole=rotor_state(case) == "controlled")
    if planes != loaded:  # the thrust and the torque stress the tower whichever way it is shaken
        both = {name: resultants(peaks.planes)[name] for name in ("moment", "shear")}
        ensemble |= {
            name: v for name, v in with_stresses(chain, stacked | both, moments).items() if name.endswith("stress")
        }
    by_formula = {}
    for formula, correction in corrections_of(case).items() if earthquake.wave_count else ():
        loads = spectrum_response(case, structure.modes, correction)
        if "torsion" in loads and "torque" not in loads:
            loads["torque"] = np.full(chain.nodes, loads["torsion"])
        by_plane = {
            plane.direction: scale * cqc_peaks(plane, modal_accelerations(case, plane, correction))["moment"]
            for plane, scale in zip(planes_of(structure.modes), (1.0, earthquake.second_component), strict=False)
        }
        by_formula[formula] = with_stresses(chain, loads, by_plane)

    for name, values in ensemble.items():
        unit = unit_of(name)
        columns = {
            "mean": values.mean(axis=0),
            f"quantile_{earthquake.quantile:g}": np.quantile(values, earthquake.quantile, axis=0),
        }
        columns |= {"largest": values.max(axis=0)} | {
            formula: lines[name] for formula, lines in by_formula.items() if name in lines
        }
        result.arrays[f"profile_{name}"] = Data(values, unit)
        result.tables[f"profile_{name}"] = Table(
            f"Peak {name.replace('_', ' ')} along the height",
            {"elevation": chain.elevation} | columns,
            {"elevation": "m"} | dict.fromkeys(columns, unit),
        )
    weight = axial_force(chain)
    result.tables["axial_force"] = Table(
        "Compression from self-weight",
        {"elevation": chain.elevation, "axial_force": weight},
        {"elevation": "m", "axial_force": "N"},
    )
    result.summary["base_axial_force"] = weight[chain.tower_base]
    if case.analysis.geometry != "linear":
        result.notes.append(f"The tower base carries {weight[chain.tower_base] / 1e3:,.0f} kN of self-weight.")
    if "normal_stress" in ensemble:
        _add_largest_stresses(result, chain.elevation, ensemble)
    else:
        result.notes.append("Stresses are left out, because the tower has no diameter and thickness.")


def with_stresses(
    chain: Chain, peaks: dict[str, Array], plane_moments: Mapping[Any, Array], *, are_whole: bool = False
) -> dict[str, Array]:
    profiles = {name: peaks[name] for name in PROFILE_UNITS if name in peaks}
    if np.isfinite(chain.sections.end_area).any():
        profiles["normal_stress"], profiles["shear_stress"] = peak_stresses(
            chain, profiles, plane_moments, are_whole=are_whole
        )
    return profiles


def _add_largest_stresses(result: Result, elevation: Array, ensemble: dict[str, Array]) -> None:
    for name in ("normal_stress", "shear_stress"):
        worst = float(elevation[np.nanargmax(ensemble[name].mean(axis=0))])
        result.reference[name] = Quantity.of_ensemble(np.nanmax(ensemble[name], axis=1), "Pa", worst)
    result.notes.append("Stresses are the largest along the height, and their elevation is where the mean is largest.")
    if (stress := result.reference["normal_stress"].value) > _STEEL_YIELD:
        warn(
            Unsafe(
                f"The normal stress of {stress / 1e6:.0f} MPa would yield usual steel (355 MPa); "
                "the model stays elastic."
            )
        )
