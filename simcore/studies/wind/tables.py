"""The tables and arrays of a storm result."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.formulas.weather.gust_response import Fluctuation, GustResponse, Kind, base_elevation
from simcore.formulas.weather.gust_tables import law_factor, table_factor
from simcore.formulas.weather.peak_factors import davenport_peak, hermite_peak
from simcore.formulas.weather.wind import across_peak, along_peak, combined_peak, peak_formulas
from simcore.loads.storm import ACROSS, ALONG, HUB, wind_of
from simcore.results.model import Data, Quantity, Table
from simcore.results.modes import Modes
from simcore.results.quantities import unit_of
from simcore.structure.chain import Chain
from simcore.studies.base import VIBRATION
from simcore.studies.wind.attitude import BANDS, Attitude

MAX_SECTIONS = 200  # at which the formulas are evaluated
PEAK_MOMENTS = ("base_moment", "across_moment", "resultant_moment")
_KINDS: tuple[Kind, ...] = ("shear", "moment")


def terms(response: GustResponse, attitude: Attitude) -> dict[str, dict[str, float]]:
    """The steps of the hand calculation of the base moment, along and across the wind."""
    found = {}
    for name, direction in (("along", ALONG), ("across", ACROSS)):
        load, sway = response.load("moment", base_elevation(attitude.case), direction), response.sways[direction]
        is_along = direction == ALONG
        found[name] = {
            "frequency": sway.frequency,
            "structural_damping": sway.damping_ratio,
            "aerodynamic_damping": response.aerodynamic_damping(direction),
            "mean": load.mean if abs(load.mean) > 1e-9 * load.std else 0.0,
            "background": load.background,
            "resonant": load.resonant,
            "crossing_rate": load.crossings / wind_of(attitude.case).duration,
            "peak_factor": hermite_peak(load.crossings, load.skewness())
            if is_along
            else davenport_peak(load.crossings),
            "peak": along_peak(load) if is_along else across_peak(load),
        }
        simulated = "base_moment" if is_along else "across_moment"
        for term, suffix in (("mean", "_mean"), ("std", "_std"), ("peak", "")):
            found[name][f"simulated_{term}"] = attitude.quantity(simulated + suffix).value
    return found


def terms_table(found: Mapping[str, Mapping[str, float]]) -> Table:
    columns = {"direction": list(found)} | {name: [row[name] for row in found.values()] for name in found["along"]}
    units = dict.fromkeys(found["along"], "N·m")
    units |= {"frequency": "Hz", "crossing_rate": "Hz", "structural_damping": "%", "aerodynamic_damping": "%"}
    units["peak_factor"] = ""
    note = "Peak factors: non-Gaussian along the wind, Davenport's across it."
    return Table("Terms of the base moment formula", columns, units, note)


def height_table(response: GustResponse, attitude: Attitude, chain: Chain) -> Table:
    """Equivalent static loads beside the simulated peaks. The formulas stop at the ground."""
    above = np.arange(chain.ground, chain.nodes)
    picked = above[np.linspace(0, len(above) - 1, min(len(above), MAX_SECTIONS)).round().astype(int)]
    rows = np.union1d(np.arange(chain.ground + 1), [*picked, chain.tower_base])
    columns: dict[str, Any] = {"elevation": chain.elevation[rows]}
    peaks = attitude.ensemble.peaks
    for kind in _KINDS:
        by_formula = np.full((len(rows), 4), np.nan)
        for row in np.flatnonzero(rows >= chain.ground):
            by_formula[row] = _static_loads(
                *(response.load(kind, columns["elevation"][row], way) for way in (ALONG, ACROSS))
            )
        columns[f"mean_{kind}"] = by_formula[:, 0]
        names, simulated = (kind, f"across_{kind}", f"resultant_{kind}"), (*peaks.planes.values(), peaks.resultants)
        for name, values, records in zip(names, by_formula.T[1:], simulated, strict=True):
            columns[name], columns[f"simulated_{name}"] = values, records[kind].mean(axis=0)[rows]
    units = {name: "N" if "shear" in name else "N·m" for name in columns} | {"elevation": "m"}
    note = "Each section's own peak by the non-Gaussian formula, beside the mean of the records' peaks."
    return Table("Equivalent static loads along the height", columns, units, note)


def stress_table(attitude: Attitude, chain: Chain) -> Table:
    """The mean of the records' peak torque and, for a tube with a wall, stresses."""
    records = {"torque": attitude.ensemble.peaks.resultants["torque"]} | attitude.stresses
    columns = {name: values.mean(axis=0) for name, values in records.items()}
    note = "Normal stress includes self-weight and its eccentric moment; shear stress includes torsion."
    return Table(
        "Peak torque and stresses along the height",
        {"elevation": chain.elevation} | columns,
        {"elevation": "m"} | {name: unit_of(name) for name in columns},
        note if attitude.stresses else "Stresses are left out, because the tower has no diameter and thickness.",
    )


def _static_loads(along: Fluctuation, across: Fluctuation) -> tuple[float, float, float, float]:
    peak = along_peak(along)
    return along.mean, peak, across_peak(across), combined_peak(along, across, peak)


def situation(attitude: Attitude) -> dict[str, Any]:
    """The start of a line of the sweep."""
    storm = attitude.storm
    return {
        "terrain": wind_of(attitude.case).terrain or "site",
        "yaw_degrees": storm.yaw_degrees,
        "hub_speed": float(storm.speed[HUB]),
        "intensity": float(storm.sigma[ALONG, HUB] / storm.speed[HUB]),
        "least_damping": float(attitude.stability.damping_ratio),
        "galloping": attitude.galloping is not None,
    }


def condition_row(attitude: Attitude, modes: Modes) -> dict[str, Any]:
    """One line of the sweep. A galloping condition has no loads."""
    row = situation(attitude)
    if attitude.galloping is None:
        for name in ("base_moment_mean", *PEAK_MOMENTS):
            row[name] = attitude.quantity(name).value
        for name in ("base_moment", "resultant_moment"):
            row[f"{name}_standard_error"] = attitude.quantity(name).standard_error or np.nan
        estimates = {formula.name: formula(attitude.case, modes) for formula in peak_formulas(attitude.case)}
        row |= {name: found["base_moment"] for name, found in estimates.items()}
        row["non-gaussian_resultant"] = estimates["non-gaussian"]["resultant_moment"]
    return row


def sweep_tables(rows: list[dict[str, Any]], governing: int | None) -> dict[str, Table]:
    columns = {name: np.array([row.get(name, np.nan) for row in rows]) for name in max(rows, key=len)}
    units = dict.fromkeys(columns, "N·m") | {"hub_speed": "m/s", "intensity": "%", "least_damping": "%"}
    units |= dict.fromkeys(("terrain", "yaw_degrees", "galloping"), "")
    is_estimated = governing is not None and "non-gaussian" not in columns
    by_formula = f"Mean peaks by {VIBRATION}."
    note = by_formula if is_estimated else "Simulated means over the records, then each formula's along-wind peak."
    tables = {"conditions": Table("Every terrain and yaw", columns, units, note)}
    if len(rows) > 1:
        brief = {name: columns[name] for name in ("terrain", "yaw_degrees", *PEAK_MOMENTS) if name in columns}
        if governing is not None and not is_estimated:
            brief["formula_error"] = columns["non-gaussian_resultant"] / columns["resultant_moment"] - 1
        brief["remark"] = np.array(
            ["gallops" if row["galloping"] else "governs" if n == governing else "" for n, row in enumerate(rows)]
        )
        note = by_formula if is_estimated else "Simulated peaks, and the error of the non-Gaussian formula's resultant."
        tables["sweep"] = Table("Sweep", brief, units | {"formula_error": "%"}, note, headline=True)
    return tables


def gust_arrays(attitude: Attitude) -> dict[str, Data]:
    """The first record, and the spectra and coherence achieved over all records beside their targets."""
    storm, wind = attitude.storm, wind_of(attitude.case)
    along, bands = storm.turbulence[ALONG], storm.turbulence[ALONG].bands(BANDS)
    distance = storm.distances[HUB, attitude.partner]

    def summed(values: Array) -> Array:
        return np.add.reduceat(values, bands, axis=-1)

    counts = summed(np.ones_like(along.frequencies))
    frequency = summed(along.frequencies) / counts
    weights = np.array([part.weights for part in storm.turbulence])
    coherence = np.array([part.coherence(part.frequencies, distance) for part in storm.turbulence])
    to_reduced = frequency * wind.duration / counts
    hub, partner, cross = attitude.ensemble.values["gust_power"].sum(axis=0).transpose(1, 0, 2)
    return attitude.ensemble.example | {
        "frequency": Data(frequency, "Hz"),
        "spectrum": Data(to_reduced * hub / wind.samples),
        "target_spectrum": Data(to_reduced * summed(weights)),
        "variance_ratio": Data(hub.sum(axis=1) / wind.samples),
        "coherence": Data(cross / np.sqrt(hub * partner)),
        "target_coherence": Data(summed(weights * coherence) / summed(weights)),
        "coherence_distance": Data(np.array([distance]), "m"),
    }


def record_table(reference: Mapping[str, Quantity]) -> Table:
    names = ("base_moment_mean", "base_moment_std", *PEAK_MOMENTS, "base_shear", "top_displacement")
    columns = {name: reference[name].values for name in names}
    numbers = {"record": np.arange(1, len(columns["base_moment"]) + 1)}
    return Table("Records", numbers | columns, {name: reference[name].unit for name in names})


def factor_table(attitude: Attitude, modes: Modes) -> Table:
    """The tabulated gust factors of this terrain against hub height, which are linear between these heights."""
    case, heights = attitude.case, sorted({10.0, 20.0, 40.0, 80.0, 100.0, attitude.storm.hub_height})
    columns = {"hub_height": heights, "building-law": [law_factor(case, height) for height in heights]}
    if attitude.storm.turbine.control is not None:
        columns["gust-table"] = [table_factor(case, modes, height) for height in heights]
    return Table("Tabulated gust factors in this terrain", columns, {"hub_height": "m"})
