"""The earthquake: a design spectrum with matched waves, records as they are, or both."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from simcore.case.base import (
    REQUIRED,
    Count,
    NonNegative,
    Number,
    Positive,
    Section,
    file_key,
    key,
    require_ascending,
    sheet_key,
)
from simcore.case.changes import SPECTRUM_KEYS
from simcore.motion import Record
from simcore.notices import Idle, Implausible

MAX_WAVES = 100_000
DEFAULT_WAVES = 35


class RecordSource(Section):
    """A record file, or a folder of them, with what its content leaves open."""

    file: str = file_key("A record, or a folder of records.", default=REQUIRED)
    sheet: str | int | None = sheet_key()
    unit: str | None = key(None, "Unit of a file that names none: g, gal or m/s2.")
    dt: Positive | None = key(None, "Step in s, for a file that holds no times.")
    channel: str | int | None = key(None, "Name or number (from 1) of the channel, for a file with several.")
    scale: Number = key(1.0, "Factor on the accelerations.")
    duration: Positive | None = key(None, "Time in s at which the record is cut; its whole length by default.")
    digest: str | None = key(None, "Fingerprint of the samples, filled in when the file is read.")
    motion: Record | None = key(None, "The samples, once read.", exclude=True)


def _source(value: Any) -> Any:
    if isinstance(value, Record):
        return {"file": value.name, "motion": value}
    return {"file": str(value)} if isinstance(value, str) or hasattr(value, "__fspath__") else value


def _sources(value: Any) -> Any:
    return [_source(item) for item in (value if isinstance(value, list | tuple) else [value])]


Records = Annotated[tuple[RecordSource, ...], BeforeValidator(_sources)]


class Envelope(Section):
    """Shape of random-phase waves: (t/rise)² up to `rise`, 1 up to `hold`, then exp(−decay (t − hold))."""

    rise: Positive = key(5.0, "End of the build-up, in s.")
    hold: Positive = key(35.0, "End of the strong part, in s.")
    decay: NonNegative = key(0.027, "Rate of the decay, in 1/s.")
    duration: Positive = key(120.0, "Length of a wave, 20 to 1200 s.", ge=20, le=1200)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not self.rise <= self.hold <= self.duration:
            raise ValueError("rise, hold and duration are times from the start, so give them in rising order")
        return self


_SPECTRUM_KEYS = {
    "japan": {"soil_type", "zone_factor", "ground_acceleration"},
    "eurocode8": {"ground_type", "spectrum_type", "ground_acceleration"},
    "asce7": {"sds_g", "sd1_g", "long_period", "on_rock"},
    "gb50011": {"alpha_max", "characteristic_period", "rare", "on_rock"},
    "table": {"periods", "accelerations", "file", "sheet"},
}


class Earthquake(Section):
    spectrum: Literal["japan", "eurocode8", "asce7", "gb50011", "table"] | None = key(
        None, "Design spectrum at 5% damping: japan, eurocode8, asce7, gb50011 or table."
    )
    soil_type: Literal[1, 2, 3, "bedrock"] | None = key(None, 'For japan: 1, 2, 3 or "bedrock".')
    zone_factor: Positive = key(1.0, "For japan: the zone factor Z.")
    ground_acceleration: Positive | None = key(
        None, "In m/s²: a0 for japan (3.2 by default), or the design acceleration on rock for eurocode8."
    )
    ground_type: Literal["A", "B", "C", "D", "E"] | None = key(None, "For eurocode8: A to E.")
    spectrum_type: Literal[1, 2] = key(1, "For eurocode8: 1 or 2.")
    sds_g: Positive | None = key(None, "For asce7: S_DS, the design acceleration at short periods, in g.", le=5)
    sd1_g: Positive | None = key(None, "For asce7: S_D1, the design acceleration at 1 s, in g.", le=5)
    long_period: Positive | None = key(None, "For asce7: T_L in s, 4 to 16 on the maps.", le=100)
    alpha_max: Positive | None = key(None, "For gb50011: α_max, the plateau in g, as in 0.16.", le=3)
    characteristic_period: Positive | None = key(None, "For gb50011: T_g in s, 0.1 to 1.15.", ge=0.1, le=1.15)
    rare: bool | None = key(None, "For gb50011: a rare earthquake, which adds 0.05 s to characteristic_period.")
    on_rock: bool | None = key(
        None, "For asce7 and gb50011: the values are those of rock, so [soil] may carry them up."
    )
    periods: tuple[NonNegative, ...] = key((), "For table: rising periods in s that cover 0.05–5 s.", max_length=10_000)
    accelerations: tuple[Positive, ...] = key((), "For table: Sa in m/s² at each period.")
    file: str | None = file_key(
        "For table: a CSV with columns period and acceleration, in place of the lists.",
        fills="periods accelerations",
        replaces=SPECTRUM_KEYS,
    )
    sheet: str | int | None = sheet_key()
    quantile: Positive = key(0.85, "Design quantile γ as a fraction, as in 0.85.", lt=1)
    effective_mass: Positive = key(0.85, "Fraction of the mass that the RSM's modes must reach.", lt=1)
    waves: Count | None = key(
        None, f"Matched waves, up to {MAX_WAVES}: {DEFAULT_WAVES} by default, none beside records.", ge=0, le=MAX_WAVES
    )
    envelope: Envelope = key(Envelope(), "Shape in time of random-phase waves.")
    phases: Records = key((), "Records that lend their phase to the first matched waves.", max_length=MAX_WAVES)
    records: Records = key((), "Records to run as they are: files, tables or a folder.", max_length=MAX_WAVES)
    direction: Literal["fore-aft", "side-to-side", "both"] | None = key(
        None,
        "Shaking: fore-aft, side-to-side or both; across the eccentricity by default. "
        "With both, records and phases are taken in pairs, fore-aft first.",
    )
    second_component: NonNegative = key(1.0, "With direction both: factor on the side-to-side matched wave.")
    ring_down: NonNegative | None = key(
        None, "Free vibration after a motion, in s: until the peaks are final by default; 0 stops at its end.", le=1e4
    )
    with_wind: bool = key(False, "Let the storm of [wind] act during each motion, with gusts of its own.")
    with_sea: bool = key(False, "Let the waves and current of [sea] act during each motion, with waves of its own.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        spectrum = self.spectrum or ("table" if self.file else "")  # as it is once the file is read
        foreign = set().union(*_SPECTRUM_KEYS.values()) - _SPECTRUM_KEYS.get(spectrum, set())
        if stray := sorted(foreign & self.model_fields_set):
            owner = next(name for name, keys in _SPECTRUM_KEYS.items() if stray[0] in keys)
            raise ValueError(f'{stray[0]} belongs to spectrum = "{owner}". Set that spectrum, or remove the key')
        if self.spectrum == "japan" and self.soil_type is None:
            raise ValueError('soil_type is missing. Add 1, 2, 3 or "bedrock"')
        if self.spectrum == "eurocode8" and None in (self.ground_type, self.ground_acceleration):
            raise ValueError("eurocode8 needs ground_type (A to E) and ground_acceleration (m/s²). Add both")
        if self.spectrum == "asce7":
            if self.sds_g is None or self.sd1_g is None or self.long_period is None:
                raise ValueError("asce7 needs sds_g and sd1_g (in g) and long_period (s). Add all three")
            if self.long_period < self.sd1_g / self.sds_g:
                raise ValueError("long_period is shorter than the plateau's end, sd1_g/sds_g. Give T_L in s, as in 8.0")
        if self.spectrum == "gb50011" and None in (self.alpha_max, self.characteristic_period):
            raise ValueError("gb50011 needs alpha_max (in g) and characteristic_period (s). Add both")
        if self.spectrum == "table" and self.file is None:
            if not self.periods or len(self.periods) != len(self.accelerations):
                raise ValueError("a table needs periods and accelerations of equal length, or a file")
            require_ascending("periods", self.periods)
            if self.periods[0] > 0.05 or self.periods[-1] < 5:
                raise ValueError("periods must cover 0.05 to 5 s, where waves are matched. Extend the table")
        if len(self.phases) > self.wave_count * self.components:
            raise ValueError(
                f"{len(self.phases)} phases are given for {self.waves} waves. They count toward waves, so raise it"
            )
        if "second_component" in self.model_fields_set and self.direction != "both":
            raise ValueError('second_component has no effect here. Add direction = "both", or remove it')
        return self

    @property
    def components(self) -> int:
        return 2 if self.direction == "both" else 1

    @property
    def wave_count(self) -> int:
        if self.waves is not None:
            return self.waves
        return 0 if self.records and not self.phases else max(DEFAULT_WAVES, len(self.phases) // self.components)

    def cautions(self) -> Iterator[str]:
        peak = max((*self.accelerations, self.ground_acceleration or 0.0))
        if peak > 60:
            yield Implausible(f"The earthquake's acceleration {peak:g} m/s² looks like gal. Accelerations are in m/s².")
        if 0 < peak < 0.5 or 0 < max(self.accelerations, default=0) < 1.5:
            yield Implausible(f"The earthquake's acceleration {peak:g} m/s² may be in g. Accelerations are in m/s².")
        if any(source.scale != 1 for source in self.phases):
            yield Idle(
                "scale has no effect in earthquake.phases, because a matched wave takes its size from the spectrum."
            )
        if self.records and not self.wave_count:
            if self.second_component != 1:
                yield Idle(
                    "earthquake.second_component has no effect on records. Give the second of a pair its own scale."
                )
            for name in ("envelope", "effective_mass") if self.spectrum is None else ():
                if name in self.model_fields_set:
                    yield Idle(f"earthquake.{name} has no effect without a spectrum, because records run as they are.")
        if (plateau := self.sds_g or 0) > 2.5:
            yield Implausible(f"earthquake.sds_g is {plateau:g}, which looks like m/s². Give it in g.")
        if self.zone_factor > 3:
            yield Implausible(f"earthquake.zone_factor is {self.zone_factor:g}; zone factors are near 1.")
