"""Sano and Ishihara: 33 finite-element pedestals, and the formula fitted to them."""

from functools import cached_property
from typing import Any

import numpy as np

import simcore
from simcore.case.model import needed
from simcore.report.figures.pedestal import figures
from verification.charts import BLACK, Line, Panel
from verification.findings import Finding, Paper, Row, agrees, below, fitted, given, printed, within
from verification.settings import Settings

READINGS = {"b = d": "sano-ishihara", "b = r": "sano-ishihara-radius"}
RESOLUTION = 1 / 29 + 0.04  # Case 12 peaks at the paper's step 29, and our mesh and rate are worth 4%.

_INPUTS = "The fracture energy, pedestal height, tower weight and plate thickness are not published."
_WEAKER = "Our capacity grows more slowly with Fc. It depends on the fracture energy, which is not published."
_LENGTH = "The text has b = d and no step from line load to moment. Its constants fit Table 5 far better with b = r."
_STEEPER = (
    "The equation falls more steeply than Table 5. The paper does not say how it turns a moment into a line load."
)


class PedestalRuns:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.cases = dict(enumerate((case for case, _ in simcore.published_pedestals()), 1))
        self.moments = dict(enumerate((moment for _, moment in simcore.published_pedestals()), 1))
        self._solids: dict[int, Any] = {}

    def solid(self, number: int) -> Any:
        if number not in self._solids:
            case = self.settings.case(self.cases[number], {"pedestal.refinement": 0.5 if self.settings.quick else 1.0})
            self._solids[number] = self.settings.run("pedestal", case)
        return self._solids[number]

    def capacity(self, number: int) -> float:
        return self.solid(number).reference["moment_capacity"].value

    @cached_property
    def formulas(self) -> dict[int, Any]:
        return {n: self.settings.run("pedestal", case, reference=False) for n, case in self.cases.items()}

    def formula(self, number: int, reading: str) -> float:
        return self.formulas[number].formulas[READINGS[reading]]["moment_capacity"].value


paper = Paper(
    "pedestal",
    'T. Sano and T. Ishihara, "Design formulae on concrete capacity of wind turbines pedestal based on the non-linear '
    'FEM analysis". Three defaults of our solid model were chosen with their Table 5 in view.',
    PedestalRuns,
)
paper.mention("Figs. 1, 2, 4", "A failure, and the model", "A photograph and drawings.")
paper.mention("Fig. 3", "Material laws", "Plots of Eqs. 1, 2 and 5. tests/pedestal checks our laws against them.")


@paper.entry("Table 1", "Concrete")
def _table_1(runs: PedestalRuns) -> Finding:
    published = {10: ("1.580", "22000"), 11: ("1.914", "25000"), 12: ("2.221", "28000"), 13: ("2.690", "31000")}
    rows = []
    for number, (strength, modulus) in (published | {14: ("3.122", "33000")}).items():
        inputs, name = (
            runs.solid(number).tables["model_inputs"],
            needed(runs.cases[number].pedestal, "[pedestal]").concrete_strength / 1e6,
        )
        rows.append(Row(f"Fc = {name:g}: ft [MPa]", printed(strength), inputs["tensile_strength"][0] / 1e6))
        rows.append(Row(f"Fc = {name:g}: E [MPa]", given(modulus), inputs["elastic_modulus"][0] / 1e6))
    return Finding(rows)


paper.mention(
    "Tables 2–4",
    "Contacts, bolts and the plan of cases",
    "Inputs. We take the bolts and the cases as published. Our base plate is rigid, on contacts without tension.",
)


@paper.entry("Table 5", "Capacities of the 33 cases", quick=False)
def _table_5(runs: PedestalRuns) -> Finding:
    published = np.array(list(runs.moments.values())) / 1e3
    ours = np.array([runs.capacity(number) for number in runs.cases]) / 1e3
    rows = [
        Row(f"case {n} [kN·m]", within(f"{m:.0f}", RESOLUTION * m, "resolution"), capacity, None, _INPUTS, True)
        for n, m, capacity in zip(runs.cases, published, ours, strict=True)
    ]
    lines = [Line("", published / 1e3, ours / 1e3, "o"), Line("", [8, 110], [8, 110], colour=BLACK)]
    note = f"Ours are {np.mean(ours / published):.2f} of the table on average. The gap does not show which is right."
    chart = [Panel("", "Table 5 [MN·m]", "solid model [MN·m]", lines, "xy")]
    return Finding(rows, [chart], note)


@paper.entry("Figs. 5–7", "Cracks of case 12", quick=False)
def _cracks(runs: PedestalRuns) -> Finding:
    result = runs.solid(12)
    arrays = {name: data.values for name, data in result.arrays.items()}
    x, y, z = arrays["nodes"][arrays["cells"]].mean(axis=1).T
    radius, width = np.hypot(x, y), arrays["final_crack_width"]
    outside = (x > 0) & (radius > radius[arrays["steel"] > 0].max())
    slope = np.degrees(np.arccos(np.abs(arrays["final_crack_normal"][outside, 2]).clip(max=1)))
    at_side, plate = width * ((x > 0) & (radius > 0.999 * radius.max())), arrays["steel"] > 0
    rise = z[at_side.argmax()] - z[plate].max() if at_side.any() else np.nan
    chord = np.degrees(np.arctan2(abs(rise), radius.max() - radius[plate].max()))
    mean, cause = (
        np.average(slope, weights=width[outside]),
        "The band of cracks is level, but those in it are inclined.",
    )
    rows = [
        Row("mean slope of the cracks outside the plate [°]", below(22.5), mean, differs=cause, calibration=True),
        Row("slope from the plate to the side's widest crack [°]", below(22.5), chord, calibration=True),
    ]
    note = "The text has a nearly level crack from the anchor plate to the side: flatter than half its 45° cone."
    return Finding(rows, list(figures(result))[1:], note)


@paper.entry("Fig. 8", "Moment against rotation")
def _figure_8(runs: PedestalRuns) -> Finding:
    series = {"Concrete strength": (10, 11, 12, 13, 14), "Edge distance": (17, 19, 23), "Tower radius": (12, 23, 32)}
    causes = {"Concrete strength": _WEAKER}
    if runs.settings.quick:
        causes["Edge distance"] = "The mesh of --quick is too coarse for the narrow edge."
    rows, chart = [], []
    for name, numbers in series.items():
        first, last = numbers[0], numbers[-1]
        ratio = runs.moments[last] / runs.moments[first]
        target = within(f"{ratio:.2f}", np.sqrt(2) * RESOLUTION * ratio, "resolution")
        ours, cause = runs.capacity(last) / runs.capacity(first), causes.get(name, "")
        rows.append(Row(f"{name.lower()}: case {last} / case {first}", target, ours, None, cause, True))
        curves = {n: runs.solid(n).tables["moment_rotation"] for n in numbers}
        lines = [Line(f"case {n}", 1e3 * curve["rotation"], curve["moment"] / 1e6) for n, curve in curves.items()]
        chart.append(Panel(name, "rotation [mrad]", "moment [MN·m]", lines))
    return Finding(rows, [chart], "The peaks are those of Table 5, so only their trends are compared here.")


@paper.entry("Fig. 9", "Capacity as the root of Fc")
def _figure_9(runs: PedestalRuns) -> Finding:
    base = {2: 3, 4: 3, 27: 28, 29: 28, 31: 32, 33: 32} | dict.fromkeys((10, 11, 13, 14), 12)
    base |= dict.fromkeys((21, 22, 24, 25), 23)
    strength = np.array([needed(runs.cases[n].pedestal, "[pedestal]").concrete_strength / 1e6 for n in base])
    table = np.array([runs.moments[n] / runs.moments[m] for n, m in base.items()])
    ours = np.array([runs.formula(n, "b = d") / runs.formula(m, "b = d") for n, m in base.items()])
    rows = []
    for value in np.unique(strength):
        mean = table[strength == value].mean()
        rows.append(Row(f"M / M(30) at Fc = {value:g}", agrees(mean, f"{mean:.3f}"), ours[strength == value].mean()))
    lines = [
        Line("Table 5", np.sqrt(strength), table, "o", BLACK),
        Line("Eq. 12", np.sort(strength) ** 0.5, np.sort(ours)),
    ]
    return Finding(rows, [[Panel("", "√Fc", "M / M(30 MPa)", lines)]], "Published is Table 5, and ours is Eq. 12.")


def _shape_factor(
    runs: PedestalRuns, factor: str, axis: str, groups: dict[float, dict[int, int]], causes: dict
) -> Finding:
    """The factor that each case needs beside its base case, whose own is 1."""
    rows, lines, curve = [], [], {}
    for reading in READINGS:
        points = []
        for x, pairs in groups.items():
            curve[x] = float(np.mean([runs.formulas[n].summary["factors"][factor] for n in pairs]))
            excess = {n: runs.moments[n] / runs.formula(n, reading) for n in (*pairs, *pairs.values())}
            needed = [curve[x] * excess[n] / excess[m] for n, m in pairs.items()]
            points += [(x, value) for value in needed]
            name, target = f"{axis} = {x}, {reading}", agrees(curve[x], f"{curve[x]:.3f}")
            rows.append(
                Row(name, target, float(np.mean(needed)), None, causes.get((x, reading), ""), reading == "b = r")
            )
        at, values = np.transpose(points)
        lines.append(Line(f"Table 5, {reading}", at, values, "o"))
    at, values = np.transpose(sorted((curve | {1.0: 1.0}).items()))
    lines.append(Line("the equation", at, values, colour=BLACK))
    note = (
        "Published is the equation, and ours is what Table 5 implies. The reading b = r was inferred from that table."
    )
    return Finding(rows, [[Panel("", axis, factor.replace("beta", "β"), lines)]], note)


@paper.entry("Fig. 10", "Factor for the edge, Eq. 10")
def _figure_10(runs: PedestalRuns) -> Finding:
    groups = {0.33: {1: 9, 3: 12, 5: 15, 16: 20, 17: 23, 26: 30, 28: 32}, 0.6: {6: 9, 7: 12, 8: 15, 18: 20, 19: 23}}
    return _shape_factor(
        runs, "beta_ad", "a/d", groups, dict.fromkeys([(0.33, "b = d"), (0.6, "b = d"), (0.33, "b = r")], _STEEPER)
    )


@paper.entry("Fig. 11", "Factor for the radius, Eq. 11")
def _figure_11(runs: PedestalRuns) -> Finding:
    groups = {1.54: {20: 9, 23: 12}, 2.0: {30: 9, 32: 12}}
    return _shape_factor(
        runs,
        "beta_rd",
        "r/d",
        groups,
        {(x, b): cause for x in groups for b, cause in zip(READINGS, (_LENGTH, _STEEPER), strict=True)},
    )


@paper.entry("Fig. 12, Eq. 12", "The formula and its constant")
def _figure_12(runs: PedestalRuns) -> Finding:
    calibration = runs.settings.run("calibrate", "pedestal-constant", seed=runs.settings.seed)
    published, rows, chart = np.array(list(runs.moments.values())) / 1e6, [], []
    for reading, formula in READINGS.items():
        ours = np.array([runs.formula(number, reading) for number in runs.cases]) / 1e6
        cause, inferred = _LENGTH * (reading == "b = d"), reading == "b = r"
        rows.append(Row(f"{reading}: formula / Table 5", agrees(), (ours / published).mean(), None, cause, inferred))
        constant = fitted(calibration, formula, "coefficient")
        rows.append(Row(f"{reading}: constant", printed("0.48"), *constant, cause, inferred))
        lines = [Line("", published, ours, "o"), Line("", [0, 105], [0, 105], colour=BLACK)]
        chart.append(Panel(reading, "Table 5 [MN·m]", "Eq. 12 [MN·m]", lines))
    return Finding(rows, [chart], "The constants are refitted to Table 5 by simcore.calibrate.")
