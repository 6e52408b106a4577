"""Kawamoto and others: a monopile by Winkler springs and by thin layers, on a stand-in for their site."""

from functools import cached_property
from typing import Any

import numpy as np

from verification.charts import BLACK, Line, Panel
from verification.findings import (
    NO_VALUES,
    NOT_REPRODUCIBLE,
    Finding,
    Paper,
    Row,
    Target,
    above,
    agrees,
    assumed,
    below,
    given,
    sampled,
    within,
)
from verification.settings import Settings

FRANCIS, THIN, FULL = "francis", "thin-layer", "thin-layer-3d"
RICHER = (f"{THIN}+shear", f"{THIN}+rotation", f"{THIN}+shear+rotation")


class MonopileRuns:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    def run(self, study: str, changes: dict[str, Any] | None = None, **options: Any) -> Any:
        return self.settings.run(
            study, self.settings.case("monopile-3mw", {"earthquake.waves": 8} | (changes or {})), **options
        )

    @cached_property
    def site(self) -> Any:
        return self.run("site")

    @cached_property
    def springs(self) -> Any:
        return self.run("springs", {"foundation.compare": True})

    @cached_property
    def thin(self) -> Any:
        """As the paper has them, on a viscous boundary."""
        return self.run("modes", {"foundation.springs": THIN, "foundation.half_space": "dashpot"}).modes

    @cached_property
    def francis(self) -> Any:
        return self.run("modes").modes

    @cached_property
    def compared(self) -> Any:
        return self.run("seismic", {"foundation.compare": True}, waves=35)


paper = Paper(
    "monopile",
    'Y. Kawamoto, Y. Nitta, H. Namba and T. Ishihara, "Prediction of seismic loads on a monopile supported offshore '
    'wind turbine by equivalent linear models". Their sections and soil log are not given as numbers, so all that '
    "follows is on monopile-3mw, a stand-in that was tuned to their frequencies.",
    MonopileRuns,
)
paper.mention("Figs. 1–9", "Models and definitions", "Drawings.")


@paper.entry("Table 1", "The model")
def _table_1(runs: MonopileRuns) -> Finding:
    case, z = runs.site.case, runs.francis.elevation
    base = case.tower.elevation[0]
    comparisons = {
        "water depth [m]": ("12.8", case.foundation.water_depth),
        "tower base [m]": ("25.6", base),
        "hub above the sea [m]": ("85.5", z[-1] - case.foundation.water_depth),
        "embedment [m]": ("27.0", -z[0]),
        "rotor and nacelle [t]": ("178", runs.francis.top_mass / 1e3),
        "elements in the tower": ("38", np.sum(z > base + 1e-6)),
        "elements below the seabed": ("27", np.sum(z < -1e-6)),
        "soil layers under the pile": ("35", np.sum(runs.site.summary["depth"] > -z[0])),
    }
    rows = [Row(name, given(value), float(ours)) for name, (value, ours) in comparisons.items()]
    count, cause = float(np.sum((z > 1e-6) & (z < base + 1e-6))), "Our 16 elements put a node at the sea's surface."
    return Finding([*rows, Row("pile elements above the seabed", given("17"), count, differs=cause)])


paper.mention("Fig. 10", "Soil and pile", "The log and the sections are only in this figure.", NOT_REPRODUCIBLE)


@paper.entry("Fig. 11", "Ground accelerations", NOT_REPRODUCIBLE)
def _figure_11(runs: MonopileRuns) -> Finding:
    arrays, chart = runs.site.arrays, []
    for title, name in (("Bedrock outcrop", "input"), ("Seabed", "surface")):
        line = Line("", arrays["time"].values[::4], arrays[f"{name}_acceleration"].values[0, ::4], colour=BLACK)
        chart.append(Panel(title, "time [s]", "acceleration [m/s²]", [line]))
    return Finding(charts=[chart], note="The paper's random phase is not published. This is our first wave.")


@paper.entry("Fig. 12", "Equivalent linear soil")
def _figure_12(runs: MonopileRuns) -> Finding:
    site = runs.site.summary
    depth, strain = site["depth"], 65 * site["max_strain"]
    profiles = {"effective strain [%]": strain, "G/G0": site["modulus_ratio"], "damping [%]": 100 * site["damping"]}
    targets = within("0.1", 0.05, "rounded"), within("0.6", 0.05, "rounded"), within("10", 5, "rounded")
    rows = [
        Row(f"{name}, mean below 5 m", target, values[depth > 5].mean(), calibration=True)
        for (name, values), target in zip(profiles.items(), targets, strict=True)
    ]
    rows.append(Row("largest strain [%]", below(), 100 * site["max_strain"].max(), calibration=True))
    rows.append(Row("soil frequency [Hz]", assumed("0.833"), site["soil_frequency"], calibration=True))
    chart = [
        Panel("", name, "depth [m]", [Line("", values, depth)], downward=True) for name, values in profiles.items()
    ]
    return Finding(
        rows, [chart], "At the mean strain of 8 waves. The stand-in's curves were derived from these values."
    )


def _spring_chart(runs: MonopileRuns, kind: str, tables: tuple[str, ...] = ("springs_thin_layer",)) -> list[Panel]:
    units = ("MN·m/rad", "MN·m·s/rad") if kind == "r" else ("MN/m", "MN·s/m")
    chart = []
    for name, unit in zip((f"k{kind}", f"c{kind}"), units, strict=True):
        lines = []
        for table, label in zip((runs.springs.tables[t] for t in tables), ("thin layers", "Francis"), strict=False):
            lines.append(Line(label, table.columns.get(name, 0 * table["depth"]) / 1e6, table["depth"], "-o"))
        chart.append(Panel("", f"{name} [{unit}]", "depth [m]", lines, downward=True))
    return chart


@paper.entry("Fig. 13", "Horizontal thin-layer springs")
def _figure_13(runs: MonopileRuns) -> Finding:
    table = runs.springs.tables["springs_thin_layer"]
    rows = [
        Row(f"{name}: tip / largest above", above(), table[name][-1] / table[name][:-1].max()) for name in ("ka", "ca")
    ]
    return Finding(rows, [_spring_chart(runs, "a")])


@paper.entry("Fig. 14", "Shear springs")
def _figure_14(runs: MonopileRuns) -> Finding:
    arrays = runs.springs.arrays
    frequency, shallow = arrays["impedance_frequencies"].values, runs.springs.summary["depth"] <= 5
    band = (frequency >= 0.1) & (frequency <= 10)
    dashpots = arrays["impedance_b_imag"].values[band][:, shallow] / (2 * np.pi * frequency[band, None])
    row = Row("least cb in the top 5 m, before it is set to zero [MN·s/m]", below(0), dashpots.min() / 1e6)
    note = "The text has negative values near the seabed. Ours are negative, and so zero, at most other depths too."
    return Finding([row], [_spring_chart(runs, "b")], note)


@paper.entry("Fig. 15", "Rotational springs", NO_VALUES)
def _figure_15(runs: MonopileRuns) -> Finding:
    return Finding(charts=[_spring_chart(runs, "r")], note="The text says nothing of the values.")


@paper.entry("Fig. 16", "Francis against thin layers")
def _figure_16(runs: MonopileRuns) -> Finding:
    thin, francis = runs.springs.tables["springs_thin_layer"], runs.springs.tables["springs"]
    rows = [
        Row("stiffness ratio, median above the tip", agrees(), np.median((francis["ka"] / thin["ka"])[:-1])),
        Row("stiffness ratio at the tip", below(), francis["ka"][-1] / thin["ka"][-1]),
        Row("ratio of all dashpots", below(), francis["ca"].sum() / thin["ca"].sum()),
    ]
    return Finding(rows, [_spring_chart(runs, "a", ("springs_thin_layer", "springs"))])


@paper.entry("Fig. 17", "Mode shapes")
def _figure_17(runs: MonopileRuns) -> Finding:
    rows, chart = [], []
    for j in (0, 1):
        thin, francis = runs.thin.shapes[j], runs.francis.shapes[j]
        rows.append(
            Row(f"mode {j + 1}: 1 + largest gap between the shapes", agrees(), 1 + np.abs(thin - francis).max())
        )
        lines = [Line("thin layers", thin, runs.thin.elevation), Line("Francis", francis, runs.francis.elevation, "--")]
        chart.append(Panel(f"Mode {j + 1}", "shape", "elevation [m]", lines))
    return Finding(rows, [chart])


@paper.entry("Table 2", "Frequencies and damping")
def _table_2(runs: MonopileRuns) -> Finding:
    site = "Damping follows the soil near the seabed, and ours is a stand-in."
    band = "The stand-in soil, and the band of the least dashpot, which the paper omits; see docs/monopile.md."
    published = {
        "thin layers": (runs.thin, ("0.383", "1.704"), ("0.92", "4.69"), band),
        "Francis": (runs.francis, ("0.388", "1.741"), ("0.39", "1.54"), site),
    }
    rows = []
    for name, (modes, frequencies, damping, cause) in published.items():
        for j in (0, 1):
            label, ratio = f"{name}, mode {j + 1}", 100 * modes.damping_ratios[j]
            rows.append(Row(f"{label} [Hz]", assumed(frequencies[j]), modes.frequencies[j], calibration=True))
            rows.append(Row(f"{label} damping [%]", assumed(damping[j]), ratio, differs=cause, calibration=True))
    for j, ratio in enumerate(runs.thin.damping_ratios[:2] / runs.francis.damping_ratios[:2]):
        rows.append(Row(f"mode {j + 1} damping, thin layers / Francis", above(), ratio, calibration=True))
    return Finding(rows, note="The thin layers stand on the paper's viscous boundary here.")


def _envelopes(result: Any, models: tuple[str, ...]) -> list[Panel]:
    chart, z = [], result.modes.elevation
    for load, unit in (("moment", "MN·m"), ("shear", "MN")):
        lines = [
            Line(
                model,
                result.arrays[f"compared_{load}_{model}"].values / 1e6,
                z,
                colour=BLACK if model == FULL else None,
            )
            for model in (*models, FULL)
        ]
        chart.append(Panel("Mean envelope", f"{load} [{unit}]", "elevation [m]", lines))
    return chart


def _ratio(name: str, target: Target, values: Any, others: Any) -> Row:
    """The ratio of two means over the same waves."""
    ratio = values.mean() / others.mean()
    error = (values - ratio * others).std(ddof=1) / others.mean() / np.sqrt(values.size)
    return Row(name, target, *sampled(ratio, error))


def _load_ratio(runs: MonopileRuns, load: str, model: str, other: str, target: Target) -> Row:
    loads = runs.compared.summary["spring_models"]
    name = f"{load.replace('_', ' ')}: {model} / {other}"
    return _ratio(name, target, loads[model][load]["values"], loads[other][load]["values"])


@paper.entry("Fig. 18", "Loads by 1D and 3D models", quick=False)
def _figure_18(runs: MonopileRuns) -> Finding:
    loads = ("base_moment", "seabed_moment", "seabed_shear")
    rows = [_load_ratio(runs, load, FRANCIS, FULL, above()) for load in loads]
    rows += [_load_ratio(runs, load, THIN, FULL, agrees()) for load in loads]
    note = "The paper shows one random phase. One wave cannot rank the models, so these are means of 35."
    return Finding(rows, [_envelopes(runs.compared, (FRANCIS, THIN))], note)


@paper.entry("Fig. 19", "Spectra of the seabed moment", quick=False)
def _figure_19(runs: MonopileRuns) -> Finding:
    power = {}
    for model in (FRANCIS, THIN):
        arrays = runs.run("seismic", {"foundation.springs": model}, histories=True).arrays
        history, dt = arrays["history_seabed_moment"].values / 1e6, arrays["history_dt"].values[0]
        frequency, power[model] = np.fft.rfftfreq(history.shape[1], dt), np.abs(np.fft.rfft(history) * dt) ** 2
    rows, chart = [], []
    for j, natural in enumerate(runs.francis.frequencies[:2]):
        near = np.abs(frequency / natural - 1) < 0.2
        amplitudes = [np.sqrt(power[model][:, near].mean(axis=1)) for model in (THIN, FRANCIS)]
        rows.append(_ratio(f"mode {j + 1}: thin layers / Francis", below(), *amplitudes))
        lines = [
            Line(model, frequency[near], np.sqrt(spectra[:, near].mean(axis=0))) for model, spectra in power.items()
        ]
        chart.append(Panel(f"Mode {j + 1}", "frequency [Hz]", "amplitude [MN·m·s]", lines))
    return Finding(rows, [chart], "Root mean squares of 8 waves, within 20% of each natural frequency.")


@paper.entry("Fig. 20", "Loads under three phases", NOT_REPRODUCIBLE, quick=False)
def _figure_20(runs: MonopileRuns) -> Finding:
    result = runs.run("seismic", {"foundation.compare": True}, waves=3, phases=runs.settings.phases[-2:])
    note = "The paper's three waves are not published, and three cannot rank the models; Fig. 18 tests the same "
    note += f"claims. Ours are: {', '.join(result.summary['motions'])}."
    return Finding(charts=[_envelopes(result, (FRANCIS, THIN))], note=note)


@paper.entry("Fig. 21", "Shear and rotational springs", quick=False)
def _figure_21(runs: MonopileRuns) -> Finding:
    rows = [
        _load_ratio(runs, load, model, THIN, agrees()) for load in ("base_moment", "base_shear") for model in RICHER
    ]
    arrays, buried = runs.compared.arrays, runs.compared.modes.elevation <= 0
    gaps = [
        np.abs(arrays[f"compared_moment_{model}"].values - arrays[f"compared_moment_{FULL}"].values)[buried].mean()
        for model in (RICHER[-1], THIN)
    ]
    rows.append(Row("buried moment's gap to the 3D model: all springs / horizontal", below(), gaps[0] / gaps[1]))
    return Finding(rows, [_envelopes(runs.compared, (THIN, *RICHER))], "Means of 35 random phases.")
