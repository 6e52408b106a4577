"""TurbSim's binary full-field wind files (.bts).

After a header come 16-bit integers: for each time, u, v and w at each point of the grid from the lowest row up, with y
rising within a row, and then at each point of the tower from the grid's foot down.
"""

import struct
from dataclasses import dataclass
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.loads.rotor.inflow import Grid

MAX_SAMPLES = 50 * 10**6  # times × points of the grid, which take 16 bytes each
_HEADER = struct.Struct("<h4i12fi")
_SINGLE, _REPEATING = 7, 8
_FASTEST = 200.0  # m/s


@dataclass(frozen=True, eq=False)
class TurbSimField:
    path: Path
    digest: str
    grid: Grid
    repeats: bool
    speed: float  # m/s, at which the field drifts
    heights: Array  # m, rising: the ground, the tower's points and the grid's rows
    mean_speeds: Array  # at each
    turbulence: Array  # one field of `Grid.empty`, less the mean speeds

    def describe(self) -> str:
        grid = self.grid
        return (
            f"{grid.columns} × {grid.levels} points, {(grid.columns - 1) * grid.dy:.4g} m wide and from "
            f"{grid.bottom:.4g} to {self.heights[-1]:.4g} m up; {grid.times * grid.dt:.5g} s at {grid.dt:.3g} s, "
            f"{'repeating' if self.repeats else 'not repeating'}; {self.speed:.4g} m/s at its hub"
        )


def read_turbsim(file: str | Path) -> TurbSimField:
    """The last file is remembered for as long as it does not change."""
    path = Path(file)
    try:
        if not path.is_file():
            raise InputError("is not a file. Check operation.wind_file; its path counts from the case file.", path)
        status = path.stat()
        return _read(path, status.st_size, status.st_mtime_ns)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check operation.wind_file.", path) from None


@lru_cache(maxsize=1)
def _read(path: Path, size: int, changed: int) -> TurbSimField:
    with path.open("rb") as stream:
        kind, levels, columns, tower, times, *numbers, title = _HEADER.unpack(
            stream.read(_HEADER.size).ljust(_HEADER.size, b"\0")
        )
    if kind not in (_SINGLE, _REPEATING):
        raise InputError("is not a TurbSim .bts file. Write one with WrADFF = True; a .wnd file will not do.", path)
    dz, dy, dt, speed, _, bottom, *scaling = (float(f"{number:.7g}") for number in numbers)
    counts_fit = min(levels, columns, times) >= 2 and min(tower, title) >= 0
    if not (counts_fit and np.isfinite(numbers).all() and min(dz, dy, dt, speed) > 1e-4 and all(scaling[::2])):
        raise InputError("has a damaged header, or fewer than two points or times. Write the file again.", path)
    if times * levels * columns > MAX_SAMPLES:
        raise InputError(
            f"has more than the limit of {MAX_SAMPLES:,} points × times. Use a coarser grid or step.", path
        )
    if (wanted := _HEADER.size + title + 6 * times * (levels * columns + tower)) != size:
        raise InputError(f"has {size:,} bytes, but its header promises {wanted:,}. Copy or write the file again.", path)

    content = path.read_bytes()
    stored = np.frombuffer(content, "<i2", offset=_HEADER.size + title).reshape(times, -1, 3)
    digest = sha256(content).hexdigest()[:16]
    grid = Grid(times, dt, columns, dy, levels, dz, bottom)
    (slopes, offsets) = np.array(scaling, np.float32).reshape(3, 2).T
    field = grid.empty(1)
    velocities = field[0, :-1, ..., :3]
    velocities[:] = stored[:, : levels * columns].reshape(velocities.shape)
    velocities -= offsets
    velocities /= slopes
    if not -_FASTEST < velocities.min() <= velocities.max() < _FASTEST:
        raise InputError(f"holds speeds above {_FASTEST:g} m/s, so its scaling is damaged. Write the file again.", path)
    means = velocities[..., 0].mean(axis=(0, 2), dtype=float)
    velocities[..., 0] -= means[:, None]
    field[0, -1] = field[0, 0 if kind == _REPEATING else -2]
    # The tower's first point lies on the grid's lowest row. Below the last, the mean falls to nothing at the ground.
    below = (stored[:, levels * columns + 1 :, 0].mean(axis=0)[::-1] - offsets[0]) / slopes[0]
    heights, means = bottom + dz * np.arange(-len(below), levels), np.append(below, means)
    heights, means = np.append(0.0, heights[heights > 0]), np.append(0.0, means[heights > 0])
    if len(heights) < 2 or means.max() <= 0:
        raise InputError("holds no wind above the ground that blows downwind. Check its grid and mean speed.", path)
    return TurbSimField(path, digest, grid, kind == _REPEATING, speed, heights, means, field)
