"""Read the catalogue's quantities off a beam model."""

import numpy as np

from simcore.arrays import Array
from simcore.results.model import Quantity
from simcore.results.quantities import PROFILE_UNITS, QUANTITIES, Place
from simcore.structure.plane import Plane


def places(plane: Plane) -> dict[Place, tuple[int, float]]:
    """The node and the elevation (m) of each place that this structure has."""
    chain = plane.chain
    nodes: dict[Place, tuple[int, float]] = {
        "base": (chain.tower_base, 0),
        "top": (-1, 0),
        "hub": (-1, chain.top.hub_rise),
    }
    if chain.top.rise or plane.freedoms == 3:
        nodes["nacelle"] = (-1, chain.top.rise)
    if plane.has_footing:
        nodes["footing"] = (0, -chain.footing_height)
    elif chain.tower_base > 0:
        nodes["seabed"] = (int(np.argmin(np.abs(chain.elevation))), 0)  # a clamped pile may go on below it
    return {place: (node, float(chain.elevation[node] + rise)) for place, (node, rise) in nodes.items()}


def named_quantities(plane: Plane, outputs: dict[str, Array]) -> dict[str, Array]:
    """Each quantity that the structure has, from one plane's `System.outputs`. Gauges keep their axis of places."""
    present = places(plane)
    return {
        name: outputs[output][..., present[place][0]] if place and output in PROFILE_UNITS else outputs[output]
        for name, (_, place, output) in QUANTITIES.items()
        if output is not None and output in outputs and (place is None or place in present)
    }


def peak_quantities(plane: Plane, peaks: dict[str, Array]) -> dict[str, Array]:
    """The same for peaks [member, ...], of which a gauge gives the largest at any place."""
    return {
        name: values.reshape(len(values), -1).max(axis=1) for name, values in named_quantities(plane, peaks).items()
    }


def ensemble_quantity(plane: Plane, name: str, values: Array) -> Quantity:
    """The members' values of a quantity, with its unit and its elevation."""
    unit, place, _ = QUANTITIES[name]
    return Quantity.of_ensemble(values, unit, None if place is None else places(plane)[place][1])
