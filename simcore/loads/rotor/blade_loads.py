"""The loads on turning, bent blades at one instant, for kernels: air, weight, and the inertia of the rotation.

Each strip lies on the bent and shortened blade. What is linear in the accelerations is left to the caller.
Vectors are in the nacelle's axes (x downwind, y to its left, z up), or in a blade's own: flap, edge and span.
"""

from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.loads.aerodynamics import QUADRANT_CELLS
from simcore.loads.rotor.inflow import Inflow, wind_at
from simcore.loads.rotor.tables import LEAST_PITCH, MASS, PER_LENGTH, PITCHES, RADIUS, RATIO_CELLS, WAKE_SPEED, Blade
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import lane_array, larger, part, smaller, store, where_positive
from simcore.numerics.vectors import (
    components,
    cross,
    dot,
    interpolated,
    into,
    number,
    number_at,
    out_of,
    row_numbers,
    turned,
    vector,
    vector_at,
    whole_part,
)

# Slots of `Work.strips`. The slope is that of the element inboard of the strip.
POSITION, _VELOCITY, _SLOPE, _FLOW, _FORCE = range(5)
# Slots of `Work.blades`: its axes, and the loads on it in those axes, with the moment about the rotor's apex.
_FLAP, _EDGE, _SPAN, BLADE_FORCE, BLADE_MOMENT, TIP = range(6)
# Slots of `Work.given`, which the caller sets in each lane. Angles are in rad.
SPEED, AZIMUTH_COS, AZIMUTH_SIN, PITCH, PITCH_COS, PITCH_SIN, HUB_WIND, INDUCTION_SHARE, WAKE_RATE = range(9)
# Slots of `Work.means`, over all the strips: the flow through the rotor, and the part of it that is induced.
THROUGH_FLOW, INDUCED_FLOW = range(2)
_DIAMOND = 4 * QUADRANT_CELLS + 1


class Work(NamedTuple):
    given: Array  # [1, slot, 1, lane]
    modes: Array  # [blade, mode, coordinate or its rate or its acceleration, lane], which the caller sets too
    modal_forces: Array  # [blade, mode, 1, lane]
    wake: Array  # [blade × strip, Øye's inner state or the induced velocity, p or q or nothing, lane]
    strips: Array  # [strip and one more, slot, 3, lane], of the blade in hand
    blades: Array  # [blade, slot, 3, lane]
    means: Array  # [1, slot, 1, lane]


class Hub(NamedTuple):
    """Where the rotor's apex is and how it moves. Each is a vector in lanes."""

    apex: Any  # from the tower's axis at the ground or sea
    velocity: Any
    turning: Any  # the nacelle's angular velocity
    tilt: Any  # its small rotation, which turns the blades against the wind and against gravity
    shaft: Any  # a unit vector downwind, without that rotation


def work_for(blade: Blade) -> Work:
    strips, modes = blade.shapes.shape[:2]
    return Work(
        lane_array(1, WAKE_RATE + 1, 1), lane_array(blade.blades, modes, 3), lane_array(blade.blades, modes, 1),
        lane_array(blade.blades * strips, 2, 3), lane_array(strips + 1, _FORCE + 1, 3),
        lane_array(blade.blades, TIP + 1, 3), lane_array(1, 2, 1),
    )  # fmt: skip


@inlined
def set_rotor(given: Array, lane: int, speed: float, azimuth: float, pitch: float, tip_speed_ratio: float) -> None:
    """Induction fades out as the tip-speed ratio falls from 2 to 1, since an idling rotor has no wake to speak of."""
    here = given[0, :, 0, lane]
    here[SPEED], here[AZIMUTH_COS], here[AZIMUTH_SIN] = speed, np.cos(azimuth), np.sin(azimuth)
    here[PITCH], here[PITCH_COS], here[PITCH_SIN] = pitch, np.cos(pitch), np.sin(pitch)
    here[INDUCTION_SHARE] = 1.0 if tip_speed_ratio >= 2 else (1 + np.cos(np.pi * max(tip_speed_ratio, 1.0))) / 2


@inlined
def blade_axes_of(work: Work, index: int) -> tuple[Any, Any, Any]:
    return (
        vector_at(work.blades, index, _FLAP),
        vector_at(work.blades, index, _EDGE),
        vector_at(work.blades, index, _SPAN),
    )


@inlined
def table_force(table: Array, strip: int, p: Any, q: Any) -> tuple[Any, Any]:
    """The force of a flow (p, q) on a strip, from the rows of [strip, place round the diamond]."""
    size = abs(p) + abs(q) + 1e-30
    ratio = q / size
    place = QUADRANT_CELLS * where_positive(p, 1.0 + ratio, 3.0 - ratio)
    cell = whole_part(smaller(place, _DIAMOND - 1.5))
    row = interpolated(table, row_numbers(cell, _DIAMOND - 1), strip * _DIAMOND, (1,), (place - cell,))
    return size * size * part(row, 0), size * size * part(row, 1)


@inlined
def rotor_loads(blade: Blade, wind: Inflow, work: Work, hub: Hub, time: float, gust: float) -> tuple[Any, Any, Any]:
    """The force and the moment about the apex, both less the weight of straight blades, and the air's thrust.

    They are in axes that tilt with the nacelle.
    """
    given, left = work.given, vector(0.0, 1.0, 0.0)
    up = cross(hub.shaft, left)
    cos, sin = number_at(given, 0, AZIMUTH_COS), number_at(given, 0, AZIMUTH_SIN)
    apart_cos, apart_sin = np.cos(2 * np.pi / blade.blades), np.sin(2 * np.pi / blade.blades)
    force = moment = vector(0.0, 0.0, 0.0)
    thrust = through = induced = number(0.0)
    for index in range(blade.blades):
        axes = _turned_axes(blade, work, index, hub.shaft, cos * up - sin * left)
        spin, turning = into(axes, hub.shaft) * number_at(given, 0, SPEED), into(axes, hub.turning)
        tilted = turned(axes[0], hub.tilt), turned(axes[1], hub.tilt), turned(axes[2], hub.tilt)
        gravity = into(tilted, vector(0.0, 0.0, -GRAVITY))
        _bend(blade, work, index)
        _find_flow(blade, wind, work, hub, tilted, spin + turning, time, gust)
        air, its_through, its_induced = _find_air_forces(blade, work, index)
        its_force, its_moment = _sum_loads(blade, work, index, spin, turning, gravity)
        force += out_of(axes, its_force - blade.mass * gravity)
        moment += out_of(axes, its_moment - cross(vector(0.0, 0.0, blade.first_moment), gravity))
        thrust = thrust + dot(out_of(axes, air), hub.shaft)
        through = through + its_through
        induced = induced + its_induced
        cos, sin = cos * apart_cos - sin * apart_sin, sin * apart_cos + cos * apart_sin
    store(work.means, 0, THROUGH_FLOW, through / len(work.wake))
    store(work.means, 0, INDUCED_FLOW, induced / len(work.wake))
    return force, moment, thrust


@inlined
def _turned_axes(blade: Blade, work: Work, index: int, shaft: Any, outward: Any) -> tuple[Any, Any, Any]:
    cos, sin = number_at(work.given, 0, PITCH_COS), number_at(work.given, 0, PITCH_SIN)
    p, q = cross(outward, shaft), blade.cone_cos * shaft + blade.cone_sin * outward
    flap, edge, span = cos * q - sin * p, cos * p + sin * q, blade.cone_cos * outward - blade.cone_sin * shaft
    store(work.blades, index, _FLAP, flap)
    store(work.blades, index, _EDGE, edge)
    store(work.blades, index, _SPAN, span)
    return flap, edge, span


@inlined
def _bend(blade: Blade, work: Work, index: int) -> None:
    """Each strip's position and velocity. The blade keeps its length, so bending draws it in by ½ ∫ slope² dr."""
    strips, modes = blade.shapes.shape[:2]
    inner = inner_rate = slope = vector(0.0, 0.0, 0.0)
    drawn_in = drawing_in = number(0.0)
    for strip in range(strips):
        bent = rate = vector(0.0, 0.0, 0.0)
        for mode in range(modes):
            shape, motion = vector_at(blade.shapes, strip, mode), vector_at(work.modes, index, mode)
            bent, rate = bent + shape * part(motion, 0), rate + shape * part(motion, 1)
        slope = (bent - inner) * blade.strips[strip, PER_LENGTH]
        drawn_in, drawing_in = drawn_in + 0.5 * dot(slope, bent - inner), drawing_in + dot(slope, rate - inner_rate)
        store(
            work.strips, strip, POSITION, vector(part(bent, 0), part(bent, 1), blade.strips[strip, RADIUS] - drawn_in)
        )
        store(work.strips, strip, _VELOCITY, vector(part(rate, 0), part(rate, 1), -drawing_in))
        store(work.strips, strip, _SLOPE, slope)
        inner, inner_rate = bent, rate
    store(work.strips, strips, _SLOPE, slope)
    store(work.blades, index, TIP, inner)


@inlined
def _slope_at(work: Work, strip: int) -> Any:
    return 0.5 * (vector_at(work.strips, strip, _SLOPE) + vector_at(work.strips, strip + 1, _SLOPE))


@inlined
def _find_flow(
    blade: Blade, wind: Inflow, work: Work, hub: Hub, axes: Any, spin: Any, time: float, gust: float
) -> None:
    """The undisturbed flow in each strip's own cross-section, which the bending tilts."""
    hub_wind = number_at(work.given, 0, HUB_WIND)
    for strip in range(len(blade.strips)):
        point = hub.apex + out_of(axes, vector_at(work.strips, strip, POSITION))
        store(work.strips, strip, _FLOW, wind_at(wind, point, time, hub_wind, gust) - hub.velocity)
    for strip in range(len(blade.strips)):
        own = cross(spin, vector_at(work.strips, strip, POSITION)) + vector_at(work.strips, strip, _VELOCITY)
        flow, slope = into(axes, vector_at(work.strips, strip, _FLOW)) - own, _slope_at(work, strip)
        store(work.strips, strip, _FLOW, flow - slope * (part(flow, 2) + 0.5 * dot(slope, flow)))


@inlined
def _find_air_forces(blade: Blade, work: Work, index: int) -> tuple[Any, Any, Any]:
    """Each strip's force. Return their sum, and those of the flow through the rotor and of its equilibrium induction.

    The induced velocity w follows its equilibrium by Øye's filter: τ₁ẏ + y = 0.4 w_eq and τ₂ẇ + w = y + 0.6 w_eq.
    A `WAKE_RATE`, which is the step over τ₁, of 1 gives equilibrium, and one of 0 freezes the wake.
    """
    given, strips, width = work.given, len(blade.strips), RATIO_CELLS + 1
    cos, sin, rate = number_at(given, 0, PITCH_COS), number_at(given, 0, PITCH_SIN), number_at(given, 0, WAKE_RATE)
    degrees = smaller(larger(number_at(given, 0, PITCH) * (180 / np.pi) - LEAST_PITCH, 0.0), PITCHES - 1.000001)
    first_row, further = whole_part(degrees) * width, degrees - whole_part(degrees)
    through = induced = number(0.0)
    for strip in range(strips):
        flap, edge, _ = components(vector_at(work.strips, strip, _FLOW))
        p, q, at = cos * edge - sin * flap, cos * flap + sin * edge, index * strips + strip
        size = abs(p) + abs(q) + 1e-30
        place = smaller(larger(RATIO_CELLS * q / size, 0.0), RATIO_CELLS - 1e-6)
        rows = row_numbers(first_row + place, (PITCHES - 1) * width - 1)
        fractions = (further, place - whole_part(place))
        row = interpolated(blade.induction, rows, strip * PITCHES * width, (width, 1), fractions)
        balanced = vector(part(row, 0), part(row, 1), 0.0) * (size * number_at(given, 0, INDUCTION_SHARE))
        slow, wake = vector_at(work.wake, at, 0), vector_at(work.wake, at, 1)
        slow += rate * (0.4 * balanced - slow)
        wake += smaller(rate * blade.strips[strip, WAKE_SPEED], 1.0) * (slow + 0.6 * balanced - wake)
        store(work.wake, at, 0, slow)
        store(work.wake, at, 1, wake)
        through, induced = through + q, induced + part(balanced, 1)
        p, q = p - part(wake, 0), q - part(wake, 1)
        store(work.strips, strip, _FLOW, vector(cos * q - sin * p, cos * p + sin * q, 0.0))
    total = vector(0.0, 0.0, 0.0)
    for strip in range(strips):
        flap, edge, _ = components(vector_at(work.strips, strip, _FLOW))
        edgewise, flapwise = table_force(blade.forces, strip, edge, flap)
        across, slope = vector(flapwise, edgewise, 0.0), _slope_at(work, strip)
        force = across - dot(slope, across) * vector(0.5 * part(slope, 0), 0.5 * part(slope, 1), 1.0)
        store(work.strips, strip, _FORCE, force)
        total += force
    return total, through, induced


@inlined
def _sum_loads(blade: Blade, work: Work, index: int, spin: Any, turning: Any, gravity: Any) -> tuple[Any, Any]:
    """Add weight and the centrifugal, Coriolis and gyroscopic forces, and sum them for the hub and for each mode.

    With the spin Ω and the nacelle's turning α̇, a mass at s accelerates by (Ω + 2α̇) × (Ω × s) + 2 Ω × ṡ. The tension
    along the bent blade pulls it straight, which is its centrifugal stiffening.
    """
    strips, modes = blade.shapes.shape[:2]
    total = moment = outer_pull = vector(0.0, 0.0, 0.0)
    for strip in range(strips - 1, -1, -1):
        position, velocity = vector_at(work.strips, strip, POSITION), vector_at(work.strips, strip, _VELOCITY)
        acceleration = cross(spin + 2.0 * turning, cross(spin, position)) + cross(2.0 * spin, velocity)
        force = vector_at(work.strips, strip, _FORCE) + blade.strips[strip, MASS] * (gravity - acceleration)
        total, moment = total + force, moment + cross(position, force)
        pull = part(total, 2) * vector_at(work.strips, strip, _SLOPE)
        store(work.strips, strip, _FORCE, force + outer_pull - pull)
        outer_pull = pull
    for mode in range(modes):
        work_done = vector(0.0, 0.0, 0.0)
        for strip in range(strips):
            work_done += vector_at(blade.shapes, strip, mode) * vector_at(work.strips, strip, _FORCE)
        store(work.modal_forces, index, mode, part(work_done, 0) + part(work_done, 1))
    store(work.blades, index, BLADE_FORCE, total)
    store(work.blades, index, BLADE_MOMENT, moment)
    return total, moment
