"""The ground motions of a case: matched waves first, then records as they are. Each is made only when asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.earthquake import Earthquake, RecordSource
from simcore.case.model import Case, needed
from simcore.errors import InputError
from simcore.loads.matching import CORRECTED_PERIODS, Wave, observed_phase_wave, random_phase_wave
from simcore.loads.spectra import design_spectrum
from simcore.motion import Record
from simcore.notices import Idle, warn
from simcore.results.model import Data, Table


@dataclass(frozen=True, eq=False)
class Motion:
    """One member of the ensemble: one component, or fore-aft and side-to-side on the same samples."""

    name: str
    components: tuple[Record, ...]
    waves: tuple[Wave, ...] = ()  # where it was matched

    @property
    def dt(self) -> float:
        return self.components[0].dt

    @property
    def acceleration(self) -> Array:
        return np.stack([record.acceleration for record in self.components], axis=1)


def has_motions(earthquake: Earthquake | None) -> bool:
    return earthquake is not None and any(
        (earthquake.spectrum, earthquake.records, earthquake.phases, earthquake.waves)
    )


def motion_count(earthquake: Earthquake) -> int:
    for name in ("records", "phases"):
        if len(getattr(earthquake, name)) % earthquake.components:
            raise InputError(
                f'earthquake.direction = "both" takes {name} in pairs, fore-aft first, but their number is odd. '
                "Add the other component."
            )
    if earthquake.wave_count:
        design_spectrum(earthquake)
    if not (count := earthquake.wave_count + len(earthquake.records) // earthquake.components):
        raise InputError("earthquake.waves is 0 and there are no records. Give --waves 1 or more, or --record.")
    return count


def make_motion(case: Case, index: int) -> Motion:
    earthquake = needed(case.earthquake, "[earthquake]")
    count = earthquake.components
    if index >= earthquake.wave_count:
        start = (index - earthquake.wave_count) * count
        records = [scaled_record(source) for source in earthquake.records[start : start + count]]
        return Motion(" + ".join(record.name for record in records), _on_common_samples(records))
    target, lenders = design_spectrum(earthquake), earthquake.phases[index * count : (index + 1) * count]
    name = f"wave {index + 1}"
    if lenders:
        waves = [observed_phase_wave(target, earthquake.envelope, _read(source)) for source in lenders]
        name += f" (phase of {' + '.join(wave.record.name for wave in waves)})"
    else:
        waves = [random_phase_wave(target, earthquake.envelope, case.seed, index, part) for part in range(count)]
    scales = (1.0, earthquake.second_component)
    records = [
        Record(name, w.record.dt, scale * w.record.acceleration) for w, scale in zip(waves, scales, strict=False)
    ]
    return Motion(name, _on_common_samples(records), tuple(waves))


def scaled_record(source: RecordSource) -> Record:
    record = _read(source)
    return record if source.scale == 1 else replace(record, acceleration=source.scale * record.acceleration)


def _read(source: RecordSource) -> Record:
    """The record, cut at its `duration`."""
    record = needed(source.motion, source.file, "Pass the case through simcore.load_case, which reads its records.")
    if source.duration is None:
        return record
    if source.duration > record.duration + record.dt:
        warn(Idle(f"{record.name} lasts only {record.duration:g} s, so duration = {source.duration:g} cuts nothing."))
    if (samples := int(source.duration / record.dt + 1e-6) + 1) < 2:
        raise InputError(f"the duration of {record.name} is shorter than its step of {record.dt:g} s. Give it in s.")
    return replace(record, acceleration=record.acceleration[:samples])


def _on_common_samples(records: list[Record]) -> tuple[Record, ...]:
    """Two components may differ in step and length: take the finer step, and pad the shorter with rest."""
    if len({(record.dt, record.samples) for record in records}) == 1:
        return tuple(records)
    dt = min(record.dt for record in records)
    time = np.arange(int(max(record.duration for record in records) / dt + 1e-6) + 1) * dt
    return tuple(Record(r.name, dt, np.interp(time, r.time * (1 + 1e-12), r.acceleration, right=0.0)) for r in records)


@dataclass(frozen=True, eq=False)
class WaveFit:
    """What is kept of a matched wave once its samples are gone."""

    name: str
    pga: float
    passes: int
    lowest_ratio: float
    highest_ratio: float
    mean_ratio: float
    cov: float
    matched: bool
    sa: Array


def wave_fits(motion: Motion) -> list[WaveFit]:
    suffixes = ("",) if len(motion.waves) == 1 else (", fore-aft", ", side-to-side")
    return [
        WaveFit(
            motion.name + suffix,
            w.record.pga,
            w.passes,
            w.fit.lowest,
            w.fit.highest,
            w.fit.mean,
            w.fit.cov,
            w.matched,
            w.sa,
        )
        for w, suffix in zip(motion.waves, suffixes, strict=False)
    ]


def fit_table(fits: Sequence[WaveFit]) -> Table:
    names = ("name", "pga", "passes", "lowest_ratio", "highest_ratio", "mean_ratio", "cov", "matched")
    return Table(
        "Fit of the matched waves",
        {name: [getattr(fit, name) for fit in fits] for name in names},
        {"pga": "m/s²"},
        "Achieved over target spectrum at 5% damping on 0.05–5 s. Required: 0.85–1.20, mean within 2%, COV up to 0.05.",
    )


def fit_spectra(earthquake: Earthquake, fits: Sequence[WaveFit]) -> dict[str, Data]:
    return {
        "spectrum_periods": Data(CORRECTED_PERIODS, "s"),
        "target_spectrum": Data(design_spectrum(earthquake)(CORRECTED_PERIODS), "m/s²"),
        "wave_spectra": Data(np.array([fit.sa for fit in fits], dtype=np.float32), "m/s²"),
    }


def fit_failures(fits: Sequence[WaveFit]) -> list[str]:
    missed = [fit for fit in fits if not fit.matched]
    if not missed:
        return []
    named = "; ".join(
        f"{fit.name}: ratio {fit.lowest_ratio:.2f}–{fit.highest_ratio:.2f}, COV {fit.cov:.3f}" for fit in missed[:3]
    )
    return [
        f"{len(missed)} of {len(fits)} waves do not match the spectrum ({named}). They are included as they are. "
        "Smooth the spectrum, lengthen earthquake.envelope or use other phases."
    ]
