"""Models that can be solved, but that no turbine resembles. Each warning names the likely key and its unit.

A value that is valid alone is judged here by what it implies beside the others. The limits lie far outside real
turbines of 100 kW to 22 MW, so that they catch a slip of units and not an unusual design.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simcore.arrays import GRAVITY
from simcore.case.model import Case
from simcore.case.structure.foundation import SwayRocking
from simcore.case.structure.rotor import Rotor
from simcore.errors import InputError
from simcore.notices import Idle, Implausible, implausible_inputs, warn
from simcore.structure.chain import Chain
from simcore.structure.plane import Plane

# First frequency × height in m/s. Turbines of 100 kW to 22 MW lie from 20 to 60, and their bare towers below 120.
_SLOWEST, _FASTEST = 6.0, 300.0
# Flexibility at the top from a footing's spring, over the clamped structure's. Soft soil gives about 0.3 and 0.02.
_SOFTEST = {"rocking_stiffness": (2.0, "N·m/rad"), "sway_stiffness": (0.5, "N/m")}
_AIR_DENSITY, _SOIL_DENSITY, _CONCRETE_DENSITY = 1.225, 1800.0, 2500.0  # kg/m³
_DEEPEST_BASE = 3.0  # m below the ground, at which a tube may still stand on a buried footing
_MOST_THRUST_COEFFICIENT = 3.0
_SLOWEST_DAMPER = 1.0  # frequency × height in m/s


class _Implied(NamedTuple):
    """A key with its unit, what it implies with {} for the value, and the range outside which that is absurd."""

    key: str
    unit: str
    meaning: str
    value: float
    low: float = 0.0
    high: float = math.inf


def warn_of_implausible_inputs(case: Case, chain: Chain) -> None:
    """What can be told before the structure is solved, so that a failure to solve it can name its cause."""
    _require_possible_inputs(case, chain)
    _warn_of_buried_tube(case, chain)
    for implications in (_of_the_rotor, _of_the_masses, _of_the_tubes, _of_the_footing, _of_the_loads):
        for key, unit, meaning, value, low, high in implications(case, chain):
            if value > 0 and not low <= value <= high:
                implied = meaning.format(f"{value:.3g}")
                warn(Implausible(f"{key} implies {implied}, which is far from usual. Check it ({unit}).", key))
    base, depth, footing = chain.elevation[chain.tower_base], case.foundation.water_depth, case.foundation
    if depth > max(base, 0.0) + 0.01:
        is_placed = case.tower and case.tower.base_elevation is not None
        start = "tower.base_elevation is" if is_placed else "tower.elevation starts at"
        warn(
            Implausible(
                f"The tower's base stands {depth - base:.3g} m under water: {start} {base:g} m, and "
                f"foundation.water_depth is {depth:g} m. Elevations count in m from the seabed, not from the platform. "
                "To count the tower's from its own base, give that base as tower.base_elevation."
            )
        )
    if case.damping and chain.sections.are_all_damped:
        for name in ("ratios", "fore_aft", "side_to_side"):
            if any(getattr(case.damping, name) or ()):
                warn(Idle(f"damping.{name} has no effect, because every segment has a damping of its own."))
    if chain.top.mass > 15 * chain.tower_mass > 0:
        warn(
            Implausible(
                f"turbine.mass is {chain.top.mass / chain.tower_mass:.3g} times the tower's mass. "
                "Check it and tower.mass (kg), tower.thickness (m) and density (kg/m³)."
            )
        )
    arms = chain.elevation[-1] - (chain.elevation[:-1] + chain.lengths / 2)
    clamped = np.sum(arms**2 * chain.lengths / chain.sections.bending_stiffness)
    levers = np.ptp(chain.elevation), 1.0
    for (name, (limit, unit)), lever in zip(_SOFTEST.items(), levers, strict=True):
        spring = getattr(footing, name) if isinstance(footing, SwayRocking) else None
        if spring and (ratio := lever**2 / spring / clamped) > limit:
            warn(
                Implausible(
                    f"foundation.{name} {spring:g} {unit} lets the top move {ratio:.3g} times as far as the tower's "
                    f"own bending does, so it looks like k{unit} or M{unit}. Give it in {unit}."
                )
            )


def _height(chain: Chain) -> float:
    """Of the hub over the structure's foot or the seabed, in m."""
    return float(np.ptp(chain.elevation[chain.ground :])) + chain.top.hub_rise


def _rotor(case: Case) -> tuple[Rotor, float]:
    """With its tip radius in m, or 0 where the case does not tell."""
    rotor = (case.turbine and case.turbine.rotor) or Rotor()
    blade = (rotor.blade.radius or (rotor.blade.length or 0.0,)) if rotor.blade else (0.0,)
    return rotor, (rotor.radius or blade)[-1]


def _thrust_coefficient(case: Case, radius: float) -> float:
    """Where a curve of forces peaks; 0 without one."""
    curve = case.operation.thrust_curve if case.operation else None
    if not (curve and curve.thrust and radius):
        return 0.0
    thrust, speed = max(zip(curve.thrust, curve.wind_speed, strict=True))
    return thrust / (_AIR_DENSITY / 2 * max(speed, 1.0) ** 2 * math.pi * radius**2)


def _require_possible_inputs(case: Case, chain: Chain) -> None:
    height, radius = _height(chain), _rotor(case)[1]
    if (coefficient := _thrust_coefficient(case, radius or height)) > _MOST_THRUST_COEFFICIENT:
        rotor = f"a rotor of radius {radius:g} m" if radius else f"any rotor that fits a tower {height:.3g} m high"
        raise InputError(
            f"operation.thrust_curve implies a thrust coefficient of {coefficient:.3g} on {rotor}, where about 1 is "
            "the most that the wind can give. Check the thrust's unit, N or kN, and turbine.rotor.radius."
        )
    for index, damper in enumerate(case.dampers):
        if damper.frequency and damper.frequency * height < _SLOWEST_DAMPER:
            pendulum = GRAVITY / (2 * math.pi * damper.frequency) ** 2
            raise InputError(
                f"dampers[{index}].frequency is {damper.frequency:g} Hz, that of a pendulum {pendulum:.3g} m long. "
                "Give it in Hz, near the tower's own, or leave it out to have it tuned."
            )


def _warn_of_buried_tube(case: Case, chain: Chain) -> None:
    """Only a monopile has soil beside it."""
    support, depth = case.foundation, -float(chain.elevation[0])
    if support.type != "monopile" and depth > max(_DEEPEST_BASE, getattr(support, "embedment", 0.0)):
        text = (
            f"{next(iter(case.tubes))}.elevation starts {depth:g} m below the ground or seabed, which is at 0. No soil "
            "holds that length, so the tube stands free from there. That suits a depth of apparent fixity, and gives a "
            "real pile too low a frequency. Count elevations from the seabed, and start the tube there or set "
            'foundation.type = "monopile".'
        )
        warn(Implausible(text, "buried tube"))


def _of_the_rotor(case: Case, chain: Chain) -> Iterator[_Implied]:
    (rotor, radius), key = _rotor(case), "turbine.rotor"
    if nacelle := case.turbine and case.turbine.nacelle:
        for name in ("area", "side_area"):
            side = math.sqrt(getattr(nacelle, name) or 0.0) / _height(chain)
            yield _Implied(f"turbine.nacelle.{name}", "m²", "a nacelle {} hub heights across", side, 0.005, 0.4)
    if not radius:
        return
    yield _Implied(f"{key}.radius", "m", "blades {} hub heights long", radius / _height(chain), high=1.0)
    coefficient = _thrust_coefficient(case, radius)
    yield _Implied("operation.thrust_curve", "N", "a thrust coefficient of {} at its peak", coefficient, 0.05, 1.5)
    if rotor.radius and rotor.chord:
        solidity = rotor.blades * float(np.trapezoid(rotor.chord, rotor.radius)) / (math.pi * radius**2)
        yield _Implied(f"{key}.chord", "m", "blades that fill {} of their disc", solidity, 0.003, 0.8)
    for name, speeds in (
        (f"{key}.rpm_range", rotor.rpm_range),
        ("design.rotor_rpm", case.design and case.design.rotor_rpm),
    ):
        tip_speed = max(speeds or (0.0,)) * math.pi / 30 * radius
        yield _Implied(name, "the rotor's turns a minute", "a tip speed of {} m/s", tip_speed, 15.0, 200.0)
    if rotor.shaft == "spring" and rotor.drivetrain_stiffness:
        twist = 15 * radius**3 / rotor.drivetrain_stiffness  # Rated torques are about 15 R³ in N·m.
        yield _Implied(f"{key}.drivetrain_stiffness", "N·m/rad", "a twist of {} rad at rated torque", twist, high=0.5)


def _of_the_masses(case: Case, chain: Chain) -> Iterator[_Implied]:
    """No part reaches farther from its own centre than the structure is high."""
    turbine, footing, bodies = case.turbine, case.foundation, list[tuple[str, float | None, float | None]]()
    if turbine is not None:
        names = ("rotary_inertia", "roll_inertia", "yaw_inertia")
        bodies += [(f"turbine.{name}", getattr(turbine, name), turbine.mass) for name in names]
    for name, tube in case.tubes.items():
        bodies += [(f"{name}.point_masses.rotary_inertia", one.rotary_inertia, one.mass) for one in tube.point_masses]
    if isinstance(footing, SwayRocking):
        bodies.append(("foundation.rotary_inertia", footing.rotary_inertia, footing.mass))
    for key, inertia, mass in bodies:
        if inertia and mass:
            gyration = math.sqrt(inertia / mass)
            yield _Implied(key, "kg·m²", "a radius of gyration of {} m", gyration, high=0.6 * _height(chain))


def _of_the_tubes(case: Case, chain: Chain) -> Iterator[_Implied]:
    """A tube has GJ = 0.77 EI and EA = 8 EI/D². A huge stiffness may be meant to lock a motion, and passes."""
    for name, tube in case.tubes.items():
        yield _Implied(f"{name}.drag", "a plain coefficient", "a drag coefficient of {}", tube.drag or 0.0, high=5.0)
        if not tube.bending_stiffness:
            continue
        bending = max(tube.bending_stiffness)
        side, torsion = (
            max(values, default=0.0) / bending for values in (tube.side_bending_stiffness, tube.torsional_stiffness)
        )
        yield _Implied(f"{name}.side_bending_stiffness", "N·m²", "{} times the fore-aft stiffness", side, 0.03, 30.0)
        yield _Implied(f"{name}.torsional_stiffness", "N·m²", "{} times the bending stiffness", torsion, low=0.01)
        for key in ("axial_stiffness", "shear_stiffness"):
            gyration = math.sqrt(bending / max(getattr(tube, key), default=math.inf))
            yield _Implied(f"{name}.{key}", "N", "a section some {} m in radius", gyration, high=0.25 * _height(chain))


def _of_the_footing(case: Case, chain: Chain) -> Iterator[_Implied]:
    if not isinstance(footing := case.foundation, SwayRocking):
        return
    for way, unit in (("sway", "N·s/m"), ("rocking", "N·m·s/rad")):
        dashpot, spring = getattr(footing, f"{way}_damping"), getattr(footing, f"{way}_stiffness")
        if dashpot and spring:  # In soil, their ratio is about the time that a shear wave takes to cross the footing.
            yield _Implied(
                f"foundation.{way}_damping", unit, "a lag of {} s behind its spring", dashpot / spring, high=0.5
            )
    if not (size := footing.width or footing.diameter):
        return
    key, area = ("foundation.width", size**2) if footing.width else ("foundation.diameter", math.pi / 4 * size**2)
    yield _Implied(key, "m", "{} MPa of self-weight on the ground", chain.weight_above[0] / area / 1e6, high=10.0)
    thickness = footing.mass / (_CONCRETE_DENSITY * area)
    yield _Implied("foundation.mass", "kg", "a footing {} m thick", thickness, high=max(size, 10.0))
    if case.design is not None:
        limits, key = case.design.footing, "design.footing"
        fill, pressure = limits.backfill_mass / (_SOIL_DENSITY * area), (limits.allowable_pressure or 0.0) / 1e6
        yield _Implied(f"{key}.backfill_mass", "kg", "{} m of soil on the footing", fill, high=max(size, 10.0))
        yield _Implied(f"{key}.allowable_pressure", "Pa", "ground that bears {} MPa", pressure, high=50.0)


def _of_the_loads(case: Case, chain: Chain) -> Iterator[_Implied]:
    middles, sections = chain.elevation[:-1] + chain.lengths / 2, chain.sections
    for index, history in enumerate(case.forces):
        arms = np.maximum(history.elevation - middles, 0.0) * (middles > chain.elevation[chain.ground])
        bending, twisting = (
            chain.lengths * (arms > 0) / one for one in (sections.bending_stiffness, sections.torsional_stiffness)
        )
        for name, unit, per_unit in (
            ("force", "N", arms @ bending),
            ("moment", "N·m", bending.sum()),
            ("torque", "N·m", twisting.sum()),
        ):
            turn = abs(history.scale) * float(np.abs(getattr(history, name)).max(initial=0.0) * np.nan_to_num(per_unit))
            yield _Implied(f"forces[{index}].{name}", unit, "a static rotation of {} rad", turn, high=0.2)
    if (earthquake := case.earthquake) is not None:
        scaled = [abs(one.scale) * one.motion.pga for one in earthquake.records if one.motion and one.scale != 1]
        peak = max(scaled, default=0.0)
        yield _Implied("earthquake.records.scale", "a plain factor", "a ground motion of {} m/s²", peak, high=60.0)
        share = earthquake.second_component
        yield _Implied("earthquake.second_component", "a fraction", "{} times the first component", share, high=3.0)


def warn_of_implausible_frequency(plane: Plane) -> None:
    """The net for whatever the other warnings missed."""
    chain, frequency = plane.chain, plane.first_bending_mode[0] / (2 * np.pi)
    height = np.ptp(chain.elevation[chain.ground :])
    if implausible_inputs() or _SLOWEST <= frequency * height <= _FASTEST:
        return
    soil = "" if plane.supports.clamped else ", the foundation's springs (N/m, N·m/rad) and the soil's vs (m/s)"
    warn(
        Implausible(
            f"The first frequency of {frequency:.3g} Hz is far {'below' if frequency * height < _SLOWEST else 'above'} "
            f"the {20 / height:.2g}–{60 / height:.2g} Hz of turbines {height:.3g} m high. Check tower.elevation, "
            f"diameter and thickness (m), youngs_modulus (Pa), bending_stiffness (N·m²), turbine.mass (kg){soil}."
        )
    )
