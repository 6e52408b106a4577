"""Time histories with large displacements: set up the exact beam, settle it under gravity, and load it."""

from collections.abc import Sequence

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.analysis import Analysis
from simcore.dynamics.forces.sampled import GroundMotion, NodalForces, left_behind
from simcore.dynamics.newmark import layout_of
from simcore.dynamics.recorders import Recording
from simcore.dynamics.ring_down import free_vibration_bound
from simcore.dynamics.runs import Response, Run
from simcore.dynamics.solvers import exact_beam as slots
from simcore.dynamics.solvers.exact_beam import Beam
from simcore.dynamics.solvers.large_displacement_kernel import (
    SIZE,
    SMALLEST_PART,
    SPLITS,
    Loads,
    Stepping,
    march_nonlinear,
)
from simcore.dynamics.solvers.newton import ACTIVE, CONVERGED, LEAST_SQUARED_FORCE, STALE, iterate, new_workspace
from simcore.errors import ConvergenceError, InputError
from simcore.notices import warn
from simcore.numerics.lanes import in_lanes, lane_array
from simcore.structure.matrices import DIRECTIONS, footing_leaning, footing_mass
from simcore.structure.plane import Plane, build_plane
from simcore.structure.system import Outputs
from simcore.structure.tridiagonal import Tridiagonal

_FIRST, _VERTICAL = {"fore-aft": 0, "side-to-side": 2}, 5  # among a node's six freedoms
_CHUNK_STEPS = 2048  # between returns to Python


class ExactModel:
    """The exact beam of each lane's planes, with its variables."""

    def __init__(self, models: Sequence[Sequence[Plane]]) -> None:
        pairs = [_both_planes(planes) for planes in models]
        chain = pairs[0][0].chain
        free = np.ones((chain.nodes, 1, 6))
        free[0, 0, :4] = not pairs[0][0].supports.clamped
        free[: chain.ground + 1, 0, 4] = free[0, 0, _VERTICAL] = 0.0
        self.beam = Beam(
            in_lanes([_linear_blocks(*pair) for pair in pairs]),
            in_lanes([_element_constants(*pair) for pair in pairs]),
            free,
            *map(float, (chain.top.mass, chain.top.eccentricity, chain.top.rise)),
        )
        self.footing = in_lanes([_entries([np.array(p.footing_reactions) for p in pair])[None] for pair in pairs])
        self.variables, self.space = lane_array(2 * chain.nodes, 6, 6), new_workspace(chain.nodes)
        self.rounding = 1e-27 * float(chain.sections.axial_stiffness @ chain.lengths)  # J; strains resolve 1e-16

    def settle(self, gravity: float = GRAVITY, forces: Array | None = None) -> Array:
        """Static equilibrium under gravity and dead `forces` [node, 6], in load steps. Returns [node, 6] of lane 0."""
        variables, space = self.variables, self.space
        reached, size = 0.0, 1.0
        while reached < 1:
            level = min(1.0, reached + size)
            space.setting[0, slots.WEIGHT] = level * gravity
            space.applied[:] = 0.0 if forces is None else level * forces[:, None, :, None]
            space.status[0, [ACTIVE, STALE]] = 1.0
            variables[:, slots.TRIAL] = variables[:, slots.VALUE]
            iterate(self.beam, variables, space, 0, 1e-14, self.rounding)
            # A jump of more than 0.3 rad may have crossed to another branch.
            turned = np.abs(variables[:, slots.TRIAL] - variables[:, slots.VALUE])[
                : len(space.applied), [1, 3, 4]
            ].max()
            if space.status[0, CONVERGED].all() and turned < 0.3:
                variables[:, slots.VALUE], reached = variables[:, slots.TRIAL], level
            elif (size := size / 2) < SMALLEST_PART:
                raise ConvergenceError(
                    f"no static equilibrium beyond {reached:.0%} of the weight (residual {self.residual(0):.3g} N). "
                    "Check the masses, the eccentricity and the sections."
                )
        space.status[0, STALE] = 1.0
        return variables[: len(space.applied), slots.VALUE, :, 0].copy()

    def residual(self, lane: int) -> float:
        """The smallest out-of-balance force (N) that the lane's last iteration reached."""
        return float(np.sqrt(self.space.status[0, LEAST_SQUARED_FORCE, 0, lane]))


class LargeDisplacement:
    """Newmark's method with Newton iteration, for runs that share a step."""

    LOADS = (GroundMotion, NodalForces)  # all that it supports; it takes no attachment

    def __init__(self, runs: Sequence[Run], analysis: Analysis, recording: Recording) -> None:
        first, system = runs[0], runs[0].system
        unsupported = [load.name for load in first.loads if not isinstance(load, self.LOADS)]
        unsupported += ["dampers, flexible blades or a rotor whose inertia joins the two planes"] * len(
            system.attachments
        )
        if unsupported:
            raise InputError(f'analysis.geometry = "large-displacement" cannot take {unsupported[0]}. Use "p-delta".')
        shared = all(run.system is system for run in runs)
        self.runs, self.recording, self.chunk = runs, recording, max(1, _CHUNK_STEPS // first.substeps)
        self.model = ExactModel([system.planes] if shared else [run.system.planes for run in runs])
        self.model.settle()
        variables, nodes = self.model.variables, system.chain.nodes
        rest, progress = lane_array(len(variables), 1, 6), lane_array(1, 3, 1)
        rest[:, 0], progress[0, SIZE] = variables[:, slots.VALUE], 1.0
        self.stepping = Stepping(
            first.dt / first.substeps,
            first.substeps,
            analysis.beta,
            analysis.gamma,
            self.model.rounding,
            system.directions[0] == "side-to-side",
            progress,
            rest,
            self.model.footing,
        )
        # The place of each of the system's freedoms among a node's six.
        self.components = np.concatenate(
            [_FIRST[plane.direction] + np.arange(plane.freedoms) for plane in system.planes]
        )
        self.axes = [DIRECTIONS.index(direction) for direction in system.directions]
        for lane, run in enumerate(runs):
            for ground in (load.values[0] for load in run.loads if isinstance(load, GroundMotion)):
                variables[:nodes, slots.ACCELERATION, self.components, lane] = left_behind(system, ground).reshape(
                    nodes, -1
                )
                variables[-1, slots.ACCELERATION, self.axes, lane] = -ground

    def advance(self, start: int, stop: int) -> None:
        model, first = self.model, self.runs[0]
        lane, covered = march_nonlinear(
            layout_of(first.system), model.beam, model.variables, model.space, self.stepping,
            self._loads(start, stop), self.recording.recorders(start), start,
        )  # fmt: skip
        if lane >= 0:
            raise ConvergenceError(
                f"{self.runs[min(lane, len(self.runs) - 1)].name}: no equilibrium at "
                f"{(start + covered) * first.dt:.4f} s, even with a step of {self.stepping.step * SMALLEST_PART:.2g} "
                f"s (residual {model.residual(lane):.3g} N). Check the unit and scale of the motion."
            )
        for run, splits in zip(self.runs, self.stepping.progress[0, SPLITS, 0], strict=False):
            if splits:
                warn(f"{run.name}: some steps converged only once subdivided. Check the motion's scale and the step.")

    def _loads(self, start: int, stop: int) -> Loads:
        """The loads at every step."""
        first, width = self.runs[0], self.runs[0].system.width
        times = np.arange(start * first.substeps, stop * first.substeps + 1) * first.dt / first.substeps
        nodes = np.unique([n for load in first.loads if isinstance(load, NodalForces) for n in load.freedoms // width])
        ground, forces = lane_array(len(times), 2, 1), lane_array(len(times), len(nodes), 6)
        for lane, run in enumerate(self.runs):
            for load in run.loads:
                if isinstance(load, GroundMotion):
                    ground[:, self.axes, 0, lane] = load.at(times)
                elif isinstance(load, NodalForces):
                    places = np.searchsorted(nodes, load.freedoms // width), self.components[load.freedoms % width]
                    forces[:, *places, lane] += load.at(times)
        return Loads(ground, forces, nodes.astype(int))

    def response(self, lane: int) -> Response:
        return self.recording.response(lane)

    def motion(self, lane: int) -> Array:
        """As `TimeLoop.motion`, from the state under gravity."""
        nodes = self.runs[0].system.chain.nodes
        motion = self.model.variables[:nodes, ..., lane][:, [slots.VALUE, slots.RATE, slots.ACCELERATION]]
        motion[:, 0] -= self.stepping.rest[:nodes, 0, :, lane]
        return motion[..., self.components].transpose(1, 0, 2).reshape(3, -1)

    def free_vibration_bound(self, lane: int) -> Outputs:
        """That of the linear modes, about rest: large rotations would read as strain in the linear elements."""
        return free_vibration_bound(self.runs[lane].system, self.motion(lane), about_rest=True)


def _both_planes(planes: Sequence[Plane]) -> tuple[Plane, Plane]:
    """The beam is three-dimensional even when one plane is loaded."""
    one, given = planes[0], {plane.direction: plane for plane in planes}
    fore_aft, sideways = (
        given.get(way) or build_plane(one.chain, one.supports, one.ratios, way, gravity=True, mode_count=6)
        for way in DIRECTIONS
    )
    return fore_aft, sideways


def _entries(blocks: list[Array], vertical: Array | float = 0.0) -> Array:
    """The fore-aft and side-to-side blocks [node, n, n] and a vertical term, as the 14 entries of a node's block."""
    fore_aft, sideways = blocks
    spare = 3 - sideways.shape[1]
    with_twist = np.pad(sideways, ((0, 0), (0, spare), (0, spare)))
    return np.column_stack([fore_aft.reshape(-1, 4), with_twist.reshape(-1, 9), np.zeros(len(fore_aft)) + vertical])


def _three_bands(matrices: list[Tridiagonal]) -> list[Array]:
    here = _entries([matrix.diagonal for matrix in matrices])
    below = _entries([matrix.upper.transpose(0, 2, 1) for matrix in matrices])
    above = _entries([matrix.upper for matrix in matrices])
    return [here, np.pad(below, ((1, 0), (0, 0))), np.pad(above, ((0, 1), (0, 0)))]


def _linear_blocks(fore_aft: Plane, sideways: Plane) -> Array:
    """What stays linear: nodal mass and inertia, the soil, and the damping that the elements do not supply."""
    chain, top = fore_aft.chain, fore_aft.chain.top
    masses = []
    for own_inertia in (top.nodding_inertia, top.roll_inertia):
        nodal = np.column_stack([chain.mass + chain.added_mass, chain.rotary_inertia, chain.polar_inertia])
        nodal[-1, 1:] += own_inertia, top.yaw_inertia
        masses.append(nodal[:, :, None] * np.eye(3) + footing_mass(chain, 3).diagonal)
    masses[1][-1, [1, 2], [2, 1]] -= top.roll_yaw_inertia
    planes = (fore_aft, sideways)
    damping = [plane.damping + -plane.rayleigh[1] * Tridiagonal.of_elements(plane.elements) for plane in planes]
    mass = _entries([masses[0][:, :2, :2], masses[1]], chain.mass)
    springs = [plane.support_stiffness + footing_leaning(chain, plane.freedoms) for plane in planes]
    return np.stack([mass, *_three_bands(damping), *_three_bands(springs)], axis=1)


def _element_constants(fore_aft: Plane, sideways: Plane) -> Array:
    sections, length = fore_aft.chain.sections, fore_aft.chain.lengths
    bending = (sections.bending_stiffness, sections.side_bending_stiffness)
    shear = [1 / (1 / sections.shear_stiffness + length**2 / (12 * stiffness)) for stiffness in bending]
    rigidity = np.column_stack([*shear, sections.axial_stiffness, bending[1], bending[0], sections.torsional_stiffness])
    along, across = fore_aft.rayleigh[1], sideways.rayleigh[1]
    geometry = np.pad(np.column_stack([length, 1 / length]), ((0, 0), (0, 4)))
    return np.stack([rigidity, rigidity * [along, across, along, across, along, across], geometry], axis=1)
