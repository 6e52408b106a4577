"""A rigid loading plate, tied to the mesh by vertical bolts and by contacts that carry no tension."""

import numpy as np

from simcore.arrays import Array
from simcore.concrete.laws import bolt
from simcore.numerics.compiled import inlined

# The plate rises by lift + arm × plate_motion at a link.
# With arms in metres, the plate motion is a rotation and the load a moment.
LINK = np.dtype(
    [
        ("node", "i8"),
        ("is_bolt", "i8"),
        ("arm", "f8"),
        ("stiffness", "f8"),
        ("yield_force", "f8"),
        ("tightening", "f8"),  # a bolt's stretch before anything moves
        ("plastic", "f8"),
        ("force", "f8"),  # positive in tension
    ]
)


def contacts(nodes: Array, arms: Array | float, stiffness: Array | float) -> Array:
    links = np.zeros(len(nodes), LINK)
    links["node"], links["arm"], links["stiffness"] = nodes, arms, stiffness
    return links


def bolts(nodes: Array, arms: Array | float, stiffness: Array | float, yield_force: Array | float = np.inf) -> Array:
    links = contacts(nodes, arms, stiffness)
    links["is_bolt"], links["yield_force"] = 1, yield_force
    return links


@inlined
def stretch_links(
    links: Array, displacement: Array, lift: float, plate_motion: float, commit: bool
) -> tuple[float, float]:
    """Set each link's force. Return their sum, and the stiffness of those that carry load."""
    total = stiffness = 0.0
    for link in links:
        stretch = lift + link.arm * plate_motion + link.tightening - displacement[link.node, 2]
        if link.is_bolt:
            link.force, plastic = bolt(stretch, link.plastic, link.stiffness, link.yield_force)
            link.plastic = plastic if commit else link.plastic
        else:
            link.force = link.stiffness * min(stretch, 0.0)
        total += link.force
        stiffness += link.stiffness if link.force != 0 or stretch == 0 else 0.0
    return total, stiffness


@inlined
def balanced_lift(links: Array, displacement: Array, lift: float, plate_motion: float, weight: float) -> float:
    """The height at which the links carry the plate's weight, by Newton's method from the last height."""
    for _ in range(20):
        total, stiffness = stretch_links(links, displacement, lift, plate_motion, False)
        change = (total + weight) / (stiffness or links[-1].stiffness)  # A plate that touches nothing sinks.
        lift -= change
        if abs(change) <= 1e-7 * abs(lift):
            break
    return lift


@inlined
def apply_links(links: Array, shear_per_load: float, force: Array) -> float:
    """Add the links' forces to the nodes and return the load. The shear that goes with it enters at the contacts."""
    load = pressure = 0.0
    for link in links:
        force[link.node, 2] += link.force
        load += link.force * link.arm
        pressure += 0.0 if link.is_bolt else link.force
    if pressure < 0:
        for link in links:
            if not link.is_bolt:
                force[link.node, 0] -= shear_per_load * load * link.force / pressure
    return load
