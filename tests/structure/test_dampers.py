"""Tuned mass dampers against OpenSees, Den Hartog's closed form and a dense solver."""

import numpy as np
import pytest
from pytest import approx
from towers import FOOTING, HEIGHT, noise, peaks, uniform

import simcore
from simcore.simulation.model import supported_structure
from simcore.structure.steady import steady_response

pytestmark = pytest.mark.filterwarnings("ignore::simcore.notices.SimcoreWarning")

TWO = [
    {"elevation": HEIGHT, "mass": 2500.0, "frequency": 0.62, "damping": 0.11},
    {"elevation": HEIGHT * 7 / 12, "mass": 900.0, "frequency": 5.4, "damping": 0.08},
]
ONE_MASS = {"tower.elements": 1, "tower.density": 1e-6, "damping.ratios": [0, 0]}


@pytest.mark.parametrize("solver", ["auto", "direct"])
@pytest.mark.parametrize(
    "changes",
    [{}, {"foundation": FOOTING}, {"turbine.eccentricity": 1.0, "earthquake.direction": "both"}],
    ids=["fixed", "footing", "both"],
)
def test_peaks_and_strokes_agree_with_opensees(changes, solver):
    pytest.importorskip("openseespy.opensees")
    from verification.opensees import Model

    case = uniform(
        changes | {"dampers": TWO, "tower.elements": 24, "analysis.time_step": 0.005, "earthquake.ring_down": 0.0}
    )
    axes = (0, 1) if "earthquake.direction" in changes else (0,)
    records = [noise(axis) for axis in axes]
    wanted = Model(case, axes).peaks(records, 0.005)
    ours = peaks(simcore.seismic(case.replace({"analysis.solver": solver}), records=records))
    assert {name: ours[name][0] for name in wanted} == approx(wanted, rel=0.005)


@pytest.mark.parametrize("ratio", [0.01, 0.05, 0.15])
def test_the_default_tuning_gives_den_hartogs_least_peak(ratio):
    case = uniform(ONE_MASS | {"dampers": [{"elevation": HEIGHT, "mass": ratio * 6e4}]})
    system = supported_structure(case, ("fore-aft",)).system
    omega, top = system.planes[0].omegas[0], system.index("fore-aft")[-1, 0]
    rates = 1j * omega * np.append(0.0, np.linspace(0.6, 1.4, 2001))
    static, *dynamic = np.abs(steady_response(system, rates, np.eye(system.size)[top])[:, top])
    assert max(dynamic) / static == approx(np.sqrt(1 + 2 / ratio), rel=0.005)


@pytest.mark.parametrize("solver", ["auto", "direct"])
@pytest.mark.parametrize("g", [0.85, 1.0, 1.1])
def test_steady_shaking_gives_the_closed_form_of_two_masses(g, solver):
    omega = 2 * np.pi / simcore.modes(uniform(ONE_MASS)).modes.periods[0]
    mu, f, zeta = 0.05, 0.95, 0.15
    damper = {"elevation": HEIGHT, "mass": mu * 6e4, "frequency": f * omega / (2 * np.pi), "damping": zeta}
    time = np.arange(20_000) * 0.01
    record = simcore.Record("sine", 0.01, np.sin(g * omega * time) * np.interp(time, [0, 100, 160, 200], [0, 1, 1, 0]))
    result = simcore.seismic(uniform(ONE_MASS | {"dampers": [damper], "analysis.solver": solver}), records=record)
    link = mu * (f**2 + 2j * zeta * f * g)
    tower, mass = np.linalg.solve([[1 - g**2 + link, -link], [-link, link - mu * g**2]], [1, mu]) / omega**2
    assert result.reference["top_displacement"].value == approx(abs(tower), rel=0.01)
    assert result.reference["damper_stroke"].value == approx(abs(mass - tower), rel=0.01)


def test_a_stiff_damper_and_one_across_its_track_are_point_masses():
    undamped, mass = {"damping.ratios": [0, 0]}, {"elevation": 30.0, "mass": 5e3}
    wanted = simcore.modes(uniform(undamped | {"tower.point_masses": [mass]})).summary["periods"][:3]
    for keys in ({"frequency": 900.0}, {"direction": "side-to-side"}):
        result = simcore.modes(uniform(undamped | {"dampers": [mass | keys]}))
        assert result.summary["periods"][:3] == approx(wanted, rel=1e-4)
    assert any("fixed mass" in warning for warning in result.warnings)


def test_the_shared_case_runs_and_its_rsm_follows_the_ensemble(cli, shared):
    case = shared / "cases" / "tower-2mw-damper.toml"
    damped, bare = (
        cli("seismic", case, "--waves", 12, "--json", *flags).json for flags in ((), ("--set", "dampers=[]"))
    )
    assert damped["reference"]["top_displacement"]["value"] < 0.8 * bare["reference"]["top_displacement"]["value"]
    for name in ("base_moment", "top_displacement", "damper_stroke"):
        assert abs(damped["formulas"]["rsm-refit"][name]["error"]) < 0.1


def test_the_rsm_combines_coupled_modes_exactly_for_white_noise():
    structure = supported_structure(uniform({"dampers": TWO[:1]}), ("fore-aft",))
    system, modes, omegas = structure.system, structure.modes, np.linspace(0.02, 60.0, 6000)
    motion = steady_response(system, 1j * omegas, system.mass @ system.ground_shape("fore-aft"))
    variance = np.trapezoid(np.abs(motion[:, system.index("fore-aft")[-1, 0]]) ** 2, omegas) / np.pi
    sigma = modes.responses["top_displacement"] * np.sqrt(2 * np.pi * modes.frequencies / (4 * modes.damping_ratios))
    assert sigma @ modes.correlation @ sigma == approx(variance, rel=0.002)


def test_in_wind_the_formulas_take_the_equivalent_damping():
    mu, changes = 0.02, {"damping.ratios": [0.002, 0.025], "wind.duration": 120.0}
    bare = simcore.wind(simcore.load_case("stall-400kw", changes), samples=4)
    first = bare.modes
    modal_mass = first.effective_mass_ratios[0] * first.total_mass / first.participation[0] ** 2
    damper = {"elevation": first.elevation[-1], "mass": mu * modal_mass}
    result = simcore.wind(simcore.load_case("stall-400kw", changes | {"dampers": [damper]}), samples=4)
    assert result.modes.damping_ratios[0] == approx(np.sqrt(mu) / 4, rel=0.08)  # the white-noise optimum
    assert result.reference["across_moment"].value < 0.85 * bare.reference["across_moment"].value
    assert result.reference["damper_stroke"].value > result.reference["top_displacement"].value / 2


def test_a_damper_on_a_pile_is_tuned_once_and_runs_in_the_3d_model():
    case = simcore.load_case("monopile-3mw", {"dampers": [{"elevation": 98.3, "mass": 6e3}], "soil.max_sublayer": 3.0})
    springs, coupled = (
        simcore.seismic(case.replace({"foundation.springs": name}), records=noise(pga=2))
        for name in ("thin-layer", "thin-layer-3d")
    )
    assert coupled.reference["damper_stroke"].value == approx(springs.reference["damper_stroke"].value, rel=0.15)
    weak = simcore.seismic(case.replace({"foundation.springs": "thin-layer"}), records=noise(pga=0.1))
    assert weak.summary["dampers"][0]["frequency"] == springs.summary["dampers"][0]["frequency"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("elevation=80.0, mass=4e3", "dampers[0].elevation is 80 m, outside the structure"),
        ("elevation=-3.0, mass=4e3", "outside the structure"),
        ("elevation=30.0, mass=0.0", "dampers[0].mass"),
        ("elevation=30.0, mass=4e3, frequency=-1.0", "dampers[0].frequency"),
    ],
)
def test_a_bad_damper_is_refused(cli, keys, words):
    run = cli("modes", "onshore-2mw", "--set", f"dampers=[{{{keys}}}]")
    assert (run.status, words in run.err) == (2, True)


def test_a_frequency_in_radians_is_warned_of_first():
    result = simcore.modes(uniform({"dampers": [TWO[0] | {"frequency": 2.0}]}))
    assert "dampers[0].frequency" in result.warnings[0]


def test_the_large_displacement_solver_refuses_a_damper():
    with pytest.raises(simcore.InputError, match="cannot take dampers"):
        simcore.seismic(uniform({"dampers": TWO, "analysis.geometry": "large-displacement"}), records=noise())
