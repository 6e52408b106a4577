"""Reading and fitting paired annual maxima."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import simcore
from simcore.loads.joint.fitting import fit_marginal
from simcore.loads.joint.model import joint_model
from simcore.loads.joint.quadrature import Total

WAVE = [5.1, 6.3, 4.8, 7.2, 5.9, 6.6, 5.4, 8.1, 6.0, 5.6, 6.9, 4.5]
WIND = [24.2, 29.5, 25.1, 31.0, 23.8, 30.2, 27.4, 35.6, 26.3, 28.8, 27.9, 22.7]
ROWS = list(zip(range(2001, 2013), WAVE, WIND, strict=True))


def table(header, row, rows=ROWS):
    return "\n".join([header, *(row(*cells) for cells in rows)]) + "\n"


def plain(year, wave, wind):
    return f"{year},{wave},{wind}"


def read(tmp_path, text, encoding="utf-8", **keys):
    (tmp_path / "site.csv").write_text(text, encoding=encoding)
    return simcore.load_case("genkai-sea", {"combination.maxima": {"file": str(tmp_path / "site.csv")} | keys})


def drawn(count, seed=1):
    u, v = np.random.default_rng(seed).multivariate_normal([0, 0], [[1, 0.74], [0.74, 1]], count).T
    return stats.gumbel_r.ppf(stats.norm.cdf(u), 6, 1), stats.gumbel_r.ppf(stats.norm.cdf(v), 25, 4)


def fitted_case(wave, wind, **keys):
    effects = {"wave": {"coefficient": 70.0, "exponent": 1.0}, "wind": {"coefficient": 0.3, "exponent": 2.0}}
    maxima = {"wave": list(wave), "wind": list(wind), "resamples": 200}
    return simcore.Case(combination=effects | {"maxima": maxima, "samples": 1000}).replace(keys)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (table("year,wave,wind", plain), "utf-8"),
        (table("Site A\n\nV10 [m/s];Hs [m];Tp", lambda y, h, v: f"{v};{h};9".replace(".", ",")), "utf-16"),
        (table("年,有義波高 (m),風速 (m/s)", plain), "cp932"),
        (table("wave_height_ft\twind_speed_knots", lambda y, h, v: f"{h / 0.3048}\t{v * 3600 / 1852}"), "utf-8"),
        (
            table(
                "Year,Annual max Hs (cm),Wind direction,max_wind_km/h", lambda y, h, v: f"{y},{h * 100},90,{v * 3.6}"
            ),
            "utf-8",
        ),
        (table("", lambda y, h, v: f"{y} {h} {v}"), "utf-8"),
        (table("", lambda y, h, v: f"{h},{v}"), "utf-8"),
    ],
)
def test_files_as_people_save_them(tmp_path, text, encoding):
    maxima = read(tmp_path, text, encoding).combination.maxima
    assert (maxima.wave, maxima.wind) == (pytest.approx(WAVE), pytest.approx(WIND))


def test_columns_can_be_named_and_gaps_are_reported(tmp_path):
    text = table("year,A (ft),B", lambda y, h, v: f"{y},{h / 0.3048},{v}") + "2013,,30\n"
    case = read(tmp_path, text, wave_column="A (ft)", wind_column="b")
    assert case.combination.maxima.wave == pytest.approx(WAVE)
    assert "line 14" in case.notices[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("year,wave,wind", plain, ROWS[:9]), "9 years are too few"),
        (table("year,wave,wind", plain) + "2013,-999,20\n", "line 14: wave is -999"),
        (table("year,wave,wind", plain) + "2012,5,20\n", "line 14: year 2012 stands twice"),
        (table("year,wave,wind", plain) + "Mean,6,27\n", "summary"),
        (table("year,wave,wind", lambda y, h, v: f"{y},5,{v}"), "no variance"),
        (table("year,wave (kg),wind", plain), "unit"),
        (table("year,a,b", plain), "wave_column"),
        (table("", lambda y, h, v: f"{v},{h}"), "no header"),
    ],
)
def test_bad_files(tmp_path, text, message):
    with pytest.raises(simcore.InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("family", "peer", "held", "parameters"),
    [
        ("weibull", stats.weibull_min(1.4, 8, 12), {}, (1.4, 12, 8)),
        ("weibull", stats.weibull_min(2, 0, 4), {"location": 0.0}, (2, 4, 0)),
        ("weibull", stats.weibull_min(1.4, 8, 12), {"shape": 1.4}, (1.4, 12, 8)),
        ("gev", stats.genextreme(-0.2, 25, 4), {}, (0.2, 4, 25)),
        ("gev", stats.genextreme(0.3, 25, 4), {}, (-0.3, 4, 25)),
        ("gumbel", stats.gumbel_r(25, 4), {}, (0, 4, 25)),
        ("lognormal", stats.lognorm(0.3, 0, 6), {"location": 0.0}, (0.3, 6, 0)),
        ("normal", stats.norm(25, 4), {}, (0, 4, 25)),
    ],
)
def test_a_fit_recovers_the_distribution_of_its_quantiles(family, peer, held, parameters):
    found = fit_marginal(family, peer.ppf((np.arange(20_000) + 0.5) / 20_000), **held)
    assert (found.shape or 0, found.scale, found.location) == pytest.approx(parameters, rel=3e-3)


def test_the_copula_is_recovered():
    assert joint_model(fitted_case(*drawn(20_000)).combination).copula == pytest.approx(0.74, abs=0.01)


def test_the_bootstrap_has_the_scatter_of_independent_records():
    totals = [
        Total(joint_model(fitted_case(*drawn(150, seed)).combination), rough=True).quantile(50) for seed in range(150)
    ]
    result = simcore.combine(fitted_case(*drawn(150)))
    low, high = result.summary["fit"]["interval"]
    assert np.log(high / low) == pytest.approx(2 * 1.96 * np.std(np.log(totals)), rel=0.25)
    assert low < result.reference["total"].value < high


def test_a_fitted_tail_without_variance_is_refused():
    wave = 5 + stats.genextreme.ppf((np.arange(40) + 0.5) / 40, -0.9)
    with pytest.raises(simcore.InputError, match="no finite variance"):
        simcore.combine(fitted_case(wave, drawn(40)[1], **{"combination.wave.distribution": "gev"}))


def test_an_outlier_and_a_short_record_warn():
    warnings = " ".join(simcore.combine(fitted_case([*WAVE, *WAVE, 25.0], [*WIND, *WIND, 30.0])).warnings)
    assert "largest wave maximum, 25" in warnings
    assert "short record" in " ".join(simcore.combine(fitted_case(WAVE, WIND)).warnings)


def test_the_flag_replaces_the_parameters_and_set_holds_one(cli):
    Path("site.csv").write_text(table("year,wave,wind", plain))
    settings = ("--set", "combination.wind.shape=1.4", "--set", "combination.maxima.resamples=100")
    run = cli("combine", "genkai-sea", "--maxima", "site.csv", *settings, "--json", "--out", "out")
    assert run.json["marginals"]["wave"]["mean"] == pytest.approx(np.mean(WAVE))
    assert run.json["marginals"]["wind"]["shape"] == 1.4
    Path("site.csv").unlink()
    assert "Probability plots" in simcore.write_report(simcore.load_result("out"), "again.html").read_text()
