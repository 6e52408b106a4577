"""Ishihara and Takei: the turbines, their modes and their loads. The damping correction is in seismic_spectra."""

from typing import Any

import numpy as np

import simcore
from verification import seismic_spectra as spectra
from verification.charts import BLACK, GREY, Line, Panel
from verification.findings import (
    Z95,
    Finding,
    Paper,
    Row,
    Target,
    above,
    agrees,
    assumed,
    fitted,
    given,
    sampled,
    within,
)
from verification.seismic_runs import PAPER_WAVES, TURBINES, SeismicRuns

paper = Paper(
    "seismic",
    'T. Ishihara and Y. Takei, "Seismic Load Estimation of Wind Turbine Support Structures Considering a New Damping '
    'Correction Factor for Response Spectrum Method".',
    SeismicRuns,
)
_TOWER = "The tower's stations are not published; ours taper linearly, which spreads mass and stiffness differently."
_CONE = "The paper gives no embedment, soil curves or rule for the dashpots. The rocking dashpot is read as 10⁸."
_SWAY = "Unknown. This load follows the sway mode, which is not published for 2 MW."
_CAUSES = {
    "Eurocode, footing shear, 2 MW [%]": _SWAY,
    "proposed, footing shear, 2 MW [%]": _SWAY,
    "Eurocode / proposed, footing moment, 500 kW": "The printed −24.9 looks like a misprint. The same error at the "
    "tower base is −20.7, and the other three moments' errors change by 0.3 at most between base and footing.",
}
_SOIL_TYPE_1 = 1.35  # Gs beyond 0.64 s, Eq. 2


@paper.entry("Table 1", "Design spectrum")
def _table_1(runs: SeismicRuns) -> Finding:
    sa = simcore.design_spectrum(runs.case("2 MW").earthquake)
    a0 = float(sa(0.0)) / 1.5
    plateau = float(sa(0.3)) / 1.5
    ramp = float(sa(0.08)) / 1.5
    comparisons = {
        "a0 [m/s²]": ("3.2", a0),
        "β0": ("2.5", plateau / a0),
        "TB [s]": ("0.16", 0.08 * (plateau - a0) / (ramp - a0)),
        "TC [s]": ("0.64", 2.0 * float(sa(2.0)) / _SOIL_TYPE_1 / plateau),
        "K2": ("1", float(np.log2(sa(4.0) / sa(8.0)))),
    }
    rows = [Row(name, given(published), ours) for name, (published, ours) in comparisons.items()]
    return Finding(rows, note="Read back from simcore's spectrum. TD has no effect, since K1 = K2 = 1.")


paper.mention(
    "Table 2", "Numerical scheme", "Inputs. We also use Newmark's β = 1/4, but with a step finer than 0.02 s."
)
paper.mention("Fig. 1", "The three models", "A drawing.")


@paper.entry("Tables 3, 4", "Footing springs from the soil")
def _tables_3_and_4(runs: SeismicRuns) -> Finding:
    published = {"500 kW": ("5.27e9", "1.36e11", "1.11e7", "1.46e8"), "2 MW": ("8.98e9", "5.82e11", "1.88e7", "6.40e8")}
    units = {"sway_stiffness": "N/m", "rocking_stiffness": "N·m/rad", "sway_damping": "N·s/m"}
    units["rocking_damping"] = "N·m·s/rad"
    rows = []
    for turbine, width in zip(TURBINES, (10.0, 16.0), strict=True):
        case = runs.case(turbine).as_dict()
        changes = {name: case[name] for name in ("turbine", "tower", "damping")}
        changes |= {"foundation.width": width, "foundation.mass": case["foundation"]["mass"]}
        springs = runs.settings.run("springs", runs.settings.case("onshore-2mw-on-soil", changes), waves=8).summary
        for (name, unit), value in zip(units.items(), published[turbine], strict=True):
            label, cause = f"{turbine}, {name.replace('_', ' ')} [{unit}]", _CONE if "damping" in name else ""
            rows.append(Row(label, assumed(value), springs[name], differs=cause))
    note = "The rest of both tables is input. Cone model on the soil of Table 4, softened by 8 waves, from 3 m down."
    return Finding(rows, note=note)


def _modes(modes: Any, published: list[tuple[str, str, str]], differing: set[str]) -> Finding:
    rows: list[Row] = []
    for index, values in zip(np.flatnonzero(~modes.torsional), published, strict=False):
        ours = modes.periods[index], 100 * modes.damping_ratios[index], modes.effective_mass_ratios[index]
        for quantity, value, computed in zip(("period [s]", "damping [%]", "mass ratio"), values, ours, strict=True):
            name = f"mode {len(rows) // 3 + 1} {quantity}"
            rows.append(Row(name, assumed(value), computed, differs=_TOWER * (name in differing), calibration=True))
    note = "The hub height is fitted to the first period, and Euler elements were chosen for the higher ones. "
    return Finding(rows, note=note + "The first two damping ratios are inputs.")


@paper.entry("Table 5", "Modes of the sway-rocking model")
def _table_5(runs: SeismicRuns) -> Finding:
    published = [("1.947", "0.5", "0.088"), ("0.244", "2.5", "0.023"), ("0.082", "7.4", "0.027")]
    published.append(("0.055", "12.1", "0.857"))
    return _modes(runs.on_springs["500 kW"].modes, published, {"mode 2 mass ratio", "mode 3 mass ratio"})


@paper.entry("Table 6", "Modes of the fixed model")
def _table_6(runs: SeismicRuns) -> Finding:
    published = [("1.947", "0.5", "0.629"), ("0.244", "2.5", "0.143"), ("0.082", "7.4", "0.057")]
    published.append(("0.039", "15.6", "0.032"))
    return _modes(
        runs.fixed["500 kW"].modes, published, {"mode 4 damping [%]", *(f"mode {n} mass ratio" for n in (2, 3, 4))}
    )


@paper.entry("Fig. 2", "Participation functions")
def _figure_2(runs: SeismicRuns) -> Finding:
    models = {"Sway-rocking": runs.on_springs["500 kW"].modes, "Fixed": runs.fixed["500 kW"].modes}
    chart = []
    for name, modes in models.items():
        lines = [Line(f"mode {j + 1}", modes.participation[j] * modes.shapes[j], modes.elevation) for j in range(4)]
        chart.append(Panel(name, "participation function", "height [m]", lines))
    footing = models["Sway-rocking"].participation * models["Sway-rocking"].shapes[:, 0]
    return Finding(
        [Row("the mode that moves the footing most", within("4", 0, "printed"), np.abs(footing).argmax() + 1.0)],
        [chart],
    )


paper.entry("Fig. 3", "Spectra at 5% and 0.5% damping")(spectra.scatter)
paper.entry("Fig. 4", "Lognormal spectral values")(spectra.lognormal)
paper.entry("Fig. 5", "Spectra at low damping")(spectra.low_damping)
paper.entry("Fig. 6", "Spectra at high damping")(spectra.high_damping)
paper.entry("Fig. 7", "Damping corrections")(spectra.corrections)
paper.entry("Eqs. 17, 18", "Exponents of the correction", quick=False)(spectra.exponents)


def _profile(runs: SeismicRuns, turbine: str, load: str, columns: dict[str, str], waves: int = 0) -> Panel:
    result, unit = runs.on_springs[turbine], "MN" if load == "shear" else "MN·m"
    table, peaks = result.tables[f"profile_{load}"], result.arrays[f"profile_{load}"].values / 1e6
    z = table["elevation"]
    lines = [Line("six waves", peaks[:waves], z, colour=GREY)] if waves else []
    lines.append(
        Line("their largest", peaks[:waves].max(0), z, colour=BLACK)
        if waves
        else Line("mean", peaks.mean(0), z, colour=BLACK)
    )
    lines += [Line(label, table[name] / 1e6, z, colour=n) for n, (name, label) in enumerate(columns.items())]
    return Panel(turbine, f"{load} [{unit}]", "height [m]", lines)


@paper.entry("Fig. 8", "Shear and moment along the tower")
def _figure_8(runs: SeismicRuns) -> Finding:
    columns = {"rsm-median": "proposed, γ = 0.5", "rsm-eurocode": "Eurocode"}
    charts = [[_profile(runs, turbine, load, columns) for turbine in TURBINES] for load in ("shear", "moment")]
    rows = []
    for turbine, result in runs.on_springs.items():
        for load in ("shear", "moment"):
            table = result.tables[f"profile_{load}"]
            errors = [np.abs(table[name] - table["mean"]).sum() for name in ("rsm-eurocode", "rsm-median")]
            rows.append(Row(f"{turbine} {load}: Eurocode's error / proposed error", above(), errors[0] / errors[1]))
    return Finding(rows, charts, "Errors are absolute, and summed over the height.")


def _errors(runs: SeismicRuns, published: dict[tuple[str, str], tuple[str, str]]) -> Finding:
    rows = []
    for (method, load), values in published.items():
        for turbine, value in zip(TURBINES, values, strict=True):
            model = (runs.fixed if method == "fixed" else runs.on_springs)[turbine]
            formula = model.formulas["rsm-eurocode" if method == "Eurocode" else "rsm-median"][load].value
            reference = runs.on_springs[turbine].reference[load]
            percent = 100 * formula / reference.value
            tolerance = Z95 * (100 + float(value)) * reference.scatter / np.sqrt(PAPER_WAVES)
            ours = sampled(percent - 100, percent * reference.standard_error / reference.value)
            name = f"{method}, {load.replace('_', ' ')}, {turbine} [%]"
            rows.append(Row(name, within(value, tolerance, "paper's sampling"), *ours, differs=_CAUSES.get(name, "")))
    for load in dict.fromkeys(load for _, load in published):
        for n, (turbine, result) in enumerate(runs.on_springs.items()):
            ratio = (100 + float(published["Eurocode", load][n])) / (100 + float(published["proposed", load][n]))
            ours_ratio = result.formulas["rsm-eurocode"][load].value / result.formulas["rsm-median"][load].value
            tuned = turbine == "500 kW"  # The ratio follows the first period, to which its hub height is fitted.
            name = f"Eurocode / proposed, {load.replace('_', ' ')}, {turbine}"
            rows.append(Row(name, assumed(f"{ratio:.3f}"), ours_ratio, None, _CAUSES.get(name, ""), tuned))
    note = f"Errors against the mean of {runs.waves} waves on the sway-rocking model. The paper's {PAPER_WAVES} waves "
    return Finding(rows, note=note + "leave wide ranges, so the last rows divide its mean out: they hold no sampling.")


@paper.entry("Table 7", "RSM errors at the tower base")
def _table_7(runs: SeismicRuns) -> Finding:
    published = {
        ("Eurocode", "base_shear"): ("-24.1", "-19.7"),
        ("Eurocode", "base_moment"): ("-20.7", "-19.8"),
        ("proposed", "base_shear"): ("-8.2", "-6.2"),
        ("proposed", "base_moment"): ("-1.5", "-2.2"),
        ("fixed", "base_shear"): ("-12.1", "-13.7"),
        ("fixed", "base_moment"): ("-1.6", "-2.7"),
    }
    return _errors(runs, published)


@paper.entry("Eq. 19", "Torsion factor")
def _equation_19(runs: SeismicRuns) -> Finding:
    scatter = np.mean([result.reference["torsion"].scatter for result in runs.on_springs.values()])
    target = within("1.1", Z95 * 1.1 * scatter / np.sqrt(PAPER_WAVES), "paper's sampling")
    row = Row("α", target, *fitted(runs.calibrated("torsion-factor"), "rsm-median", "torsion_factor"))
    return Finding([row], note="By simcore.calibrate. The eccentricities are assumed, and the rotors are point masses.")


@paper.entry("Fig. 9", "Each mode's shear at the footing")
def _figure_9(runs: SeismicRuns) -> Finding:
    rows, chart = [], []
    for turbine, result in runs.on_springs.items():
        modes = result.modes
        count = modes.count_to_reach(0.85)
        periods, damping = modes.periods[:count], modes.damping_ratios[:count]
        sa = simcore.design_spectrum(result.case.earthquake)(periods, spectra.proposed(periods, damping))
        shear, sway = np.abs(modes.responses["footing_shear"][:count]) * sa, modes.effective_mass_ratios.argmax()
        rows.append(Row(f"{turbine}: sway mode / all others", above(), shear[sway] / (shear.sum() - shear[sway])))
        dots = Line("", [f"{period:.3g} s" for period in periods], shear / 1e6, "o")
        chart.append(Panel(turbine, "period of the mode", "footing shear [MN]", [dots]))
    return Finding(rows, [chart])


@paper.entry("Table 8", "RSM errors at the footing")
def _table_8(runs: SeismicRuns) -> Finding:
    published = {
        ("Eurocode", "footing_shear"): ("-6.4", "-2.0"),
        ("Eurocode", "footing_moment"): ("-24.9", "-19.9"),
        ("proposed", "footing_shear"): ("1.2", "4.1"),
        ("proposed", "footing_moment"): ("-1.8", "-2.5"),
    }
    return _errors(runs, published)


@paper.entry("Fig. 10", "γ = 0.85 and the largest of six waves")
def _figure_10(runs: SeismicRuns) -> Finding:
    rows, spreads, generator = [], [], np.random.default_rng(runs.settings.seed)
    for turbine, result in runs.on_springs.items():
        shear = result.reference["base_shear"]
        largest = generator.choice(shear.values, (10_000, 6)).max(axis=1)
        ratio = result.formulas["rsm-design"]["base_shear"].value / largest.mean()
        low, high = np.quantile(largest / largest.mean(), (0.025, 0.975))
        ours = sampled(ratio, ratio * shear.quantile(6 / 7)[1] / largest.mean())
        rows.append(
            Row(f"{turbine}: base shear / expected largest", Target("agrees", low, high, "paper's sampling"), *ours)
        )
        # In Eq. 17, ln F grows by 0.7 ln(7/(2 + 100ζ)) for each unit of γ.
        spreads.append(np.log(largest).std() / (0.7 * np.log(7 / (2 + 100 * result.modes.damping_ratios[0]))))
    target = within("0.85", Z95 * float(np.mean(spreads)), "paper's sampling")
    rows.append(Row("γ, fitted", target, *fitted(runs.calibrated("largest-of-six"), "rsm-design", "quantile")))
    chart = [_profile(runs, turbine, "shear", {"rsm-design": "proposed, γ = 0.85"}, waves=6) for turbine in TURBINES]
    return Finding(
        rows, [chart], "The paper uses one set of six waves, which fixes γ only loosely. Ours are the first six."
    )


@paper.entry("Fig. 11", "Loads at γ = 0.5 and 0.85")
def _figure_11(runs: SeismicRuns) -> Finding:
    rows, charts = [], []
    for turbine, result in runs.on_springs.items():
        chart = []
        for load in ("base_shear", "torsion", "footing_shear"):
            name, values = f"{turbine} {load.replace('_', ' ')}", np.sort(result.reference[load].values) / 1e6
            estimates = [result.formulas[formula][load] for formula in ("rsm-median", "rsm-design")]
            for label, estimate in zip(("γ = 0.5 / mean", "γ = 0.85 / 85% quantile"), estimates, strict=True):
                rows.append(Row(f"{name}: {label}", agrees(), *sampled(1 + estimate.error, estimate.standard_error)))
            lines = [Line("time histories", values, (np.arange(values.size) + 0.5) / values.size, colour=BLACK)]
            lines.append(Line("proposed", [estimate.value / 1e6 for estimate in estimates], [0.5, 0.85], "o"))
            chart.append(Panel(name, "MN·m" if load == "torsion" else "MN", "share of waves", lines))
        charts.append(chart)
    return Finding(rows, charts)
