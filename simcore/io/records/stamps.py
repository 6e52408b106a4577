"""The time step behind a column of time stamps, which may be rounded and need not start at 0."""

from collections.abc import Iterator, Sequence

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.io.tables.cells import CLOCK

JITTER = 0.02  # of a step
DRIFT = 2e-4  # of the duration: single-precision sums of the step wander this far


def clock_seconds(cells: Sequence[str], lines: Sequence[int]) -> Array:
    """Times of day such as 12:00:01.25, in seconds."""
    seconds = []
    for cell, line in zip(cells, lines, strict=True):
        if not (found := CLOCK.fullmatch(cell)):
            raise InputError(f"line {line}: '{cell:.40}' is not a time of day. Correct it.")
        seconds.append(3600 * int(found[1]) + 60 * int(found[2]) + float(found[3].replace(",", ".")))
    return np.unwrap(seconds, period=86400)


def is_ramp(values: Array) -> bool:
    """Whether a column runs one way, as time does and ground motion does not."""
    changes = np.diff(values)
    moves = np.count_nonzero(changes)
    return bool(moves > 0.05 * len(changes) and abs(np.sign(changes).sum()) >= 0.8 * moves - 2 * (moves > 4))


def even_step(times: Array, lines: Sequence[int] | Array, hints: Sequence[float] = ()) -> float:
    """The step of evenly spaced times, in their own unit. A hint or a round step is preferred where it fits."""
    changes = np.diff(times)
    mean = float(times[-1] - times[0]) / len(changes)
    if mean > 1e-12:
        quantum = _quantum(times)
        for step in (*(hint for hint in hints if hint > 0), *_round_steps(mean)):
            if _fits(times, step, quantum):
                return step
        drift = np.abs(times - times[0] - mean * np.arange(len(times))).max()
        if np.abs(changes - mean).max() <= JITTER * mean and drift <= max(JITTER, DRIFT * len(times)) * mean:
            return next((step for step in _round_steps(mean) if abs(step / mean - 1) < DRIFT), mean)
        if quantum.max() < mean / 4 and drift <= 1.01 * quantum.max():
            return float(np.polyfit(np.arange(len(times)), times - times[0], 1)[0])
    usual = float(np.median(changes))
    odd = np.abs(changes - usual)
    at = int(np.argmax(odd >= 0.5 * odd.max()))
    raise InputError(
        f"time is uneven: at line {lines[at + 1]} it goes from {times[at]:.10g} to {times[at + 1]:.10g}, where the "
        f"usual step is {usual:.6g}. Restore the missing or misplaced rows, or resample to a constant, rising step."
    )


def _round_steps(mean: float) -> Iterator[float]:
    """Short decimals and whole sampling rates near a step, the roundest first."""
    for digits in (1, 2, 3):
        yield float(f"{mean:.{digits}g}")
        yield 1 / float(f"{1 / mean:.{digits}g}")
    yield 1 / max(round(1 / mean), 1)


def _quantum(times: Array) -> Array:
    """The last printed place of each stamp, whether they have fixed decimals or fixed significant digits."""

    def exact(places: Array | float) -> bool:
        return bool((np.abs(times - np.round(times / places) * places) <= 1e-13 * np.abs(times)).all())

    fixed = next((10.0**-decimals for decimals in range(10) if exact(10.0**-decimals)), 1e-10)
    leading = 10.0 ** np.floor(np.log10(np.maximum(np.abs(times), fixed)))
    significant = next((10.0**-digits for digits in range(3, 10) if exact(leading * 10.0**-digits)), 0.0)
    return np.maximum(fixed, leading * significant)


def _fits(times: Array, step: float, quantum: Array) -> bool:
    """Whether rounding alone explains the stamps."""
    ratio = step / quantum
    rounded = np.abs(ratio - np.round(ratio)) > 1e-6 * ratio
    if (rounded & (ratio < 4)).any():
        # Stamps this coarse could hide a lost row, so their unevenness must recur as rounding does.
        changes = np.diff(times)
        if np.count_nonzero(np.abs(changes - np.median(changes)) > quantum[1:] / 2) < 10:
            return False
    slack = np.where(rounded, quantum / 2, 0.0) + 1e-6 * step + 4 * np.spacing(np.abs(times))
    residual = times - times[0] - step * np.arange(len(times))
    return bool((residual - slack).max() <= (residual + slack).min())
