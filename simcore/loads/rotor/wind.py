"""The wind of `[operation]`: its mean profile, and each member's turbulence."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.operation import Operation
from simcore.case.structure.rotor import Rotor
from simcore.errors import InputError
from simcore.loads.rotor.iec import hub_sigma
from simcore.loads.rotor.inflow import PROFILE_STEP, STILL, Grid, Inflow, inflow, profile_heights
from simcore.loads.rotor.kaimal import fill_field, kaimal_grid
from simcore.loads.rotor.statics import power_law
from simcore.loads.rotor.turbsim import TurbSimField, read_turbsim
from simcore.structure.rotor_geometry import TURN, blade_points

_GRID_TOLERANCE = 0.005  # of the radius


@dataclass(frozen=True, eq=False)
class RotorWind:
    speed: float  # the hub's mean, m/s
    profile: Array  # the mean over the hub's, at `profile_heights`
    yaw_degrees: float
    hub_height: float  # m above the ground or sea
    grid: Grid = STILL
    sigma: float = 0.0  # m/s, of turbulence that is drawn for each member
    seed: int = 0
    file: TurbSimField | None = None

    @cached_property
    def hub_sigma(self) -> float:
        """Along the wind, in m/s. A file's is that of its middle row of points."""
        return self.sigma if self.file is None else float(self.file.turbulence[0, :, self.grid.levels // 2, :, 0].std())

    @property
    def head_start(self) -> float:
        """Seconds of a field that have passed the tower when a run starts. As in OpenFAST, a field that does not
        repeat starts half its width downwind, so that it covers a rotor at any yaw."""
        if self.file is None or self.file.repeats:
            return 0.0
        return (self.grid.columns - 1) * self.grid.dy / 2 / self.file.speed

    def mean_at(self, heights: Array) -> Array:
        """[height, x or y] in m/s, in the nacelle's axes."""
        speeds = np.interp(heights / PROFILE_STEP, np.arange(len(self.profile)), self.profile)
        yaw = np.radians(self.yaw_degrees)
        return self.speed * np.outer(speeds, [np.cos(yaw), np.sin(yaw)])

    def inflow(self, members: Sequence[int] = ()) -> Inflow:
        """With these members' turbulence, one in each lane; without members, the mean wind alone."""
        if not members or self.grid is STILL:
            return inflow(self.profile, self.yaw_degrees)
        if self.file is not None:
            return inflow(self.profile, self.yaw_degrees, self.grid, self.file.turbulence, self.file.speed)
        fields = self.grid.empty(len(members))
        for field, member in zip(fields, members, strict=True):
            fill_field(field, self.grid, self.speed, self.sigma, self.hub_height, self.seed, member)
        return inflow(self.profile, self.yaw_degrees, self.grid, fields, self.speed)

    @property
    def seconds(self) -> float:
        """For which a run has wind that it has not met before."""
        if self.file is None or self.file.repeats:
            return inf if self.grid is STILL else self.grid.times * self.grid.dt
        return (self.grid.times - 1) * self.grid.dt - 2 * self.head_start

    def require_cover(self, seconds: float) -> None:
        if self.file is not None and not self.file.repeats and seconds > self.seconds + self.grid.dt:
            raise InputError(
                f"holds {max(self.seconds, 0.0):.4g} s of usable wind and does not repeat, but the run needs "
                f"{seconds:.4g} s with its lead-in. Give a longer file, or shorten the run or operation.lead_in.",
                self.file.path,
            )


def rotor_wind(operation: Operation, rotor: Rotor, hub_height: float, seed: int, seconds: float) -> RotorWind:
    """`seconds` is the length of a run, with its lead-in."""
    speed, yaw = operation.wind_speed, operation.yaw_degrees
    if operation.wind_file is None:
        sigma = hub_sigma(operation)
        grid = kaimal_grid(rotor.radius[-1], hub_height, seconds) if sigma else STILL
        return RotorWind(
            speed, power_law(rotor, hub_height, operation.shear_exponent), yaw, hub_height, grid, sigma, seed
        )
    file = read_turbsim(operation.wind_file.file)
    if operation.wind_file.digest not in (None, file.digest):
        raise InputError("has changed since the case was read. Restore it, or run the case again.", file.path)
    _require_room(file, rotor, hub_height, yaw)
    profile = np.interp(profile_heights(hub_height + 1.1 * rotor.radius[-1]), file.heights, file.mean_speeds)
    return RotorWind(speed, profile / speed, yaw, hub_height, file.grid, file=file)


def _require_room(file: TurbSimField, rotor: Rotor, hub_height: float, yaw_degrees: float) -> None:
    grid, yaw, slack = file.grid, np.radians(yaw_degrees), _GRID_TOLERANCE * rotor.radius[-1]
    x, y, z = blade_points(rotor, TURN, np.array(rotor.radius[-1:]), hub_height)[:, 0].T
    across = np.abs(np.cos(yaw) * y - np.sin(yaw) * x).max()
    half = (grid.columns - 1) * grid.dy / 2
    top = file.heights[-1]
    if across > half + slack or z.min() < grid.bottom - slack or z.max() > top + slack:
        raise InputError(
            f"is too small for the rotor. Its grid is {2 * half:.4g} m wide and runs from {grid.bottom:.4g} to "
            f"{top:.4g} m above the ground or sea, but the blades need {2 * across:.4g} m, from {z.min():.4g} to "
            f"{z.max():.4g} m. Raise GridWidth and GridHeight in TurbSim, and check its HubHt.",
            file.path,
        )
