"""What p-y springs and a footing's uplift add to the result of an earthquake, a storm or a sea."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.case.structure.foundation import SwayRocking
from simcore.dynamics.forces.hysteresis import loop_nodes_of
from simcore.notices import Unsafe, warn
from simcore.results.model import Data, Quantity, Result, Table
from simcore.simulation.builder import SupportedModel
from simcore.simulation.cautions import Readings
from simcore.soil.bed import Bed
from simcore.soil.p_y import Curves
from simcore.structure.quantities import ensemble_quantity
from simcore.studies.compare import estimate

LEFT_OUT = "The p-y springs unload by Masing's rule. Gaps, ratcheting and liquefaction are left out."
STATIC_CONTACT = "static-contact"
# Rocking over sway stiffness is a²(2 − ν)/(3 − 3ν) for a disk, so with ν = 1/3 a square of its area has this side.
_WIDTH_PER_SPRING_RADIUS = 1.94


def add_yielding_results(
    result: Result, model: SupportedModel, peaks: Mapping[str, Array], readings: Readings
) -> dict[str, Quantity]:
    """Enter the quantities of a pile that yields or a footing that lifts, and return them.

    A footing that is bonded to the soil gets a warning if it would lift. `peaks` are [member, ...].
    """
    foundation, added = result.case.foundation, {}
    if model.curves:
        added = _add_pile(result, model, model.curves, peaks, readings)
    elif isinstance(foundation, SwayRocking) and foundation.uplift:
        added = _add_footing(result, model, foundation, peaks["footing_moment"], readings)
    warn_of_lift_off(result.case, model, peaks)
    result.reference |= added
    return added


def add_curves(result: Result, curves: Curves) -> None:
    backbones = [[np.append(0.0, values) for values in curves.backbone(node)] for node in range(len(curves.depths))]
    y, p = (np.concatenate(values) for values in zip(*backbones, strict=True))
    result.tables["p_y_curves"] = Table(
        "p-y curves of first loading",
        {"depth": np.repeat(curves.depths, [len(knots) for knots, _ in backbones]), "y": y, "p": p},
        {"depth": "m", "y": "m", "p": "N/m"},
        "One curve for each node, straight between the points and flat beyond the last.",
    )


def _add_pile(
    result: Result, model: SupportedModel, curves: Curves, peaks: Mapping[str, Array], readings: Readings
) -> dict[str, Quantity]:
    chain = model.system.chain
    moment, displacement = (peaks[name][:, chain.ground :: -1] for name in ("moment", "displacement"))
    deflection, force, tilts = (
        np.array([one[name] for one in readings]) for name in ("peak_deflection", "peak_force", "permanent_tilt")
    )
    used = curves.share_of_capacity(force)
    result.tables["pile"] = Table(
        "Peaks along the embedded pile" + (", as means" if len(readings) > 1 else ""),
        {
            "depth": curves.depths,
            "moment": moment.mean(axis=0),
            "displacement": displacement.mean(axis=0),
            "deflection": deflection.mean(axis=0),
            "capacity": curves.capacity / curves.lengths,
            "capacity_used": used.mean(axis=0),
            "most_capacity_used": used.max(axis=0),
        },
        {"depth": "m", "moment": "N·m", "displacement": "m", "deflection": "m", "capacity": "N/m"}
        | dict.fromkeys(("capacity_used", "most_capacity_used"), "%"),
        "Deflection is the pile's displacement less that of the soil around it. The most is that of any member.",
    )
    if "loops" in readings[0]:
        nodes, loops = loop_nodes_of(curves), readings[0]["loops"]
        result.arrays |= {
            "loop_depths": Data(curves.depths[nodes], "m"),
            "loop_times": Data(readings[0]["loop_times"], "s"),
            "loop_y": Data(loops[:, ::2], "m"),
            "loop_p": Data(loops[:, 1::2] / curves.lengths[nodes, None].astype(np.float32), "N/m"),
        }
    add_curves(result, curves)
    coupling = " The two directions share one capacity: each spring slips on a circle." if model.planes[1:] else ""
    dashpots = (
        "have dashpots, which can pass force beyond the soil's capacity"
        if model.planes[0].supports.damping.any()
        else "have no dashpots"
    )
    result.notes.append(f"{LEFT_OUT}{coupling} They {dashpots}. Modes are those of their first slopes.")
    result.notes.append("The permanent tilt is that at the seabed, once the swing has died out and all load is off.")
    return {
        "pile_moment": Quantity.of_ensemble(moment.max(axis=1), "N·m", 0.0 - curves.depths[moment.mean(0).argmax()]),
        "seabed_displacement": Quantity.of_ensemble(displacement[:, 0], "m", 0.0),
        "permanent_tilt": Quantity.of_ensemble(tilts, "rad", 0.0),
    }


def _static_contact(model: SupportedModel, bed: Bed, moments: Array) -> Array:
    """With two planes, a square takes the worse of bending along a side and along a diagonal."""
    from simcore.formulas.footing import Shape, contact

    shapes: list[Shape] = ["circle"] if bed.is_round else ["square"]
    if not bed.is_round and len(model.planes) == 2:
        shapes.append("square-diagonal")
    return np.array([min(contact(shape, bed.width, bed.weight, one).ratio for shape in shapes) for one in moments])


def _add_footing(
    result: Result, model: SupportedModel, footing: SwayRocking, moments: Array, readings: Readings
) -> dict[str, Quantity]:
    bed = Bed.under(footing, model.system.chain)
    added = {
        name: ensemble_quantity(model.planes[-1], name, np.array([one[name] for one in readings]))
        for name in ("contact_ratio", "footing_rotation")
    }
    ratios, static = added["contact_ratio"].values, _static_contact(model, bed, moments)
    paired = Quantity.of_ensemble((static - ratios) / ratios.mean(), "")  # both come from the same members
    formula = replace(estimate(float(static.mean()), added["contact_ratio"]), standard_error=paired.standard_error)
    result.formulas[STATIC_CONTACT] = {"contact_ratio": formula}
    result.descriptions[STATIC_CONTACT] = "Statics of a rigid footing without tension, at each peak footing moment."
    result.summary |= {"weight": bed.weight, "uplift_moment": bed.lift_off_moment}
    result.tables["uplift"] = Table(
        "Uplift of the footing in each member",
        {"member": np.arange(len(ratios)) + 1, "footing_moment": moments}
        | {name: quantity.values for name, quantity in added.items()}
        | {"static_contact_ratio": static},
        {"footing_moment": "N·m", "footing_rotation": "rad"},
    )
    result.notes.append(
        f"The footing carries {bed.weight / 1e6:.3g} MN and starts to lift at {bed.lift_off_moment / 1e6:.3g} MN·m. "
        f"The contact ratio is the least share of its base that bears on the soil, {ratios.min():.2f} at worst. "
        "The soil under it does not yield."
    )
    return added


def warn_of_lift_off(case: Case, model: SupportedModel, peaks: Mapping[str, Array]) -> None:
    if not isinstance(case.foundation, SwayRocking) or case.foundation.uplift:
        return
    bed, size = Bed.under(case.foundation, model.system.chain), ""
    if not bed.width and "uplift" in case.foundation.model_fields_set:
        return  # The case chooses a bonded footing, and a guess at its size is no ground to doubt that.
    if not bed.width:
        sway, rocking = model.planes[0].supports.stiffness[0]
        bed = Bed(False, _WIDTH_PER_SPRING_RADIUS * float(np.sqrt(rocking / sway)), bed.weight)
        size = f", if it is about {bed.width:.0f} m square as its springs suggest"
    ratios = _static_contact(model, bed, peaks["footing_moment"])
    if lifted := np.count_nonzero(ratios < 1):
        share = f" in {lifted} of {len(ratios)} time histories" if len(ratios) > 1 else ""
        remedy = "Set foundation.uplift = true and foundation.width." if size else "Set foundation.uplift = true."
        warn(
            Unsafe(
                f"The footing would lift{share}{size}: by statics, as little as {min(ratios.min(), 0.99):.0%} of it "
                f"stays in contact. This run bonds it to the soil, so its rotation is too low. {remedy}",
                "lift-off",
            )
        )
