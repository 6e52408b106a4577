"""The keys that a study leaves unused in one case, for `Study.also_skips`.

They are judged on the case as changed, so a key that switches others on or off is never named here: with
`turbine.rotor.flexible = false` the blade is unused, but that key is not.
"""

from collections.abc import Iterator

from simcore.case.changes import SPECTRUM_KEYS, under
from simcore.case.design import Design
from simcore.case.loads.operation import Operation
from simcore.case.model import Case
from simcore.case.structure.foundation import Monopile, SwayRocking
from simcore.case.structure.pedestal import BOLT_KEYS
from simcore.case.structure.rotor import Rotor
from simcore.case.structure.turbine import Turbine
from simcore.studies.base import STRUCTURE, TIME_STEPPING

Keys = Iterator[str]

_TUBES = ("tower", "substructure")
_AIRFOILS = "chord twist_degrees drag lift polar polars"
_ATTITUDE = "pitch_degrees azimuth_degrees"
_STIFFNESS_OF_THE_SOIL = " ".join(
    f"footing.soil.{name}" for name in ("shear_modulus", "poisson", "stiff_layer_depth", "side_contact")
)
_BLADE_STIFFNESS = "flap_stiffness edge_stiffness twist_degrees flap_frequency edge_frequency damping"
_SOIL_ITERATION = "input_motion strain_ratio tolerance max_iterations liquefaction layers.fines"


def by_modes(case: Case, reference: bool) -> Keys:
    yield from _at_rest(case)
    yield from _rotor(case, campbell=True)
    yield from ("foundation.compare",) if case.soil else ()


def by_springs(case: Case, reference: bool) -> Keys:
    yield from _at_rest(case)
    yield from _rotor(case)


def by_site(case: Case, reference: bool) -> Keys:
    yield from _motions(case)
    yield from _water_table(case)


def by_waves(case: Case, reference: bool) -> Keys:
    return _motions(case)


def by_seismic(case: Case, reference: bool) -> Keys:
    in_storm = bool(case.earthquake and case.earthquake.with_wind)
    in_sea = bool(case.earthquake and case.earthquake.with_sea)
    yield from _motions(case, draws=in_storm or in_sea or _draws_turbulence(case))
    yield from under("sea", "samples fatigue") if in_sea else ("sea",)
    yield from ("sea.scatter",) if case.sea and (case.sea.significant_height or case.sea.components) else ()
    yield from _structure(
        case, _shaken_planes(case, in_storm or in_sea), twisted=in_storm or any(one.torque for one in case.forces)
    )
    yield from _rotor(case, in_storm=in_storm, in_time=True)
    yield from under("wind", "samples fatigue_slope quantile") if in_storm else ("wind",)
    if case.analysis.geometry != "large-displacement":
        yield from _of_tubes("axial_stiffness")
    if case.earthquake is None:
        yield "analysis.precision"
    if not reference:
        yield from ("seed", "foundation.compare", *under("earthquake", "waves ring_down"), *TIME_STEPPING)


def by_wind(case: Case, reference: bool) -> Keys:
    yield from _in_weather(case, {"fore-aft", "side-to-side"}, in_storm=True)
    if not reference:
        yield from ("seed", *under("wind", "samples lead_in"), *TIME_STEPPING)


def by_sea(case: Case, reference: bool) -> Keys:
    if (sea := case.sea) is None:
        return
    headings = (
        sea.wave_heading_degrees,
        sea.current_heading_degrees,
        *(sea.scatter.heading_degrees if sea.scatter else ()),
    )
    is_plane = not (case.wind or case.couples_planes or any(headings))
    planes = {"fore-aft"} if is_plane else {"fore-aft", "side-to-side"}
    unused = set(_in_weather(case, planes, case.wind is not None))
    if case.wind and case.operation and sea.scatter:  # the rotor runs in the sea states
        unused &= set(_in_weather(case, planes, in_storm=False))
    yield from unused
    if sea.components and not (case.wind or sea.scatter or _draws_turbulence(case)):
        yield "seed"


def by_operate(case: Case, reference: bool) -> Keys:
    yield from _structure(case, {"fore-aft", "side-to-side"}, twisted=True)
    yield from _without_shaking(case)
    yield from ("analysis.solver", "foundation.compare", *under("soil", _SOIL_ITERATION))
    yield from _controlled_rotor(case)
    if case.operation is not None and case.operation.is_controlled and not case.operation.turbulence:
        yield "seed"


def _draws_turbulence(case: Case) -> bool:
    return case.operation is not None and bool(case.operation.turbulence)


def _controlled_rotor(case: Case) -> Keys:
    controller = case.turbine.controller if case.turbine else None
    yield from ("turbine.control", *under("turbine.rotor", f"{_ATTITUDE} flexible shaft"))
    if case.operation is not None and case.operation.idling:
        yield from ("turbine.controller", "turbine.rotor.rpm_range", "turbine.rotor.gearbox_ratio")
    elif controller and controller.constants:
        yield from ("turbine.rotor.gearbox_ratio", *under("turbine.controller", "pitch_rate_degrees min_pitch_degrees"))


def by_pushover(case: Case, reference: bool) -> Keys:
    """Without self-weight, the structure on the pile only gives the load its height."""
    yield from _of_tubes("side_bending_stiffness torsional_stiffness axial_stiffness")
    yield from under("dampers", "frequency damping direction")
    if case.analysis.geometry == "linear":
        yield from (f"turbine.{name}" for name in Turbine.model_fields if name not in ("file", "hub_height"))
        yield from under("foundation", "water_depth density point_masses elements")
        yield "dampers"
        yield from _of_tubes("diameter thickness mass_per_length bending_stiffness shear_stiffness mass")
        yield from _of_tubes("point_masses elements element youngs_modulus poisson density segments thickness_scale")


def by_combine(case: Case, reference: bool) -> Keys:
    if not (case.combination and case.combination.from_turbine):
        yield from (*STRUCTURE, "soil", "wind")
    else:
        yield from _rotor(case, in_storm=True)
    if not (case.combination and case.combination.dynamic):
        yield from ("sea", *TIME_STEPPING)


def by_pedestal(case: Case, reference: bool) -> Keys:
    """The structure gives it a radius, and gives the solid model a weight."""
    yield from (f"turbine.{name}" for name in Turbine.model_fields if name not in ("file", "mass"))
    yield from _of_tubes("bending_stiffness side_bending_stiffness shear_stiffness torsional_stiffness axial_stiffness")
    yield from _of_tubes("element youngs_modulus poisson")
    if case.pedestal and not reference:
        yield from ("turbine.mass", "dampers", *_of_tubes("mass mass_per_length density point_masses elements"))
        yield from (f"pedestal.{name}" for name in case.pedestal.unread_by_formula)


def _of_absent_loads(case: Case) -> Keys:
    """Keys of [design] for loads and parts that the case does not describe."""
    scatter, tables = (
        case.sea and case.sea.scatter,
        (*case.design.loads, *case.design.bolt_loads) if case.design else (),
    )
    has_class = case.design and case.design.has_class
    sheds = has_class or case.wind or (case.design and case.design.vortex.design_speed)
    for table, keys in (
        (
            case.earthquake or case.forces,
            "factors.earthquake factors.steel_in_earthquake statistics.earthquake footing.sliding_in_earthquake",
        ),
        (case.wind, "factors.storm statistics.storm"),
        (case.sea, "factors.sea statistics.sea"),
        (case.pedestal, "factors.pedestal"),
        (has_class or (case.operation and scatter), "availability"),
        (scatter or sheds or any(table.kind == "fatigue" for table in tables), "fatigue.design_life"),
        (scatter or sheds or any(table.counts for table in tables), "fatigue.cut_off"),
    ):
        yield from () if table else under("design", keys)


def by_design(case: Case, reference: bool) -> Keys:
    design, rotor = case.design or Design(), (case.turbine and case.turbine.rotor) or Rotor()
    yield "wind.quantile"
    yield from _of_absent_loads(case)
    yield from _of_absent_parts(case, design)
    yield from _of_absent_soil(case, design)
    if design.rotor_rpm not in ((), rotor.rpm_range) and not design.has_class:
        yield "turbine.rotor.rpm_range"
    if case.pedestal:
        yield from (f"pedestal.{name}" for name in case.pedestal.unread_by_formula if name not in BOLT_KEYS)
    if case.analysis.geometry != "large-displacement":
        yield from _of_tubes("axial_stiffness")
    yield from _beside_a_class(case, design) if design.has_class else _without_a_class(case, design)


def _without_a_class(case: Case, design: Design) -> Keys:
    yield from () if case.wind else ("design.waiver",)
    if not (case.wind or case.operation):
        yield from (key for key in _rotor(case) if not key.endswith((".blades", ".rpm_range")))
    if not (case.earthquake or case.forces or case.wind or case.sea):
        yield from ("seed", *TIME_STEPPING, *under("foundation", "sway_damping rocking_damping uplift"))
        yield from _damping_at_rest(design)
        yield from () if case.turbine and case.turbine.twists else _of_tubes("torsional_stiffness")


def _beside_a_class(case: Case, design: Design) -> Keys:
    yield "turbine.rotor.gearbox_ratio"
    yield from () if case.earthquake else ("design.load_cases.earthquake_stop_time",)
    yield from () if design.site and design.site.sea_states else ("design.load_cases.compare_separate_damages",)


def _of_absent_parts(case: Case, design: Design) -> Keys:
    """Keys for the bolts, the bars and the vortices."""
    counted = design.has_class or design.bolt_loads or any(one.counts for one in design.loads)
    for part, keys in (
        (design.joints, "factors.bolt"),
        (design.joints and counted, "factors.bolt_fatigue"),
        (design.reinforcement, "factors.reinforcement"),
        (design.joints or design.reinforcement or design.footing.soil, "factors.favourable"),
        (case.wind or design.has_class or design.vortex.design_speed, "vortex.log_decrement"),
        (design.fatigue or (case.sea and case.sea.scatter), "vortex.erection_damage"),
    ):
        yield from () if part else under("design", keys)


def _of_absent_soil(case: Case, design: Design) -> Keys:
    support, limits = case.foundation, design.footing
    layers = {layer.type for layer in support.p_y} if isinstance(support, Monopile) else set()
    soil = limits.soil if isinstance(support, SwayRocking) else None
    has_modulus = (soil and soil.shear_modulus) or getattr(support, "rocking_stiffness", None)
    for part, keys in (
        (layers - {"api-soft-clay"} or (soil and soil.friction_degrees), "factors.soil_friction"),
        (layers - {"api-sand"} or (soil and soil.undrained_strength), "factors.soil_strength"),
        (layers, "pile"),
        (limits.least_rotational_stiffness and not has_modulus, "footing.modulus_ratio"),
        (limits.least_rotational_stiffness, _STIFFNESS_OF_THE_SOIL),
    ):
        yield from () if part else under("design", keys)
    yield from () if case.earthquake else under("soil", "liquefaction layers.fines")


def _damping_at_rest(design: Design) -> Keys:
    """Where nothing is simulated, it can still damp the shedding of vortices."""
    sheds = design.vortex.design_speed and not design.vortex.log_decrement
    yield from under("damping", "fore_aft aerodynamic") if sheds else ("damping",)


def _of_tubes(names: str) -> Keys:
    return (key for tube in _TUBES for key in under(tube, names))


def _without_shaking(case: Case) -> Keys:
    yield from _of_tubes("axial_stiffness")
    if isinstance(case.foundation, SwayRocking) and not case.foundation.from_soil:
        yield "foundation.embedment"


def _at_rest(case: Case) -> Keys:
    """Of the modes and springs, which shake nothing but the soil."""
    has_torque = any(one.torque for one in case.forces)
    yield from _structure(case, _shaken_planes(case, in_storm=False), twisted=has_torque)
    yield from _without_shaking(case)
    if case.soil and case.soil.softens and _springs_come_from_soil(case):
        yield from _motions(case)
    else:
        motions = f"{SPECTRUM_KEYS} sheet waves envelope phases records second_component ring_down"
        yield from ("seed", *under("earthquake", motions), *under("soil", _SOIL_ITERATION))


def _in_weather(case: Case, planes: set[str], in_storm: bool) -> Keys:
    yield from _structure(case, planes, twisted=in_storm)
    yield from _rotor(case, in_storm=in_storm, in_time=True)
    yield from _without_shaking(case)
    yield from ("analysis.solver", "foundation.compare", *under("soil", _SOIL_ITERATION))


def _motions(case: Case, *, draws: bool = False) -> Keys:
    """Records run as they are, and a wave that has a record's phase needs no envelope."""
    earthquake = case.earthquake
    if earthquake is None or not earthquake.wave_count or (case.forces and not earthquake.spectrum):
        yield from under("earthquake", f"{SPECTRUM_KEYS} sheet envelope effective_mass")
        yield from () if draws else ("seed",)
    elif len(earthquake.phases) == earthquake.wave_count * earthquake.components:
        yield from under("earthquake.envelope", "rise hold decay")


def _shaken_planes(case: Case, in_storm: bool) -> set[str]:
    both = in_storm or case.couples_planes or case.forces
    return {"fore-aft", "side-to-side"} if both else set(case.shaking_directions)


def _springs_come_from_soil(case: Case) -> bool:
    support = case.foundation
    if isinstance(support, Monopile):
        return support.springs not in ("table", "p-y") or support.has_p_y_dashpots or support.compare
    return isinstance(support, SwayRocking) and bool(support.from_soil)


def _spins_with_blades(case: Case) -> bool:
    """Such a rotor twists the tower as it nods."""
    running, rotor = case.operation, case.turbine and case.turbine.rotor
    return bool(running and (running.rpm or not running.has_fixed_speed) and rotor and rotor.blade)


def _structure(case: Case, planes: set[str], *, twisted: bool = False) -> Keys:
    turbine, damping, support = case.turbine or Turbine(), case.damping, case.foundation
    twisted = twisted or turbine.twists or _spins_with_blades(case)
    yield from () if twisted else ("turbine.yaw_inertia",)
    if "side-to-side" not in planes:
        yield from ("turbine.roll_inertia", "turbine.roll_yaw_inertia", "damping.side_to_side")
        yield from _of_tubes("side_bending_stiffness")
    # Dashpots from the soil are tuned to the fore-aft mode.
    if "fore-aft" not in planes and turbine.roll_inertia is not None and not _springs_come_from_soil(case):
        yield "turbine.rotary_inertia"
    if damping and all(getattr(damping, plane.replace("-", "_")) for plane in planes):
        yield "damping.ratios"
    yield from _materials(case, twists="side-to-side" in planes and twisted)
    if isinstance(support, SwayRocking) and not (support.from_soil or support.uplift):
        yield from under("foundation", "width diameter")
    yield from _water_table(case)


def _materials(case: Case, *, twists: bool) -> Keys:
    for name in _TUBES:
        if (tube := getattr(case, name)) is None:
            continue
        if not twists:
            yield f"{name}.torsional_stiffness"
        if (tube.element == "euler" or tube.shear_stiffness) and (tube.torsional_stiffness or not twists):
            yield f"{name}.poisson"
        if tube.mass and not tube.mass_per_length and not tube.segments:
            yield f"{name}.density"


def _water_table(case: Case) -> Keys:
    may_liquefy = case.soil and any(one.spt_n is not None and one.may_liquefy for one in case.soil.layers)
    if (soil := case.soil) and not any(
        soil.follows_darendeli(one) and not one.mean_effective_stress for one in soil.layers
    ):
        yield from under("soil", "k0" if may_liquefy and case.earthquake else "water_table k0")
    yield from () if may_liquefy else ("soil.liquefaction",)


def _rotor(case: Case, *, in_storm: bool = False, campbell: bool = False, in_time: bool = False) -> Keys:
    """Only a study that steps `in_time` runs a controlled rotor. Others take its steady speed and pitch."""
    running = None if in_storm else case.operation
    yield from ("turbine.rotor.gearbox_ratio", *under("operation", "samples duration fatigue_slope"))
    if running and running.is_controlled and in_time:
        yield from _controlled_rotor(case)
        return
    yield from under("operation", "yaw_degrees lead_in azimuth_degrees dynamic_inflow")
    if running is None or running.has_fixed_speed:
        yield "turbine.controller"
    elif running.is_controlled:
        yield from under("operation", "rpm turbulence wind_file gust stop grid_loss")
        yield from () if running.idling else ("operation.pitch_degrees",)
    has_speeds = campbell or (running is not None and not running.has_fixed_speed)
    yield from () if has_speeds else ("turbine.rotor.rpm_range",)
    yield from _linear_rotor(case, running, in_storm, campbell)


def _rigid_blade(running: Operation | None) -> list[str]:
    """While it spins, it counts by its mass alone."""
    spins = running is not None and (running.rpm or not running.has_fixed_speed)
    return list(under("blade", _BLADE_STIFFNESS)) if spins else ["blade"]


def _linear_rotor(case: Case, running: Operation | None, in_storm: bool, campbell: bool) -> Keys:
    """A rotor acts where it bends, runs or stands in a storm."""
    rotor, unused = (case.turbine and case.turbine.rotor) or Rotor(), []
    if not in_storm:
        yield from ("turbine.nacelle", "tower.drag", "substructure.drag")
        if running or not rotor.flexible or rotor.pitch_degrees is not None:
            yield "turbine.control"
        if running is None or running.thrust_curve:
            unused += [_AIRFOILS]
        if running or not rotor.flexible:
            unused += [_ATTITUDE]
        if not (running or rotor.flexible):
            unused += [
                "radius tilt_degrees cone_degrees overhang",
                *([] if campbell and rotor.rpm_range else ["blades"]),
            ]
    elif rotor.drag is not None:  # the same at every angle of attack
        unused += ["twist_degrees", *([] if rotor.flexible else ["pitch_degrees"])]
    unused += [] if rotor.flexible else _rigid_blade(running)
    unused += {
        "locked": ["drivetrain_stiffness drivetrain_damping hub_inertia generator_inertia"],
        "spring": ["generator_inertia"],
        "free": ["drivetrain_stiffness drivetrain_damping"],
    }[rotor.shaft]
    yield from under("turbine.rotor", " ".join(unused))
