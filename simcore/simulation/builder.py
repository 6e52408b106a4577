"""The chain of a case on its foundation, for any state of the soil."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.case.structure.damper import Damper
from simcore.case.structure.foundation import FOOTING_SPRINGS, Monopile, SwayRocking
from simcore.case.structure.tower import Damping
from simcore.dynamics.forces.hysteresis import YieldingSprings
from simcore.dynamics.runs import Load
from simcore.errors import InputError
from simcore.notices import Idle, warn
from simcore.simulation.attachments import attachments_of, rotor_loads, supports_take_overhang
from simcore.simulation.conditions import as_modelled
from simcore.simulation.plausibility import warn_of_implausible_inputs
from simcore.soil.bed import Bed
from simcore.soil.column import Column
from simcore.soil.cone import Cone
from simcore.soil.impedance import Impedance, pile_impedance
from simcore.soil.p_y import Curves, pile_curves
from simcore.soil.pile import Shaft, Springs, pile_member
from simcore.soil.profile import Profile
from simcore.soil.winkler import Francis, table_springs
from simcore.structure.attachments import tuned
from simcore.structure.chain import Supports, build_chain
from simcore.structure.matrices import DIRECTIONS, Direction
from simcore.structure.plane import MODE_COUNT, Plane, build_plane
from simcore.structure.system import System

COUPLED = "thin-layer-3d"
P_Y = "p-y"
# The paper's models: Francis, its four one-dimensional thin-layer cases, and the reference.
COMPARED = (
    "francis",
    "thin-layer",
    "thin-layer+shear",
    "thin-layer+rotation",
    "thin-layer+shear+rotation",
    COUPLED,
)


@dataclass(frozen=True, eq=False)
class SupportedModel:
    """The structure on one soil and one model of its springs."""

    model: str
    system: System  # for the coupled model, on all three condensed springs
    column: Column | None = None
    springs: Springs | None = None
    impedance: Impedance | None = None
    loads: tuple[Load, ...] = ()  # that act in every time history of this model
    curves: Curves | None = None  # of p-y springs, whose first slopes are the `springs`

    @property
    def planes(self) -> tuple[Plane, ...]:
        return self.system.planes


class ModelBuilder:
    """What stays the same from wave to wave: the chain, the profile and the choice of springs."""

    def __init__(
        self,
        case: Case,
        directions: tuple[Direction, ...],
        mode_count: int = MODE_COUNT,
        also_loaded: Collection[Direction] = (),
        *,
        in_time: bool = False,
    ) -> None:
        """The modes are those of `directions`. The model has a second plane if that is loaded or moves with them."""
        case = as_modelled(case)
        self.case, self.directions, self.mode_count = case, directions, mode_count
        self.loaded = tuple(way for way in DIRECTIONS if way in (*directions, *also_loaded))
        leans = supports_take_overhang(case)
        needs_both = case.couples_planes or (in_time and leans and "fore-aft" not in self.loaded)
        self.modelled = DIRECTIONS if needs_both else self.loaded
        self.profile = None if case.soil is None else Profile(case.soil)
        self.small_strain = None if self.profile is None else self.profile.small_strain
        self.within = case.soil is not None and case.soil.input_motion == "within"
        given = case.foundation
        self.pile = given if isinstance(given, Monopile) else None
        self.footing = given if isinstance(given, SwayRocking) else None
        self.model = _model_of(case)
        self.uses_soil = self.model not in ("fixed", "given", "table", P_Y) or bool(
            self.pile and self.pile.has_p_y_dashpots
        )
        self._require_soil()
        self.chain = build_chain(case, pile_member(case, self.pile, self.small_strain) if self.pile else None)
        self.chain = replace(self.chain, supports_take_overhang=leans)
        if self.footing:
            mass, inertia, height = self.footing.mass, self.footing.rotary_inertia, self.footing.height
            self.chain = replace(self.chain, footing_mass=mass, footing_inertia=inertia, footing_height=height)
        warn_of_implausible_inputs(case, self.chain)
        self.curves = self._p_y_curves()
        self.bed = Bed.under(self.footing, self.chain) if self.footing and self.footing.uplift else None
        if self.pile and self.curves and "dashpots" not in self.pile.model_fields_set:
            warn(
                "foundation.dashpots is not given, so the p-y springs have none. Dashpots can move the loads by a "
                'quarter: choose "none", or with [soil] "simplified" or "gazetas".'
            )

    def _p_y_curves(self) -> Curves | None:
        if self.pile is None or self.model != P_Y:
            return None
        return pile_curves(self.pile.p_y, self.shaft, scour=self.pile.scour or 0.0)

    def _require_soil(self) -> None:
        case = self.case
        if case.soil is None and self.uses_soil:
            own = "the four springs and dashpots" if self.footing else 'springs = "table"'
            if self.model == P_Y:
                raise InputError('[soil] is missing, and foundation.dashpots come from it. Add it, or choose "none".')
            raise InputError(f"[soil] is missing, and the foundation's springs come from it. Add it, or give {own}.")
        if self.pile and self.pile.compare and case.soil is None:
            raise InputError("[soil] is missing, and foundation.compare needs it. Add it, or remove the key.")
        if self.footing and self.footing.embedment > (self.small_strain.depth if self.small_strain else 0.0):
            if self.small_strain:
                raise InputError(
                    f"foundation.embedment is {self.footing.embedment:g} m, below the profile. Add layers."
                )
            warn(Idle("foundation.embedment has no effect without a [soil] table."))

    @property
    def shaft(self) -> Shaft:
        return Shaft.of(self.chain)

    @property
    def driven_depths(self) -> Array:
        """Where the free field moves the structure."""
        return self.shaft.depths if self.pile else np.array([self.footing.embedment if self.footing else 0.0])

    def supported_models(
        self, column: Column | None, models: Sequence[str] = (), *, whole_range: bool = False
    ) -> list[SupportedModel]:
        """The structure on this soil, with each of the `models` or with the case's own."""
        if self.curves and not self.uses_soil and set(models) <= {P_Y}:
            return [replace(self._on_p_y_springs_alone, column=column)]
        bare = self._without_attachments(column, models or (self.model,), whole_range)
        return list(map(self._with_attachments, bare))

    @cached_property
    def _on_p_y_springs_alone(self) -> SupportedModel:
        """Without dashpots, every motion has the same structure whatever its soil."""
        return self._with_attachments(self._without_attachments(None, (P_Y,))[0])

    @cached_property
    def dampers(self) -> dict[Direction, list[Damper]]:
        """Those of the case in each plane. They are tuned as they are built: on the small-strain soil."""
        dampers = self.case.dampers
        if all(None not in (damper.frequency, damper.damping) for damper in dampers):
            return {direction: list(dampers) for direction in self.modelled}
        (bare,) = self._without_attachments(self.small_strain, (self.model,))
        return {plane.direction: tuned(dampers, plane) for plane in bare.planes}

    def _with_attachments(self, bare: SupportedModel) -> SupportedModel:
        system = System(bare.planes, attachments_of(self.case, bare.planes, self.dampers))
        loads: tuple[Load, ...] = rotor_loads(self.case, system)
        curves = self.curves if bare.model == P_Y else None
        if curves:
            loads += (YieldingSprings(curves),)
        if self.bed:
            from simcore.dynamics.forces.uplift import Uplift

            loads += (Uplift(self.bed),)
        return replace(bare, system=system, loads=loads, curves=curves)

    def _without_attachments(
        self, column: Column | None, models: Sequence[str], whole_range: bool = False
    ) -> list[SupportedModel]:
        if self.pile is None:
            return [SupportedModel(self.model, self._bare_system(self._base_supports(column)), column)]
        impedance = None
        if column is not None and any(model.startswith("thin-layer") for model in models):
            impedance = pile_impedance(column, self.shaft, self.pile, whole_range=whole_range or COUPLED in models)
        every_springs = [self._springs(self.pile, model, column, impedance) for model in models]
        return [
            SupportedModel(model, self._bare_system(springs.on(self.chain)), column, springs, impedance)
            for model, springs in zip(models, every_springs, strict=True)
        ]

    def _springs(self, pile: Monopile, model: str, column: Column | None, impedance: Impedance | None) -> Springs:
        if model == "table":
            springs = table_springs(needed(pile.table, "foundation.table"), self.shaft)
            if np.count_nonzero(springs.ka) < 2 and not (springs.ka.any() and (springs.kr.any() or springs.kb.any())):
                raise InputError("foundation.table does not hold the pile upright. Give springs at two depths or more.")
            return springs
        if model in ("francis", P_Y):
            return self._horizontal_springs(pile, self.curves if model == P_Y else None, column)
        springs = needed(impedance, "[soil]").springs()
        return springs if model == COUPLED else springs.switched("shear" in model, "rotation" in model)

    def _horizontal_springs(self, pile: Monopile, curves: Curves | None, column: Column | None) -> Springs:
        """Francis's, or else the first slopes of p-y `curves`, with the dashpots that the case chooses."""
        if curves and not pile.has_p_y_dashpots:
            return Springs.horizontal(curves.initial_stiffness, 0 * curves.depths)
        francis = Francis(needed(column, "[soil]"), self.shaft)
        undamped = Springs.horizontal(curves.initial_stiffness if curves else francis.stiffness, 0 * francis.stiffness)
        if pile.dashpots == "none" and self.model == "francis":
            return undamped
        dashpots = "gazetas" if pile.dashpots == "gazetas" else "simplified"  # a compared model is the paper's
        damping = francis.springs(self._first_frequency(undamped.on(self.chain)), dashpots).ca
        scour = pile.scour if curves and pile.scour else 0.0
        return replace(undamped, ca=np.where(self.shaft.depths < scour, 0.0, damping))

    def _base_supports(self, column: Column | None) -> Supports:
        supports = Supports.none(self.chain.nodes, clamped=self.footing is None)
        if self.footing is None:
            return supports
        given = np.array([getattr(self.footing, name) for name in FOOTING_SPRINGS], dtype=float).reshape(2, 2)
        supports.stiffness[0], supports.damping[0] = np.nan_to_num(given)
        if self.footing.from_soil:
            cone = Cone(needed(column, "[soil]"), self.footing)
            supports.stiffness[0] = np.where(np.isnan(given[0]), cone.stiffness, given[0])
            dashpots = cone.dashpots(self._first_frequency(supports), supports.stiffness[0])
            supports.damping[0] = np.where(np.isnan(given[1]), dashpots, given[1])
        return supports

    def _first_frequency(self, supports: Supports) -> float:
        gravity = self.case.analysis.geometry != "linear"
        # Always fore-aft, so that the dashpots do not depend on the direction of the load.
        plane = build_plane(self.chain, supports, Damping(ratios=(0, 0)), "fore-aft", gravity=gravity, mode_count=1)
        return float(plane.omegas[0] / (2 * np.pi))

    def _bare_system(self, supports: Supports) -> System:
        remedy = "Add it with the ratios of modes 1 and 2, as in ratios = [0.005, 0.025]."
        unused = Damping(ratios=(0, 0)) if self.chain.sections.are_all_damped else None
        damping, gravity = (
            needed(self.case.damping or unused, "[damping]", remedy),
            self.case.analysis.geometry != "linear",
        )
        build = partial(build_plane, self.chain, supports, damping, gravity=gravity, mode_count=self.mode_count)
        return System(tuple(map(build, self.modelled)))


def _model_of(case: Case) -> str:
    given = case.foundation
    if isinstance(given, Monopile):
        added = [name for name, on in (("shear", given.shear_springs), ("rotation", given.rotational_springs)) if on]
        return "+".join((given.springs, *added)) if given.springs == "thin-layer" else given.springs
    return ("cone" if given.from_soil else "given") if isinstance(given, SwayRocking) else "fixed"
