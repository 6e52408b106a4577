"""The structure of a case on its foundation, for every study that needs a beam model."""

from collections.abc import Collection
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from threading import Lock

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.errors import InputError
from simcore.notices import Idle, Unsafe, Unstable, collect_warnings, warn
from simcore.results.modes import Modes
from simcore.simulation.attachments import attachments_of
from simcore.simulation.builder import COUPLED, ModelBuilder, SupportedModel
from simcore.simulation.conditions import linearised, rotor_state, without
from simcore.simulation.plausibility import warn_of_implausible_frequency
from simcore.simulation.rotor import check_rotor, with_steady_loads
from simcore.structure.gravity import gravity_lengthening
from simcore.structure.matrices import DIRECTIONS, TRANSLATION, Direction
from simcore.structure.modal import describe_modes
from simcore.structure.plane import MODE_COUNT, Plane
from simcore.structure.system import System

GRAVITY_WARNING = 0.02  # change in the first period
COUPLED_MODES = 2  # higher ones are too heavily damped to be followed from the one-dimensional model
COUPLED_NOTE = (
    "The periods and damping of the first two bending modes are those of the 3D model. Shapes and higher modes are "
    "those of its condensed horizontal, shear and rotational springs."
)
_RESOLVED_FREQUENCY = 5.0  # Hz, at which a layer should be under a tenth of a wavelength
_BUILDING = Lock()  # so that threads wait for a structure, and do not each build it


@dataclass(frozen=True, eq=False)
class Structure:
    """A supported model, with the modes of the directions that the study asked for."""

    builder: ModelBuilder
    supported: SupportedModel
    modes: Modes

    @property
    def system(self) -> System:
        return self.supported.system

    @property
    def planes(self) -> tuple[Plane, ...]:
        return self.system.planes

    @cached_property
    def linearised(self) -> "Structure":
        """For modes and formulas: with any controlled rotor as part of the linear system, in its steady state."""
        if rotor_state(self.builder.case) != "controlled":
            return self
        builder = copy(self.builder)
        builder.case = linearised(builder.case)
        system = System(self.planes, attachments_of(builder.case, self.planes, builder.dampers))
        return _with_modes(builder, replace(self.supported, system=system))


def warn_of_idle_damping(case: Case, modelled: tuple[Direction, ...]) -> None:
    """Damping given for the plane that is not shaken."""
    (shaken, *other), damping = modelled, case.damping
    for name in ("side_to_side",) if shaken == "fore-aft" else ("fore_aft", "aerodynamic"):
        if damping is not None and getattr(damping, name) and not other:
            warn(
                Idle(
                    f"damping.{name} has no effect here, because the motion is {shaken}. "
                    'Set earthquake.direction = "both" to include the other plane.'
                )
            )


def supported_structure(
    case: Case, directions: tuple[Direction, ...], mode_count: int = MODE_COUNT, *, damped: bool = True
) -> Structure:
    """For a study without an earthquake: any soil keeps its small-strain properties."""
    builder = ModelBuilder(case, directions, mode_count)
    warn_of_idle_soil(builder)
    if case.soil is not None and case.soil.softens and builder.uses_soil:
        warn(Idle("The springs come from the small-strain soil: its curves act only under an earthquake."))
    if case.forces:
        warn(Unsafe("[[forces]] are left out of this study. They act in `seismic`, alone or with other loads."))
    (supported,) = builder.supported_models(builder.small_strain)
    if supported.model == COUPLED:
        warn(f'"{COUPLED}" is for earthquakes. This study uses its horizontal, shear and rotational springs instead.')
        supported = replace(supported, model="thin-layer+shear+rotation")
    return structure_of(builder, supported, damped=damped)


def parked_structure(case: Case) -> Structure:
    """Both planes, with twist, and without anything of a running rotor."""
    if case.analysis.geometry == "large-displacement":
        raise InputError('analysis.geometry = "large-displacement" is for earthquakes. For wind, use "p-delta".')
    if case.damping is not None and case.damping.aerodynamic:
        warn(
            Idle("damping.aerodynamic is left out: the rotor is parked, and its damping comes from the relative wind.")
        )
        case = case.model_copy(update={"damping": case.damping.model_copy(update={"aerodynamic": 0.0})})
    if case.operation is not None:
        warn(Idle("[operation] is left out: in a storm the rotor is parked."))
        case = case.model_copy(update={"operation": None})
    structure = supported_structure(held_in_storm(case), DIRECTIONS)
    return replace(structure, modes=_single_sway_modes(structure)) if structure.system.attachments else structure


def held_in_storm(case: Case) -> Case:
    """With the shaft locked, and a tower that twists under the wind's torque."""
    turbine = needed(case.turbine, "[turbine]")
    if (rotor := turbine.rotor) is not None and rotor.shaft == "free":
        warn('turbine.rotor.shaft = "free" is left out: an idling rotor is not modelled, so the shaft is locked.')
        rotor = rotor.model_copy(update={"shaft": "locked"})
    return case.model_copy(update={"turbine": turbine.model_copy(update={"rotor": rotor, "always_twists": True})})


def _single_sway_modes(structure: Structure) -> Modes:
    """The gust formulas need one sway mode a plane: that with rigid blades, at the damping that any dampers give it."""
    from simcore.dynamics.modal_damping import equivalent_damping

    bare = replace(structure.supported, system=System(structure.planes))
    fore_aft, sideways = (modes_of(bare, direction) for direction in DIRECTIONS)
    for modes, direction in zip((fore_aft, sideways), DIRECTIONS, strict=True):
        if any(damper.moves(direction) for damper in structure.builder.case.dampers):
            modes.damping_ratios[np.argmin(modes.torsional)] = equivalent_damping(structure.system, direction)
    return replace(fore_aft, other_plane=sideways)


def steady_structure(case: Case, loaded: Collection[Direction]) -> Structure:
    """For a storm, a sea or any other steady state. It has the fore-aft plane alone if nothing pushes it sideways."""
    is_plane = "side-to-side" not in loaded and rotor_state(case) == "parked"
    bare, directions = without(case, "wind", "sea", "design"), DIRECTIONS[:1] if is_plane else DIRECTIONS
    with _BUILDING:
        structure, warnings = _steady_structure(bare, frozenset(bare.given_keys()), case.wind is not None, directions)
    for message in warnings:
        warn(message)
    return structure


@lru_cache(maxsize=4)
def _steady_structure(
    case: Case, given: frozenset[str], in_storm: bool, directions: tuple[Direction, ...]
) -> tuple[Structure, list[str]]:
    """The yaws and sea states of a design stand on one structure.

    Cases are equal whether a default is `given` or left out, but that can change the structure, as dashpots do.
    """
    if case.analysis.geometry == "large-displacement" and not in_storm:
        raise InputError('analysis.geometry = "large-displacement" is for earthquakes. For a sea, use "p-delta".')
    with collect_warnings() as warnings:
        return parked_structure(case) if in_storm else supported_structure(case, directions), warnings


def structure_of(builder: ModelBuilder, supported: SupportedModel, *, damped: bool = True) -> Structure:
    """Add the modes, and warn of what the model leaves out. Unless `damped`, their damping ratios are rough ones."""
    warn_of_implausible_frequency(supported.planes[0])
    if builder.case.analysis.geometry == "linear":
        _warn_of_gravity(supported.planes[0])
    _warn_of_mesh(supported)
    check_rotor(builder.case, supported.system)
    return _with_modes(builder, supported, damped)


def _with_modes(builder: ModelBuilder, supported: SupportedModel, damped: bool = True) -> Structure:
    first, *other = (
        modes_of(supported, way) if damped else describe_modes(supported.system, way) for way in builder.directions
    )
    first = with_steady_loads(first, builder.case, supported.system, builder.loaded)
    return Structure(builder, supported, replace(first, other_plane=other[0]) if other else first)


def modes_of(supported: SupportedModel, direction: Direction) -> Modes:
    """A pile's or a damper's dashpots couple the modes, so their damping comes from the complex eigenproblem."""
    system, modes = supported.system.part(direction), describe_modes(supported.system, direction)
    if supported.springs is None and not system.attachments:
        return modes
    from simcore.dynamics.modal_damping import complex_damping, modal_correlation

    modes = replace(modes, damping_ratios=complex_damping(system))
    if system.attachments:
        modes = replace(modes, correlation=modal_correlation(system, direction, modes.damping_ratios))
    return _with_coupled_roots(supported, system, modes) if supported.model == COUPLED else modes


def _with_coupled_roots(supported: SupportedModel, system: System, modes: Modes) -> Modes:
    from simcore.dynamics.solvers.frequency_response import coupled_root

    periods, damping = modes.periods.copy(), modes.damping_ratios.copy()
    for mode in np.flatnonzero(modes.is_bending)[:COUPLED_MODES]:
        if supported.impedance and (root := coupled_root(system, supported.impedance.supports, mode)):
            periods[mode], damping[mode] = 2 * np.pi / abs(root), -root.real / abs(root)
        else:
            warn(f"Mode {mode + 1} could not be followed into the 3D model; it is that of the condensed springs.")
    softer = (periods / modes.periods) ** 2
    responses = {name: (v.T * softer).T if "displacement" in name else v for name, v in modes.responses.items()}
    return replace(modes, periods=periods, damping_ratios=damping, responses=responses)


def with_site_amplification(structure: Structure) -> Structure:
    """Give the modes the factors that carry the case's bedrock spectrum through the soil."""
    from simcore.loads.spectra import design_spectrum
    from simcore.soil.amplification import FREQUENCIES, spectral_amplification
    from simcore.soil.propagation import transfer

    builder = structure.builder
    column, earthquake = structure.supported.column, builder.case.earthquake
    if column is None or earthquake is None or earthquake.spectrum is None:
        return structure
    free_field = transfer(column, 2 * np.pi * FREQUENCIES, builder.driven_depths, builder.within)

    def amplified(modes: Modes, direction: Direction) -> Modes:
        gains = _driving_shares(structure.system.part(direction), direction, len(free_field)) @ free_field
        factors = spectral_amplification(gains, modes.periods, modes.damping_ratios, design_spectrum(earthquake))
        return replace(modes, site_amplification=factors)

    other = structure.modes.other_plane and amplified(structure.modes.other_plane, "side-to-side")
    return replace(structure, modes=replace(amplified(structure.modes, builder.directions[0]), other_plane=other))


def _driving_shares(system: System, direction: Direction, driven: int) -> Array:
    """[mode, depth]: the part of each mode's excitation that comes through each support, from the seabed down."""
    index = system.index(direction)
    springs = system.plane(direction).support_stiffness.sparse(index, system.size)
    reactions = (springs @ system.modes[1].T).T[:, index[driven - 1 :: -1, TRANSLATION]]
    total = reactions.sum(axis=1, keepdims=True)
    excited = np.abs(total) > 1e-9 * np.abs(reactions).max(axis=1, keepdims=True)
    return np.where(excited, reactions / np.where(excited, total, 1.0), 1 / driven)


def warn_of_idle_soil(builder: ModelBuilder) -> None:
    if builder.case.soil is not None and not builder.uses_soil:
        base = "the base is fixed" if builder.model == "fixed" else "the foundation's springs are given"
        warn(Idle(f"[soil] has no effect in this study, because {base}. It only carries earthquakes up from bedrock."))


def _warn_of_gravity(plane: Plane) -> None:
    change = gravity_lengthening(plane)
    if change is None:
        warn(
            Unstable(
                "The tower would buckle under its own weight, which a linear run ignores. Check its masses and units."
            )
        )
    elif change > GRAVITY_WARNING:
        warn(
            Unsafe(
                f"Gravity would lengthen the first period by {change:.1%}, which a linear run ignores. "
                'Set analysis.geometry = "p-delta".',
                "gravity",
            )
        )


def _warn_of_mesh(supported: SupportedModel) -> None:
    if supported.springs is None or supported.column is None or supported.model == "table":
        return
    chain = supported.planes[0].chain
    longest, diameter = chain.lengths[: chain.ground].max(), chain.sections.diameter[: chain.ground].min()
    advised = min(diameter / 2, -chain.elevation[0] / 8)
    if supported.impedance is not None:
        advised = min(advised, diameter / 4, supported.column.vs.min() / (10 * _RESOLVED_FREQUENCY))
    if longest > 1.05 * advised:
        warn(
            f"Sublayers of {longest:.2g} m are coarse for this pile and soil, so the springs are inaccurate. "
            f"Set soil.max_sublayer to {advised:.2g} or less."
        )
