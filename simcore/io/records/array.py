"""A record from an array in memory, whose unit and step the caller states."""

from numbers import Number, Real
from pathlib import Path
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.io.records.blocks import FEW
from simcore.io.records.channel import MAX_SAMPLES, Channel
from simcore.io.records.reader import FileRecord, _caution
from simcore.io.tables.units import conversion
from simcore.notices import Implausible

_ONE_COLUMN = (
    "so it is open which axis is time. Give one column, as in array[:, 1], or a list of one-dimensional arrays: "
    "list(array) if each row is a record, and list(array.T) if each column is."
)


def holds_samples(item: Any) -> bool:
    """Whether this is an array or a plain list of numbers, as opposed to a file or a list of records."""
    if hasattr(item, "__array__"):
        values = np.asarray(item)
        return values.dtype.kind not in "OUS" or isinstance(next(values.flat, None), Number)
    while isinstance(item, list | tuple) and item:
        if isinstance(item := item[0], Number):
            return True
    return False


def array_record(samples: Any, name: str, unit: str | None, dt: float | None) -> FileRecord:
    """A copy of the accelerations `samples` in m/s², with the warnings that a file of them would get."""
    values = _one_column(samples, name)
    needs = {'unit="g", "gal" or "m/s2"': unit, "dt, the step in seconds": dt}
    if missing := [remedy for remedy, value in needs.items() if value is None]:
        raise InputError(f"an array states neither its unit nor its step. Add {', and '.join(missing)}.", name)
    if not isinstance(unit, str) or not (factor := conversion(unit, "m/s2")):
        raise InputError(f'{unit!r:.40} is not a unit of acceleration. Use unit="g", "gal" or "m/s2".', name)
    if isinstance(dt, bool) or not isinstance(dt, Real) or not 1e-6 <= float(dt) <= 10:
        raise InputError(f"dt is {dt!r:.40}. Give one step in seconds, from 1e-6 to 10.", name)
    step = float(dt)
    channel = Channel("", values, unit, step, calibrated=False)
    _caution(channel, factor, step, Path(name))
    if len(values) < FEW:
        channel.warnings.append(Implausible(f"it holds only {len(values)} samples. Check that it runs along time."))
    reading = (
        f"{len(values)} samples at {step:g} s (as given), {(len(values) - 1) * step:.5g} s long, "
        f"in {unit} (as given), peak {np.abs(values).max() * factor:.4g} m/s²"
    )
    warnings = tuple(type(warning)(f"{name}: {warning}") for warning in channel.warnings)
    return FileRecord(name, step, values * factor, warnings, reading=(name, reading))


def _one_column(samples: Any, name: str) -> Array:
    try:
        values = np.asarray(samples)
    except ValueError:
        raise InputError(f"holds lists of unequal length, {_ONE_COLUMN}", name) from None
    if values.ndim > 1:
        raise InputError(f"has the shape {values.shape}, {_ONE_COLUMN}", name)
    if not 2 <= values.size <= MAX_SAMPLES:
        raise InputError(f"has a length of {values.size:,}. A record has 2 to {MAX_SAMPLES:,} samples.", name)
    if values.dtype.kind not in "iuf" and not (values.dtype == object and all(isinstance(x, Real) for x in values)):
        raise InputError(f"holds values of type {values.dtype}. Give accelerations as real numbers.", name)
    values = values.astype(float)
    if (gaps := ~np.isfinite(values) | (np.ma.isMaskedArray(samples) and np.ma.getmaskarray(samples))).any():
        raise InputError(f"the sample at index {gaps.argmax()} is missing or not finite. Fill it in, or cut it.", name)
    return values
