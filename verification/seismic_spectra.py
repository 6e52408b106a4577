"""Section 3 of Ishihara and Takei: the spectra of 35 matched waves, and the damping correction fitted to them."""

from typing import Any

import numpy as np
from scipy.stats import kstwo, norm

from verification.charts import BLACK, GREY, Line, Panel
from verification.findings import Finding, Row, Target, above, agrees, below, fitted, sampled, within
from verification.seismic_runs import PAPER_WAVES, SeismicRuns

_HIGH_DAMPING = (
    "At high damping our waves lie nearer to the Eurocode formula. The cause is unknown; the paper's step of 0.02 s "
    "barely resolves these periods."
)
_QUANTILES = (0.15, 0.5, 0.85)
_RANGES = {"0.05–0.16 s": (0.05, 0.16), "0.16–0.64 s": (0.16, 0.64), "0.64–5 s": (0.64, 5.0)}


def eurocode(damping: Any) -> Any:
    """Eq. 3."""
    return np.sqrt(7 / (2 + 100 * damping))


def proposed(period: Any, damping: Any) -> Any:
    """Eqs. 17 and 18 at γ = 0.5."""
    low = (7 / (2 + 100 * damping)) ** (-0.07 * period + 0.85)
    high = (2 / (100 * np.maximum(damping, 0.05) - 3)) ** (0.15 * np.log10(period / 0.75) + 0.3)
    return np.where(damping <= 0.05, low, high)


def scatter(runs: SeismicRuns) -> Finding:
    periods, chart = np.geomspace(0.05, 5, 80), []
    spectra = {damping: runs.spectra(periods, damping) for damping in (0.05, 0.005)}
    for damping, sa in spectra.items():
        lines = [
            Line(f"{PAPER_WAVES} waves", periods, sa, colour=GREY),
            Line("mean", periods, sa.mean(0), colour=BLACK),
        ]
        lines.append(Line("design spectrum at 5%", periods, runs.design(periods), colour=0))
        chart.append(Panel(f"{damping:.1%} damping", "period [s]", "Sa [m/s²]", lines, "xy"))
    spread = [np.log(sa).std(axis=0).mean() for sa in spectra.values()]
    rows = [
        Row("mean / design spectrum at 5%", agrees(), (spectra[0.05] / runs.design(periods)).mean()),
        Row("scatter at 0.5% / at 5%", above(), spread[1] / spread[0]),
    ]
    return Finding(rows, [chart])


def lognormal(runs: SeismicRuns) -> Finding:
    bands: dict[str, Any] = {
        "IA(5)": np.geomspace(0.05, 0.16, 11)[4:6],
        "IB": (0.16, 0.64),
        "IC(5)": np.geomspace(0.64, 5, 11)[4:6],
    }
    periods = np.array([np.geomspace(short, long, 12) for short, long in bands.values()])
    spectra = runs.spectra(periods.ravel(), 0.005).reshape(-1, *periods.shape)
    limit = Target("agrees", 0.0, float(kstwo.ppf(0.95, PAPER_WAVES)), "paper's sampling")
    rows, chart = [], []
    for index, name in enumerate(bands):
        values = np.sort(spectra[:, index].ravel())
        share, logs = (np.arange(values.size) + 0.5) / values.size, np.log(values)
        curve = norm.cdf(logs, logs.mean(), logs.std())
        rows.append(Row(f"{name}: largest gap between the two", limit, np.abs(curve - share).max()))
        lines = [Line("waves", values, share, colour=BLACK), Line("lognormal", values, curve, "--")]
        chart.append(Panel(f"{name}, 0.5% damping", "Sa [m/s²]", "share of values", lines))
    note = f"The range is Kolmogorov's for {PAPER_WAVES} waves. Thousands of waves do reject the lognormal; see "
    return Finding(rows, [chart], note + "docs/fitted-formulas.md.")


def _points(runs: SeismicRuns, equation: str, damping: float, quantile: float) -> dict[str, Any]:
    table = runs.paper_bands.tables[f"points_{equation}"]
    chosen = np.isclose(table["damping"], damping) & np.isclose(table["quantile"], quantile)
    return {name: table[name][chosen] for name in ("period", "reference", "published")}


def _quantile_panel(runs: SeismicRuns, equation: str, damping: float) -> Panel:
    lines = []
    for colour, level in enumerate(_QUANTILES):
        points = _points(runs, equation, damping, level)
        lines.append(Line(f"formula, γ = {level}", points["period"], points["published"], colour=colour))
        lines.append(Line("", points["period"], points["reference"], "o", colour))
    lines.append(Line("Eurocode", points["period"], runs.design(points["period"], eurocode(damping)), "--", BLACK))
    return Panel(f"{damping:.1%} damping; dots are the waves' quantiles", "period [s]", "Sa [m/s²]", lines, "xy")


def _relative_error(runs: SeismicRuns, periods: Any, damping: float) -> float:
    """The standard error of a level averaged over these periods, from each wave's own average."""
    sa = runs.spectra(periods, damping)
    return float((sa / sa.mean(axis=0)).mean(axis=1).std(ddof=1) / np.sqrt(len(sa)))


def low_damping(runs: SeismicRuns) -> Finding:
    errors = {name: _relative_error(runs, np.geomspace(*ends, 30), 0.005) for name, ends in _RANGES.items()}
    rows = []
    for level in _QUANTILES:
        points = _points(runs, "eq-17", 0.005, level)
        for name, (short, long) in _RANGES.items():
            inside = (points["period"] > short) & (points["period"] < long)
            ratio = (points["published"] / points["reference"])[inside].mean()
            error = ratio * errors[name] * np.sqrt(1 + norm.ppf(level) ** 2 / 2)  # of a normal quantile
            rows.append(Row(f"formula / waves, γ = {level}, {name}", agrees(), *sampled(ratio, error)))
    chart = [_quantile_panel(runs, "eq-17", damping) for damping in (0.005, 0.002)]
    return Finding(
        rows, [chart], "The text names no damping ratio for this figure. The rows take that of Fig. 3, 0.5%."
    )


def high_damping(runs: SeismicRuns) -> Finding:
    rows, ratios = [], (0.12, 0.2)
    for damping in ratios:
        points = _points(runs, "eq-18", damping, 0.5)
        errors = np.array([points["published"], runs.design(points["period"], eurocode(damping))]) / points["reference"]
        ours = sampled(errors[0].mean(), errors[0].mean() * _relative_error(runs, points["period"], damping))
        rows.append(Row(f"{damping:.0%}: formula / waves", agrees(), *ours))
        new, old = np.abs(errors - 1).mean(axis=1)
        rows.append(Row(f"{damping:.0%}: its error / Eurocode's", below(), new / old, differs=_HIGH_DAMPING))
    chart = [_quantile_panel(runs, "eq-18", damping) for damping in ratios]
    return Finding(rows, [chart], "Medians below 0.5 s. The text names no damping ratio; 12% is the sway mode's.")


def corrections(runs: SeismicRuns) -> Finding:
    rows, chart = [], []
    for period, damping, ends in ((2.5, 0.005, (0.002, 0.05)), (0.05, 0.12, (0.05, 0.3))):
        sa, ratios = runs.spectra([period], damping)[:, 0], np.geomspace(*ends, 40)
        ratio = float(runs.design(period, eurocode(damping))) / sa.mean()
        error = ratio * sa.std(ddof=1) / sa.mean() / np.sqrt(sa.size)
        name, cause = f"Eurocode / waves, {period} s and {damping:.1%}", _HIGH_DAMPING * (damping > 0.05)
        rows.append(Row(name, below(), *sampled(ratio, error), differs=cause))
        new = float(runs.design(period, proposed(period, damping))) / sa.mean()
        if damping > 0.05:
            rows.append(
                Row("there, the proposed error / Eurocode's", below(), abs((new - 1) / (ratio - 1)), differs=cause)
            )
        without, plain = runs.design(period, 0.0), runs.design(period)  # The spectrum is linear in the correction.
        lines = [
            Line("proposed", 100 * ratios, proposed(period, ratios)),
            Line("Eurocode", 100 * ratios, eurocode(ratios)),
        ]
        lines.append(
            Line("mean of the waves", [100 * damping], [(sa.mean() - without) / (plain - without)], "o", BLACK)
        )
        chart.append(Panel(f"T = {period} s", "damping [%]", "correction F", lines, "x"))
    return Finding(rows, [chart])


def exponents(runs: SeismicRuns) -> Finding:
    published = {
        ("eq-17", "period_slope"): "-0.07",
        ("eq-17", "quantile_slope"): "0.7",
        ("eq-17", "low_constant"): "0.5",
        ("eq-18", "log_slope"): "0.15",
        ("eq-18", "high_constant"): "0.3",
    }
    cause = "The paper gives neither its waves' envelope nor the damping ratios and quantiles of its fit."
    ours, rows = runs.banded(runs.waves), []
    for (equation, name), value in published.items():
        low, high = fitted(runs.paper_bands, equation, name)[1]
        target = within(value, (high - low) / 2, "paper's sampling")
        label = f"Eq. {equation[3:]}, {name.replace('_', ' ')}"
        rows.append(Row(label, target, *fitted(ours, equation, name), differs=cause * (name != "high_constant")))
    note = (
        f"By simcore.calibrate on {runs.waves} waves. The ranges are as wide as the intervals of {PAPER_WAVES} waves."
    )
    return Finding(rows, note=note)
