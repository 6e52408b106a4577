"""Run every terrain and yaw, find the one that governs, and compare the formulas there."""

from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from simcore.case.model import Case
from simcore.errors import InputError
from simcore.formulas.weather.fatigue import storm_moments
from simcore.formulas.weather.gust_response import gust_response
from simcore.formulas.weather.wind import built_in
from simcore.loads.storm import storm_of, wind_of
from simcore.notices import Idle, warn
from simcore.results.model import Result
from simcore.simulation.conditions import at_each_yaw
from simcore.simulation.ensemble import run_together
from simcore.simulation.model import Structure, parked_structure
from simcore.structure.quantities import ensemble_quantity
from simcore.studies.compare import compare
from simcore.studies.describe.fatigue import Counting, add_equivalent_loads
from simcore.studies.describe.histories import steady_histories
from simcore.studies.describe.structure import add_composite_damping, add_dampers, add_footing_note, state_overhang
from simcore.studies.describe.yielding import add_yielding_results
from simcore.studies.wind import tables
from simcore.studies.wind.attitude import Attitude
from simcore.studies.wind.cautions import notes_on, warn_of_ranges
from simcore.studies.wind.outlook import add_outlook

MAX_RECORDS = 10**6  # over all terrains and yaws
_IN_TERMS = ("across_moment_mean", "across_moment_std", "correlation")  # too near zero for a scatter to mean much


def run(case: Case, *, histories: bool = False) -> Result:
    """The result's case, reference and formulas are those of the stable condition with the largest resultant."""
    structure, attitudes = attitudes_of(case, histories)
    stable = [attitude for attitude in attitudes if attitude.galloping is None]
    for terrain, group in groupby(stable, key=lambda attitude: wind_of(attitude.case).terrain):
        yawed = list(group)
        ensembles = run_together([one.simulation for one in yawed], f"Terrain {terrain}" if terrain else "Records")
        for attitude, ensemble in zip(yawed, ensembles, strict=True):
            attitude.ensemble = ensemble
    governing = max(stable, key=lambda attitude: attitude.quantity("resultant_moment").value, default=None)
    rows = [tables.condition_row(attitude, structure.modes) for attitude in attitudes]
    result = result_of(structure, attitudes, governing, rows)
    if governing is not None:
        _describe(result, governing, structure)
    return result


def attitudes_of(case: Case, histories: bool) -> tuple[Structure, list[Attitude]]:
    """The parked structure in each terrain and at each yaw."""
    wind, variants = wind_of(case), at_each_yaw(case)
    if (records := len(variants) * wind.samples) > MAX_RECORDS:
        raise InputError(
            f"the sweep needs {records:,} records, above the limit of {MAX_RECORDS:,}. Lower wind.samples."
        )
    storm_of(variants[0])  # what the wind lacks is named before the slower structure is built
    structure = parked_structure(case)
    attitudes = [Attitude(variant, structure, histories) for variant in variants]
    for attitude in attitudes:
        attitude.simulation.warn_of_inputs()
    if attitudes[0].storm.turbine.control is None and wind_of(variants[0]).terrain is not None:
        warn(Idle('turbine.control is not given, so gust-table is left out. Add "stall" or "pitch".'))
    return structure, attitudes


def result_of(
    structure: Structure, attitudes: list[Attitude], governing: Attitude | None, rows: list[dict[str, Any]]
) -> Result:
    """With the table of conditions, which has these `rows`, and a failure for each that gallops."""
    result = Result("wind", (governing or attitudes[0]).case, modes=structure.modes)
    result.tables = tables.sweep_tables(rows, None if governing is None else attitudes.index(governing))
    result.failures = [
        f"Galloping at {attitude.name}: {attitude.galloping}. The motion grows by itself, so there is no load to "
        "report. Add damping, or keep the rotor out of this attitude."
        for attitude in attitudes
        if attitude.galloping is not None
    ]
    result.summary = {"galloping": bool(result.failures), "governing": None, "conditions": rows}
    add_dampers(result, structure.builder, structure.system)
    if governing is not None:
        result.summary |= {
            "governing": {"terrain": wind_of(governing.case).terrain, "yaw_degrees": governing.storm.yaw_degrees},
            "hub_height": governing.storm.hub_height,
        }
        if len(attitudes) > 1:
            among = "of those that do not gallop" if result.failures else f"of {len(attitudes)}"
            result.notes.append(f"Governing case {among}: {governing.name}. The values reported are for it.")
    return result


def _describe(result: Result, governing: Attitude, structure: Structure) -> None:
    response, wind = gust_response(governing.case, structure.modes), wind_of(governing.case)
    simulation, ensemble = governing.simulation, governing.ensemble
    plane, per_record = structure.planes[-1], governing.values.items()
    result.reference = {
        name: ensemble_quantity(plane, name, values) for name, values in per_record if name not in _IN_TERMS
    }
    for name in {"normal_stress", "shear_stress"} & result.reference.keys():
        worst = float(plane.chain.elevation[np.nanargmax(governing.stresses[name].mean(axis=0))])
        result.reference[name] = replace(result.reference[name], elevation=worst)
    if wind.fatigue_slope:
        counting = Counting(wind.fatigue_slope, wind.duration, wind.duration)
        spectra = partial(storm_moments, governing.case, structure.modes)
        add_equivalent_loads(result, plane, ensemble.values["cycles"], counting, spectra)
    compare(result, built_in(governing.case))
    result.tables["stresses"] = tables.stress_table(governing, plane.chain)
    terms = tables.terms(response, governing)
    result.tables["terms"] = tables.terms_table(terms)
    result.tables["heights"] = heights = tables.height_table(response, governing, structure.planes[0].chain)
    if wind.terrain is not None:
        result.tables["gust_factor_by_height"] = tables.factor_table(governing, structure.modes)
    result.arrays = tables.gust_arrays(governing)
    add_yielding_results(result, structure.supported, ensemble.peaks.resultants, ensemble.load_outputs)
    result.failures += ensemble.failures
    result.tables["records"] = tables.record_table(result.reference)
    result.summary |= {
        "terms": terms,
        "correlation": governing.quantity("correlation").value,
        "heights": {name: values.tolist() for name, values in heights.columns.items()},
        "lead_in": simulation.pace.lead_in,
        "time_step": simulation.pace.dt / simulation.substeps,
    }
    result.notes += notes_on(governing)
    add_footing_note(result, plane)
    add_composite_damping(result, structure.planes)
    if ensemble.histories:
        result.arrays |= steady_histories(simulation, ensemble)
    state_overhang(result, result.reference["resultant_moment"].value)
    add_outlook(result, structure.modes)
    warn_of_ranges(result, governing)
    simulation.warn_of_results(ensemble)
