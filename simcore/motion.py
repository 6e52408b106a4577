"""A ground motion: one component of acceleration, linear between samples."""

from dataclasses import dataclass
from hashlib import sha256

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.lazy import Viewed


@dataclass(frozen=True, eq=False)
class Record(Viewed):
    """Acceleration in m/s² every `dt` seconds, starting at time 0."""

    name: str
    dt: float
    acceleration: Array
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        values = np.ascontiguousarray(self.acceleration, dtype=float)
        if values.ndim != 1 or values.size < 2 or not np.isfinite(values).all():
            raise InputError("a record needs two or more finite accelerations in one column.", self.name)
        if not 1e-6 <= self.dt <= 10:
            raise InputError(f"the step is {self.dt:g} s. Give it in seconds, from 1e-6 to 10.", self.name)
        object.__setattr__(self, "acceleration", values)

    @property
    def samples(self) -> int:
        return len(self.acceleration)

    @property
    def duration(self) -> float:
        return (self.samples - 1) * self.dt

    @property
    def time(self) -> Array:
        return np.arange(self.samples) * self.dt

    @property
    def pga(self) -> float:
        return float(np.abs(self.acceleration).max())

    def velocity(self) -> Array:
        """Exact integral of the piecewise-linear acceleration, from rest (m/s)."""
        a = self.acceleration
        return np.concatenate(([0.0], np.cumsum((a[:-1] + a[1:]) * (self.dt / 2))))

    def displacement(self) -> Array:
        """Exact double integral of the piecewise-linear acceleration, from rest (m)."""
        a = self.acceleration
        steps = self.velocity()[:-1] * self.dt + (2 * a[:-1] + a[1:]) * (self.dt**2 / 6)
        return np.concatenate(([0.0], np.cumsum(steps)))


def digest(record: Record) -> str:
    """A fingerprint of the step and the samples, whatever file they came from."""
    return sha256(f"{record.dt:.12e}".encode() + record.acceleration.astype("<f8").tobytes()).hexdigest()[:16]
