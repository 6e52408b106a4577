"""Run the sea state's records, compare the formulas, and sum the damage over any scatter table."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.formulas.weather.sea import built_in, first_frequency, moment_lines, moments_at, parts
from simcore.loads.sea_state import record_count, sea_of, water_depth
from simcore.results.model import Data, Quantity, Result, Table
from simcore.results.quantities import GAUGES, PROFILE_UNITS, QUANTITIES, unit_of
from simcore.simulation.model import add_composite_damping, add_footing_note
from simcore.simulation.rotor import add_operation
from simcore.structure.matrices import DIRECTIONS
from simcore.structure.quantities import ensemble_quantity, peak_quantities
from simcore.structure.system import Outputs
from simcore.studies.compare import compare
from simcore.studies.describe.dampers import add_dampers
from simcore.studies.describe.fatigue import Counting, add_equivalent_loads
from simcore.studies.describe.histories import history_arrays, require_room_for_histories
from simcore.studies.describe.yielding import add_stationary_yielding, soil_part
from simcore.studies.sea.cautions import notes_on, warn_of_idle_keys, warn_of_inputs, warn_of_results
from simcore.studies.sea.scatter import add_damage, sea_state_cases
from simcore.studies.sea.simulate import Batch, Simulation, sea_structure

_PEAKS = (
    "base_moment",
    "base_shear",
    "top_displacement",
    "top_acceleration",
    "torsion",
    "footing_moment",
    "footing_shear",
)
_PROFILES = ("shear", "moment", "torque", "displacement")


def run(case: Case, *, histories: bool = False) -> Result:
    sea, count = sea_of(case), record_count(case)
    water_depth(case)  # what the sea lacks is named before the slower structure is built
    warn_of_idle_keys(case)
    structure = sea_structure(case)
    simulation = Simulation(case, structure)
    warn_of_inputs(simulation)
    if histories:
        require_room_for_histories(count * simulation.steps, structure.system, "--samples")
    everyday = case.model_copy(update={"wind": None})  # The storm is no part of the site's ordinary sea states.
    everyday_structure = sea_structure(everyday) if sea.scatter and case.wind else structure
    scattered = sea_state_cases(everyday, everyday_structure) if sea.scatter else {}

    result = Result("sea", case, modes=structure.modes)
    _add_records(result, simulation, simulation.batches(count, histories=histories))
    result.notes[:0] = notes_on(simulation, result.reference["seabed_moment"].values.size)
    if case.wind is None:
        add_operation(result, structure.system)
    compare(result, built_in(case))
    _add_sea(result, simulation)
    add_dampers(result, structure.builder, structure.system)
    add_footing_note(result, structure.planes[-1])
    add_composite_damping(result, structure.planes)
    warn_of_results(result, simulation)
    if scattered:
        add_damage(result, scattered, everyday_structure)
    return result


def _per_record(simulation: Simulation, batch: Batch) -> dict[str, Array]:
    peaks, seabed, lanes = batch.run.response.peaks, simulation.seabed, len(batch.records)
    named, statistics = (
        peak_quantities(simulation.structure.planes[-1], peaks),
        batch.seabed.statistics(simulation.steps),
    )
    values = {f"seabed_{name}": peaks[name][:, seabed] for name in ("moment", "shear")}
    values |= {f"seabed_moment_{name}": statistics[name][:lanes] for name in ("mean", "std")}
    values |= {name: named[name] for name in (*_PEAKS, *GAUGES) if name in named}
    if simulation.structure.builder.pile is not None:
        values["pile_moment"] = peaks["moment"][:, : seabed + 1].max(axis=1)
        values["seabed_displacement"] = peaks["displacement"][:, seabed]
    return values | {name: peaks[name].astype(np.float32) for name in _PROFILES if name in peaks}


def _add_records(result: Result, simulation: Simulation, batches: Iterable[Batch]) -> None:
    pieces, sums, soil, kept, surfaces = defaultdict(list), [], [], list[Outputs](), []
    for batch in batches:
        soil.append(soil_part(batch.run))
        for name, values in _per_record(simulation, batch).items():
            pieces[name].append(values)
        sums.append(batch.cycles[0])
        if batch.records.start == 0:
            _add_first_records(result, simulation, batch)
        if batch.run.histories:
            kept += batch.run.histories
            surfaces.append(simulation.surface_at_samples(batch))
    records, plane = {name: np.concatenate(values) for name, values in pieces.items()}, simulation.structure.planes[-1]
    profiles = {name: records.pop(name) for name in _PROFILES if name in records}
    for name, values in records.items():
        if QUANTITIES[name].place == "seabed":  # also where the tower itself, or its footing, stands on it
            result.reference[name] = Quantity.of_ensemble(
                values, unit_of(name), float(plane.chain.elevation[simulation.seabed])
            )
        else:
            result.reference[name] = ensemble_quantity(plane, name, values)

    add_stationary_yielding(result, simulation.structure.supported, soil)

    count = len(profiles["moment"])
    fatigue, duration = simulation.state.sea.fatigue, simulation.state.duration
    counting = Counting(fatigue.slope, fatigue.equivalent_cycles or duration, duration)
    _add_profiles(result, plane.chain.elevation, profiles)
    add_equivalent_loads(result, plane, sums, counting, partial(moments_at, result.case, simulation.structure.modes))
    columns = {"record": np.arange(1, count + 1)} | {name: one.values for name, one in result.reference.items()}
    result.tables["records"] = Table("Each record", columns, {name: one.unit for name, one in result.reference.items()})
    if kept:
        suffixes = dict(zip(DIRECTIONS, ("", "_across"), strict=True))
        result.arrays |= history_arrays(simulation.structure.system, kept, [simulation.dt] * count, suffixes)
        result.arrays["history_surface"] = Data(np.concatenate(surfaces), "m")


def _add_profiles(result: Result, elevation: Array, profiles: dict[str, Array]) -> None:
    columns = {"elevation": elevation} | {name: values.mean(axis=0, dtype=float) for name, values in profiles.items()}
    note = "The mean of the records' largest resultants."
    result.tables["heights"] = Table("Peaks along the height", columns, PROFILE_UNITS | {"elevation": "m"}, note)
    result.arrays |= {f"peak_{name}": Data(values, PROFILE_UNITS[name]) for name, values in profiles.items()}


def _add_first_records(result: Result, simulation: Simulation, batch: Batch) -> None:
    """The first record's history, and the spectrum of the first few, for the report."""
    moments, duration = batch.seabed.history[:, :, 0, : len(batch.records)], simulation.state.duration
    result.arrays["surface"] = Data(simulation.surface_at_samples(batch)[0], "m")
    result.arrays["seabed_moment"] = Data(moments[:, : len(simulation.structure.planes), 0].astype(np.float32), "N·m")
    power = 2 * duration * np.mean(np.abs(np.fft.rfft(moments[:, 0], axis=0, norm="forward")) ** 2, axis=1)
    shown = slice(1, round(2 * simulation.state.frequencies.max() * duration) + 2)
    result.arrays["moment_spectrum"] = Data(
        np.column_stack((np.arange(len(power)) / duration, power))[shown], "Hz, (N·m)²/Hz"
    )


def _add_sea(result: Result, simulation: Simulation) -> None:
    case, state, modes = result.case, simulation.state, simulation.structure.modes
    density = np.column_stack((state.frequencies, state.amplitudes**2 / 2 * state.repeat_period))
    result.arrays["wave_spectrum"] = Data(density, "Hz, m²/Hz")
    frequencies, variances = moment_lines(case, modes, 0.0)[0]
    result.arrays["formula_spectrum"] = Data(
        np.column_stack((frequencies, variances * state.repeat_period)), "Hz, (N·m)²/Hz"
    )
    result.summary["sea"] = {
        "significant_height": state.significant_height,
        "peak_period": state.peak_period,
        "gamma": state.gamma,
        "water_depth": state.depth,
        "wave_heading_degrees": state.heading_degrees,
        "band_hz": [state.frequencies.min(), state.frequencies.max()],
        "duration": state.duration,
        "points": state.point_count,
        "with_wind": case.wind is not None,
    }
    result.summary |= {
        "first_frequency": first_frequency(modes),
        "lead_in": simulation.lead_in,
        "sample_step": simulation.dt,
        "time_step": simulation.dt / simulation.substeps,
    }
    if case.wind is not None:
        rows = [
            {"load": name, "mean": part.mean.max(), "std": part.std.max(), "peak": part.peak.max()}
            for name, part in zip(("waves", "storm"), parts(case, modes), strict=True)
        ]
        note = "By the formulas, each in its own worst direction. The waves have the storm's aerodynamic damping."
        units = dict.fromkeys(("mean", "std", "peak"), "N·m")
        result.tables["parts"] = Table.from_rows(
            "Seabed moment of each load alone", rows, units=units, note=note, headline=True
        )
        result.summary["parts"] = rows
