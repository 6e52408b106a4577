"""The load-deflection curve of a pile on p-y springs, taken statically from load to load."""

from collections.abc import Sequence

import numpy as np

from simcore.case.model import Case
from simcore.case.structure.foundation import Monopile
from simcore.errors import InputError
from simcore.notices import Implausible, Unsafe, Unstable, warn
from simcore.results.model import Result, Table
from simcore.simulation.cautions import FAILURE_DEFLECTION
from simcore.structure.gravity import peak_stresses
from simcore.studies.basic.pushed_pile import Position, PushedPile
from simcore.studies.describe.yielding import LEFT_OUT, add_curves

MAX_LOADS = 1000
MAX_HEIGHT = 1000.0  # m
_DEFAULT_SHARES = np.arange(1, 10) / 10  # of the capacity
_LAST_SHARE = 0.99  # of the capacity, up to which the curve is drawn on the way to a load beyond it
_STEEL_YIELD = 355e6  # Pa
_UNITS = {"load": "N", "seabed_displacement": "m", "seabed_rotation": "rad", "pile_moment": "N·m"}


def run(case: Case, height: float | None = None, loads: Sequence[float] | None = None, cycles: int = 0) -> Result:
    pile = case.foundation
    if not isinstance(pile, Monopile) or pile.springs != "p-y":
        raise InputError(
            'pushover needs foundation.type = "monopile" with springs = "p-y". Add them; the bundled monopile-3mw-p-y '
            "shows how."
        )
    if case.analysis.geometry == "large-displacement":
        raise InputError('analysis.geometry = "large-displacement" cannot take p-y springs. Use "p-delta".')
    pushed = PushedPile(_with_a_top(case, pile), pile, _height(case, height))
    capacity, result = pushed.capacity, Result("pushover", case)
    targets = _targets((capacity * _DEFAULT_SHARES).tolist() if loads is None else loads, cycles)
    if 0 < max(map(abs, targets)) < 1e-3 * capacity:
        warn(
            Implausible("The loads are under 0.1% of the pile's capacity, so they look like kN or MN. Give them in N.")
        )

    path, reached = list(pushed.push_to(0.0)), []
    for number, target in enumerate(targets, 1):
        if abs(target) < capacity or abs(pushed.load) < _LAST_SHARE * capacity or target * pushed.load < 0:
            path += pushed.push_to(target if abs(target) < capacity else np.sign(target) * _LAST_SHARE * capacity)
        if pushed.load == target:
            reached.append(path[-1])
            continue
        if abs(target) >= capacity and abs(pushed.load) >= _LAST_SHARE * capacity:
            cause = f"the soil holds {capacity:.4g} N at this height"
        else:
            cause = f"there is no equilibrium beyond {pushed.load:.4g} N"
        if loads is None:
            targets = targets[: number - 1]
            result.notes.append(f"The curve ends early, since {cause}.")
        else:
            later = " The loads after it were not applied." if number < len(targets) else ""
            result.failures.append(f"Load {number}, {target:.4g} N, is beyond the pile's capacity: {cause}.{later}")
        break
    _add_tables(result, pushed, targets, reached, path)
    _add_remarks(result, pushed, reached, path)
    return result


def _with_a_top(case: Case, pile: Monopile) -> Case:
    """Without self-weight, what stands on the pile makes no difference, so a bare pile gets a stub."""
    if case.analysis.geometry != "linear":
        return case
    changes: dict[str, object] = {"turbine": {"mass": 0.0}, "dampers": [], "forces": [], "foundation.water_depth": 0.0}
    if case.tower is None and case.substructure is None:
        section = {"diameter": [pile.diameter[-1]] * 2, "thickness": [pile.thickness[-1]] * 2}
        top = max(pile.elevation[-1:] or (0.0,))
        changes["tower"] = {"elevation": [top, top + 1.0], "elements": 1, **section}
    return case.replace(changes)


def _height(case: Case, height: float | None) -> float:
    if height is None:
        if case.tower is None or not case.tower.elevation:
            raise InputError(
                "--height is missing, and there is no tower. Give the load's height above the seabed in m."
            )
        return (case.turbine and case.turbine.hub_height) or case.tower.resolved.elevation[-1]
    if not 0 <= height <= MAX_HEIGHT:
        raise InputError(
            f"--height is {height:g}. Give the load's height above the seabed, from 0 to {MAX_HEIGHT:g} m."
        )
    return float(height)


def _targets(loads: Sequence[float], cycles: int) -> list[float]:
    try:
        targets = np.array(loads, dtype=float).ravel().tolist()
    except (TypeError, ValueError):
        targets = []
    if not targets or not np.isfinite(targets).all():
        raise InputError("--loads needs finite numbers. Give forces in N, as in 2e6,8e6,0.")
    if not 0 <= cycles <= MAX_LOADS or len(targets) * max(2 * cycles, 1) > MAX_LOADS:
        raise InputError(f"--loads and --cycles must give 1 to {MAX_LOADS} loads in all, with two for each cycle.")
    return [load for peak in targets for load in (peak, -peak) * cycles] + [0.0] if cycles else targets


def _columns(positions: Sequence[Position], count: int) -> dict[str, np.ndarray]:
    """Loads that were not reached have no values."""
    rows = np.full((count, len(_UNITS)), np.nan)
    for row, one in zip(rows, positions, strict=False):
        row[:] = one.load, one.displacement[0], one.rotation[0], np.abs(one.moment).max()
    return dict(zip(_UNITS, rows.T.copy(), strict=True))


def _add_tables(
    result: Result, pushed: PushedPile, targets: list[float], reached: list[Position], path: list[Position]
) -> None:
    columns, curves = _columns(reached, len(targets)) | {"load": np.array(targets)}, pushed.curves
    result.summary |= {"height": pushed.height, "capacity": pushed.capacity, **columns}
    result.tables["pushover"] = Table(
        f"A horizontal force {pushed.height:g} m above the seabed",
        columns | {"share_of_capacity": np.abs(targets) / pushed.capacity},
        _UNITS | {"share_of_capacity": "%"},
        "The pile moment is the largest at or below the seabed.",
        headline=True,
    )
    result.tables["load_deflection"] = Table("The whole load-deflection curve", _columns(path, len(path)), _UNITS)
    reaction = np.reshape([one.reaction for one in reached], (-1, len(curves.depths)))
    result.tables["pile_profiles"] = Table(
        "Along the embedded pile at each load",
        {
            "number": np.repeat(np.arange(len(reached)) + 1, len(curves.depths)),
            "load": np.repeat([one.load for one in reached], len(curves.depths)),
            "depth": np.tile(curves.depths, len(reached)),
            "deflection": np.ravel([one.displacement for one in reached]),
            "moment": np.ravel([one.moment for one in reached]),
            "p": (reaction / curves.lengths).ravel(),
            "capacity_used": curves.share_of_capacity(reaction).ravel(),
        },
        {"load": "N", "depth": "m", "deflection": "m", "moment": "N·m", "p": "N/m", "capacity_used": "%"},
    )
    add_curves(result, curves)


def _add_remarks(result: Result, pushed: PushedPile, reached: list[Position], path: list[Position]) -> None:
    chain = pushed.chain
    weight = (
        "Self-weight is left out" if result.case.analysis.geometry == "linear" else "Self-weight lowers that (P-delta)"
    )
    result.notes += [
        f"The soil holds at most {pushed.capacity / 1e6:.4g} MN at {pushed.height:g} m above the seabed. {weight}.",
        LEFT_OUT,
    ]
    limit = FAILURE_DEFLECTION * chain.sections.diameter[chain.ground - 1]
    if beyond := next((index for index, one in enumerate(path) if abs(one.displacement[0]) > limit), 0):
        before, after = path[beyond - 1 : beyond + 1]
        share = (np.sign(after.displacement[0]) * limit - before.displacement[0]) / (
            after.displacement[0] - before.displacement[0]
        )
        load = result.summary["load_at_tenth_of_diameter"] = before.load + share * (after.load - before.load)
        warn(
            Unstable(
                f"At {load / 1e6:.3g} MN the pile moves a tenth of its diameter at the seabed: "
                "the usual limit of failure."
            )
        )
    moment = np.zeros(chain.nodes)
    moment[chain.ground :: -1] = np.max([np.abs(one.moment) for one in (path[0], *reached)], axis=0)
    normal, _ = peak_stresses(chain, {"moment": moment, "shear": 0 * moment}, {"fore-aft": moment})
    if (stress := normal[: chain.ground + 1].max()) > _STEEL_YIELD:
        warn(
            Unsafe(f"The pile's stress of {stress / 1e6:.0f} MPa would yield usual steel (355 MPa); it stays elastic.")
        )
