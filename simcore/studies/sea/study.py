"""Run the sea state's records, compare the formulas, and sum the damage over any scatter table."""

from functools import partial

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.formulas.weather.sea import built_in, moment_lines, moments_at, parts
from simcore.loads.sea_state import sea_of, water_depth
from simcore.results.model import Data, Quantity, Result, Table
from simcore.results.quantities import GAUGES, PROFILE_UNITS, QUANTITIES, unit_of
from simcore.simulation.conditions import Condition, Wanted, without
from simcore.simulation.ensemble import Ensemble, Simulation
from simcore.simulation.loads.sea import SeaSource
from simcore.simulation.rotor import add_operation
from simcore.simulation.sea_states import sea_states
from simcore.structure.quantities import ensemble_quantity, peak_quantities
from simcore.studies.compare import compare
from simcore.studies.describe.fatigue import Counting, add_equivalent_loads
from simcore.studies.describe.histories import steady_histories
from simcore.studies.describe.structure import add_composite_damping, add_dampers, add_footing_note
from simcore.studies.describe.yielding import add_yielding_results
from simcore.studies.sea.cautions import notes_on, warn_of_idle_keys, warn_of_results
from simcore.studies.sea.scatter import add_damage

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
    sea = sea_of(case)
    water_depth(case)  # what the sea lacks is named before the slower structure is built
    warn_of_idle_keys(case)
    acting = without(case, "earthquake", "operation") if case.wind else without(case, "earthquake")
    simulation = Simulation(Condition("Sea", acting, wanted=Wanted(histories, sea.fatigue.slope)))
    structure, states = simulation.structure, sea_states(case) if sea.scatter else []

    result = Result("sea", case, modes=structure.linearised.modes)
    _add_records(result, simulation, simulation.run("Records"))
    result.notes[:0] = notes_on(simulation, len(simulation.members))
    if case.wind is None:
        add_operation(result, structure.linearised.system)
    compare(result, built_in(case))
    _add_sea(result, simulation)
    add_dampers(result, structure.builder, structure.system)
    add_footing_note(result, structure.planes[-1])
    add_composite_damping(result, structure.planes)
    warn_of_results(result, simulation)
    if states:
        add_damage(result, states, structure.system.chain)
    return result


def _reference(simulation: Simulation, ensemble: Ensemble) -> dict[str, Quantity]:
    peaks, seabed, plane = ensemble.peaks.resultants, simulation.node, simulation.structure.planes[-1]
    named = peak_quantities(plane, peaks)
    values = {f"seabed_{name}": peaks[name][:, seabed] for name in ("moment", "shear")}
    values |= {f"seabed_moment_{name}": ensemble.values[name] for name in ("mean", "std")}
    values |= {name: named[name] for name in (*_PEAKS, *GAUGES) if name in named}
    if simulation.structure.builder.pile is not None:
        values["pile_moment"] = peaks["moment"][:, : seabed + 1].max(axis=1)
        values["seabed_displacement"] = peaks["displacement"][:, seabed]
    return {
        name: Quantity.of_ensemble(members, unit_of(name), float(plane.chain.elevation[seabed]))
        if QUANTITIES[name].place == "seabed"  # also where the tower itself, or its footing, stands on it
        else ensemble_quantity(plane, name, members)
        for name, members in values.items()
    }


def _add_records(result: Result, simulation: Simulation, ensemble: Ensemble) -> None:
    structure, pace, source = simulation.structure, simulation.pace, simulation.source(SeaSource)
    plane, peaks, fatigue = structure.planes[-1], ensemble.peaks.resultants, source.state.sea.fatigue
    result.reference, result.failures = _reference(simulation, ensemble), ensemble.failures
    result.arrays |= ensemble.example | {"moment_spectrum": _spectrum(simulation, ensemble)}
    add_yielding_results(result, structure.supported, peaks, ensemble.load_outputs)
    _add_profiles(result, plane.chain.elevation, {n: peaks[n].astype(np.float32) for n in _PROFILES if n in peaks})
    counting = Counting(fatigue.slope, fatigue.equivalent_cycles or pace.duration, pace.duration)
    spectra = partial(moments_at, result.case, structure.linearised.modes)
    add_equivalent_loads(result, plane, ensemble.values["cycles"], counting, spectra)
    columns = {"record": np.add(simulation.members, 1)} | {name: one.values for name, one in result.reference.items()}
    result.tables["records"] = Table("Each record", columns, {name: one.unit for name, one in result.reference.items()})
    if ensemble.histories:
        result.arrays |= steady_histories(simulation, ensemble)
        result.summary["history_start"] = pace.dt  # on the clock of any given components' phases
        result.arrays["history_surface"] = Data(np.array([source.surface(pace, n) for n in simulation.members]), "m")


def _add_profiles(result: Result, elevation: Array, profiles: dict[str, Array]) -> None:
    columns = {"elevation": elevation} | {name: values.mean(axis=0, dtype=float) for name, values in profiles.items()}
    note = "The mean of the records' largest resultants."
    result.tables["heights"] = Table("Peaks along the height", columns, PROFILE_UNITS | {"elevation": "m"}, note)
    result.arrays |= {f"peak_{name}": Data(values, PROFILE_UNITS[name]) for name, values in profiles.items()}


def _spectrum(simulation: Simulation, ensemble: Ensemble) -> Data:
    """Of the seabed moment along the waves, in the first few records."""
    moments, duration = [one.sections[simulation.node][:, 1] for one in ensemble.first], simulation.pace.duration
    power = 2 * duration * np.mean(np.abs(np.fft.rfft(moments, norm="forward")) ** 2, axis=0)
    shown = slice(1, round(2 * simulation.source(SeaSource).state.frequencies.max() * duration) + 2)
    return Data(np.column_stack((np.arange(len(power)) / duration, power))[shown], "Hz, (N·m)²/Hz")


def _add_sea(result: Result, simulation: Simulation) -> None:
    case, state, modes = result.case, simulation.source(SeaSource).state, simulation.structure.linearised.modes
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
        "first_frequency": modes.first_frequency,
        "lead_in": simulation.pace.lead_in,
        "sample_step": simulation.pace.dt,
        "time_step": simulation.pace.dt / simulation.substeps,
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
