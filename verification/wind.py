"""The wind paper: gust factors for a parked turbine, on assumed machines, since the paper describes none."""

from functools import cached_property
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid

import simcore
from verification.charts import BLACK, Line, Panel
from verification.findings import (
    NOT_REPRODUCIBLE,
    Finding,
    Paper,
    Row,
    Target,
    agrees,
    assumed,
    below,
    fitted,
    sampled,
)
from verification.rotor import first_frequencies
from verification.settings import Settings

TERRAINS = ("I", "II", "III", "IV")
FAMILY_RECORDS = 24
SMALL_BLADE = {"length": 14.0, "mass": 1100.0, "flap_frequency": 2.6, "edge_frequency": 4.2}  # assumed
MEDIUM_BLADE = {"length": 38.0, "mass": 6500.0, "flap_frequency": 1.05, "edge_frequency": 1.7}  # assumed


class WindRuns:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.case = settings.case("stall-400kw")
        self.records = 24 if settings.quick else 100

    @cached_property
    def by_terrain(self) -> Any:
        return self.settings.run("wind", self.case, samples=self.records, terrain=TERRAINS)

    @cached_property
    def family(self) -> tuple[Any, list[Any]]:
        """The refitted table of gust factors, and the 32 results behind it."""
        with TemporaryDirectory() as folder:
            options = {"samples": FAMILY_RECORDS, "seed": self.settings.seed, "store": folder}
            table = self.settings.run("calibrate", "gust-factors", **options)
            if left_out := table.summary["left_out"]:
                raise simcore.ConvergenceError(f"cases of the family failed: {left_out}")
            return table, [simcore.load_result(file) for file in table.summary["reference_files"]]


paper = Paper(
    "wind",
    '"風力発電設備の風応答評価式の提案" '
    "(evaluation formulas for the wind response of wind turbines), which names no author. "
    "It gives no turbine's dimensions and no correlation factors: our machines are assumed, and our factors derived.",
    WindRuns,
)
paper.mention("Fig. 1", "The model", "A drawing.")
paper.mention("Fig. 2", "First frequency of seven turbines", "The machines are not described.", NOT_REPRODUCIBLE)


@paper.entry("Eq. 19", "Factor for blade coupling")
def _equation_19(runs: WindRuns) -> Finding:
    cause = "The paper fits seven machines that it does not describe. This one's rotor is assumed, and changes little."
    blades = {"stall-400kw": SMALL_BLADE, "onshore-2mw": MEDIUM_BLADE, "nrel-5mw": None, "iea-15mw": None}
    rows, shares = [], []
    for name, blade in blades.items():
        lumped, rigid, flexible = first_frequencies(runs.settings, name, blade)
        differs = cause if blade else ""
        rows.append(Row(f"{name}: flexible blades / point mass", assumed("0.92"), flexible / lumped, differs=differs))
        shares.append(f"{flexible / rigid:.3f}")
    note = (
        "First fore-aft frequency with feathered flexible blades, over that of an Euler beam with a point mass on its "
        "top, which Eq. 19 gives without its factor. The two smaller machines have assumed generic blades. Against a "
        f"rigid rotor with its real height and inertia the ratios are {', '.join(shares)}: what lowers the "
        "frequency is the rotor's size, and not the blades' bending."
    )
    return Finding(rows, note=note)


@paper.entry("Fig. 3", "First mode shape")
def _figure_3(runs: WindRuns) -> Finding:
    modes, tower = runs.settings.run("modes", runs.case).modes, runs.case.tower
    z, mass = modes.elevation, modes.mass + modes.top_mass * (modes.elevation == modes.elevation[-1])
    outer, wall = (np.interp(z, tower.elevation, values) for values in (tower.diameter, tower.thickness))
    curvature = np.maximum(z - z[:, None], 0) @ mass / (outer**4 - (outer - 2 * wall) ** 4)  # Eqs. 21 and 22, unscaled
    shape = cumulative_trapezoid(cumulative_trapezoid(curvature, z, initial=0), z, initial=0)
    lines = [Line("Eq. 21", shape / shape[-1], z), Line("beam model", modes.shapes[0], z, "--", BLACK)]
    row = Row("1 + largest gap between the shapes", agrees(), 1 + np.abs(shape / shape[-1] - modes.shapes[0]).max())
    return Finding([row], [[Panel("", "shape", "height [m]", lines)]])


@paper.entry("Fig. 4", "Orbit of the base moment", NOT_REPRODUCIBLE)
def _figure_4(runs: WindRuns) -> Finding:
    along, across = runs.by_terrain.arrays["base_moment_history"].values[:, :2400] / 1e6
    chart = [Panel("", "along the wind [MN·m]", "across [MN·m]", [Line("", along, across)])]
    return Finding(
        charts=[chart], note="The paper's record and yaw are not given. These are two minutes of ours, head-on."
    )


def _over_simulated(table: Any, formula: str, reference: str, index: int) -> tuple[float, tuple[float, float]]:
    ratio = table[formula][index] / table[reference][index]
    return sampled(ratio, ratio * table[f"{reference}_standard_error"][index] / table[reference][index])


@paper.entry("Fig. 5", "Base moment by terrain")
def _figure_5(runs: WindRuns) -> Finding:
    table, rows = runs.by_terrain.tables["conditions"], []
    for index, terrain in enumerate(table["terrain"]):
        for formula, target in (("gaussian", below()), ("non-gaussian", agrees())):
            ours = _over_simulated(table, formula, "base_moment", index)
            rows.append(Row(f"terrain {terrain}: {formula} / simulated", target, *ours))
    simulated, new, old = (table[name][-1] for name in ("base_moment", "non-gaussian", "gaussian"))
    error = abs(new - old) / (old - simulated) ** 2 * table["base_moment_standard_error"][-1]
    third = Target("about 1/3", 1 / 3.5, 1 / 2.5, "rounded")
    rows.append(
        Row("terrain IV: its error / the Gaussian one", third, *sampled((new - simulated) / (old - simulated), error))
    )
    lines = [Line(name, table["terrain"], table[name] / 1e6) for name in ("non-gaussian", "gaussian")]
    lines.append(Line("simulated", table["terrain"], table["base_moment"] / 1e6, "o", BLACK))
    chart = [Panel("", "terrain", "peak base moment [MN·m]", lines)]
    return Finding(rows, [chart], f"stall-400kw, with {runs.records} records in each terrain.")


@paper.entry("Fig. 6", "Base moment by yaw", quick=False)
def _figure_6(runs: WindRuns) -> Finding:
    table = runs.settings.run("wind", runs.case, samples=60, yaw_degrees=range(0, 181, 30)).tables["conditions"]
    lift = "Eq. 23 takes the two directions for independent, but lift makes them rise together. The airfoil is assumed."
    stall = "Gusts swing the edge-on blades in and out of stall, which no slope describes. The airfoil is assumed."
    causes, rows = {60: lift, 90: stall, 120: lift}, []
    for index, yaw in enumerate(table["yaw_degrees"]):
        ours = _over_simulated(table, "non-gaussian_resultant", "resultant_moment", index)
        rows.append(Row(f"{yaw:g}°: Eq. 23 / simulated", agrees(), *ours, causes.get(yaw, "")))
    lines = [Line("Eq. 23", table["yaw_degrees"], table["non-gaussian_resultant"] / 1e6)]
    lines.append(Line("simulated", table["yaw_degrees"], table["resultant_moment"] / 1e6, "o", BLACK))
    return Finding(
        rows, [[Panel("", "yaw [°]", "peak resultant [MN·m]", lines)]], "Terrain III, 60 records at each yaw."
    )


@paper.entry("Eq. 18", "Skewness constant", quick=False)
def _equation_18(runs: WindRuns) -> Finding:
    calibration = runs.settings.run("calibrate", "skewness-constant", runs.family[1], seed=runs.settings.seed)
    cause = "The paper takes it from another work, with its own turbines. docs/fitted-formulas.md has a larger fit."
    row = Row("constant", assumed("1.3"), *fitted(calibration, "non-gaussian", "skewness_constant"), cause)
    return Finding([row], note=f"By simcore.calibrate, on storm-family with {FAMILY_RECORDS} records a case.")


@paper.entry("Table 1", "Simplified gust factors", quick=False)
def _table_1(runs: WindRuns) -> Finding:
    published = {
        "stall_low": ("2.5", "2.8", "3.2", "3.8"),
        "stall_high": ("1.8", "2.0", "2.1", "2.3"),
        "pitch_low": ("2.6", "2.9", "3.4", "4.0"),
        "pitch_high": ("2.0", "2.1", "2.2", "2.5"),
    }
    rows = []
    for column, values in published.items():
        for terrain, value in zip(TERRAINS, values, strict=True):
            name = f"{column.replace('_low', ', 20 m').replace('_high', ', 80 m')}, terrain {terrain}"
            rows.append(Row(name, assumed(value), *fitted(runs.family[0], "gust-table", f"{column}_{terrain.lower()}")))
    note = "Refitted by simcore.calibrate to the simulated peaks of storm-family. The paper fits its own formula."
    return Finding(rows, note=note)


@paper.entry("Fig. 7", "Gust factor by hub height", quick=False)
def _figure_7(runs: WindRuns) -> Finding:
    cause = "The table is straight from 20 to 80 m, and Eq. 6 sags between them on our machines. This is the safe side."
    differing, rows, chart = ("stall, 36 m", "pitch, 36 m", "pitch, 60 m"), [], []
    for control in ("stall", "pitch"):
        chosen = [r for r in runs.family[1] if (r.case.turbine.control, r.case.wind.terrain) == (control, "IV")]
        chosen.sort(key=lambda result: result.summary["hub_height"])
        hubs = [result.summary["hub_height"] for result in chosen]
        equation, table, law = (
            np.array(
                [r.formulas[name]["base_moment"].value / r.formulas[name]["base_moment_mean"].value for r in chosen]
            )
            for name in ("non-gaussian", "gust-table", "building-law")
        )
        for hub, ratio in zip(hubs, table / equation, strict=True):
            name = f"{control}, {hub:g} m: Table 1 / Eq. 6"
            rows.append(Row(name, agrees(), ratio, differs=cause * (name.partition(":")[0] in differing)))
        rows.append(Row(f"{control}, {hubs[0]:g} m: building law / Eq. 6", below(), law[0] / equation[0]))
        rows.append(Row(f"{control}, {hubs[-1]:g} m: building law / Eq. 6", agrees(), law[-1] / equation[-1]))
        lines = [
            Line("Table 1", hubs, table),
            Line("building law", hubs, law),
            Line("Eq. 6", hubs, equation, "o", BLACK),
        ]
        chart.append(Panel(f"{control.capitalize()}, terrain IV", "hub height [m]", "gust factor", lines))
    return Finding(rows, [chart])
