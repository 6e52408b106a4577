"""The records of one sea state."""

import math

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.dynamics.forces.water import Waves
from simcore.dynamics.runs import Load, Response, Run
from simcore.errors import InputError
from simcore.loads.sea_state import FlowField, record_count, sea_of, state_of, sway_frequency, wave_heading
from simcore.notices import Unsafe, warn
from simcore.numerics.lanes import LANES
from simcore.results.modes import Modes
from simcore.results.values import Data
from simcore.simulation.loads.sea_limits import require_clearance, require_possible_waves, wave_cautions
from simcore.simulation.loads.source import DECAY_TIMES, SHORTEST_LEAD_IN, Batch, LoadSource, Pace
from simcore.simulation.model import Structure
from simcore.structure.chain import WATER_DENSITY
from simcore.structure.matrices import DIRECTIONS, Direction

MAX_SUBSTEPS = 1000
_LONGEST_LEAD_IN = 3600.0  # s; a single record of components may take ten times as long
_RESOLVING_DECAY_TIMES = 3.0  # in a record; below it, the resonant variance is off by more than 10%


class SeaSource(LoadSource):
    def __init__(self, case: Case, structure: Structure) -> None:
        super().__init__(case, structure)
        self.state, self.chain = state_of(case, structure.modes), structure.system.chain
        require_possible_waves(case, self.state, self.chain)
        self.field, self.seabed = FlowField(self.state), int(np.argmin(np.abs(self.chain.elevation)))
        self.least_duration = 0.0 if self.state.is_random else self.state.repeat_period
        self.batch_bytes = 8 * LANES * self.field.steps * (2 * self.state.point_count + 1)

    @staticmethod
    def directions(case: Case) -> set[Direction]:
        sea = sea_of(case)
        headings = [wave_heading(case), *(sea.scatter.heading_degrees if sea.scatter else ())]
        if sea.current:
            headings.append(sea.current_heading_degrees or 0.0)
        return set(DIRECTIONS if any(heading % 180 for heading in headings) else DIRECTIONS[:1])

    def pace(self, decay_rate: float | None) -> Pace:
        """An exact steady state takes ten decay times, and a random response only as long as its variance needs.

        A component near a lightly damped mode needs a finer step than a spectrum, which has no sharp peak.
        """
        state, first_period = self.state, self.structure.modes.periods[0]
        repeats = not state.is_random and decay_rate is None
        step = np.clip(first_period / 100, 0.005, 0.025) if repeats else np.clip(first_period / 40, 0.025, 0.05)
        samples = math.ceil(state.duration / min(step, 1 / state.frequencies.max() / 20) - 1e-9)
        self._slowest = decay_rate or slowest_decay(self.structure.modes)
        self._settling_time = (10.0 if repeats else DECAY_TIMES if decay_rate else 3.5) / self._slowest
        longest = _LONGEST_LEAD_IN * (10 if repeats else 1)
        lead_in = state.sea.lead_in or min(max(self._settling_time, SHORTEST_LEAD_IN), longest)
        members = record_count(self.case)
        return Pace(members, state.duration, samples, lead_in, state.heading_degrees, self.seabed, repeats)

    def settings(self, lead_in: float) -> dict[str, float]:
        state = self.state
        values = {"samples": record_count(self.case), "duration": state.duration, "points": state.point_count}
        values |= dict.fromkeys(("wave_heading_degrees", "current_heading_degrees"), state.heading_degrees)
        values |= {"lead_in": lead_in} | ({"gamma": state.gamma} if state.gamma else {})
        return {f"sea.{name}": value for name, value in values.items()}

    def substeps(self, dt: float) -> int:
        """More where the case asks for them, or where drag would stop a light tube within a step."""
        state, chain = self.state, self.chain
        wave = state.design_waves()[0]
        speed = float(wave.velocity(np.array(state.depth))) + abs(state.sea.current)
        wet = (chain.elevation[1:] > 0) & (chain.elevation[:-1] < state.depth + wave.height)
        slenderness = np.nanmax((chain.sections.diameter / chain.sections.mass_per_length)[wet])
        stopping_rate = WATER_DENSITY * state.sea.drag * speed * slenderness
        step = min(self.case.analysis.time_step or 1.0, 1 / max(stopping_rate, 1))
        if (count := math.ceil(dt / step - 1e-9)) > MAX_SUBSTEPS:
            raise InputError(
                f"a step of {step:.2g} s is below the limit for a sea. Give analysis.time_step as "
                f"{dt / MAX_SUBSTEPS:.2g} s or more, and check the tube's mass."
            )
        return count

    def of_members(self, batch: Batch, lead_in: float) -> list[tuple[Load, ...]]:
        flow = self.field.records(self.case.seed, batch.members, LANES)
        require_clearance(self.case, self.state, self.chain, float(flow[:, 0].max()), "A record's highest crest")
        return [(Waves(self.field, flow, column, lead_in),) for column in range(len(batch.members))]

    def warn_of_inputs(self) -> None:
        for notice in wave_cautions(self.state):
            warn(notice)
        if self.case.earthquake and self.state.is_random and self.state.sea.significant_height is None:
            height = self.state.significant_height
            warn(f"The earthquake meets the highest state of sea.scatter, Hs = {height:g} m. Give [sea] its own.")
        if (asked := self.state.sea.duration) and not self.case.is_one_sea_period and asked < self.state.duration:
            period = self.state.duration
            warn(f"sea.duration would cut the components short, so the records last their repeat period, {period:g} s.")
        if self.case.damping and self.case.damping.aerodynamic and not (self.case.wind or self.case.operation):
            warn(Unsafe("damping.aerodynamic is a running rotor's. Remove it for the higher loads of one at rest."))
        if abs(nearest := self.chain.elevation[self.seabed]) > 1e-3:
            warn(Unsafe(f"No node lies at the seabed, so its loads are those at {nearest:.3g} m. Add a station at 0."))

    def warn_of_pace(self, pace: Pace) -> None:
        state, first = self.state, sway_frequency(self.structure.modes)
        if pace.lead_in < 0.8 * self._settling_time:
            needed = f"{self._settling_time:,.0f} s" if self._settling_time < 1e5 else "more damping"
            text = f"The response has not settled after the lead-in of {pace.lead_in:,.0f} s: it needs {needed}."
            warn(Unsafe(f"{text} Raise sea.lead_in, or check damping.ratios.", "sea.lead_in"))
        if state.is_random and state.frequencies[-1] < first < 1:
            text = f"sea.band_hz ends below the first mode at {first:.3g} Hz, so its resonance is left out. Widen it."
            warn(Unsafe(text, "sea.band_hz"))
        elif state.is_random and first < 1 and (decays := self._slowest * state.duration) < _RESOLVING_DECAY_TIMES:
            warn(
                Unsafe(
                    f"The resonance is narrower than the {1 / state.duration:.2g} Hz between the waves' harmonics, so "
                    f"its variance may be off by {min(2 * math.exp(-decays), 1):.0%} or more. "
                    "Raise sea.duration, or check the damping.",
                    "sea.duration",
                )
            )

    def example(self, pace: Pace, run: Run, response: Response) -> dict[str, Data]:
        moments = response.sections[pace.node][:, 1::2].astype(np.float32)
        return {"surface": Data(self.surface(pace, 0), "m"), "seabed_moment": Data(moments, "N·m")}

    def surface(self, pace: Pace, member: int) -> Array:
        """In m above still water, at the instants of the recorders: from one sample on."""
        period, surface = self.state.repeat_period, self.state.history(1.0, self.case.seed, member)
        times, known = pace.dt * np.arange(1, pace.samples + 1), np.arange(len(surface)) * period / len(surface)
        return np.interp(times, known, surface, period=period).astype(np.float32)


def slowest_decay(modes: Modes) -> float:
    """ζω in 1/s of the slowest of the lowest bending modes. Waves hardly ring the others."""
    rates = []
    for plane in (modes, modes.other_plane or modes):
        omegas, bending = 2 * np.pi * plane.frequencies, ~plane.torsional
        rates.append((plane.damping_ratios * omegas)[bending & (omegas <= 2 * omegas[bending][0])].min())
    return max(float(min(rates)), 1e-9)
