"""The yaws at which a parked rotor is unstable. They give no load, and are reported together."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from simcore.case.design import Design
from simcore.dynamics.forces.wind_coupling import beam_stability
from simcore.errors import InputError
from simcore.loads.galloping import Stability
from simcore.loads.storm import storm_of, wind_of
from simcore.notices import Idle, collect_warnings, warn
from simcore.simulation.conditions import Condition
from simcore.simulation.model import steady_structure
from simcore.structure.matrices import DIRECTIONS
from simcore.studies.checks.findings import Gap

Unstable = dict[Condition, Stability]


def unstable_storms(conditions: Sequence[Condition]) -> Unstable:
    """Of the conditions in which a storm acts without an earthquake."""
    storms, found = [one for one in conditions if one.case.wind and not one.case.earthquake], Unstable()
    systems = {}
    with collect_warnings():  # the load cases give them
        for one in storms:
            key = one.case.turbine and one.case.turbine.control, one.case.sea is None
            with suppress(InputError):  # its own run reports that
                if key not in systems:
                    systems[key] = steady_structure(one.case, DIRECTIONS).system
                if (stability := beam_stability(storm_of(one.case), systems[key])).gallops:
                    found[one] = stability
    return found


def unstable_gaps(unstable: Unstable, design: Design) -> Iterator[Gap]:
    """One for the yaws that bar a pass, and one for those that the case waives."""
    waiver, yaws = design.waiver, {one: wind_of(one.case).yaw_degrees or 0.0 for one in unstable}
    waived = [one for one in unstable if waiver and waiver.covers_yaw(yaws[one])]
    if barring := [one for one in unstable if one not in waived]:
        angles, worst = _angles(yaws, barring), min(barring, key=lambda one: unstable[one].decay_rate)
        reason = (
            f"Galloping of the parked turbine leaves no load to report. Under “{worst.name}”, "
            f"{unstable[worst].describe()}. The model's air is quasi-steady, which damps a stalled blade too little. "
            "Add damping, or keep the rotor out of those yaws. If they are ruled out or checked by other means, add "
            f'design.waiver = {{ yaw_degrees = [{", ".join(angles)}], reason = "..." }}.'
        )
        yield Gap(f"the storm at a yaw of {'°, '.join(angles)}°", reason, bars_pass=True, lacks="extreme")
    if waiver and waived:
        subject = f"the storm at a yaw of {'°, '.join(_angles(yaws, waived))}° (unstable, and waived)"
        yield Gap(subject, f"Galloping of the parked turbine leaves no load to report. Waived: {waiver.reason}")
    used = {round(yaws[one] % 360, 6) for one in waived}
    if idle := [f"{yaw:g}°" for yaw in (waiver.yaw_degrees if waiver else ()) if round(yaw % 360, 6) not in used]:
        warn(Idle(f"design.waiver has no effect at a yaw of {', '.join(idle)}, where no storm was unstable."))


def _angles(yaws: dict[Condition, float], chosen: Sequence[Condition]) -> list[str]:
    return [f"{yaw:g}" for yaw in sorted({yaws[one] for one in chosen})]
