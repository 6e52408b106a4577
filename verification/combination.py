"""Nagao: the 50-year total of correlated waves and wind."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.stats import norm, weibull_min

from verification.charts import BLACK, Line, Panel
from verification.findings import (
    NO_VALUES,
    Z95,
    Finding,
    Paper,
    Row,
    Target,
    above,
    agrees,
    below,
    given,
    printed,
    sampled,
    within,
)
from verification.settings import Settings

RATIOS = {"3:1": (104.03, 0.16), "1:1": (69.35, 0.32), "1:3": (34.68, 0.48)}  # Table 2
CORRELATIONS = (0.724, 0.4, 0.1)
PAPER_DRAWS, PAPER_PAIRS, BIN = 1_000_000, 200, 20.0  # The bin is the narrowest range of Table 3.


class CombinationRuns:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    def combine(self, keys: dict[str, Any]) -> Any:
        """Only the quadrature is used, so the Monte Carlo run is kept small."""
        case = self.settings.case("genkai-sea", {f"combination.{name}": value for name, value in keys.items()})
        return self.settings.run("combine", case, samples=10_000)

    @cached_property
    def cases(self) -> dict[tuple[str, float], Any]:
        return {
            (ratio, rho): self.combine({"wave.coefficient": wave, "wind.coefficient": wind, "correlation": rho})
            for ratio, (wave, wind) in RATIOS.items()
            for rho in CORRELATIONS
        }

    def normal_sum(self, rho: float, years: float) -> float:
        standard = {"distribution": "normal", "mean": 0.0, "std": 1.0, "coefficient": 1.0, "exponent": 1.0}
        keys = {"wave": standard, "wind": standard, "correlation": rho, "return_period": years}
        return self.combine(keys).reference["total"].value

    def marginal(self, action: str) -> Any:
        parameters = self.cases["1:1", 0.724].summary["marginals"][action]
        return weibull_min(parameters["shape"], parameters["location"], parameters["scale"])

    def draws(self, rho: float, copula: str = "copula_exact") -> tuple[Any, Any]:
        """H and V by the recipe of section 4.2, with simcore's correlation of the normal scores."""
        scores = self.cases["1:1", rho].summary["correlation"][copula]
        u, w = np.random.default_rng(self.settings.seed).standard_normal((2, PAPER_DRAWS))
        v = scores * u + np.sqrt(1 - scores**2) * w
        return self.marginal("wave").isf(norm.sf(u)), self.marginal("wind").isf(norm.sf(v))


paper = Paper(
    "combination",
    'T. Nagao, "A study on the combination method of correlated wave and wind actions", '
    "NILIM Research Report 48, 2011.",
    CombinationRuns,
)
paper.mention("Figs. 1, 5", "Design point, and a turbine", "Drawings.")


@paper.entry("Figs. 2, 3", "Sum of two normal variables")
def _figures_2_and_3(runs: CombinationRuns) -> Finding:
    z, rows, densities, shares = np.linspace(-6, 6, 121), [], [], []
    for colour, rho in enumerate((0.3, 0.8)):
        exact, total = norm(scale=np.sqrt(2 + 2 * rho)), runs.normal_sum(rho, 10.0)  # the integral of Eq. 12
        rows.append(Row(f"90% value by Eq. 12, ρ = {rho}", printed(f"{exact.ppf(0.9):.3f}"), total))
        densities.append(Line(f"Eq. 12, ρ = {rho}", z, exact.pdf(z)))
        shares += [Line("", z, exact.cdf(z), colour=colour), Line(f"simcore, ρ = {rho}", [total], [0.9], "o", colour)]
    return Finding(rows, [[Panel("", "Z", "density", densities), Panel("", "Z", "distribution", shares)]])


@paper.entry("Fig. 4, Eq. 16", "The line E_Z")
def _figure_4(runs: CombinationRuns) -> Finding:
    rho, rows, chart = np.linspace(0, 1, 3 if runs.settings.quick else 11), [], []
    for years in (50.0, 20.0):
        totals = np.array([runs.normal_sum(float(value), years) for value in rho])
        line = totals[0] + rho * (totals[-1] - totals[0])  # Eq. 15
        if years == 50:
            rows += [Row("intercept", printed("2.904"), line[0]), Row("slope", printed("1.203"), line[-1] - line[0])]
        rows.append(Row(f"{years:g} years: line / exact, at its lowest", agrees(), (line / totals).min()))
        lines = [Line("Eq. 15", rho, line), Line("quadrature", rho, totals, "o", BLACK)]
        chart.append(Panel(f"{years:g} years", "correlation", "Z", lines))
    return Finding(rows, [chart])


@paper.entry("Table 1, Fig. 6", "The marginals")
def _table_1(runs: CombinationRuns) -> Finding:
    published = {"wave": ("2.0", "3.645", "0.000"), "wind": ("1.4", "11.850", "8.105")}
    marginals, rows, chart = runs.cases["1:1", 0.724].summary["marginals"], [], []
    for (action, values), label in zip(published.items(), ("H [m]", "V [m/s]"), strict=True):
        names = zip(("shape", "scale", "location"), values, strict=True)
        rows += [Row(f"{action} {name}", given(value), marginals[action][name]) for name, value in names]
        x = np.linspace(marginals[action]["location"], runs.marginal(action).ppf(0.9995), 150)
        chart.append(Panel("", label, "density", [Line("", x, runs.marginal(action).pdf(x))]))
    return Finding(rows, [chart])


def _correlation(name: str, published: str, x: Any, y: Any) -> Row:
    parts = [np.corrcoef(*pair)[0, 1] for pair in zip(np.split(x, 100), np.split(y, 100), strict=True)]
    error = float(np.std(parts, ddof=1)) / 10
    return Row(name, within(published, Z95 * error, "paper's sampling"), *sampled(np.corrcoef(x, y)[0, 1], error))


@paper.entry("Figs. 7, 10, 11", "Scatter of waves and wind")
def _scatter(runs: CombinationRuns) -> Finding:
    rows, chart = [], []
    for rho in CORRELATIONS:
        height, speed = runs.draws(rho)
        rows.append(_correlation("correlation of H and V", str(rho), height, speed))
        chart.append(Panel(f"ρ = {rho}", "H [m]", "V [m/s]", [Line("", height[:3000], speed[:3000], ".")]))
    return Finding(rows, [chart], "A million draws, of which 3000 are shown, as in the paper.")


@paper.entry("Table 2", "Coefficients for a total of 1000")
def _table_2(runs: CombinationRuns) -> Finding:
    cause = "The coefficients make the two separate 50-year effects add up to 1000, not the 50-year total."
    speed = runs.cases["1:1", 0.724].summary["marginals"]["wind"]["return_value"]
    target, rows = within("1000", 0.01 * speed**2, "printed"), []
    for ratio in RATIOS:
        result = runs.cases[ratio, 0.724]
        rows.append(Row(f"{ratio}: 50-year total", target, result.reference["total"].value, differs=cause))
        rows.append(Row(f"{ratio}: sum of the 50-year effects", target, result.formulas["iec"]["total"].value))
    return Finding(rows, note="The range is what the last digit of c2 leaves open.")


@paper.entry("Fig. 8", "Distribution of the total", NO_VALUES)
def _figure_8(runs: CombinationRuns) -> Finding:
    (height, speed), chart = runs.draws(0.724), []
    for ratio, (wave, wind) in RATIOS.items():
        density, edges = np.histogram(wave * height + wind * speed**2, np.arange(0, 1500, BIN), density=True)
        total = runs.cases[ratio, 0.724].reference["total"].value
        lines = [Line("", edges[1:] - BIN / 2, 1e3 * density), Line("50 years", [total] * 2, [0, 1], "--", BLACK)]
        chart.append(Panel(ratio, "Z", "density × 1000", lines))
    return Finding(charts=[chart], note="The text says nothing of the values.")


def _split(result: Any) -> tuple[Any, Any]:
    return result.arrays["split_wave_effect"].values, result.arrays["split_density"].values


def _histogram_peak(runs: CombinationRuns, ratio: str, rho: float, low: int, high: int) -> Row:
    """The exact mode, against a peak of 200 samples: the range is widened by how far such peaks stray."""
    result, generator = runs.cases[ratio, rho], np.random.default_rng(runs.settings.seed)
    (effect, density), mode = _split(result), result.summary["wave_effect_given_total"]["mode"]
    edges = np.arange(0, 1000 + BIN, BIN)
    shares = np.histogram(effect, edges, weights=density * np.gradient(effect))[0]
    peaks = edges[generator.multinomial(PAPER_PAIRS, shares / shares.sum(), 10_000).argmax(axis=1)] + BIN / 2
    under, over = np.quantile(peaks, (0.025, 0.975)) - mode
    target = Target(f"{low}–{high}", low - max(over, 0), high - min(under, 0), "paper's sampling")
    return Row(f"{ratio}, ρ = {rho}: most frequent", target, mode)


@paper.entry("Figs. 9, 14", "Wave effect in the 50-year total")
def _figures_9_and_14(runs: CombinationRuns) -> Finding:
    chart = []
    for ratio in RATIOS:
        splits = {rho: _split(runs.cases[ratio, rho]) for rho in CORRELATIONS}
        lines = [Line(f"ρ = {rho}", effect, 1e3 * density) for rho, (effect, density) in splits.items()]
        chart.append(Panel(ratio, "wave effect", "density × 1000", lines))
    rows = []
    for ratio, target in zip(RATIOS, (above(), below(), below()), strict=True):
        weak, strong = (runs.cases[ratio, rho].summary["wave_effect_given_total"]["mode"] for rho in (0.1, 0.724))
        rows.append(Row(f"{ratio}: mode at ρ = 0.1 / at 0.724", target, weak / strong))
    return Finding(rows, [chart], "Exact densities in place of histograms of 200. Table 3 compares their peaks.")


@paper.entry("Section 4.3", "The worked example")
def _worked_example(runs: CombinationRuns) -> Finding:
    summary = runs.cases["1:1", 0.724].summary
    scores = summary["correlation"]["copula_liu_der_kiureghian"]
    level = runs.marginal("wave").cdf(summary["rules"]["nagao"]["wave_height"])
    cause = "Eq. 10 gives this with the printed coefficients. The cause is unknown, and no load moves by 0.1%."
    return Finding(
        [
            Row("R", printed("1.024"), scores / 0.724, differs=cause),
            Row("ρ′", printed("0.741"), scores, differs=cause),
            Row("E_Z", printed("3.80"), 2 * norm.ppf(level)),
            Row("Φ(E_Z/2)", printed("0.971"), level),
        ]
    )


@paper.entry("Fig. 12", "Totals by each method")
def _figure_12(runs: CombinationRuns) -> Finding:
    rows, chart, errors = [], [], {}
    for ratio in RATIOS:
        results = [runs.cases[ratio, rho] for rho in CORRELATIONS]
        errors[ratio] = {name: estimates["total"].error for name, estimates in results[0].formulas.items()}
        rows.append(Row(f"{ratio}: proposed / reference", above(), 1 + errors[ratio]["nagao"]))
        rows.append(Row(f"{ratio}: DNV / reference", below(), 1 + errors[ratio]["dnv"]))
        lines = [Line(n, CORRELATIONS, [r.formulas[n]["total"].value for r in results], "-o") for n in ("nagao", "dnv")]
        lines.append(Line("reference", CORRELATIONS, [r.reference["total"].value for r in results], "-o", BLACK))
        chart.append(Panel(ratio, "correlation", "total", lines))
    excess = errors["1:3"]["nagao"] / max(errors[ratio]["nagao"] for ratio in ("3:1", "1:1"))
    rows.append(Row("proposed excess at 1:3 / the next largest", above(), excess))
    return Finding(rows, [chart], "The rows are at ρ = 0.724, which the text discusses.")


@paper.entry("Fig. 13", "Correlation of H and V²")
def _figure_13(runs: CombinationRuns) -> Finding:
    height, speed = runs.draws(0.724, "copula_liu_der_kiureghian")
    chart = [Panel("", "H [m]", "V² [m²/s²]", [Line("", height[:3000], speed[:3000] ** 2, ".")])]
    note = "Drawn with ρ′ of Eq. 10. The paper's recipe names ρ, which would give 0.659."
    return Finding([_correlation("correlation", "0.676", height, speed**2)], [chart], note)


@paper.entry("Table 3", "Wave effect by each method")
def _table_3(runs: CombinationRuns) -> Finding:
    published = {
        "3:1": ("750", ("714", 730, 750), ("668", 680, 740), ("627", 760, 830)),
        "1:1": ("321", ("476", 480, 500), ("446", 390, 450), ("418", 350, 420)),
        "1:3": ("160", ("238", 220, 250), ("222", 160, 220), ("209", 100, 140)),
    }
    rows = []
    for ratio, (dnv, *columns) in published.items():
        for rho, (proposed, low, high) in zip(CORRELATIONS, columns, strict=True):
            rules = runs.cases[ratio, rho].summary["rules"]
            rows.append(_histogram_peak(runs, ratio, rho, low, high))
            rows.append(Row(f"{ratio}, ρ = {rho}: proposed", printed(proposed), rules["nagao"]["wave_effect"]))
        rows.append(Row(f"{ratio}: DNV", printed(dnv), rules["dnv"]["wave_effect"]))
    note = (
        f"The most frequent values are peaks of {PAPER_PAIRS} samples in the paper, and exact modes here. The ranges "
    )
    return Finding(rows, note=note + f"add how far such a peak strays, in bins of {BIN:g}.")
