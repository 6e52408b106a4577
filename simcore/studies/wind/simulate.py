"""The ensemble of each terrain and yaw. All yaws of a terrain meet the same gusts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.dynamics.buffeting import Buffeted, Buffeting
from simcore.dynamics.wind_coupling import Planes
from simcore.errors import InputError
from simcore.loads.galloping import Stability
from simcore.loads.storm import ALONG, HUB, Storm, wind_of
from simcore.loads.turbulence import BYTES_PER_SAMPLE, GustField
from simcore.numerics.lanes import LANES
from simcore.parallel import thread_stream, using_workers, worker_count
from simcore.results.model import Quantity
from simcore.structure.modal import has_footing

STEPS_PER_PERIOD = 20  # of the first mode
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
        unit = "m" if "displacement" in name else "N" if "shear" in name else "N·m" if "moment" in name else ""
        return Quantity.of_ensemble(self.values[name], unit)

    def add(self, records: range, found: Buffeted, planes: Planes) -> None:
        for name, values in _per_record(found, planes).items():
            if name not in self.values:
                self.values[name] = np.zeros(wind_of(self.case).samples)
            self.values[name][records] = values
        for name, peaks in found.peaks.items():
            self.peak_sums[name] = self.peak_sums.get(name, 0.0) + peaks[:-1].sum(axis=1)
        if len(found.history):
            self.history = found.history


@dataclass(eq=False)
class GustSample:
    """Cross-spectra of the hub and the upper part of a blade, summed in bands over the records."""

    partner: int
    power: Array  # [component, hub or partner or cross, band]
    history: Array  # [component, sample]: the first record at the hub, of unit variance


def substeps_of(case: Case, planes: Planes, storm: Storm) -> int:
    dt = storm.turbulence[ALONG].duration / storm.turbulence[ALONG].steps
    period = max(2 * np.pi / plane.omegas[0] for plane in planes)
    count = math.ceil(dt / (case.analysis.time_step or max(period / STEPS_PER_PERIOD, dt / 10)) - 1e-9)
    if count > MAX_SUBSTEPS:
        raise InputError(f"analysis.time_step is below the limit for wind. Give {dt / MAX_SUBSTEPS:.3g} s or more.")
    return count


def simulate(conditions: Sequence[Condition], planes: Planes) -> GustSample:
    """Run the records of conditions that differ only in yaw, and enter them in each."""
    case, storm = conditions[0].case, conditions[0].storm
    wind, substeps = wind_of(case), substeps_of(case, planes, storm)
    field = GustField(storm.turbulence, storm.strips.position)
    systems = [Buffeting(one.storm, planes, case.analysis, substeps, one.lead_in) for one in conditions]
    partner = 1 + wind.blade_points // 2

    def run_batch(indices: range) -> tuple[range, list[Buffeted], GustSample]:
        gusts = field.records(case.seed, indices, LANES)
        found = [system.run(gusts, len(indices), history=indices.start == 0) for system in systems]
        return indices, found, _sampled(storm, gusts, partner)

    batches = [range(start, min(start + LANES, wind.samples)) for start in range(0, wind.samples, LANES)]
    batch_bytes = BYTES_PER_SAMPLE * LANES * len(storm.strips) * storm.turbulence[ALONG].steps
    samples: list[GustSample] = []
    with using_workers(max(1, min(worker_count(), _GUST_BYTES // batch_bytes))):
        for indices, found, sample in thread_stream(
            run_batch, batches, f"Terrain {wind.terrain}" if wind.terrain else "Records"
        ):
            for condition, response in zip(conditions, found, strict=True):
                condition.add(indices, response, planes)
            if samples:
                samples[0].power += sample.power
            else:
                samples.append(sample)
    return samples[0]


def _sampled(storm: Storm, gusts: list[Array], partner: int) -> GustSample:
    from scipy.fft import rfft

    part = storm.turbulence[ALONG]
    hub, other = (
        rfft([values[:, strip] for values in gusts], axis=1)[:, 1:-1] / part.steps for strip in (HUB, partner)
    )
    products = np.stack([(a * b.conj()).real for a, b in ((hub, hub), (other, other), (hub, other))], axis=1)
    power = np.add.reduceat(2 * products.sum(axis=-1, dtype=float), part.bands(48), axis=-1)
    return GustSample(partner, power, np.array([values[:, HUB, 0] for values in gusts], dtype=float))


def _per_record(found: Buffeted, planes: Planes) -> dict[str, Array]:
    """Peaks are along the wind unless their name says otherwise."""
    chain, peaks = planes[0].chain, found.peaks
    named = {
        "base_moment": peaks["moment"][chain.tower_base],
        "base_moment_mean": found.base["mean"],
        "base_moment_std": found.base["std"],
        "skewness": found.base["skewness"],
        "across_moment": peaks["across_moment"][chain.tower_base],
        "across_moment_mean": found.base["across_mean"],
        "across_moment_std": found.base["across_std"],
        "correlation": found.base["correlation"],
        "resultant_moment": peaks["resultant_moment"][chain.tower_base],
        "base_shear": peaks["shear"][chain.tower_base],
        "top_displacement": peaks["displacement"][-2],
    }
    if has_footing(planes[0]) or chain.tower_base > 0:
        place, row = ("footing", -1) if has_footing(planes[0]) else ("seabed", chain.ground)
        named |= {f"{place}_{name}": peaks[name][row] for name in ("shear", "moment", "resultant_moment")}
    return named
