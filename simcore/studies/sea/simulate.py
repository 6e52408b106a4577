"""The records of one sea state on one structure, with any storm in the same run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.dynamics.forces.air import StormLanes
from simcore.dynamics.forces.water import SeaLanes, SeaLoop
from simcore.dynamics.forces.wind_coupling import beam_stability
from simcore.dynamics.rainflow import Rainflow
from simcore.dynamics.recorders import MomentStatistics, moment_statistics
from simcore.dynamics.stationary import StationaryResponse, stationary_response
from simcore.errors import ConvergenceError, InputError
from simcore.formulas.weather.sea import state_of
from simcore.loads.sea_state import FlowField, SeaState, sea_of, wave_heading, with_storm_duration
from simcore.loads.storm import ALONG, Storm, storm_of
from simcore.loads.turbulence import BYTES_PER_SAMPLE, GustField
from simcore.numerics.lanes import LANES
from simcore.results.modes import Modes
from simcore.runtime.memory import room_for
from simcore.runtime.threads import thread_stream, using_workers, worker_count
from simcore.simulation.model import Structure, supported_structure
from simcore.structure.chain import WATER_DENSITY
from simcore.structure.matrices import DIRECTIONS
from simcore.studies.describe.fatigue import moment_counter
from simcore.studies.sea.limits import require_clearance, require_possible_waves
from simcore.studies.wind.simulate import substeps_of
from simcore.studies.wind.study import parked_structure

MAX_SUBSTEPS = 1000
_SHORTEST_LEAD_IN, _LONGEST_LEAD_IN = 60.0, 3600.0  # s; a single record of components may take ten times as long
_FLOW_BYTES = 300 * 2**20  # that all threads together should hold


def sea_structure(case: Case) -> Structure:
    """Parked in a storm. Otherwise it has the fore-aft plane alone if nothing pushes it sideways."""
    if case.wind is not None:
        return parked_structure(case.model_copy(update={"operation": None}))  # `warn_of_idle_keys` tells the user
    if case.analysis.geometry == "large-displacement":
        raise InputError('analysis.geometry = "large-displacement" is for earthquakes. For a sea, use "p-delta".')
    sea = sea_of(case)
    headings = [wave_heading(case), *(sea.scatter.heading_degrees if sea.scatter else ())]
    headings += [sea.current_heading_degrees or 0.0] * bool(sea.current)
    is_oblique = any(heading % 180 for heading in headings)
    return supported_structure(case, DIRECTIONS if is_oblique or case.operation else DIRECTIONS[:1])


def slowest_decay(modes: Modes) -> float:
    """ζω in 1/s of the slowest of the lowest bending modes. Waves hardly ring the others."""
    rates = []
    for plane in (modes, modes.other_plane or modes):
        omegas, bending = 2 * np.pi * plane.frequencies, ~plane.torsional
        rates.append((plane.damping_ratios * omegas)[bending & (omegas <= 2 * omegas[bending][0])].min())
    return max(float(min(rates)), 1e-9)


@dataclass(frozen=True, eq=False)
class Batch:
    """Up to `LANES` records, in axes along and across the waves."""

    records: range
    run: StationaryResponse
    seabed: MomentStatistics  # with its history in the first batch
    cycles: Array  # as `Rainflow.finish` gives them


class Simulation:
    def __init__(self, case: Case, structure: Structure) -> None:
        self.case, self.structure = with_storm_duration(case), structure
        self.state: SeaState = state_of(case, structure.modes)
        require_possible_waves(case, self.state, structure.system.chain)
        self.storm: Storm | None = storm_of(self.case) if case.wind else None
        self.steps = self._step_count()
        self.dt = self.state.duration / self.steps
        self.seabed = int(np.argmin(np.abs(structure.system.chain.elevation)))

    @property
    def repeats(self) -> bool:
        """Whether the response itself is periodic, and not a sample of a random one."""
        return not self.state.is_random and self.storm is None

    def _step_count(self) -> int:
        """A component near a lightly damped mode needs a finer step than a spectrum, which has no sharp peak."""
        first_period, shortest = self.structure.modes.periods[0], 1 / self.state.frequencies.max()
        step = np.clip(first_period / 100, 0.005, 0.025) if self.repeats else np.clip(first_period / 40, 0.025, 0.05)
        return math.ceil(self.state.duration / min(step, shortest / 20) - 1e-9)

    @cached_property
    def substeps(self) -> int:
        """More where the case or the storm asks for them, or where drag would stop a light tube within a step."""
        state, chain = self.state, self.structure.system.chain
        wave = state.design_waves()[0]
        speed = float(wave.velocity(np.array(state.depth))) + abs(state.sea.current)
        wet = (chain.elevation[1:] > 0) & (chain.elevation[:-1] < state.depth + wave.height)
        slenderness = np.nanmax((chain.sections.diameter / chain.sections.mass_per_length)[wet])
        step = min(
            self.case.analysis.time_step or 1.0, 1 / max(WATER_DENSITY * state.sea.drag * speed * slenderness, 1)
        )
        if self.storm is not None:
            turbulence, count = self.storm.turbulence[ALONG], substeps_of(self.case, self.structure.system, self.storm)
            step = min(step, turbulence.duration / turbulence.steps / count)
        if (count := math.ceil(self.dt / step - 1e-9)) > MAX_SUBSTEPS:
            raise InputError(
                f"a step of {step:.2g} s is below the limit for a sea. Give analysis.time_step as "
                f"{self.dt / MAX_SUBSTEPS:.2g} s or more, and check the tube's mass."
            )
        return count

    @cached_property
    def decay_rate(self) -> float:
        if self.storm is None:
            return slowest_decay(self.structure.modes)
        if (stability := beam_stability(self.storm, self.structure.system)).gallops:
            raise ConvergenceError(
                f"The storm makes the structure gallop: {stability.describe()}. There is no load to report."
            )
        return stability.decay_rate

    @property
    def settling_time(self) -> float:
        """Ten decay times for one exact steady state. A random response needs only its variance to settle."""
        return (10.0 if self.repeats else 2.0 if self.storm else 3.5) / self.decay_rate

    @cached_property
    def lead_in(self) -> float:
        longest = _LONGEST_LEAD_IN * (10 if self.repeats else 1)
        return self.state.sea.lead_in or min(max(self.settling_time, _SHORTEST_LEAD_IN), longest)

    @cached_property
    def threads(self) -> int:
        """As many as memory allows. Raises if not even one batch fits."""
        size = 8 * LANES * FlowField(self.state).steps * (2 * self.state.point_count + 1)
        if self.storm is not None:
            size += BYTES_PER_SAMPLE * LANES * len(self.storm.strips) * self.storm.turbulence[ALONG].steps
        fitting = room_for(size, "a batch of sea records", "Lower sea.duration or sea.points.")
        return max(1, min(worker_count(), fitting, max(2, _FLOW_BYTES // size)))

    @cached_property
    def fields(self) -> tuple[FlowField, GustField | None]:
        gusts = GustField(self.storm.turbulence, self.storm.strips.position) if self.storm else None
        return FlowField(self.state), gusts

    def batch(self, records: range, counter: Rainflow, axes_degrees: float, *, histories: bool = False) -> Batch:
        """Run these records, and keep their response in axes that are turned by this angle from the nacelle's."""
        (field, gusts), system, lanes = self.fields, self.structure.system, len(records)
        flow = field.records(self.case.seed, records, LANES)
        require_clearance(self.case, self.state, system.chain, float(flow[:, 0].max()), "A record's highest crest")
        others = self.structure.supported.lane_loads(lanes)
        if self.storm is not None and gusts is not None:
            others = [
                StormLanes(self.storm, system, gusts.records(self.case.seed, records, LANES), self.lead_in),
                *others,
            ]
        sea = SeaLanes(field, flow, system, self.dt / self.substeps, self.lead_in)
        loop = SeaLoop([system] * lanes, sea, others, self.dt, self.substeps, self.case.analysis)
        seabed = moment_statistics(self.seabed, self.steps * (records.start == 0))
        names = [f"record {index + 1}" for index in records]
        run = stationary_response(
            loop, self.steps, names, axes_degrees, histories=histories, recorders=(seabed, counter)
        )
        return Batch(records, run, seabed, counter.finish(lanes, repeats=self.repeats))

    def batches(self, count: int, *, histories: bool = False) -> Iterator[Batch]:
        def run(records: range) -> Batch:
            counter = moment_counter(self.structure.system, self.state.sea.fatigue.slope)
            return self.batch(records, counter, self.state.heading_degrees, histories=histories)

        threads, _ = self.threads, (self.lead_in, self.substeps, self.fields)  # once, before the threads start
        with using_workers(threads):
            yield from thread_stream(run, in_batches(range(count)), "Records", reusable=True)

    def surface_at_samples(self, batch: Batch) -> Array:
        """[record, sample] in m above still water, at the instants of the recorders: from dt on."""
        period, times = self.state.repeat_period, self.dt * np.arange(1, self.steps + 1)
        surfaces = (self.state.history(1.0, self.case.seed, record) for record in batch.records)
        return np.array(
            [np.interp(times, np.arange(len(one)) * period / len(one), one, period=period) for one in surfaces],
            np.float32,
        )


def in_batches(records: range) -> list[range]:
    return [records[start : start + LANES] for start in range(0, len(records), LANES)]
