import re

import numpy as np
import pytest
from hypothesis import given, strategies as st
from pytest import approx

import simcore
from simcore.soil.column import Column
from simcore.soil.profile import Profile
from simcore.soil.propagation import relative_transfer, strain_spectra, transfer
from simcore.soil.site_response import equivalent_linear

FOOT, G = 0.3048, 9.80665


def stratum(depth=20.0, parts=5, damping=0.05, vs=200.0):
    def over(soil, rock):
        return np.append(np.full(parts, soil), rock)

    boundaries = np.linspace(0, depth, parts + 1)
    return Column(
        boundaries, over(1800, 2200), over(1800 * vs**2, 2200 * 800.0**2), over(damping, 0.01), over(0.4, 0.3)
    )


@pytest.mark.parametrize("within", [False, True])
@pytest.mark.parametrize("omegas", [np.linspace(0, 150, 301), np.append(0, np.geomspace(0.1, 150, 40))])
def test_uniform_layer_has_its_closed_form(within, omegas):
    column, depths = stratum(), np.array([0.0, 3.3, 20.0])
    speed, rock = 200 * np.sqrt(1 + 0.1j), 800 * np.sqrt(1 + 0.02j)
    k = omegas / speed
    below = np.cos(20 * k) + (0 if within else 1j * 1800 * speed / (2200 * rock) * np.sin(20 * k))
    assert transfer(column, omegas, depths, within) == approx(np.cos(np.outer(depths, k)) / below, rel=1e-10)
    strain = strain_spectra(column, omegas, np.ones(len(omegas)), within)
    assert strain[:, 1:] == approx(np.sin(np.outer(column.middles, k[1:])) / (omegas * speed * below)[1:], rel=1e-5)
    assert relative_transfer(column, omegas, depths, within)[1][0, 0] == approx(-200 / 200**2 / 1.01)


def test_deep_damped_soil_does_not_overflow():
    gain = np.abs(transfer(stratum(2000, 2, 0.3, 50), np.linspace(0, 3000, 200), np.array([0.0, 1000, 2000]), False))
    assert np.isfinite(gain).all()
    assert gain[0, -1] < 1e-100 < 0.9 < gain[2, -1]


@given(st.lists(st.tuples(st.floats(0.2, 20), st.floats(50, 900)), min_size=1, max_size=6))
def test_column_frequency_is_the_lowest_resonance(layers):
    thickness, vs = np.array([*layers, (1, 1000)]).T
    column = Column(np.append(0, np.cumsum(thickness[:-1])), 2000 + 0 * vs, 2000 * vs**2, 0 * vs, 0 * vs)
    fractions = np.append(np.linspace(0.01, 0.9999, 50), 1.0001)
    base = (1 / transfer(column, 2 * np.pi * column.frequency * fractions, np.zeros(1), True)[0]).real
    assert (base[:-1] > 0).all()
    assert base[-1] < 0


def test_four_layers_match_pystrata(cli, shared, expected):
    record = shared / "records" / "elcentro_1940_ns.dat"
    found = cli("site", shared / "cases" / "site-four-layers.toml", "--record", record, "--unit", "g", "--json").json
    assert found["converged"] is True
    for name in ("surface_pga", "depth", "max_strain", "modulus_ratio", "damping"):
        assert found[name] == approx(expected["site-four-layers"][name], rel=0.002)
    assert simcore.read_record(found["files"]["surface.csv"]).pga == approx(found["surface_pga"])


def test_shake91_example(shared):
    lines = (shared / "shake91" / "INP.DAT").read_text().splitlines()

    def numbers(*rows, scale=0.01):
        return [float(word) * scale for row in rows for word in lines[row].split()]

    curves = [
        {
            "name": name,
            "strain": numbers(at, at + 1),
            "modulus_ratio": numbers(at + 2, at + 3, scale=1),
            "damping_strain": numbers(at + 5, at + 6),
            "damping": numbers(at + 7, at + 8),
        }
        for name, at in (("1", 4), ("2", 14))
    ]
    start = next(index for index, line in enumerate(lines) if "150-ft" in line) + 1
    per_kcf = 1000 * 0.45359237 / FOOT**3
    layers = [
        {"curve": kind, "thickness": float(h) * FOOT, "density": float(weight) * per_kcf, "vs": float(vs) * FOOT}
        for _, kind, h, _, weight, vs in map(str.split, lines[start : start + 16])
    ]
    rock = {"density": 0.14 * per_kcf, "vs": 4000 * FOOT, "damping": 0.01}
    case = simcore.Case(
        soil={"layers": layers, "bedrock": rock, "curves": curves, "strain_ratio": 0.5, "max_sublayer": 4}
    )
    values = simcore.read_record(shared / "records" / "DIAM.ACC", unit="g").acceleration[:1900]
    result = simcore.site(case, records=simcore.Record("DIAM", 0.02, values * 0.1 * G / np.abs(values).max()))
    assert result.summary["surface_pga"] / G == approx(0.19037, rel=0.003)


def test_the_result_lies_on_the_curves(small_case, burst):
    found = simcore.site(small_case, records=burst(peak=4.0)).summary
    ratio = 1 / (1 + 0.65 * found["max_strain"] / 0.002)
    assert ratio.min() < 0.9
    assert found["modulus_ratio"] == approx(ratio)
    assert found["damping"] == approx(np.maximum(0.2 * (1 - ratio), 0.02))


def test_rest_after_a_record_changes_nothing(small_case, burst):
    profile, values = Profile(small_case.soil.replace({"input_motion": "within"})), burst().acceleration[:600, None]
    short, long = (equivalent_linear(profile, 0.01, np.pad(values, ((0, n), (0, 0)))) for n in (0, 20_000))
    assert short.max_strain == approx(long.max_strain, rel=0.002)


def test_two_components_soften_the_soil_like_their_resultant(small_case, burst):
    profile, values = Profile(small_case.soil), burst().acceleration[:, None]
    skew, straight = (equivalent_linear(profile, 0.01, values * parts) for parts in ([0.6, 0.8], [1.0]))
    assert skew.max_strain == approx(straight.max_strain, rel=1e-4)


def test_unconverged_and_overstrained_soil_is_reported(cli, small_case, burst):
    result = simcore.site(small_case.replace({"soil.max_iterations": 2}), records=burst(peak=150.0))
    assert result.summary["converged"] is False
    assert "did not converge" in result.failures[0]
    assert any("exceeds 1%" in warning for warning in result.warnings)
    run = cli("site", "onshore-2mw-on-soil", "--waves", 1, "--set", "soil.max_iterations=1", "--json")
    assert (run.status, run.json["converged"]) == (1, False)


CURVE = {"name": "sand", "strain": [1e-5, 1e-3, 1e-4], "modulus_ratio": [1, 0.5, 0.4], "damping": [0.01, 0.1, 0.2]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"soil.layers.1.vs": 0}, "soil.layers[1].vs: must be greater than 0"),
        ({"soil.layers.0.poisson": 0.5}, "soil.layers[0].poisson: must be less than 0.5"),
        ({"soil.layers.0.density": 1.8}, "kg/m³"),
        ({"soil.layers.0.max_damping": 20}, "write 0.2 for 20%"),
        ({"soil.layers.0.max_damping": None}, "needs both"),
        ({"soil.layers.0.vp": 1500}, "Remove one"),
        ({"soil.curves": [CURVE]}, "strain must rise"),
        ({"soil.curves": [CURVE | {"strain": [0.001, 0.1, 10]}]}, "strains are fractions"),
        ({"soil.bedrock": None}, "bedrock is missing"),
        ({"soil.max_sublayer": 1e-6}, "exceed the limit"),
        ({"soil.min_damping": 0, "soil.input_motion": "within"}, "next to no damping"),
    ],
)
def test_bad_soil_is_refused(small_case, burst, changes, message):
    with pytest.raises(simcore.InputError, match=re.escape(message)):
        simcore.site(small_case.replace(changes), records=burst())


LOGS = [
    "thickness,density,vs,poisson,reference_strain,max_damping,damping\n6,1800,170,0.45,0.002,0.2,\n"
    "12,1800,260,0.45,0.002,0.2,\n,2100,636,0.45,,,0.02\n",
    "Boring 3\nTop (m);Rho (t/m3);Vs [km/s];nu;Ref strain (%);hmax (%)\n0;1,8;0,17;0,45;0,2;20\n"
    "6;1,8;0,26;0,45;0,2;20\n18;2,1;0,636;0,45;;\n",
    "bottom (cm)\tunit weight (kN/m3)\tvs\tpoisson\treference strain\tmax damping\n600\t17.65197\t170\t.45\t2e-3\t20%\n"
    "1800\t17.65197\t260\t.45\t2e-3\t20%\n-\t20.593965\t636\t.45\t-\t-\n",
]


@pytest.mark.parametrize("text", LOGS)
def test_a_log_gives_the_same_soil(tmp_path, small_case, text):
    (tmp_path / "log.csv").write_text(text, encoding="utf-16")
    case = simcore.load_case(small_case, {"soil": {"file": str(tmp_path / "log.csv"), "max_sublayer": 1.5}})
    found, wanted = (Profile(one.soil).at(np.full(12, 0.002)) for one in (case, small_case))
    for name in ("boundaries", "density", "modulus", "damping", "poisson"):
        assert getattr(found, name) == approx(getattr(wanted, name))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LOGS[0].replace("260", "0"), "line 3: vs"),
        (LOGS[0].replace("\n6,", "\n,"), "line 2: the layer needs a thickness"),
        (LOGS[1].replace(" (t/m3)", ""), "kg/m³"),
        (LOGS[1].replace("\n0;", "\n1;"), "line 3: top is 1 m"),
    ],
)
def test_a_bad_log_names_its_line(tmp_path, burst, text, message):
    (tmp_path / "log.csv").write_text(text)
    with pytest.raises(simcore.InputError, match=message):
        simcore.site(tmp_path / "log.csv", records=burst())


def test_a_tabulated_curve_from_a_file(tmp_path, small_case, burst):
    strain = np.geomspace(1e-7, 0.1, 100)
    rows = [f"{100 * s},{1 / (1 + s / 0.002)},{20 * s / (s + 0.002)}" for s in strain]
    (tmp_path / "sand.csv").write_text("\n".join(["strain (%),G/G0,damping (%)", *rows]))
    changes = {"soil.curves": [{"name": "sand", "file": str(tmp_path / "sand.csv")}], "soil.min_damping": 0.02}
    for index in (0, 1):
        keys = {"curve": "sand", "reference_strain": None, "max_damping": None}
        changes |= {f"soil.layers.{index}.{name}": value for name, value in keys.items()}
    tabulated, smooth = (simcore.site(c, records=burst()) for c in (simcore.load_case(small_case, changes), small_case))
    assert tabulated.summary["max_strain"] == approx(smooth.summary["max_strain"], rel=0.002)
