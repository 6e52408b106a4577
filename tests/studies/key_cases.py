"""Tiny cases in which test_every_key.py changes keys, and the values that it cannot derive itself."""

from dataclasses import dataclass, field

import numpy as np
from outputs import ELASTODYN, write_tower_run

from simcore.case.model import TITLE_BLOCK
from simcore.case.structure.foundation import SPRING_UNITS
from tests.io.conftest import WINDIO
from tests.loads.rotor.fields import write_bts

# By the end of a key: those that only label a report, and a record's fingerprint.
LABELS = ("name", "assumed", "source", "demand_source", "combination.unit", "digest", "waiver.reason", *TITLE_BLOCK)


@dataclass(frozen=True)
class Setting:
    """A study of one case. The keys that start with a word of `tried` are changed in it, but for those of `spared`."""

    study: str
    case: dict
    tried: str
    spared: str = ""
    values: dict = field(default_factory=dict)  # in place of VALUES
    options: dict = field(default_factory=dict)


def given(case, **tables):
    """The case with these keys added to its tables."""
    return case | {name: case.get(name, {}) | keys if isinstance(keys, dict) else keys for name, keys in tables.items()}


def with_rotor(case, **keys):
    return given(case, turbine={"rotor": case["turbine"].get("rotor", {}) | keys})


def without(table, *names):
    return {name: value for name, value in table.items() if name not in names}


def tube(bottom, top):
    masses = [{"elevation": bottom + 4.0, "mass": 3e3}]
    return {"elevation": [bottom, top], "diameter": [4.0, 3.0], "thickness": [0.03, 0.02], "elements": 3} | {
        "point_masses": masses
    }


_TUBE = "elevation [m],diameter [m],thickness [m]\n{},4.4,0.04\n{},3.5,0.03"
_POLAR = "alpha [deg],cl,cd\n-180,0,0.05\n-90,0,1.4\n-12,-0.7,0.02\n0,0.3,0.01\n14,1.3,0.03\n90,0,1.4\n180,0,0.05"

# By the end of a key: the table that it is given as its file.
TABLES = {
    "bolt_loads.0.file": "elevation [m],mean [N m],range [N m],cycles\n0,2e7,9e6,1e6\n50,2e6,1e6,1e6",
    "tower.file": _TUBE.format(0, 49),
    "substructure.file": _TUBE.format(-10, 0),
    "foundation.file": _TUBE.format(-20, 14),
    "polar.file": _POLAR,
    "polars.0.file": _POLAR,
    "blade.file": "radius [m],mass_per_length [kg/m],flap_stiffness [N m2],edge_stiffness [N m2]\n"
    "2,260,4e8,9e8\n25,40,3e6,9e6",
    "table.file": "depth [m],stiffness [N/m2],damping [N s/m2]\n0,5e8,1e6\n10,8e8,2e6",
    "p_y.0.file": "depth [m],y [m],p [N/m]\n0,0.01,3e5\n0,0.05,5e5\n6,0.01,8e5\n6,0.05,2e6",
    "soil.file": "thickness [m],density [kg/m3],vs [m/s],poisson,damping\n11,1900,200,0.4,0.04\n,2200,600,0.3,0.01",
    "curves.0.file": "strain [-],modulus_ratio [-],damping [-]\n1e-6,1,0.01\n1e-4,0.6,0.06\n1e-2,0.1,0.2",
    "earthquake.file": "period [s],acceleration [m/s2]\n0,3\n0.4,7\n6,0.5",
    "forces.0.file": "time [s],force [N]\n0,0\n0.1,2e5\n0.2,0",
    "profile.file": "height [m],speed [m/s],intensity [-]\n10,28,0.2\n100,41,0.1",
    "maxima.file": "wave [m],wind [m/s]\n" + "\n".join(f"{3 + year / 4},{25 + year * 7 % 12}" for year in range(12)),
    "sea_states.file": "wind speed [m/s],Hs [m],Tp [s],misalignment [deg]\n11,1.5,6,0",
    "scatter.file": "Hs [m],Tp [s],probability\n2,6.5,1",
    "thrust_curve.file": "wind_speed [m/s],thrust [N]\n4,5e4\n20,2e5",
    "components": "z [m],Mx [kNm],My [kNm],Mz [kNm]\n0,9000,30000,1000\n50,900,2000,1000",
    "loads.0.file": "elevation [m],moment [N m],shear [N],torsion [N m]\n0,4e7,7e5,1e6\n50,2e6,5e5,1e6",
}


def write_files(folder):
    """Those that the settings and their changes name."""
    for name, text in TABLES.items():
        (folder / f"{name}.csv").write_text(text)
    for seed, name in enumerate(("wind.bts", "other.bts")):
        gusts = np.random.default_rng(seed).normal(size=(40, 5, 5, 3))
        write_bts(folder / name, gusts + np.array([13.0, 0.0, 0.0]), spacing=15.0, bottom=22.0, speed=13.0)
    write_tower_run(folder / "run.outb", top=50.0)
    (folder / "other.ed").write_text(ELASTODYN.format(base=0.02, top=50.0, gauges="3, 7"))
    (folder / "turbine.yaml").write_text(WINDIO)
    np.savetxt(folder / "other.txt", np.random.default_rng(2).normal(size=(1100, 2)), "%.4f")
    noise = np.random.default_rng(1).normal(size=(1300, 2))
    np.savetxt(folder / "burst.txt", 2 * noise[:150] * np.hanning(200)[:150, None], "%.4f")
    np.savetxt(folder / "long.txt", noise * np.hanning(1300)[:, None], "%.4f")
    years = np.column_stack((YEARS["wave"], YEARS["wind"], np.roll(YEARS["wave"], 3), np.roll(YEARS["wind"], 4)))
    np.savetxt(folder / "years.csv", years, "%.3f", ",", header="a [m],b [m/s],c [m],d [m/s]", comments="")


RECORD = {"file": "burst.txt", "unit": "m/s2", "dt": 0.02, "channel": 1}
SHAKEN = {"records": [RECORD], "ring_down": 0.0}
MATCHED = {"waves": 1, "ring_down": 0.0, "envelope": {"rise": 2.0, "hold": 8.0, "decay": 0.2, "duration": 20.0}}
JAPAN = {"spectrum": "japan", "soil_type": 1}

FIXED = {"turbine": {"mass": 6e4}, "tower": tube(0.0, 50.0), "damping": {"ratios": [0.02, 0.03]}}
INERTIAS = {"rotary_inertia": 2e6, "roll_inertia": 3e6, "yaw_inertia": 2e6, "eccentricity": -1.0, "hub_height": 52.0}
BOTH_PLANES = given(FIXED, turbine=INERTIAS, earthquake={"direction": "both"}, substructure=tube(-10.0, 0.0))
BY_STIFFNESS = {"mass_per_length": [3e3, 1.5e3], "bending_stiffness": [1.5e11, 4e10]}
STIFFNESSES = {"shear_stiffness": [1e10, 8e9], "torsional_stiffness": [1e11, 3e10], "axial_stiffness": [7e10, 4e10]}

POLAR = {"angle_degrees": [-180.0, -90.0, -12.0, 0.0, 14.0, 90.0, 180.0]} | {
    "lift": [0.0, 0.0, -0.8, 0.4, 1.5, 0.0, 0.0],
    "drag": [0.05, 1.4, 0.02, 0.01, 0.03, 1.4, 0.05],
}
SHAPE = {"radius": [2.0, 25.0], "chord": [2.4, 0.8], "twist_degrees": [10.0, 0.0]}
BLADE = {"radius": [2.0, 25.0], "mass_per_length": [250.0, 30.0], "flap_stiffness": [4e8, 2e6]} | {
    "edge_stiffness": [9e8, 9e6]
}
GENERIC_BLADE = {"length": 23.0, "mass": 3e3, "flap_frequency": 1.8, "edge_frequency": 3.0}
RIGID = with_rotor(given(FIXED, turbine=INERTIAS | {"control": "stall"}), **SHAPE, polar=POLAR)
FLEXIBLE = with_rotor(RIGID, flexible=True, blade=BLADE)
DRIVETRAIN = {"drivetrain_stiffness": 8e7, "hub_inertia": 1e4}
RUNNING = {"wind_speed": 9.0, "rpm": 22.0}
CONSTANTS = {"gearbox_ratio": 50.0, "filter_corner": 4.0, "kp": 0.012, "ki": 0.006, "gain_halving_pitch": 0.15} | {
    "max_pitch_rate": 0.5, "reference_speed": 140.0, "cut_in_speed": 70.0, "region2_start_speed": 90.0,
    "region2_k": 0.2, "rated_speed": 138.0, "rated_mechanical_power": 6e5, "max_torque": 4400.0,
    "max_torque_rate": 300.0,
}  # fmt: skip
STEADY_WIND = {"wind_speed": 13.0, "turbulence": 0.0, "duration": 4.0, "lead_in": 1.0}
CONTROLLED = given(
    with_rotor(FLEXIBLE, **DRIVETRAIN, generator_inertia=1e5, rpm_range=[13.0, 27.0]),
    turbine={
        "controller": {"rated_power": 6e5, "cut_in": 9.0, "cut_out": 14.0},
        "nacelle": {"area": 10.0, "drag": 1.2},
    },
    operation=STEADY_WIND,
)
ONE_RECORD = {"speeds": [12.0], "seeds": 1, "duration": 60.0}
CLIMATE = {"mean_speed": 8.0, "turbulence": 0.14, "shear_exponent": 0.17, "extreme_speed": 40.0, "one_year_speed": 32.0}
SITE_STORMS = "design.site.extreme design.site.one_year"
SEA_STATES = {"wind_speed": [12.0], "significant_height": [2.0], "peak_period": [7.0], "misalignment_degrees": [30.0]}


def of_class(only, tried, spared="", case=CONTROLLED, load_cases=None, **keys):
    design = {"load_cases": ONE_RECORD | {"only": only.split()} | (load_cases or {}), "turbine_class": "IIB", **keys}
    return Setting(
        "design", given(without(case, "operation"), turbine={"control": "pitch"}, design=design), tried, spared
    )


EVENTS = {
    "gust": {"amplitude": 4.0, "time": 0.5},
    "grid_loss": {"time": 1.0},
    "stop": {"time": 2.0, "brake_torque": 5e4},
}
THRUST = {"wind_speed": [4.0, 20.0], "thrust": [4e4, 2e5]}

LINEAR_LAYER = {"thickness": 12.0, "density": 1800.0, "vs": 180.0, "poisson": 0.4, "damping": 0.03}
SOFTENING = without(LINEAR_LAYER, "damping") | {"reference_strain": 0.001, "max_damping": 0.2}
CURVE = {"name": "sand", "strain": [1e-6, 1e-4, 1e-2], "modulus_ratio": [0.9, 0.7, 0.1], "damping": [0.01, 0.05, 0.2]}
ROCK = {"density": 2100.0, "vs": 500.0, "poisson": 0.3}


def soil(layer, **keys):
    return {"layers": [layer], "bedrock": ROCK, "max_sublayer": 4.0} | keys


def site(layer, **keys):
    return {"soil": soil(layer, **keys), "earthquake": SHAKEN}


SPRINGS = {"sway_stiffness": 5e9, "sway_damping": 1e7, "rocking_stiffness": 1e11, "rocking_damping": 1e8}
FOOTING = {"type": "sway-rocking", "mass": 4e5}
PILE = {"type": "monopile", "embedment": 8.0, "diameter": 4.0, "thickness": 0.05, "elements": 2, "water_depth": 10.0}
OFFSHORE = given(FIXED, tower=tube(14.0, 50.0), foundation=PILE)
PER_METRE = {"depth": [0.0, 10.0], "stiffness": [4e8, 9e8], "damping": [1e6, 2e6]}
AT_DEPTHS = {"depth": [0.0, 4.0, 8.0], "ka": [2e9, 3e9, 4e9], "ca": [1e6, 2e6, 2e6]}
WEIGHT = {"thickness": 4.0, "effective_unit_weight": 1e4}
SAND = {"type": "api-sand", "friction_angle_degrees": 35.0, "subgrade_modulus": 2e7} | WEIGHT
CLAY = {"type": "api-soft-clay", "undrained_strength": [4e4, 6e4], "strain_50": 0.01} | WEIGHT
P_Y_TABLE = {"type": "table", "depth": [0.0, 6.0], "y": [0.01, 0.05], "p": [[2e5, 4e5], [9e5, 2e6]]} | WEIGHT


def on_p_y(top_layer):
    layers = [top_layer, SAND | {"thickness": 30.0}]
    return given(OFFSHORE, foundation={"springs": "p-y", "p_y": layers, "dashpots": "none", "embedment": 20.0})


STORM = {"samples": 1, "duration": 60.0, "lead_in": 10.0, "sample_step": 0.25, "tower_points": 4, "blade_points": 2}
PARKED = given(
    RIGID, turbine={"nacelle": {"area": 10.0, "drag": 1.2}}, wind=STORM | {"basic_speed": 30.0, "terrain": "II"}
)
PROFILE = {"height": [10.0, 100.0], "speed": [30.0, 40.0], "intensity": [0.2, 0.12]}
IN_WATER = given(FIXED, foundation={"type": "fixed", "water_depth": 10.0})
WAVES = {"significant_height": 2.0, "peak_period": 7.0, "samples": 1, "duration": 60.0, "lead_in": 10.0, "points": 4}
COMPONENTS = {"repeat_period": 16.0, "harmonic": [2, 3], "amplitude": [1.0, 0.5]}
SCATTER = {"significant_height": [2.5], "peak_period": [6.0], "probability": [0.9], "samples": 1}
EUROCODE_CURVE = {"curve": "eurocode", "detail_category": 80e6}
FORCE = {"elevation": 40.0, "dt": 0.1, "force": [0.0, 1e5, 0.0]}

WAVE_MAXIMA = {"distribution": "weibull", "shape": 2.0, "scale": 3.0, "location": 2.0}
WIND_MAXIMA = {"distribution": "weibull", "shape": 2.2, "scale": 12.0, "location": 15.0}
LAW = {"coefficient": 2.0, "exponent": 1.2}
YEARS = {"wave": np.linspace(3, 7, 12).tolist(), "wind": (25 + np.arange(12) * 5 % 12).tolist(), "resamples": 100}


def combination(wave, wind, **keys):
    return {"combination": {"wave": wave, "wind": wind, "correlation": 0.5, "samples": 2000} | keys}


BY_MOMENTS = {"distribution": "gumbel", "mean": 6.0, "std": 1.0, "curve": {"value": [0.0, 30.0], "effect": [0.0, 9.0]}}
PEDESTAL = {"tower_radius": 2.0, "embedment": 1.2, "edge_distance": 1.0, "concrete_strength": 30e6, "demand": 5e7}
COARSE = {"refinement": 0.3, "loading_rate": 100.0}
LOADS = {"name": "gust", "elevation": [0.0, 50.0], "moment": [3e7, 2e6], "shear": [6e5, 5e5], "torsion": [1e6, 1e6]}
RANGES = {"kind": "fatigue", "elevation": [0.0, 50.0], "moment": [8e6, 1e6], "slope": 4.0, "cycles": 1e7}
MARKOV = without(RANGES, "slope", "cycles") | {"counts": [1e7, 1e7], "mean": [1e7, 1e6], "life": 20.0}
STEEL = {"steel": [{"top": 10.0, "grade": "S235"}]}
LIMITS = {"friction_degrees": 30.0, "allowable_pressure": 4e5}
CHECKED = given(FIXED, design={"loads": [LOADS], "rotor_rpm": [10.0, 20.0]})
CHECKED_FOOTING = given(CHECKED, foundation=FOOTING | SPRINGS | {"width": 12.0}, design={"footing": LIMITS})

JOINT = {"elevation": 20.0, "bolts": 90, "bolt": "M36", "bolt_grade": "10.9", "thickness": 0.08, "bolt_to_edge": 0.07}
JOINT |= {"bolt_to_wall": 0.065, "hole_diameter": 0.039, "washer_diameter": 0.066, "fillet_radius": 0.008}
OWN_CURVE = {"pull": [0.0, 9e5], "bolt_stress": [5e8, 9e8]}
BOLTED = given(CHECKED, design={"joints": [JOINT], "bolt_loads": [MARKOV | {"life": 1.0}], "fatigue": EUROCODE_CURVE})
DRAINED = {"friction_degrees": 32.0, "effective_unit_weight": 3e3, "overburden": 1e3}
MODULUS = {"shear_modulus": 5e7, "poisson": 0.3, "stiff_layer_depth": 20.0, "side_contact": 1.0}
RING = {"radius": 2.3, "bars": 200, "diameter": 0.02, "yield_strength": 3.45e8, "anchorage_length": 1.2}
BARS = {"rings": [RING], "extrapolate": True}

ON_SOIL = given(OFFSHORE, soil=soil(LINEAR_LAYER))
ON_SPRINGS = given(FIXED, foundation=FOOTING | SPRINGS)
LIFTING = given(ON_SPRINGS, foundation={"diameter": 3.0, "mass": 2e4, "uplift": True})
SEGMENTS = {"segments": [{"top": -5.0, "density": 7000.0}]}
STEPPED = {"elevation": [-9.0, 14.0], "diameter": [4.5, 4.0], "point_masses": [{"elevation": 12.0, "mass": 2e4}]}
DAMPED = {"dampers": [{"elevation": 45.0, "mass": 2e3}]}
TILTED = with_rotor(RIGID, tilt_degrees=4.0)
POLARS = [POLAR | {"radius": 10.0}, POLAR | {"radius": 20.0, "lift": [0.0, 0.0, -0.6, 0.2, 1.1, 0.0, 0.0]}]
COEFFICIENTS = {"wind_speed": [4.0, 20.0], "thrust_coefficient": [0.8, 0.3]}
ESTIMATED = {"thickness": 12.0, "density": 1800.0, "spt_n": 12.0, "curve": "darendeli", "plasticity_index": 15.0}
GIVEN_STRESS = without(LINEAR_LAYER, "damping") | {"curve": "darendeli", "mean_effective_stress": 6e4}
ON_A_TUBE = {"substructure": tube(0.0, 14.0), "tower": tube(14.0, 50.0)}
IN_SEA = given(IN_WATER, sea=WAVES)
STORMY = given(PARKED, foundation=IN_WATER["foundation"])
FROM_TURBINE = given(
    STORMY,
    sea=WAVES | {"samples": 2},
    **combination(WAVE_MAXIMA, WIND_MAXIMA, from_turbine=True, morison={"period": 8.0}),
)
FITTED = combination(LAW, LAW, correlation=None)
COLUMNS = {"file": "years.csv", "wave_column": "a", "wind_column": "b", "resamples": 100}
TWO_RECORDS = {"records": [RECORD, RECORD | {"scale": 2.0}], "ring_down": 0.0, "direction": "fore-aft"}
TWO_STORMS = {"samples": 2, "sweep_yaw_degrees": [0.0]}

NO_REFERENCE = {"reference": False}
SKEW = "turbine.roll_yaw turbine.roll_nodding turbine.nodding_yaw"  # products, which need all three inertias
ALIKE = "earthquake.direction forces.0.direction"  # the two planes of a plain tower
ONE_SECTION = "foundation.elevation"  # of a pile that is the same all along
# Where every part is checked here, no input is suspect, and there is no class.
WAIVER = "design.checked_elsewhere design.inputs design.load_cases"
CURVE_KEY = "soil.layers.0.curve"  # of a layer that has that curve already, or whose soil is not shaken
SOLVER = "analysis.solver"  # tests/dynamics holds the solvers to the same peaks
IN_AIR = {"curve": "dnv-d-air"}
GB50011 = {"spectrum": "gb50011", "alpha_max": 0.16, "characteristic_period": 0.4}
ASCE7 = {"spectrum": "asce7", "sds_g": 1.0, "sd1_g": 0.5, "long_period": 1.0}
EUROCODE_IN_SEA = {f"sea.fatigue.{name}": value for name, value in EUROCODE_CURVE.items()}


def spectrum(**keys):
    return Setting("waves", {"earthquake": MATCHED | keys}, " ".join(f"earthquake.{name}" for name in (*keys, "file")))


def modes(case, tried, spared="", **values):
    return Setting("modes", case, tried, spared, values)


SETTINGS = {
    "plain tower": modes(FIXED, "", SKEW),
    "one plane of two": modes(given(FIXED, turbine=INERTIAS), "turbine damping"),
    "both planes": modes(BOTH_PLANES, ""),
    "tower by its stiffness": modes(given(FIXED, tower=BY_STIFFNESS | STIFFNESSES), "tower", "tower.diameter"),
    "tower of given mass": modes(given(FIXED, tower={"mass": 9e4, "element": "euler"}), "tower"),
    "segments": modes(
        given(BOTH_PLANES, tower={"segments": [{"top": 20.0, "density": 7000.0}]}, substructure=SEGMENTS),
        "tower substructure",
    ),
    "raised tower": modes(
        given(OFFSHORE, tower=tube(0.0, 36.0) | {"base_elevation": 14.0}, soil=soil(LINEAR_LAYER)), "tower.base"
    ),
    "damping of each plane": modes(
        given(BOTH_PLANES, damping={"fore_aft": [0.01, 0.02], "side_to_side": [0.02, 0.04]}), "damping"
    ),
    "damping and mass of segments": modes(
        given(
            BOTH_PLANES,
            tower={"segments": [{"top": 20.0, "damping": 0.05}], "mass": 9e4},
            substructure={"mass": 4e4},
            damping={"fore_aft": [0.01, 0.02], "side_to_side": [0.02, 0.04]},
            analysis={"section_inertia": True},
        ),
        "tower.segments.0.damping",
    ),
    "damper": modes(given(FIXED, **DAMPED), "dampers"),
    "rigid rotor": modes(RIGID, "turbine"),
    "rigid rotor with its speeds": modes(with_rotor(RIGID, rpm_range=[9.0, 20.0]), "turbine.rotor"),
    "flexible rotor": modes(FLEXIBLE, "turbine"),
    "generic blade": modes(with_rotor(FLEXIBLE, blade=GENERIC_BLADE), "turbine.rotor.blade. turbine.rotor.radius"),
    "shaft on a spring": modes(
        with_rotor(FLEXIBLE, shaft="spring", **DRIVETRAIN), "turbine.rotor.d turbine.rotor.h turbine.rotor.shaft"
    ),
    "free shaft": modes(with_rotor(FLEXIBLE, shaft="free"), "turbine.rotor.g turbine.rotor.h"),
    "running rotor": modes(given(RIGID, operation=RUNNING), "operation turbine damping"),
    "running flexible rotor": Setting(
        "seismic", given(FLEXIBLE, operation=RUNNING, earthquake=SHAKEN), "operation turbine.rotor"
    ),
    "polars along the blade": modes(
        given(with_rotor(RIGID, polar=None, polars=POLARS), operation=RUNNING), "turbine.rotor.polars"
    ),
    "generic polars": modes(
        given(
            with_rotor(RIGID, polar=None, polars=[{"max_drag": 1.4, "radius": 9.0}]), operation=RUNNING | {"rpm": 12.0}
        ),
        "turbine.rotor.polars.0.max",
    ),
    "generic polar": modes(
        given(with_rotor(RIGID, polar={"max_drag": 1.4}), operation=RUNNING | {"rpm": 12.0}), "turbine.rotor.polar.max"
    ),
    "thrust curve": modes(given(TILTED, operation=RUNNING | {"thrust_curve": THRUST}), "operation turbine.rotor"),
    "thrust coefficients": modes(given(RIGID, operation=RUNNING | {"thrust_curve": COEFFICIENTS}), "operation"),
    "footing on given springs": modes(ON_SPRINGS, "foundation"),
    "footing on soil": Setting(
        "springs",
        given(FIXED, foundation=FOOTING | {"width": 12.0}, soil=soil(LINEAR_LAYER)),
        "",
        f"{SKEW} soil.max_sub tower.base {CURVE_KEY}",
    ),
    "round footing on given springs": modes(
        given(ON_SPRINGS, foundation={"diameter": 9.0}, soil=soil(LINEAR_LAYER)), "foundation soil"
    ),
    "footing on softened soil": modes(
        given(FIXED, foundation=FOOTING | {"width": 12.0}, **site(SOFTENING)), "soil earthquake", ALIKE
    ),
    "lifting footing": Setting("seismic", given(LIFTING, earthquake=SHAKEN), "foundation analysis", SOLVER),
    "francis": Setting(
        "springs",
        ON_SOIL,
        "foundation soil analysis",
        f"{ONE_SECTION} {CURVE_KEY} soil.bedrock",
        {"section_inertia": False},
    ),
    "stepped pile": modes(given(ON_SOIL, foundation=STEPPED), "foundation"),
    "thin layers": modes(
        given(ON_SOIL, foundation={"springs": "thin-layer"}),
        "soil.bedrock foundation.dashpot foundation.half foundation.inner foundation.shear foundation.rota",
    ),
    "compared springs": Setting(
        "springs", given(ON_SOIL, foundation={"springs": "table", "table": PER_METRE}), "foundation.compare"
    ),
    "springs per metre": modes(
        given(OFFSHORE, foundation={"springs": "table", "table": PER_METRE}), "foundation", ONE_SECTION
    ),
    "springs at depths": modes(
        given(OFFSHORE, foundation={"springs": "table", "table": AT_DEPTHS}), "foundation.table"
    ),
    "sand": Setting("pushover", given(on_p_y(SAND), **DAMPED), "", ONE_SECTION, options={"loads": [1e5]}),
    "sand under weight": Setting(
        "pushover",
        given(on_p_y(SAND), analysis={"geometry": "p-delta"}, **DAMPED),
        "turbine.mass tower.mass dampers",
        options={"loads": [1e5]},
    ),
    "clay": Setting("springs", on_p_y(CLAY), "foundation", ONE_SECTION),
    "p-y table": Setting("springs", on_p_y(P_Y_TABLE), "foundation.p_y"),
    "linear site": Setting("site", given(PARKED, operation=RUNNING, **site(LINEAR_LAYER)), "", ALIKE),
    "softening site": Setting("site", site(SOFTENING), "soil"),
    "tabulated curve": Setting(
        "site", site(without(LINEAR_LAYER, "damping") | {"curve": "sand"}, curves=[CURVE]), "soil"
    ),
    "estimated soil": Setting("site", site(ESTIMATED, water_table=2.0), "soil", CURVE_KEY),
    "given stress": Setting("site", site(GIVEN_STRESS), "soil", CURVE_KEY),
    "record": Setting("seismic", given(FIXED, earthquake=JAPAN | SHAKEN), "", f"{SKEW} {ALIKE} {SOLVER}"),
    "rotor in an earthquake": Setting("seismic", given(PARKED, earthquake=SHAKEN), "turbine wind earthquake.direction"),
    "japan": Setting(
        "seismic",
        given(FIXED, earthquake=JAPAN | MATCHED),
        "earthquake seed analysis.precision",
        f"{ALIKE} earthquake.ring",
    ),
    "two components": Setting("seismic", given(BOTH_PLANES, earthquake=JAPAN | MATCHED), "earthquake.second"),
    "phases": Setting(
        "waves", {"earthquake": JAPAN | {"waves": 1, "phases": [RECORD | {"file": "long.txt"}]}}, "", f"{ALIKE} seed"
    ),
    "eurocode8": spectrum(spectrum="eurocode8", ground_type="B", ground_acceleration=2.5, spectrum_type=1),
    "asce7": spectrum(**ASCE7),
    "gb50011": spectrum(**GB50011, rare=False),
    "spectrum table": spectrum(spectrum="table", periods=[0.0, 0.5, 6.0], accelerations=[3.0, 8.0, 1.0]),
    "rock spectrum": Setting(
        "site", {"soil": soil(LINEAR_LAYER), "earthquake": MATCHED | ASCE7 | {"on_rock": True}}, "earthquake.on_rock"
    ),
    "forces under load": Setting(
        "seismic", given(FIXED, forces=[FORCE | {"force": [1e5, 1e5, 0.0]}]), "forces.0.start"
    ),
    "forces": Setting(
        "seismic",
        given(FIXED, turbine=INERTIAS, forces=[FORCE], analysis={"beta": 0.35}),
        "forces analysis",
        f"{SOLVER} forces.0.start",
    ),
    "large displacements": Setting(
        "seismic",
        given(FIXED, **ON_A_TUBE, earthquake=SHAKEN, analysis={"geometry": "large-displacement"}),
        "analysis tower substructure.axial",
        SOLVER,
    ),
    "earthquake in a storm": Setting(
        "seismic", given(PARKED, earthquake=SHAKEN | {"with_wind": True}), "seed wind earthquake.with_wind"
    ),
    "earthquake in a sea": Setting(
        "seismic",
        given(IN_WATER, earthquake=SHAKEN | {"with_sea": True}, sea=WAVES),
        "earthquake.with_sea sea.significant sea.samples sea.duration",
    ),
    "storm": Setting(
        "wind", PARKED, "seed turbine.control turbine.nacelle turbine.rotor tower.drag damping.aero wind analysis"
    ),
    "storm from the side": Setting(
        "wind",
        given(with_rotor(PARKED, polar=None, drag=1.2), wind={"yaw_degrees": 40.0}, **ON_A_TUBE),
        "turbine.nacelle.side turbine.rotor.drag turbine.rotor.lift substructure.drag",
    ),
    "storm on a footing": Setting(
        "wind",
        given(PARKED, foundation=LIFTING["foundation"] | {"diameter": 10.0, "mass": 4e5}, **DAMPED),
        "foundation.uplift foundation.height dampers.0.mass",
    ),
    "site's own wind": Setting(
        "wind",
        PARKED | {"wind": STORM | {"hub_speed": 40.0, "spectrum": "kaimal"}},
        "wind.hub wind.shear wind.int wind.len",
    ),
    "wind profile": Setting(
        "wind", PARKED | {"wind": STORM | {"profile": PROFILE}}, "wind.profile wind.hub wind.spectrum"
    ),
    "sea": Setting("sea", given(IN_SEA, **DAMPED, **ON_A_TUBE), "", f"{SKEW} substructure"),
    "sea on a flexible rotor": Setting(
        "sea",
        given(FLEXIBLE, foundation=IN_WATER["foundation"], sea=WAVES),
        "turbine.rotor.flexible turbine.rotor.blade.mass",
    ),
    "sea on a running rotor": Setting(
        "sea", given(RIGID, foundation=IN_WATER["foundation"], sea=WAVES, operation=RUNNING), "operation"
    ),
    "current": Setting(
        "sea",
        given(IN_WATER, sea={"components": COMPONENTS, "current": 1.0, "lead_in": 10.0}),
        "sea seed analysis.precision",
    ),
    "sea states": Setting(
        "sea", given(IN_SEA, sea={"scatter": SCATTER, "fatigue": EUROCODE_CURVE}), "sea.scatter sea.fatigue"
    ),
    "sea states alone": Setting(
        "sea",
        given(IN_WATER, sea=without(WAVES, "significant_height", "peak_period") | {"scatter": SCATTER}),
        "sea",
        values={"curve": EUROCODE_IN_SEA},
    ),
    "sea in a storm": Setting("sea", given(STORMY, sea=WAVES), "wind"),
    "controlled rotor": Setting(
        "operate",
        given(CONTROLLED, operation=EVENTS),
        "operation seed wind turbine.rotor.g turbine.rotor.d turbine.rotor.flex turbine.control turbine.nacelle.a",
        "turbine.controller.pitch_rate",
        {"operation.azimuth_degrees": 25.0},
    ),
    "emergency stop": Setting(
        "operate", given(CONTROLLED, operation={"stop": {"time": 0.5}}), "operation.stop turbine.controller.pitch_rate"
    ),
    "controller's constants": Setting(
        "operate",
        given(
            CONTROLLED,
            turbine={"controller": {"constants": CONSTANTS, "cut_in": 4.0, "cut_out": 14.0}},
            operation={"rpm": 27.0, "pitch_degrees": 20.0},
        ),
        "turbine.controller.constants",
    ),
    "wind from a file": Setting(
        "operate",
        given(CONTROLLED, operation={"turbulence": None, "wind_file": "wind.bts"}),
        "operation.wind_file operation.idling",
    ),
    "class": of_class(
        "1.3",
        "design.turbine_class design.load_cases design.waiver design.availability",
        "design.load_cases.abnormal design.load_cases.extrapolated design.waiver.yaw",
        load_cases={"yaw_error_degrees": 4.0},
        waiver={"load_cases": ["1.3"], "reason": "A test."},
    ),
    "site's climate": of_class("1.1", "design.site design.load_cases.extrapolated", SITE_STORMS, site=CLIMATE),
    "site's storms": of_class("6.1 6.3", SITE_STORMS, site=CLIMATE),
    "class's gust": of_class("2.3", "design.load_cases.abnormal"),
    "class at sea": of_class(
        "1.2",
        "design.site.sea_states design.load_cases.compare",
        case=given(CONTROLLED, foundation={"type": "fixed", "water_depth": 10.0}),
        load_cases={"compare_separate_damages": False},
        site={"sea_states": {name: 2 * values for name, values in SEA_STATES.items()}},
        fatigue={"curve": "dnv-d-air"},
    ),
    "class in an earthquake": of_class(
        "6.3", "design.load_cases.earthquake", case=given(CONTROLLED, earthquake=SHAKEN | {"direction": "fore-aft"})
    ),
    "unstable yaws": of_class("6.3", "design.waiver.yaw", waiver={"yaw_degrees": [1.0], "reason": "A test."}),
    "modes under a controller": modes(given(CONTROLLED, operation=EVENTS), "operation"),
    "combination": Setting(
        "combine", given(STORMY, sea=WAVES, **combination(WAVE_MAXIMA | LAW, WIND_MAXIMA | LAW)), ""
    ),
    "effect curves": Setting(
        "combine",
        combination(BY_MOMENTS, BY_MOMENTS),
        " ".join(f"combination.{one}.{name}" for one in ("wave", "wind") for name in ("dist", "curve", "mean", "std")),
    ),
    "maxima": Setting("combine", given(FITTED, combination={"maxima": YEARS}), "combination.maxima combination.corr"),
    "file of maxima": Setting(
        "combine", given(FITTED, combination={"maxima": COLUMNS}), "combination.maxima.wave_ combination.maxima.wind_"
    ),
    "effects of a turbine": Setting("combine", FROM_TURBINE, "combination.morison combination.wind_h combination.dyn"),
    "pedestal formula": Setting("pedestal", {"pedestal": PEDESTAL}, "", options=NO_REFERENCE),
    "preloaded pedestal": Setting(
        "pedestal",
        given(FIXED, pedestal=without(PEDESTAL, "tower_radius") | {"bolt_preload": 3e5}),
        "",
        "tower.elevation tower.base",
        options=NO_REFERENCE,
    ),
    "solid pedestal": Setting("pedestal", {"pedestal": PEDESTAL | COARSE}, "pedestal"),
    "load table": Setting(
        "design", CHECKED, "", f"{SKEW} {WAIVER} design.loads.0.kind design.loads.0.part design.support"
    ),
    "speeds of the rotor": Setting(
        "design", given(with_rotor(RIGID, rpm_range=[9.0, 20.0]), design={"loads": [LOADS]}), "turbine.rotor"
    ),
    "checked footing": Setting(
        "design",
        given(CHECKED_FOOTING, pedestal=PEDESTAL),
        "design pedestal foundation",
        f"{WAIVER} design.loads.0.part design.support",
    ),
    "fatigue table": Setting(
        "design", given(FIXED, design={"loads": [RANGES], "fatigue": EUROCODE_CURVE}), "design.loads design.fatigue"
    ),
    "Markov matrix": Setting(
        "design",
        given(FIXED, design={"loads": [MARKOV], "fatigue": EUROCODE_CURVE | {"design_life": 25.0}}),
        "design.loads.0.counts design.loads.0.life design.fatigue.design design.fatigue.cut",
    ),
    "file of loads": Setting(
        "design",
        given(FIXED, design={"loads": [{"file": "components.csv"}]}),
        "design.loads.0.axes design.loads.0.datum",
    ),
    "OpenFAST's loads": Setting(
        "design",
        given(FIXED, design={"loads": [{"file": "run.outb", "kind": "fatigue"}], "fatigue": EUROCODE_CURVE}),
        "design.loads.0.elastodyn design.loads.0.from design.loads.0.share",
    ),
    "OpenFAST's forces": Setting(
        "seismic",
        given(FIXED, turbine=INERTIAS, forces=[{"file": "run.outb", "elevation": 15.625, "direction": "fore-aft"}]),
        "forces.0.from forces.0.start",
    ),
    "rows of one matrix": Setting(
        "design",
        given(
            FIXED,
            design={
                "loads": [
                    LOADS | {"part_of": "matrix"},
                    LOADS | {"name": "other", "moment": [1e7, 9e6], "part_of": "matrix"},
                ]
            },
        ),
        "design.loads.0.part_of",
    ),
    "steel of the cans": Setting(
        "design",
        given(
            CHECKED,
            substructure=ON_A_TUBE["substructure"] | STEEL,
            tower=ON_A_TUBE["tower"] | {"steel": [{"top": 30.0, "grade": "S235"}]},
        ),
        "tower.steel substructure.steel",
    ),
    "checked earthquake": Setting(
        "design",
        given(CHECKED_FOOTING, earthquake=TWO_RECORDS),
        "design.factors.e design.factors.steel design.statistics.e design.footing.sliding",
    ),
    "part of unknown strength": Setting(
        "design", given(CHECKED, tower={"thickness": []} | BY_STIFFNESS), "design.checked_elsewhere"
    ),
    "suspect input": Setting("design", given(CHECKED, design={"rotor_rpm": [0.2, 0.3]}), "design.inputs"),
    "sea states running and at rest": Setting(
        "design",
        given(IN_SEA, sea={"scatter": SCATTER}, operation=RUNNING | {"thrust_curve": THRUST}, design={}),
        "design.availability",
    ),
    "checked sea states": Setting(
        "design", given(IN_SEA, sea={"scatter": SCATTER}, design={"fatigue": EUROCODE_CURVE}), "design.fatigue"
    ),
    "two S-N curves": Setting(
        "design",
        given(IN_SEA, sea={"scatter": SCATTER, "fatigue": EUROCODE_CURVE}, design={"fatigue": EUROCODE_CURVE}),
        "design.fatigue.partial",
    ),
    "wall of one thickness": Setting(
        "design", given(CHECKED, tower={"thickness": [0.03, 0.03]}, design={"flanges": [18.0]}), "design.end"
    ),
    "checked waves": Setting("design", given(CHECKED, earthquake=JAPAN | MATCHED), "analysis.precision"),
    "checked weather": Setting(
        "design",
        given(STORMY, wind=TWO_STORMS, sea=WAVES | {"samples": 2}, design={}, **ON_A_TUBE),
        "design.factors.s design.statistics.sea design.support",
        "design.factors.steel",
    ),
    "flange": Setting(
        "design",
        BOLTED,
        "design.joints design.bolt_loads design.factors.bolt design.factors.fav",
        "design.joints.0.pull design.joints.0.bolt_stress design.joints.0.fillet",
    ),
    "means on a flange": Setting(
        "design",
        given(FIXED, design={"joints": [JOINT], "loads": [MARKOV], "fatigue": EUROCODE_CURVE}),
        "design.loads.0.mean",
        values={"mean": [3e7, 3e6]},
    ),
    "thin flange": Setting(
        "design", given(CHECKED, design={"joints": [JOINT | {"thickness": 0.01}]}), "design.joints.0.fillet"
    ),
    "loose sand": Setting(
        "site",
        site(LINEAR_LAYER | {"spt_n": 8.0}, water_table=1.0),
        "soil.liquefaction soil.layers.0.fines soil.layers.0.spt soil.layers.0.soil soil.water",
    ),
    "flange's own curve": Setting(
        "design",
        given(BOLTED, design={"joints": [JOINT | OWN_CURVE]}),
        "design.joints.0.pull design.joints.0.bolt_stress",
    ),
    "file of the bolts' cycles": Setting(
        "design",
        given(BOLTED, design={"bolt_loads": [{"kind": "fatigue", "file": "bolt_loads.0.file.csv"}]}),
        "design.bolt_loads.0.datum",
    ),
    "sand under a footing": Setting(
        "design",
        given(
            CHECKED_FOOTING,
            foundation={"mass": 2e6},
            design={"footing": {"soil": DRAINED | MODULUS, "least_rotational_stiffness": 2e10}},
        ),
        "design.footing.soil design.footing.least_rot design.factors.soil_f",
        "design.footing.soil.undrained",
    ),
    "clay under a footing": Setting(
        "design",
        given(
            CHECKED,
            foundation=FOOTING | {"width": 12.0, "mass": 2e6},
            soil=soil(LINEAR_LAYER),
            design={"footing": {"soil": {"undrained_strength": 2e5}, "least_rotational_stiffness": 2e10}},
        ),
        "design.footing.soil.undrained design.footing.modulus design.factors.soil_s",
    ),
    "pedestal's bars": Setting(
        "design",
        given(CHECKED, pedestal=PEDESTAL, design={"reinforcement": BARS}),
        "design.reinf design.factors.reinf",
        "design.reinforcement.rings.0.anch design.reinforcement.rings.0.hooked",
    ),
    "short bars": Setting(
        "design",
        given(
            CHECKED, pedestal=PEDESTAL, design={"reinforcement": BARS | {"rings": [RING | {"anchorage_length": 0.3}]}}
        ),
        "design.reinforcement.rings.0.anch",
    ),
    "bars deep in the cone": Setting(
        "design",
        given(CHECKED, pedestal=PEDESTAL, design={"reinforcement": BARS | {"rings": [RING | {"cover": 0.8}]}}),
        "design.reinforcement.rings.0.hooked",
    ),
    "checked pile": Setting(
        "design",
        given(on_p_y(SAND), design={"loads": [LOADS | {"moment": [2e6, 2e5], "shear": [4e4, 4e4]}]}),
        "design.pile",
    ),
    "vortex shedding": Setting(
        "design", given(CHECKED, design={"fatigue": EUROCODE_CURVE, "vortex": {"design_speed": 40.0}}), "design.vortex"
    ),
    "checked storm": Setting("design", given(PARKED, wind=TWO_STORMS, design={}), "design.statistics.storm"),
}

# By the end of a key: its new value, where it has none to be scaled or where 7% more would be no fair test.
VALUES = {
    # Files
    **{name: f"{name}.csv" for name in TABLES}, "soil.file": {"soil.file": "soil.file.csv", "soil.bedrock": None},
    "turbine.file": "turbine.yaml", "records.0.file": "other.txt", "phases.0.file": "other.txt",
    # Turbine
    "hub_height": 53.0, "mass_height": 51.0, "rotary_inertia": 1e6, "roll_inertia": 2.5e6, "yaw_inertia": 1.5e6,
    "eccentricity": 0.8, "roll_yaw_inertia": 2e5, "roll_nodding_inertia": 2e5, "nodding_yaw_inertia": 2e5,
    "side_area": 30.0, "rotor.drag": 1.3, "rotor.lift": 0.3, "pitch_degrees": 3.0, "azimuth_degrees": 25.0,
    "tilt_degrees": 5.0, "cone_degrees": 3.0, "overhang": 2.0, "drivetrain_stiffness": 6e7, "drivetrain_damping": 5e5,
    "hub_inertia": 3e4, "generator_inertia": 2e5, "rpm_range": [10.0, 22.0], "max_drag": 1.2, "polar.radius": 10.0,
    "angle_degrees": [-180.0, -90.0, -12.0, 1.0, 14.0, 90.0, 180.0], "twist_degrees": [8.0, 1.0],
    **{f"blade.{name}": 1.1 * np.array(value) for name, value in (BLADE | GENERIC_BLADE).items()},
    "tip_mass": 20.0, "blade.damping": 0.01, "thrust": [5e4, 2e5], "thrust_coefficient": [0.7, 0.3],
    "rotor.gearbox_ratio": 60.0, "peak_shaving": 0.8, "min_pitch_degrees": 1.0, "constants.min_pitch": 0.005,
    "constants.max_pitch": 0.3, "constants.reference_speed": 141.0, "constants.rated_speed": 137.0,
    "constants.gearbox_ratio": 51.0, "efficiency": 0.9, "operation.rpm": lambda now: 1.07 * (now or 24.0),
    "turbulence": 0.1, "operation.samples": 2, "operation.lead_in": 2.0, "pitch_rate_degrees": 5.0, "brake_torque": 1e5,
    "max_pitch_rate": 0.001, "max_torque": 4000.0, "max_torque_rate": 1.0, "region3_pitch": 0.45,
    "wind_file.file": "other.bts",
    # Tower
    "tower.elevation": lambda now: [now[0], now[1] - 1], "substructure.elevation": lambda now: [now[0] - 1, now[1]],
    "base_elevation": lambda now: (now or 0) + 1.0, "tower.elements": 9, "tower.mass": 1e5, "substructure.mass": 5e4,
    "mass_per_length": [3.2e3, 1.6e3], "bending_stiffness": [1.6e11, 5e10], "side_bending_stiffness": [1.3e11, 3e10],
    **{name: 0.8 * np.array(values) for name, values in STIFFNESSES.items()},
    "segments.0.youngs_modulus": 1.9e11, "segments.0.poisson": 0.2, "segments.0.density": 7500.0,
    "segments.0.thickness_scale": 1.2, "segments.0.damping": 0.06, "tower.drag": 0.9, "substructure.drag": 0.9,
    "fore_aft": [0.03, 0.04], "side_to_side": [0.03, 0.05], "aerodynamic": 0.04,
    "dampers.0.frequency": 0.5, "dampers.0.damping": 0.2, "dampers.0.direction": "side-to-side",
    # Foundation and soil
    "foundation.type": lambda now: (
        {"foundation": FOOTING | SPRINGS} if now == "fixed" else {"foundation": None, "tower": FIXED["tower"]}
    ),
    "water_depth": 9.0, **{name: 0.8 * value for name, value in SPRINGS.items()},
    "foundation.width": 13.0, "foundation.diameter": lambda now: 1.07 * np.array(now or 10.0), "foundation.height": 2.0,
    "foundation.embedment": lambda now: 0.9 * (now or 2.0), "foundation.elevation": [-10.0, 14.0],
    "foundation.elements": 7, "dashpot_band": [2.0, 3.0], "table.depth": lambda now: 0.9 * np.array(now),
    **{f"table.{name}": lambda now: 1.07 * np.array(now or [1e8, 1e8, 0.0]) for name in (*PER_METRE, *SPRING_UNITS)
       if name != "depth"},
    "p_y.0.type": lambda now: {"foundation.p_y.0": CLAY if now == "api-sand" else SAND},
    "layers.0.vp": {"soil.layers.0.vp": 1000.0, "soil.layers.0.poisson": None},
    "bedrock.vp": {"soil.bedrock.vp": 1500.0, "soil.bedrock.poisson": None},
    "layers.0.curve": {"soil.layers.0.curve": "darendeli", "soil.layers.0.mean_effective_stress": 9e4},
    "layers.0.poisson": 0.45, "layers.0.damping": 0.12, "reference_strain": 0.002, "max_damping": 0.25,
    "spt_n": 15.0, "soil_class": "clay", "plasticity_index": 30.0, "ocr": 3.0, "mean_effective_stress": 9e4,
    "damping_strain": [1e-6, 2e-4, 1e-2], "max_sublayer": 3.0, "min_damping": 0.12, "water_table": 5.0, "k0": 0.9,
    "tolerance": 0.1, "max_iterations": 1, "properties": "small-strain",
    # Earthquake and forces
    "earthquake.spectrum": {f"earthquake.{name}": value for name, value in GB50011.items()} | {"earthquake.rare": True},
    "ground_acceleration": 2.0, "sds_g": 0.8, "sd1_g": 0.4, "long_period": 0.6, "alpha_max": 0.24,
    "characteristic_period": 0.5, "periods": [0.0, 0.8, 6.0], "accelerations": [3.0, 7.0, 1.0],
    "effective_mass": 0.3, "waves": 2, "ring_down": 4.0, "records.0.duration": 1.5, "phases.0.duration": 22.0,
    "records.0.unit": "gal", "phases.0.unit": "feet", "records.0.dt": 0.01, "phases.0.dt": 0.01, "channel": 2,
    "forces.0.moment": [0.0, 1e6, 0.0], "forces.0.torque": [0.0, 1e6, 0.0],
    # Wind and sea
    "basic_speed": 33.0, "hub_speed": 43.0, "shear_exponent": 0.2, "wind.intensity": 0.15, "length_scale": 80.0,
    "yaw_degrees": 20.0, "sweep_yaw_degrees": [0.0, 20.0], "sweep_terrains": ["II", "III"], "lead_in": 14.0,
    "sample_step": 0.2, "fatigue_slope": 5.0, "wind.duration": 70.0, "sea.duration": 80.0, "sea.samples": 2,
    "sea.significant_height": 2.2, "sea.peak_period": 7.5, "sea.spectrum": "pierson-moskowitz", "sea.gamma": 2.0,
    "band_hz": [0.05, 0.3], "harmonic": [2, 4], "phase": [0.0, 1.0], "heading_degrees": [30.0], "scatter.gamma": [2.0],
    "wave_heading_degrees": 30.0, "current_heading_degrees": 60.0, "current": 0.5, "sea.inertia": 1.8, "points": 6,
    "equivalent_cycles": 500.0, "detail_category": 71e6,
    # Combination
    "shape": 2.5, "wave.scale": 3.3, "wind.scale": 13.0, "location": 2.5, "mean": 6.5, "std": 1.2, "coefficient": 2.5,
    "exponent": 1.5, "correlation": 0.3, "wind_height": 30.0, "period": 9.0, "wave_column": "c", "wind_column": "d",
    "combination.samples": 3000,
    # Pedestal
    "bolt_preload": 2e5, "preload_ratio": 0.2, "bearing_strength": 5e7, "base_plate_width": 0.4, "pedestal.height": 1.8,
    "tower_weight": 4e6, "tower_radius": 2.2, "elastic_modulus": 3.3e10, "tensile_strength": 2.6e6,
    "fracture_energy": 120.0, "refinement": 0.4, "loading_rate": 80.0, "max_rotation": 1e-4,
    "bolts": 8, "bolt_area": 2e-5, "bolt_yield_strength": 2e8,
    # Design and analysis
    "checks": ["yield"], "checked_elsewhere": ["tower"], "yield_strength": 3e8, "support_yield_strength": 3e8,
    "flanges": [20.0], "end_factor": 6, "rotor_rpm": [11.0, 21.0], "design.fatigue.curve": {"design.fatigue": IN_AIR},
    "factor": 1.2, "included_factor": 1.2, "axial": [2e6, 1e6], "loads.0.elevation": [0.0, 52.0],
    "loads.0.shear": [7e5, 5e5], "torsion": [2e6, 2e6], "slope": 4.5, "cycles": 2e7,
    "axes": "member", "datum": 0.5, "part_of": "another", "counts": [2e7, 2e7], "loads.0.mean": [2e7, 2e6],
    "turbine_class": "IA", "load_cases.only": ["1.2"], "waiver.load_cases": ["1.2"], "earthquake_stop_time": 2.0,
    "waiver.yaw_degrees": [-20.0, 0.0, 20.0], "sea_states.probability": [0.3, 0.7],
    "elastodyn": "other.ed", "from_time": 31.0, "loads.0.share": 0.5, "bolt_loads.0.share": 0.5,
    "loads.0.life": 15.0, "steel.0.grade": "S420",
    "tower.steel.0.yield_strength": {"tower.steel.0": {"yield_strength": 3e8}},
    "substructure.steel.0.yield_strength": {"substructure.steel.0": {"yield_strength": 3e8}},
    "statistics.earthquake": "mean", "statistics.storm": "largest", "statistics.sea": "largest",
    "backfill_mass": 2e5, "buoyancy": 3e5, "friction_degrees": 33.0, "allowable_pressure": 5e5,
    "bolt_loads.0.mean": [2e7, 2e6], "joints.0.bolts": 80, "joints.0.bolt": "M33", "bolt_loads.0.shear": [1e5, 1e5],
    "preload": 4e5, "favourable": 0.8, "least_rotational_stiffness": 3e10,
    "soil.undrained_strength": 5e4, "design_speed": 44.0, "log_decrement": 0.04, "scour": 1.0, "fines": 0.2,
    "time_step": 0.004, "beta": 0.3, "analysis.gamma": 0.55, "precision": 0.2,
}  # fmt: skip
VALUES |= {"blade.radius": [3.0, 25.0], "blade.length": 22.0}  # the tip stays where the rotor's is

# The keys that change no number in any setting, with what they meet instead.
NEVER_CHANGES = {
    "turbine.rotor.polar.radius": "refused",  # it is for polars
    "substructure.base_elevation": "refused",  # it is for the tower
    # The bolts take Markov matrices alone.
    **{f"design.bolt_loads.0.{name}": "refused" for name in ("kind", "part_of", "axes", "slope", "cycles")},
    **{f"design.bolt_loads.0.{name}": "refused" for name in ("elastodyn", "from_time", "share")},  # with no output
    **{f"design.bolt_loads.0.{name}": "warned" for name in ("included_factor", "shear", "torsion")},
    "design.waiver.yaw_degrees": "warned",  # where none is unstable; tests/studies/design/dlc has some that are
    "forces.0.elastodyn": "refused",  # where no section is at the elevation
    "design.fatigue.slope": "refused",  # it is for the sea, as is the next
    "design.fatigue.equivalent_cycles": "refused",
    "foundation.p_y.0.loading": "refused",  # of clay, whose cyclic curve softens
    "earthquake.on_rock": "refused",  # where it is false above soil
    "earthquake.phases.0.scale": "warned",
    "earthquake.phases.0.unit": "refused",  # where it is unknown; the spectrum sets a wave's size
}
