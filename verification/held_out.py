"""The held-out set of the formula `random-vibration`. It was fixed before the formula was written, and is never fitted.

Every structure is invented for this purpose, with proportions that are usual for its size.
"""

from collections.abc import Iterator
from typing import Any

import simcore

Tables = dict[str, Any]

SEED = 7301
WAVES, WAVES_ON_SOIL, RECORDS = 400, 160, 200


def _rotor(radius: float, **more: Any) -> Tables:
    return {
        "radius": [0.03 * radius, 0.22 * radius, 0.6 * radius, radius],
        "chord": [0.05 * radius, 0.075 * radius, 0.045 * radius, 0.014 * radius],
        "twist_degrees": [14.0, 12.0, 3.5, 0.0],
        "polar": {"max_drag": 1.35},
    } | more


def _turbine(mass: float, radius: float, hub: float, eccentricity: float, **rotor: Any) -> Tables:
    """Rotor and nacelle, with the inertia of blades that hold a sixth of the mass."""
    spin = 0.028 * mass * radius**2
    return {
        "mass": mass,
        "hub_height": hub,
        "eccentricity": eccentricity,
        "rotary_inertia": 0.65 * spin,
        "roll_inertia": 1.05 * spin,
        "yaw_inertia": 0.68 * spin,
        "control": "pitch",
        "nacelle": {"area": 0.3 * radius, "side_area": 0.9 * radius, "drag": 1.1},
        "rotor": _rotor(radius, **rotor),
    }


def _tube(elevation: list[float], diameter: list[float], thickness: list[float]) -> Tables:
    return {"elevation": elevation, "diameter": diameter, "thickness": thickness, "drag": 0.7}


def _footing(mass: float, sway: float, rocking: float, lag: float) -> Tables:
    springs = {"sway_stiffness": sway, "rocking_stiffness": rocking}
    dashpots = {"sway_damping": lag * sway, "rocking_damping": lag / 3 * rocking}
    return {"type": "sway-rocking", "mass": mass, "rotary_inertia": 25 * mass} | springs | dashpots


def _soil(*layers: tuple[float, float]) -> Tables:
    curves = {"density": 1850.0, "poisson": 0.47, "reference_strain": 0.002, "max_damping": 0.2}
    return {
        "max_sublayer": 2.0,
        "bedrock": {"density": 2200.0, "vs": 720.0, "poisson": 0.4, "damping": 0.015},
        "layers": [{"thickness": thickness, "vs": vs} | curves for thickness, vs in layers],
    }


_BLADE = {
    "radius": [2.25, 8.0, 16.5, 30.0, 45.0, 60.0, 75.0],
    "mass_per_length": [1100.0, 620.0, 470.0, 350.0, 230.0, 120.0, 20.0],
    "flap_stiffness": [4.2e10, 1.9e10, 8.5e9, 2.9e9, 8.0e8, 1.5e8, 2.0e6],
    "edge_stiffness": [4.2e10, 2.4e10, 1.5e10, 7.0e9, 2.4e9, 5.5e8, 1.0e7],
}

STRUCTURES: dict[str, Tables] = {
    "stiff-850kw": {
        "turbine": _turbine(33e3, 24.0, 41.5, 0.7) | {"control": "stall"},
        "tower": _tube([0.0, 18.0, 40.0], [3.3, 2.7, 2.1], [0.02, 0.015, 0.011]),
        "damping": {"ratios": [0.008, 0.015]},
    },
    "hybrid-4mw": {
        "turbine": _turbine(235e3, 68.0, 149.0, -1.1),
        "tower": {
            "elevation": [0.0, 80.0, 80.0, 146.0],
            "diameter": [9.2, 4.6, 4.3, 3.2],
            "mass_per_length": [21e3, 10.2e3, 3.6e3, 1.5e3],
            "bending_stiffness": [3.3e12, 3.7e11, 2.2e11, 4.9e10],
            "shear_stiffness": [6.6e10, 3.2e10, 1.8e10, 7.5e9],
            "torsional_stiffness": [2.7e12, 3.1e11, 1.7e11, 3.8e10],
            "drag": 0.7,
        },
        "damping": {"ratios": [0.012, 0.02]},
        "foundation": _footing(2.1e6, 4.5e9, 4.2e11, 0.012),
    },
    "soft-3mw-damper": {
        "turbine": _turbine(165e3, 60.0, 127.0, 0.0),
        "tower": _tube([0.0, 70.0, 125.0], [4.3, 4.1, 3.0], [0.052, 0.028, 0.016]),
        "damping": {"ratios": [0.003, 0.006]},
        "dampers": [{"elevation": 118.0, "mass": 7000.0}],
        "analysis": {"geometry": "p-delta"},
    },
    "light-1500kw-both-ways": {
        "turbine": _turbine(82e3, 38.0, 80.0, 0.4),
        "tower": _tube([0.0, 78.0], [4.0, 2.6], [0.028, 0.012]),
        "damping": {"ratios": [0.0025, 0.01]},
        "earthquake": {"direction": "both", "second_component": 0.85},
    },
    "flexible-6mw": {
        "turbine": _turbine(390e3, 75.0, 108.0, -0.8, flexible=True, blade=_BLADE, overhang=5.5, tilt_degrees=5.0),
        "tower": _tube([0.0, 105.0], [6.8, 4.2], [0.042, 0.022]),
        "damping": {"ratios": [0.005, 0.012]},
        "foundation": _footing(2.6e6, 7.0e9, 7.5e11, 0.006),
        "earthquake": {"direction": "fore-aft"},
    },
    "running-2500kw-both-ways": {
        "turbine": _turbine(140e3, 50.0, 92.0, -0.5),
        "tower": _tube([0.0, 90.0], [4.5, 2.9], [0.036, 0.016]),
        "damping": {"ratios": [0.004, 0.015]},
        "operation": {"wind_speed": 10.5, "rpm": 14.0, "pitch_degrees": 0.0},
        "earthquake": {"direction": "both"},
    },
    "footing-on-soil-1mw": {
        "turbine": _turbine(58e3, 29.0, 56.0, 0.0),
        "tower": _tube([0.0, 54.5], [3.6, 2.2], [0.022, 0.012]),
        "damping": {"ratios": [0.006, 0.02]},
        "foundation": {"type": "sway-rocking", "mass": 640e3, "width": 12.0, "embedment": 2.0},
        "soil": _soil((6.0, 210.0), (10.0, 290.0), (8.0, 400.0)),
    },
    "monopile-8mw": {
        "turbine": _turbine(470e3, 82.0, 136.0, 0.0),
        "tower": _tube([42.0, 133.0], [7.2, 5.0], [0.048, 0.026]),
        "damping": {"ratios": [0.004, 0.008]},
        "foundation": {"type": "monopile", "diameter": 7.8, "thickness": 0.08, "embedment": 34.0}
        | {"water_depth": 26.0, "springs": "francis"},
        "soil": _soil((8.0, 190.0), (14.0, 260.0), (20.0, 340.0)),
    },
}


def _envelope(rise: float, hold: float, decay: float, duration: float) -> Tables:
    return {"envelope": {"rise": rise, "hold": hold, "decay": decay, "duration": duration}}


# Their effective durations are 49, 22, 78 and 11 s. The last lies outside the formula's range, to show what happens.
SHAKINGS: dict[str, Tables] = {
    "japan": {"spectrum": "japan", "soil_type": 3, "zone_factor": 0.8},
    "asce7": {"spectrum": "asce7", "sds_g": 0.8, "sd1_g": 0.35, "long_period": 6.0, "on_rock": True}
    | _envelope(3.0, 18.0, 0.08, 60.0),
    "gb50011": {"spectrum": "gb50011", "alpha_max": 0.5, "characteristic_period": 0.35, "on_rock": True}
    | _envelope(8.0, 60.0, 0.02, 180.0),
    "short": {"spectrum": "eurocode8", "ground_type": "A", "ground_acceleration": 2.5}
    | _envelope(2.0, 9.0, 0.14, 40.0),
}

STORMS: tuple[tuple[str, Tables, tuple[float, ...]], ...] = (  # structure, wind, yaws in degrees
    ("stiff-850kw", {"basic_speed": 38.0, "terrain": "IV"}, (0.0, 50.0)),
    ("hybrid-4mw", {"basic_speed": 32.0, "terrain": "III"}, (20.0, 90.0)),
    ("soft-3mw-damper", {"hub_speed": 42.5, "spectrum": "kaimal"}, (0.0, 65.0)),
    ("light-1500kw-both-ways", {"basic_speed": 36.0, "terrain": "II"}, (35.0, 110.0)),
    ("flexible-6mw", {"hub_speed": 45.0, "spectrum": "kaimal", "intensity": 0.14}, (8.0, 90.0)),
    ("monopile-8mw", {"basic_speed": 36.0, "terrain": "I"}, (75.0, 180.0)),
)


def earthquakes() -> Iterator[simcore.Case]:
    for shaking, motion in SHAKINGS.items():
        for name, tables in STRUCTURES.items():
            earthquake = motion | tables.get("earthquake", {}) | {"waves": WAVES_ON_SOIL if "soil" in tables else WAVES}
            if "soil" in tables and "soil_type" in earthquake:
                earthquake["soil_type"] = "bedrock"
            yield _case(f"{name}, {shaking}", tables | {"earthquake": earthquake})


def storms() -> Iterator[simcore.Case]:
    for name, wind, yaws in STORMS:
        parked = {key: table for key, table in STRUCTURES[name].items() if key != "earthquake"}
        for yaw in yaws:
            yield _case(f"{name}, {yaw:g}°", parked | {"wind": wind | {"yaw_degrees": yaw, "samples": RECORDS}})


def _case(name: str, tables: Tables) -> simcore.Case:
    return simcore.Case.from_dict({"name": name, "seed": SEED} | tables)
