"""The ensemble of each terrain and yaw. All yaws of a terrain meet the same gusts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.dynamics.forces.air import Gusts, StormLanes
from simcore.dynamics.forces.wind_coupling import beam_stability
from simcore.dynamics.runs import Response
from simcore.dynamics.stationary import StationaryResponse, stationary_response
from simcore.dynamics.time_loop import TimeLoop
from simcore.errors import ConvergenceError, InputError
from simcore.loads.galloping import Stability
from simcore.loads.storm import ALONG, HUB, Storm, storm_of, wind_of
from simcore.loads.turbulence import BYTES_PER_SAMPLE, GustField
from simcore.notices import Idle, warn
from simcore.numerics.lanes import LANES
from simcore.results.model import Quantity
from simcore.results.quantities import GAUGES, unit_of
from simcore.runtime.threads import thread_stream, using_workers, worker_count
from simcore.simulation.builder import SupportedModel
from simcore.structure.gravity import peak_stresses
from simcore.structure.matrices import DIRECTIONS
from simcore.structure.plane import Plane
from simcore.structure.quantities import peak_quantities
from simcore.structure.rotor import rotor_of
from simcore.structure.system import Outputs, System
from simcore.studies.describe.fatigue import moment_counter
from simcore.studies.describe.yielding import soil_part

STEPS_PER_PERIOD = 20  # of the tower's first mode, and of a flexible blade's
MAX_SUBSTEPS = 1000
SHORTEST_LEAD_IN = 60.0  # s
_GUST_BYTES = 400 * 2**20  # that all threads together may hold


@dataclass(eq=False)
class Condition:
    """One terrain and yaw, with what its records gave. Only a few numbers are kept for each record."""

    case: Case
    storm: Storm
    stability: Stability
    galloping: str | None  # the cause
    values: dict[str, Array] = field(default_factory=dict)  # of each record
    peak_sums: dict[str, Array] = field(default_factory=dict)  # over the records, at each node
    history: Array = field(default_factory=lambda: np.zeros((0, 2)))  # of the first record's base moment
    histories: list[Outputs] = field(default_factory=list)  # of every record and node, on request
    soil: list[Response] = field(default_factory=list)  # of each batch
    cycles: list[Array] = field(default_factory=list)  # of each batch, as `add_equivalent_loads` takes them

    @property
    def name(self) -> str:
        terrain = wind_of(self.case).terrain
        return (f"terrain {terrain}, " if terrain else "") + f"yaw {self.storm.yaw_degrees:g}°"

    @property
    def lead_in(self) -> float:
        """Long enough for the variance of the slowest mode to settle within 5%, and at most one record."""
        wind = wind_of(self.case)
        return wind.lead_in or max(SHORTEST_LEAD_IN, min(1.5 / self.stability.decay_rate, wind.duration))

    def quantity(self, name: str) -> Quantity:
        return Quantity.of_ensemble(self.values[name], unit_of(name))

    def add(self, records: range, batch: StationaryResponse, plane: Plane) -> None:
        stresses = _stresses(batch, plane)
        largest = {name: np.nanmax(values, axis=1) for name, values in stresses.items()}
        for name, values in (_per_record(batch, plane) | largest).items():
            self.values.setdefault(name, np.zeros(wind_of(self.case).samples))[records] = values
        along, across = batch.response.plane_peaks.values()
        for prefix, peaks in (("", along), ("across_", across), ("resultant_", batch.response.peaks)):
            for name in ("shear", "moment"):
                self.peak_sums[prefix + name] = self.peak_sums.get(prefix + name, 0.0) + peaks[name].sum(axis=0)
        for name, values in ({"torque": batch.response.peaks["torque"]} | stresses).items():
            self.peak_sums[name] = self.peak_sums.get(name, 0.0) + values.sum(axis=0)
        self.history = batch.base_history if len(batch.base_history) else self.history
        self.histories += batch.histories
        self.soil.append(soil_part(batch))


@dataclass(eq=False)
class GustSample:
    """Cross-spectra of the hub and the upper part of a blade, summed in bands over the records."""

    partner: int
    power: Array  # [component, hub or partner or cross, band]
    history: Array  # [component, sample]: the first record at the hub, of unit variance


def substeps_of(case: Case, system: System, storm: Storm) -> int:
    dt = storm.turbulence[ALONG].duration / storm.turbulence[ALONG].steps
    period = max(2 * np.pi / plane.omegas[0] for plane in system.planes)
    if (rotor := rotor_of(system.attachments)) is not None and rotor.motion.modes is not None:
        period = min(period, 2 * np.pi / rotor.motion.modes.omegas[0])
    count = math.ceil(dt / (case.analysis.time_step or max(period / STEPS_PER_PERIOD, dt / 10)) - 1e-9)
    if count > MAX_SUBSTEPS:
        raise InputError(f"analysis.time_step is below the limit for wind. Give {dt / MAX_SUBSTEPS:.3g} s or more.")
    return count


def simulate(conditions: Sequence[Condition], model: SupportedModel, *, histories: bool = False) -> GustSample:
    """Run the records of conditions that differ only in yaw, and enter them in each."""
    case, storm, system = conditions[0].case, conditions[0].storm, model.system
    wind, substeps, steps = wind_of(case), substeps_of(case, system, storm), storm.turbulence[ALONG].steps
    field, partner = GustField(storm.turbulence, storm.strips.position), 1 + wind.blade_points // 2

    def run_batch(indices: range) -> tuple[range, list[tuple[StationaryResponse, list[Array]]], GustSample]:
        gusts, names, responses = field.records(case.seed, indices, LANES), [f"record {n + 1}" for n in indices], []
        for one in conditions:
            loads = [StormLanes(one.storm, system, gusts, one.lead_in), *model.lane_loads(len(indices))]
            loop = TimeLoop([system] * len(indices), loads, wind.duration / steps, substeps, case.analysis)
            counters = (moment_counter(system, wind.fatigue_slope),) if wind.fatigue_slope else ()
            response = stationary_response(
                loop,
                steps,
                names,
                one.storm.yaw_degrees,
                base_history=indices.start == 0,
                histories=histories,
                recorders=counters,
            )
            responses.append((response, [counter.finish(len(indices))[0] for counter in counters]))
        return indices, responses, _sampled(storm, gusts, partner, indices.start == 0)

    batches = [range(start, min(start + LANES, wind.samples)) for start in range(0, wind.samples, LANES)]
    batch_bytes = BYTES_PER_SAMPLE * LANES * len(storm.strips) * storm.turbulence[ALONG].steps
    label = f"Terrain {wind.terrain}" if wind.terrain else "Records"
    with using_workers(max(1, min(worker_count(), _GUST_BYTES // batch_bytes))):
        for indices, responses, sample in thread_stream(run_batch, batches, label, reusable=True):
            for condition, (response, cycles) in zip(conditions, responses, strict=True):
                condition.add(indices, response, system.planes[-1])
                condition.cycles += cycles
            if indices.start == 0:
                total = replace(sample, power=sample.power.copy())  # A growing ensemble uses the batch again.
            else:
                total.power += sample.power
    return total


def gusts_beside_earthquake(case: Case, system: System) -> Callable[[int], Gusts]:
    """The storm of the case for each member of an earthquake ensemble. Member n meets the wind study's record n."""
    wind, storm = wind_of(case), storm_of(case)
    if case.operation is not None:
        raise InputError("[operation] runs the rotor, but earthquake.with_wind parks it in the storm. Remove one.")
    if storm.turbine.rotor is not None and storm.turbine.rotor.shaft == "free":
        raise InputError('turbine.rotor.shaft = "free" would idle in the storm of earthquake.with_wind. Use "spring".')
    if case.damping is not None and case.damping.aerodynamic:
        raise InputError("damping.aerodynamic is a running rotor's, but earthquake.with_wind parks it. Remove one.")
    if wind.sweep_yaw_degrees or wind.sweep_terrains:
        warn(Idle(f"Only one yaw and terrain of [wind] act with the earthquake: a yaw of {storm.yaw_degrees:g}°."))
    if (stability := beam_stability(storm, system)).gallops:
        raise ConvergenceError(
            f"The storm makes the structure gallop: {stability.describe()}. There is no load to report."
        )
    field, lead_in = GustField(storm.turbulence, storm.strips.position), Condition(case, storm, stability, None).lead_in
    return partial(Gusts, storm, field, case.seed, lead_in)


def _sampled(storm: Storm, gusts: list[Array], partner: int, is_first: bool) -> GustSample:
    from scipy.fft import rfft

    part = storm.turbulence[ALONG]
    hub, other = (
        rfft([values[:, strip] for values in gusts], axis=1)[:, 1:-1] / part.steps for strip in (HUB, partner)
    )
    products = np.stack([(a * b.conj()).real for a, b in ((hub, hub), (other, other), (hub, other))], axis=1)
    power = np.add.reduceat(2 * products.sum(axis=-1, dtype=float), part.bands(48), axis=-1)
    return GustSample(partner, power, np.array([values[:, HUB, 0] for values in gusts if is_first], dtype=float))


def _stresses(batch: StationaryResponse, plane: Plane) -> dict[str, Array]:
    """[record, node]; none for a tube without a wall. An eccentric weight's moment adds to the peak in full."""
    if not np.isfinite(plane.chain.sections.end_area).any():
        return {}
    peaks = batch.response.peaks
    normal, shear = peak_stresses(plane.chain, peaks, dict.fromkeys(DIRECTIONS, peaks["moment"]))
    return {"normal_stress": normal, "shear_stress": shear}


def _per_record(batch: StationaryResponse, plane: Plane) -> dict[str, Array]:
    """Peaks are along the wind unless their name says otherwise."""
    along, across, resultant = (
        peak_quantities(plane, peaks) for peaks in (*batch.response.plane_peaks.values(), batch.response.peaks)
    )
    named = {
        "base_moment": along["base_moment"],
        "base_moment_mean": batch.base["mean"],
        "base_moment_std": batch.base["std"],
        "skewness": batch.base["skewness"],
        "across_moment": across["base_moment"],
        "across_moment_mean": batch.base["across_mean"],
        "across_moment_std": batch.base["across_std"],
        "correlation": batch.base["correlation"],
        "resultant_moment": resultant["base_moment"],
        "base_shear": along["base_shear"],
        "top_displacement": resultant["top_displacement"],
        "torsion": resultant["torsion"],
    }
    for place in ("footing", "seabed"):
        if f"{place}_moment" in along:
            named |= {f"{place}_{name}": along[f"{place}_{name}"] for name in ("shear", "moment")}
            named[f"{place}_resultant_moment"] = resultant[f"{place}_moment"]
    return named | {name: resultant[name] for name in GAUGES if name in resultant}
