"""Run the turbine under its controller, and set the spectral formula beside the runs."""

from contextlib import nullcontext
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.dynamics.rotor.discon import Library, output_to_standard_error
from simcore.dynamics.rotor.force import CHANNELS
from simcore.dynamics.runs import Response, Run
from simcore.formulas.weather.operation import built_in
from simcore.loads.rotor.steady import with_default_wind
from simcore.notices import Idle, settled, warn
from simcore.results.model import Data, Quantity, Result, Table
from simcore.results.quantities import PROFILE_UNITS, QUANTITIES
from simcore.simulation.conditions import Condition, Wanted, only
from simcore.simulation.ensemble import Ensemble, Simulation
from simcore.simulation.loads.rotor import RotorSource
from simcore.structure.matrices import DIRECTIONS
from simcore.structure.quantities import ensemble_quantity, peak_quantities, places
from simcore.studies.compare import compare
from simcore.studies.describe.histories import steady_histories
from simcore.studies.describe.structure import add_composite_damping, add_dampers, add_footing_note
from simcore.studies.describe.yielding import add_yielding_results
from simcore.studies.operate.describe import add_controller, add_notes, add_steady_curves, warn_of_speed

_PROFILES = ("shear", "moment", "torque", "displacement")
_ROTOR_UNITS = {"mean_wind": "m/s", "mean_rpm": "rpm", "highest_rpm": "rpm", "mean_pitch": "°"}


@dataclass(frozen=True)
class _Measure:
    keeps_channels: bool

    def __call__(self, run: Run, response: Response) -> dict[str, Array | float]:
        channels = response.channels
        values = {name: channels[name].mean() for name in ("power", "thrust")}
        values |= {"mean_wind": channels["hub_wind"].mean(), "mean_rpm": channels["rpm"].mean()}
        values |= {"highest_rpm": channels["rpm"].max(), "mean_pitch": channels["pitch"].mean()}
        return values | {
            f"history_{name}": channels[name].astype(np.float32) for name in channels if self.keeps_channels
        }


def run(case: Case, *, histories: bool = False, library: Library | None = None) -> Result:
    """Only the caller can name a controller `library`."""
    if case.operation is None and case.analysis.precision:
        warn(Idle("analysis.precision has no effect on a case without [operation]. Add it, with its wind_speed."))
    case = with_default_wind(case)
    slope = needed(case.operation, "[operation]").fatigue_slope
    simulation = Simulation(
        Condition("Operation", only(case), wanted=Wanted(histories, slope, measure=_Measure(histories)))
    )
    source, structure = simulation.source(RotorSource), simulation.structure
    source.library = library
    with output_to_standard_error(library) if library else nullcontext():
        ensemble = simulation.run("Runs")

    settled({"operation.pitch_degrees": round(float(np.degrees(source.start.pitch)), 3)}.items())
    result = Result(
        "operate", case, _reference(simulation, ensemble), modes=structure.modes, failures=ensemble.failures
    )
    add_yielding_results(result, structure.supported, ensemble.peaks.resultants, ensemble.load_outputs)
    _add_equivalent_loads(result, simulation, ensemble, slope)
    _add_runs(result, simulation, ensemble)
    if histories:
        result.arrays |= steady_histories(simulation, ensemble)
        result.arrays |= {
            f"history_{name}": Data(ensemble.values[f"history_{name}"], unit) for name, unit in CHANNELS.items()
        }
    compare(result, built_in(case))
    add_notes(result, source.operation, len(simulation.members))
    add_controller(result, source)
    add_steady_curves(result)
    add_dampers(result, structure.builder, structure.system)
    add_footing_note(result, structure.planes[-1])
    add_composite_damping(result, structure.planes)
    warn_of_speed(source, ensemble.values["highest_rpm"])
    return result


def _reference(simulation: Simulation, ensemble: Ensemble) -> dict[str, Quantity]:
    plane, peaks = simulation.structure.planes[-1], ensemble.peaks
    resultants = peak_quantities(plane, peaks.resultants)
    values = {"base_moment": resultants["base_moment"]}
    for way in DIRECTIONS:
        values[f"base_moment_{way.replace('-', '_')}"] = peak_quantities(plane, peaks.planes[way])["base_moment"]
    values |= {f"base_moment_{name}": ensemble.values[name] for name in ("mean", "std")}
    values |= {name: members for name, members in resultants.items() if name != "top_acceleration"}
    if simulation.structure.builder.pile is not None:
        seabed = plane.chain.ground
        values["pile_moment"] = peaks.resultants["moment"][:, : seabed + 1].max(axis=1)
        if "seabed" in places(plane):
            values["seabed_displacement"] = peaks.resultants["displacement"][:, seabed]
    values |= {name: ensemble.values[name] for name in ("power", "thrust")}
    return {name: ensemble_quantity(plane, name, members) for name, members in values.items()}


def _add_equivalent_loads(result: Result, simulation: Simulation, ensemble: Ensemble, slope: float) -> None:
    plane, rates = simulation.structure.planes[-1], ensemble.values["cycles"][:, 0] / simulation.pace.duration
    ranges, present = rates ** (1 / slope), places(plane)
    for name, way in (("base_moment_del", 0), ("base_moment_side_to_side_del", 1), ("seabed_moment_del", 0)):
        if (place := QUANTITIES[name].place) in present:
            result.reference[name] = ensemble_quantity(plane, name, ranges[:, present[place][0], way])
    columns = {"elevation": plane.chain.elevation, "rainflow": ranges[..., 0].mean(axis=0)}
    columns |= {"pooled": rates[..., 0].mean(axis=0) ** (1 / slope), "across": ranges[..., 1].mean(axis=0)}
    note = (
        f"Ranges of the moment at one cycle a second, for a slope of {slope:g}. Rainflow is the mean of the runs "
        "fore-aft, and across that side to side; pooled is the fore-aft range that does the damage of all together."
    )
    units = dict.fromkeys(columns, "N·m") | {"elevation": "m"}
    result.tables["equivalent_loads"] = Table("Damage-equivalent moments along the height", columns, units, note)


def _add_runs(result: Result, simulation: Simulation, ensemble: Ensemble) -> None:
    pace, peaks, first = simulation.pace, ensemble.peaks.resultants, ensemble.first[0]
    columns = {"elevation": simulation.structure.system.chain.elevation} | {n: peaks[n].mean(axis=0) for n in _PROFILES}
    note = "The mean of the runs' largest resultants."
    result.tables["heights"] = Table("Peaks along the height", columns, PROFILE_UNITS | {"elevation": "m"}, note)
    result.arrays |= {f"peak_{name}": Data(peaks[name].astype(np.float32), PROFILE_UNITS[name]) for name in _PROFILES}

    columns = {"run": np.add(simulation.members, 1)} | {name: ensemble.values[name] for name in _ROTOR_UNITS}
    columns |= {name: one.values for name, one in result.reference.items()}
    result.tables["runs"] = Table(
        "Each run", columns, _ROTOR_UNITS | {n: one.unit for n, one in result.reference.items()}
    )
    result.summary |= {name: float(ensemble.values[name].mean()) for name in _ROTOR_UNITS}
    result.summary |= {"first_frequency": simulation.structure.modes.first_frequency, "lead_in": pace.lead_in}
    result.summary |= {"sample_step": pace.dt, "time_step": pace.dt / simulation.substeps}

    series = {name: (first.channels[name], unit) for name, unit in CHANNELS.items()}
    for name, column in (("base_moment_fore_aft", 1), ("base_moment_side_to_side", 3), ("torsion", 4)):
        series[name] = first.sections[pace.node][:, column], "N·m"
    result.arrays["time"] = Data(pace.dt * np.arange(1, pace.samples + 1), "s")
    result.arrays |= {f"run_{name}": Data(values.astype(np.float32), unit) for name, (values, unit) in series.items()}
