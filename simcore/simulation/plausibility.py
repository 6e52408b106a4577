"""Models that can be solved, but that no turbine resembles. Each warning names the likely key and its unit."""

import numpy as np

from simcore.case.model import Case
from simcore.case.structure.foundation import SwayRocking
from simcore.notices import Idle, Implausible, implausible_inputs, warn
from simcore.structure.chain import Chain
from simcore.structure.plane import Plane

# First frequency × height in m/s. Turbines of 100 kW to 22 MW lie from 20 to 60, and their bare towers below 120.
_SLOWEST, _FASTEST = 6.0, 300.0
# Flexibility at the top from a footing's spring, over the clamped structure's. Soft soil gives about 0.3 and 0.02.
_SOFTEST = {"rocking_stiffness": (2.0, "N·m/rad"), "sway_stiffness": (0.5, "N/m")}


def warn_of_implausible_inputs(case: Case, chain: Chain) -> None:
    """What can be told before the structure is solved, so that a failure to solve it can name its cause."""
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
