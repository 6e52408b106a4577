"""From the peaks of a load case's records to its characteristic loads, with the forces that act at the same time."""

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.concurrent_peaks import (
    LOWEST,
    MOMENT,
    RESULTANT_MOMENT,
    RESULTANT_SHEAR,
    SHEAR,
    SIDE_MOMENT,
    SIDE_SHEAR,
    TORSION,
    leading_values,
)
from simcore.studies.design.dlc.standard import Statistic

_RESAMPLES = 400
_VECTORS = {RESULTANT_SHEAR: [SHEAR, SIDE_SHEAR], RESULTANT_MOMENT: [MOMENT, SIDE_MOMENT]}


def characteristic(peaks: Array, statistic: Statistic) -> Array:
    """Over the records, along the first axis."""
    if statistic == "largest":
        return peaks.max(axis=0)
    return (np.sort(peaks, axis=0)[len(peaks) // 2 :] if statistic == "upper half" else peaks).mean(axis=0)


def standard_error(peaks: Array, statistic: Statistic) -> Array:
    """Of the `characteristic` values, by resampling the records. 0 for a single one."""
    count = len(peaks)
    if count < 2 or statistic == "mean":
        return peaks.std(axis=0, ddof=min(count - 1, 1)) / np.sqrt(count)
    resampled = peaks[np.random.default_rng(0).integers(count, size=(count, _RESAMPLES))]
    return characteristic(resampled, statistic).std(axis=0) * np.sqrt(count / (count - 1))


def concurrent_rows(records: Array, values: Array) -> Array:
    """[station, extreme, force], in which each extreme has its characteristic value [station, extreme].

    The other forces are those of the instant, among `records` [record, station, extreme, force], that is nearest to
    that value. A resultant scales the shear and the moment with it. No row passes the characteristic resultants.
    """
    nearest = np.abs(leading_values(records) - values).argmin(axis=0)
    rows = np.take_along_axis(records, nearest[None, :, :, None], axis=0)[0].astype(float)
    found = leading_values(rows)
    for force in range(LOWEST):
        rows[:, force, force], rows[:, LOWEST + force, force] = values[:, force], -values[:, LOWEST + force]
    for extreme in _VECTORS:
        rows[:, extreme, :TORSION] *= _ratio(values[:, extreme], found[:, extreme])[:, None]
    for extreme, forces in _VECTORS.items():
        sizes = np.linalg.norm(rows[..., forces], axis=-1)
        rows[..., forces] *= np.minimum(_ratio(values[:, extreme, None], sizes), 1.0)[..., None]
    return rows


def raised_to(rows: Array, shear: Array, moment: Array) -> Array:
    """With these largest resultants at each station. As in the checks, what they gain adds to every row in full."""
    rows, largest = rows.copy(), leading_values(rows)
    for (extreme, forces), target in zip(_VECTORS.items(), (shear, moment), strict=True):
        sizes = np.linalg.norm(rows[..., forces], axis=-1)
        gain = np.maximum(target - largest[:, extreme], 0.0)[:, None]
        rows[..., forces] *= _ratio(sizes + gain, sizes)[..., None]
    return rows


def _ratio(numerator: Array, denominator: Array) -> Array:
    return np.where(denominator > 0, numerator / np.where(denominator > 0, denominator, 1.0), 1.0)
