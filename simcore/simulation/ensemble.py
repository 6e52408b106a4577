"""The one ensemble driver: a condition's members, streamed a batch at a time so that memory stays flat."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Self, TypeVar

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.dynamics.forces.hysteresis import without_loops
from simcore.dynamics.recorders import HISTORY_CHUNK, Keeping
from simcore.dynamics.runs import Load, Response, Run
from simcore.dynamics.time_history import time_histories
from simcore.errors import InputError
from simcore.notices import Unsafe, settled, warn
from simcore.numerics.lanes import LANES
from simcore.results.values import Data
from simcore.runtime.memory import taking, threads_with_room
from simcore.runtime.threads import thread_stream, using_workers
from simcore.simulation.cautions import (
    soil_failures,
    warn_of_dampers,
    warn_of_lumped_inertia,
    warn_of_soil,
    warn_of_sway,
)
from simcore.simulation.conditions import Condition
from simcore.simulation.fatigue import moment_counter
from simcore.simulation.loads import LOADS
from simcore.simulation.loads.earthquake import FEWEST_ELEMENTS, Shaken, Shaking, warn_of_shaken_model
from simcore.simulation.loads.source import Batch, LoadSource, Pace
from simcore.simulation.model import Structure, steady_structure
from simcore.simulation.peaks import EnsemblePeaks, gathered, moment_statistics
from simcore.structure.matrices import Direction
from simcore.structure.system import Outputs

Source = TypeVar("Source", bound=LoadSource)

MAX_HISTORY_BYTES = 2 * 2**30


@dataclass(eq=False)
class Ensemble:
    """What the members of a condition gave. Lists and the first axes of arrays follow the members."""

    peaks: EnsemblePeaks
    # What `Wanted.measure` gave; any "cycles" [member, sum, node, direction]; and in a steady state the "mean", "std"
    # and "skewness" of the moment at `Pace.node`, with "across_mean", "across_std" and their "correlation".
    values: dict[str, Array]
    load_outputs: list[dict[str, Array]]  # the readings of soil that yields or lets go
    histories: list[Outputs]
    shaken: list[Shaken]  # in an earthquake
    first: list[Response]  # of the first batch, with their sections and channels, if the condition ran alone
    example: dict[str, Data]  # the history of the first record, or of the motion with the largest base moment
    failures: list[str] = field(default_factory=list)

    @property
    def largest(self) -> Shaken:
        """The motion with the largest base moment."""
        return next(one for one in self.shaken if one.example)

    @classmethod
    def joined(cls, batches: Sequence[Self]) -> Self:
        return replace(
            batches[0],
            peaks=EnsemblePeaks.joined([batch.peaks for batch in batches]),
            values=gathered([batch.values for batch in batches], np.concatenate),
            load_outputs=[one for batch in batches for one in batch.load_outputs],
            histories=[one for batch in batches for one in batch.histories],
            shaken=[one for batch in batches for one in batch.shaken],
        )


def kinds_of_load(case: Case) -> list[type[LoadSource]]:
    kinds = [kind.load() for table, kind in LOADS if getattr(case, table)]
    return [kind for kind in kinds if kind.acts_in(case)]


def loaded_directions(case: Case) -> set[Direction]:
    """The planes that any load but the earthquake acts in."""
    return {direction for kind in kinds_of_load(case) for direction in kind.directions(case)}


class Simulation:
    """A condition with its structure and its loads. Conditions without an earthquake may share a `structure`."""

    def __init__(self, condition: Condition, structure: Structure | None = None) -> None:
        self.condition, self.case, self.wanted = condition, condition.case, condition.wanted
        loaded = loaded_directions(self.case)
        self.shaking = Shaking(self.case, loaded) if self.case.earthquake else None
        self.structure = self.shaking.structure if self.shaking else structure or steady_structure(self.case, loaded)
        self.sources = [kind(self.case, self.structure) for kind in kinds_of_load(self.case)]
        decay_rate = next((one.decay_rate for one in self.sources if one.decay_rate is not None), None)
        paces = ((source, pace) for source in self.sources if (pace := source.pace(decay_rate)))
        self._leader: LoadSource | None
        self._pace: Pace | None
        self._leader, self._pace = next(paces, (None, None))
        self.members = condition.members or range(self.shaking.members if self.shaking else self.pace.members)

    @property
    def pace(self) -> Pace:
        return needed(self._pace, "a load", "Add [earthquake], [wind] or [sea].")

    @property
    def node(self) -> int:
        """Whose moment stands for the ensemble."""
        return self.structure.system.chain.tower_base if self.shaking else self.pace.node

    @property
    def samples(self) -> int:
        """Of the longest member."""
        if self.shaking is None:
            return self.pace.samples
        return max(self.shaking.lengths(max([0.0, *(source.least_duration for source in self.sources)])))[0]

    @cached_property
    def substeps(self) -> int:
        """In a steady state."""
        return max(source.substeps(self.pace.dt) for source in self.sources)

    def source(self, kind: type[Source]) -> Source:
        return next(source for source in self.sources if isinstance(source, kind))

    def run(self, label: str = "") -> Ensemble:
        """The ensemble, with every warning about it."""
        self.warn_of_inputs()
        (ensemble,) = run_together([self], label)
        self.warn_of_results(ensemble)
        return ensemble

    def warn_of_inputs(self) -> None:
        if self.shaking:
            warn_of_shaken_model(self.shaking.builder)
        for source in self.sources:
            source.warn_of_inputs()
        is_random = self.case.wind is not None or (self.case.sea is not None and self.case.sea.components is None)
        if self.shaking and is_random and len(self.members) == 1:
            warn(Unsafe("The one motion meets one random draw of the wind or the waves. Try other seeds too."))
        if self._pace and self.case.analysis.gamma > 0.5:
            warn(Unsafe("analysis.gamma above 0.5 adds numerical damping, which lowers the resonant load. Use 0.5."))

    def warn_of_results(self, ensemble: Ensemble) -> None:
        warn_of_dampers(self.structure.builder, self.structure.system)
        warn_of_soil(self.structure.supported, ensemble.load_outputs)
        if self.shaking and self.structure.system.chain.nodes - self.structure.system.chain.ground > FEWEST_ELEMENTS:
            warn_of_lumped_inertia(self.structure.system, ensemble.peaks)
        if self._leader is not None:
            self._leader.warn_of_pace(self.pace)
            warn_of_sway(self.structure.system, ensemble.peaks)

    @cached_property
    def keeping(self) -> Keeping:
        system, wanted = self.structure.system, self.wanted
        nodes = tuple(int(np.argmin(np.abs(system.chain.elevation - at))) for at in wanted.sections)
        if self.shaking:
            return Keeping(wanted.histories, nodes)
        heading = 0.0 if wanted.damage or wanted.nacelle_axes else self.pace.heading_degrees
        counter = moment_counter(system, wanted, self.pace.repeats)
        return Keeping(wanted.histories, (self.pace.node, *nodes), heading, counter)

    def _prepare(self) -> None:
        for source in self.sources:
            source.prepare()
        if self.shaking:
            self.shaking.prepare(self.sources)

    def _run_batch(self, batch: Batch) -> Ensemble:
        loads = [source.of_members(batch, self._pace.lead_in if self._pace else 0.0) for source in self.sources]
        others = [tuple(chain.from_iterable(one[lane] for one in loads)) for lane in range(len(batch.members))]
        runs, responses, shaken = (self._shake if self.shaking else self._hold_steady)(batch.members, others)
        is_first = batch.members.start == self.members.start
        outputs = [response.load_outputs for response in responses]
        has_example = is_first and self._leader is not None and not self.shaking
        return Ensemble(
            peaks=EnsemblePeaks.of(responses),
            values=gathered(list(map(self._measured, runs, responses))),
            load_outputs=[one if is_first and not lane else without_loops(one) for lane, one in enumerate(outputs)],
            histories=[response.histories for response in responses if response.histories],
            shaken=shaken,
            first=responses if is_first else [],
            example=self._leader.example(self.pace, runs[0], responses[0]) if self._leader and has_example else {},
        )

    def _hold_steady(
        self, members: range, loads: list[tuple[Load, ...]]
    ) -> tuple[list[Run], list[Response], list[Shaken]]:
        model, pace = self.structure.supported, self.pace
        runs = [
            Run(f"record {member + 1}", model.system, (*own, *model.loads), pace.dt, self.substeps, 0.0, pace.duration)
            for member, own in zip(members, loads, strict=True)
        ]
        return runs, time_histories(runs, self.case.analysis, self.keeping), []

    def _shake(self, members: range, others: list[tuple[Load, ...]]) -> tuple[list[Run], list[Response], list[Shaken]]:
        shaking = needed(self.shaking, "[earthquake]")
        motions = list(map(shaking.motion, members))
        loaded = list(map(shaking.loads, motions, others))
        solved = iter(time_histories([run for one in loaded for run in one.runs], self.case.analysis, self.keeping))
        kept = [
            shaking.kept(motion, one, [next(solved) for _ in one.runs])
            for motion, one in zip(motions, loaded, strict=True)
        ]
        return [one.runs[0] for one in loaded], [response for response, _ in kept], [shaken for _, shaken in kept]

    def _measured(self, run: Run, response: Response) -> dict[str, Array | float]:
        values = self.wanted.measure(run, response) if self.wanted.measure else {}
        if response.cycles is not None:
            values["cycles"] = response.cycles
        return values if self.shaking else values | moment_statistics(response.sections[self.pace.node])

    def _finished(self, batches: list[Ensemble]) -> Ensemble:
        ensemble = Ensemble.joined(batches)
        ensemble.failures = soil_failures(ensemble.load_outputs)
        if self.shaking:
            ensemble.example = needed(ensemble.largest.example, "history")()
            ensemble.failures[:0] = self.shaking.finish(ensemble.shaken)
            self.structure = self.shaking.structure
        settled(self._settings(ensemble))
        return ensemble

    def _settings(self, ensemble: Ensemble) -> Iterator[tuple[str, float | str]]:
        """What the runs took for the keys that a case may leave open."""
        yield "analysis.geometry", self.structure.builder.case.analysis.geometry
        for source in self.sources:
            yield from source.settings(self._pace.lead_in if self._pace else 0.0).items()
        steps = {one.step for one in ensemble.shaken} if self.shaking else {self.pace.dt / self.substeps}
        yield from (("analysis.time_step", float(step)) for step in steps)
        if self.shaking:
            first, *other = self.case.shaking_directions
            yield "earthquake.direction", "both" if other else first


def run_together(simulations: Sequence[Simulation], label: str = "") -> list[Ensemble]:
    """The ensembles of conditions that have the same members. They share the records that they have in common."""
    first, shaking = simulations[0], simulations[0].shaking
    size = min(shaking.batch_size(first.wanted.histories) if shaking else LANES, len(first.members))
    batch_bytes, kept_bytes = _batch_bytes(first, size), _kept_bytes(simulations)
    threads = threads_with_room(batch_bytes, kept_bytes, *_MEMORY_ADVICE[shaking is not None])

    def run_batch(members: range) -> list[Ensemble]:
        batch = Batch(members)
        ensembles = (simulation._run_batch(batch) for simulation in simulations)
        return [replace(one, first=[]) if len(simulations) > 1 else one for one in ensembles]

    ranges = [first.members[start : start + size] for start in range(0, len(first.members), size)]
    batches, largest = [], list[tuple[float, Shaken]]()
    with taking(min(threads, len(ranges)) * batch_bytes + kept_bytes), ExitStack() as stack:
        for simulation in simulations:
            simulation._prepare()
        stack.enter_context(using_workers(threads))
        for ensembles in thread_stream(run_batch, ranges, label, reusable=shaking is None or shaking.is_reusable):
            batches.append(ensembles)
            if shaking:
                moments = ensembles[0].peaks.in_loaded_planes(shaking.builder.loaded)["moment"][:, first.node]
                largest = _keep_one_example([*largest, *zip(moments, ensembles[0].shaken, strict=True)])
    return [one._finished([batch[at] for batch in batches]) for at, one in enumerate(simulations)]


_MEMORY_ADVICE = (
    ("a batch of records", "Lower the duration of [sea], [wind] or [operation], or sea.points."),
    ("the longest motion", "Raise soil.max_sublayer, lower earthquake.ring_down, or cut the record with its duration."),
)


def _batch_bytes(simulation: Simulation, size: int) -> int:
    """Of a batch's loads, and of the sections, channels and stretch of history that it records."""
    system, keeping, sources = simulation.structure.system, simulation.keeping, simulation.sources
    loads = sum(source.batch_bytes for source in sources)
    loads += size * simulation.shaking.member_bytes if simulation.shaking else 0
    in_a_sample = size * system.width * (1 + len(keeping.sections)) + LANES * sum(one.channels for one in sources)
    in_a_stretch = HISTORY_CHUNK * LANES * system.chain.nodes * (system.width + 4) if keeping.histories else 0
    return loads + 16 * simulation.samples * in_a_sample + 8 * in_a_stretch  # Samples are copied as they are joined.


def _kept_bytes(simulations: Sequence[Simulation]) -> int:
    """Of what the batches share, their peaks and any histories. Too many histories are refused."""
    first, system = simulations[0], simulations[0].structure.system
    values = len(simulations) * len(first.members) * system.chain.nodes * (system.width + 2 * len(system.planes))
    if (histories := 4 * first.samples * values if first.wanted.histories else 0) > MAX_HISTORY_BYTES:
        raise InputError(
            f"--histories would keep {histories / 2**30:.1f} GiB, over the limit of {MAX_HISTORY_BYTES >> 30} GiB. "
            f"Lower {'--waves' if first.shaking else '--samples'}: the first members of an ensemble are the same at "
            "any size."
        )
    shared = sum(source.shared_bytes for source in first.sources)
    return shared + 32 * values + 3 * histories  # Each is copied as the batches are joined and the result is written.


def _keep_one_example(candidates: list[tuple[float, Shaken]]) -> list[tuple[float, Shaken]]:
    """That with the largest moment. The others let go of their samples."""
    largest = max(candidates, key=lambda candidate: candidate[0])
    for _, shaken in candidates:
        shaken.example = shaken.example if shaken is largest[1] else None
    return [largest]
