"""The values that stand in for keys which a case leaves open, by the same functions that the studies call.

What only a run decides, such as its time step, comes through `notices.settled` instead.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from simcore.case.base import Section
from simcore.case.model import Case
from simcore.case.structure.rotor import Rotor
from simcore.errors import InputError
from simcore.lazy import Lazy

_WITH_THE_TUBE = ("youngs_modulus", "poisson", "density", "thickness_scale")
_OF_A_CONTROLLER = [
    "samples",
    "duration",
    "lead_in",
    "azimuth_degrees",
    "fatigue_slope",
    "dynamic_inflow",
    "idling",
    "yaw_degrees",
]
_OF_A_SHAFT = ("shaft", "drivetrain_damping", "hub_inertia", "generator_inertia")
_OF_A_SEA_RUN = ["gamma", "wave_heading_degrees", "current_heading_degrees", "samples", "duration", "lead_in", "points"]
_S355 = Lazy("simcore.formulas.shell:s355_yield_strength")
_CONCRETE = Lazy("simcore.concrete.pedestal:concrete_of")


class _Place(NamedTuple):
    table: Any  # that has the key
    parent: Any
    case: Any


def _hub(at: _Place) -> float | None:
    return at.table.hub_height or (at.case.tower and at.case.tower.resolved.elevation[-1])


def _least_damping(at: _Place) -> float:
    from simcore.soil.profile import DEFAULT_MIN_DAMPING

    return DEFAULT_MIN_DAMPING if any(one.reference_strain and not one.curve for one in at.table.layers) else 0.0


def _exponent(at: _Place) -> float | None:
    from simcore.loads.wind_profile import IEC_EXPONENT, TERRAINS

    wind = at.table
    if wind.profile or wind.sweep_terrains:
        return None
    return TERRAINS[wind.terrain].exponent if wind.terrain else IEC_EXPONENT


def _japanese_acceleration(at: _Place) -> float | None:
    from simcore.loads.spectra import JapaneseSpectrum

    return JapaneseSpectrum.acceleration if at.table.spectrum == "japan" else None


def _load_factor(at: _Place) -> float:
    is_whole = at.table.kind == "fatigue" or at.table.included_factor
    return 1.0 if is_whole else at.case.design.factors.table


def _wall_strength(at: _Place) -> Any:
    tubes = at.case.tubes.values()
    walls = np.array([wall for tube in tubes for wall in tube.resolved.thickness])
    if any(tube.steel for tube in tubes) or not len(walls) or at.case.foundation.type == "monopile":
        return "by grade and wall, as the table of stresses gives it"
    return spread(_S355(walls).tolist())


def _earthquake_statistic(at: _Place) -> str | None:
    earthquake = at.case.earthquake
    return earthquake and "as the table of load cases gives it"


def _pitch_rate(at: _Place) -> float | None:
    return at.case.turbine.controller and at.case.turbine.controller.pitch_rate_degrees


def _nothing(_: _Place) -> None:
    return None


# By the name of each table's class. None means that the key does not apply, unless a run has settled it.
_RULES: dict[str, dict[str, Callable[[_Place], Any]]] = {
    "Turbine": {
        "hub_height": _hub,
        "mass_height": _hub,
        "roll_inertia": lambda at: at.table.rotary_inertia,
    },
    "Nacelle": {"side_area": lambda at: at.table.area},
    "Rotor": {
        "twist_degrees": lambda _: 0.0,
        "pitch_degrees": lambda at: Lazy("simcore.structure.rotor_geometry:parked_pitch")(at.parent, at.table),
        "drivetrain_damping": lambda _: "the Rayleigh damping",
    },
    "Blade": {"twist_degrees": lambda _: 0.0, "damping": lambda _: "the Rayleigh damping"},
    "Segment": {
        "top": lambda at: at.parent.elevation[-1],
        "damping": lambda at: at.case.damping and at.case.damping.ratios,
        **{name: lambda at, name=name: getattr(at.parent, name) for name in _WITH_THE_TUBE},  # type: ignore[misc]
    },
    "Steel": {"top": lambda at: at.parent.elevation[-1]},
    "Damper": dict.fromkeys(("frequency", "damping"), lambda _: "tuned"),
    "PYTable": {"thickness": lambda at: f"down to {at.table.depth[-1]:g} m"},
    "Soil": {"min_damping": _least_damping},
    "Layer": {"fines": lambda at: None if at.table.spt_n is None else 0.0},
    "Earthquake": {
        "ground_acceleration": _japanese_acceleration,
        "waves": lambda at: at.table.wave_count,
        "direction": lambda at: at.case.shaking_directions,
        "ring_down": lambda _: "until the peaks are final",
    },
    "RecordSource": {"duration": lambda _: "all of it"},
    "ForceHistory": {"elastodyn": _nothing},
    "Wind": {
        "shear_exponent": _exponent,
        "intensity": lambda _: "the profile's own",
        "length_scale": lambda _: "the spectrum's own",
        "yaw_degrees": lambda at: at.case.turbine and Lazy("simcore.loads.storm:design_yaw")(at.case.turbine),
        "lead_in": _nothing,
    },
    "Combination": {
        "samples": lambda at: Lazy("simcore.studies.combine.study:default_samples")(at.table.return_period),
        "wind_height": lambda at: 10.0 if at.table.from_turbine else None,
    },
    "Action": {
        "distribution": lambda _: "gumbel",
        "location": lambda at: 0.0 if at.table.distribution in ("weibull", "lognormal") else None,
    },
    "Morison": {"period": lambda _: "the worse of the two"},
    "Pedestal": {
        "bolt_preload": lambda _: 0.0,
        "bearing_strength": lambda at: at.table.concrete_strength,
        "base_plate_width": lambda at: at.table.footprint,
        "height": lambda at: at.table.total_height,
        "tower_weight": lambda at: Lazy("simcore.concrete.pedestal:tower_weight")(at.table),
        "elastic_modulus": lambda at: _CONCRETE(at.table).modulus,
        "tensile_strength": lambda at: _CONCRETE(at.table).tensile_strength,
        "fracture_energy": lambda at: _CONCRETE(at.table).fracture_energy,
    },
    "Sea": {"spectrum": lambda at: None if at.table.components else "jonswap"} | dict.fromkeys(_OF_A_SEA_RUN, _nothing),
    "Components": {"phase": lambda _: 0.0},
    "Scatter": {"gamma": _nothing, "heading_degrees": _nothing},  # those of [sea] hold their range
    "Fatigue": {"equivalent_cycles": lambda _: "one a second"},
    "Stop": {"pitch_rate_degrees": _pitch_rate},
    "GridLoss": {"pitch_rate_degrees": _pitch_rate},
    "Operation": {"samples": lambda at: at.table.run_count, "azimuth_degrees": lambda _: "each run's own"},
    "Design": {"checks": lambda _: "all", "yield_strength": _wall_strength, "rotor_rpm": _nothing},
    "LoadTable": {"factor": _load_factor, **dict.fromkeys(("axes", "datum", "elastodyn", "share", "axial"), _nothing)},
    "Statistics": {"earthquake": _earthquake_statistic},
    "Vortex": dict.fromkeys(("design_speed", "log_decrement"), _nothing),
    "FootingSoil": {"shear_modulus": _nothing},
    "Joint": {
        "yield_strength": lambda at: float(_S355(np.array(at.table.thickness))),
        "preload": lambda at: at.table.nominal_preload,
    },
    "Site": {"one_year_speed": _nothing},  # the table of the climate has it
    "SeaStates": {"probability": lambda _: "by the wind's distribution"},
    "LoadCases": {
        "only": lambda _: "all",
        "speeds": lambda _: "as the power curve lists them",
        "earthquake_stop_time": lambda _: "when each motion's strong shaking starts",
    },
    "Analysis": {"section_inertia": lambda at: at.case.foundation.type == "monopile", "time_step": _nothing},
}


def _idle_keys(at: _Place) -> Iterator[str]:
    """Those of a controller, flexible blades, a footing, a class or sand that the case does not have."""
    table, operation, design = at.table, at.case.operation, at.case.design
    has_class = design is not None and design.has_class
    if not (has_class or (operation and operation.is_controlled)):
        yield from _OF_A_CONTROLLER if table is operation else ()
        yield from _OF_A_SHAFT if isinstance(table, Rotor) and not table.flexible else ()
    if operation is not None and table is operation and not operation.has_fixed_speed:
        yield "pitch_degrees"  # It starts from its steady pitch, and not from 0.
    if table is design:
        yield from () if has_class else ("load_cases",)
        yield from () if at.case.foundation.type == "sway-rocking" else ("footing",)
    if table is at.case.soil and all(layer.spt_n is None for layer in table.layers):
        yield "liquefaction"


def derived_defaults(case: Case, unused_among: Callable[[list[str]], list[str]] = lambda keys: []) -> dict[str, Any]:
    """By dotted key, such as design.joints.0.preload. Those that the run left unused are not worked out."""
    open_keys = dict(_open_keys(_Place(case, None, case), ""))
    values: dict[str, Any] = dict.fromkeys(open_keys)
    for key in open_keys.keys() - unused_among(list(open_keys)):
        with suppress(InputError):  # A run that needed it would have been refused.
            values[key] = open_keys[key]()
    return values


def spread(values: list[Any]) -> Any:
    """One value, or the range of numbers that differ between runs, or else all the choices."""
    distinct = list(dict.fromkeys(values))
    if len(distinct) == 1:
        return distinct[0]
    return distinct if isinstance(distinct[0], str) else {"from": min(distinct), "to": max(distinct)}


def _open_keys(at: _Place, path: str) -> Iterator[tuple[str, Callable[[], Any]]]:
    rules, idle = _RULES.get(type(at.table).__name__, {}), set(_idle_keys(at)) - at.table.model_fields_set
    for name, value in at.table:
        if name in idle:
            yield path + name, lambda: None
        elif name in rules and value in (None, ()):
            yield path + name, partial(rules[name], at)
        elif isinstance(value, Section):
            yield from _open_keys(_Place(value, at.table, at.case), f"{path}{name}.")
        elif isinstance(value, tuple) and value and isinstance(value[0], Section):
            for number, item in enumerate(value):
                yield from _open_keys(_Place(item, at.table, at.case), f"{path}{name}.{number}.")
