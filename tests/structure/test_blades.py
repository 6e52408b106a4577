"""Flexible blades against closed forms, limits and invariances, and their inputs."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import simcore
from simcore.case.structure.rotor import Rotor
from simcore.structure.blade_modes import blade_modes

FLEXIBLE = {"turbine.rotor.flexible": True, "tower.elements": 20, "turbine.rotor.rpm_range": None}
GENERIC = {"length": 61.5, "mass": 17600.0, "flap_frequency": 0.68, "edge_frequency": 1.085}
TIMES = np.arange(400) * 0.02
PULSE = simcore.Record("pulse", 0.02, np.sin(2 * np.pi * 1.3 * TIMES) * np.sin(np.pi * TIMES / 8) ** 2)


def turbine(**rotor):
    return simcore.load_case("nrel-5mw", FLEXIBLE | {f"turbine.rotor.{key}": value for key, value in rotor.items()})


def uniform_blade(stations, flap=1e9, edge=4e9):
    lists = {"mass_per_length": 200.0, "flap_stiffness": flap, "edge_stiffness": edge}
    return {"radius": np.linspace(0, 50, stations).tolist()} | {key: [v] * stations for key, v in lists.items()}


def test_a_uniform_blade_converges_on_the_cantilever_at_second_order():
    exact = np.array([1, 2, 6.266893, 2 * 6.266893]) * 3.516015 * np.sqrt(1e9 / 200) / 50**2
    coarse, fine = (blade_modes(Rotor(blade=uniform_blade(count + 1))) for count in (40, 80))
    assert fine.kinds[:4] == ("flap", "edge", "flap", "edge")
    assert (coarse.omegas[:4] - exact) / (fine.omegas[:4] - exact) == pytest.approx(4, rel=0.03)
    assert np.einsum("n,naj,nal->jl", fine.mass, fine.shapes, fine.shapes) == pytest.approx(np.eye(10), abs=1e-7)


def test_centrifugal_stiffening_has_southwells_coefficient():
    assert blade_modes(Rotor(blade=uniform_blade(81))).centrifugal_stiffness()[0, 0] == pytest.approx(1.193, abs=0.002)


@settings(max_examples=10)
@given(st.floats(10, 130), st.floats(0.3, 3), st.floats(1.1, 3))
def test_a_generic_blade_has_the_four_figures_it_was_given(length, flap, ratio):
    figures = {"length": length, "mass": 5 * length**2, "flap_frequency": flap, "edge_frequency": ratio * flap}
    blade = blade_modes(Rotor(blade=figures))
    firsts = blade.omegas[[blade.kinds.index("flap"), blade.kinds.index("edge")]] / (2 * np.pi)
    assert [np.ptp(blade.radius), blade.mass.sum(), *firsts] == pytest.approx(list(figures.values()), rel=1e-4)


@pytest.mark.parametrize(
    "foundation",
    [
        {"type": "fixed"},
        {"type": "sway-rocking", "mass": 1e6, "sway_stiffness": 3e9, "rocking_stiffness": 2e11}
        | {"sway_damping": 1e7, "rocking_damping": 1e8},
    ],
)
def test_very_stiff_blades_give_the_rigid_rotor(foundation):
    keys = {"foundation": foundation, "turbine.roll_inertia": 3.9e7, "earthquake.direction": "side-to-side"}
    case = turbine(blade=GENERIC | {"mass": 15000.0, "flap_frequency": 50.0, "edge_frequency": 90.0}).replace(keys)
    stiff, rigid = (
        simcore.seismic(
            case.replace({"turbine.rotor.flexible": flexible, "analysis.time_step": 0.002}), records=[PULSE]
        )
        for flexible in (True, False)
    )
    for name in ("base_moment", "base_shear", "torsion", "top_acceleration"):
        assert stiff.reference[name].value == pytest.approx(rigid.reference[name].value, rel=0.01)
    assert any("generic" in warning for warning in stiff.warnings)
    assert any("turbine.rotor.flexible = true" in warning for warning in rigid.warnings)


def test_a_slow_push_gives_the_root_moment_of_the_blades_own_inertia():
    case = turbine(blade=uniform_blade(41), radius=None, tilt_degrees=0.0, cone_degrees=0.0, pitch_degrees=0.0)
    push = simcore.Record("push", 0.1, np.sin(np.pi * np.arange(2001) / 2000) ** 2)
    result = simcore.seismic(
        case.replace({"earthquake.direction": "fore-aft", "analysis.time_step": 0.05}), records=[push]
    )
    assert result.reference["blade_root_moment"].value == pytest.approx(200 * 50**2 / 2, rel=0.002)


@settings(max_examples=5)
@given(st.integers(-90, 90), st.integers(-120, 120), st.sampled_from([2, 3, 4]))
def test_turning_the_rotor_by_one_blade_changes_no_frequency(pitch, azimuth, blades):
    first, second = (
        simcore.modes(turbine(pitch_degrees=pitch, azimuth_degrees=angle, blades=blades)).summary["system_frequencies"]
        for angle in (azimuth, azimuth + 360 / blades)
    )
    assert first[:20] == pytest.approx(second[:20], rel=1e-6)


def test_the_drivetrains_spring_lies_between_a_locked_and_a_free_shaft():
    def frequencies(**keys):
        summary = simcore.modes(turbine(pitch_degrees=0.0, generator_inertia=0.0, **keys)).summary
        return summary["system_frequencies"]

    assert frequencies(shaft="spring", drivetrain_stiffness=1e15)[:14] == pytest.approx(frequencies()[:14], rel=1e-4)
    soft = frequencies(shaft="spring", drivetrain_stiffness=1e3)
    assert soft[0] == pytest.approx(np.sqrt(1e3 / 3.87e7) / (2 * np.pi), rel=0.005)
    assert soft[1:15] == pytest.approx(frequencies(shaft="free")[:14], rel=1e-4)


def test_blades_give_a_point_mass_its_inertia():
    blade = {"length": 38.0, "mass": 6500.0, "flap_frequency": 1.05, "edge_frequency": 1.7}
    result = simcore.modes(
        simcore.load_case("onshore-2mw", {"turbine.rotor.flexible": True, "turbine.rotor.blade": blade})
    )
    assert any("turbine.roll_inertia = " in warning for warning in result.warnings)
    assert result.summary["total_mass"] == pytest.approx(simcore.modes("onshore-2mw").summary["total_mass"])


def test_a_table_gives_the_same_blade_in_any_units(tmp_path):
    path = tmp_path / "blade.csv"
    path.write_text(
        "r (m),mass (t/m),EI flap (MN m2),EI edge (GN m2),twist (rad)\n63,0.1,10,0.1,0\n1.5,0.6,9000,18,0.2\n"
    )
    blade = turbine(blade={"file": str(path), "damping": 0.005}).turbine.rotor.blade
    assert (blade.radius, blade.mass_per_length, blade.damping) == ((1.5, 63), (600, 100), 0.005)
    assert (blade.flap_stiffness, blade.edge_stiffness) == (pytest.approx((9e9, 1e7)), pytest.approx((1.8e10, 1e8)))
    assert blade.twist_degrees == pytest.approx((np.degrees(0.2), 0))


@pytest.mark.parametrize(
    ("model", "file", "tolerance"),
    [
        ("nrel-5mw", "nrel5mw_rotor/main.fst", 0.01),
        ("iea-15mw", "iea15mw_rotor/main.fst", 0.015),
        ("iea-15mw", "windio2/IEA-15-240-RWT.yaml", 0.07),
    ],
)
def test_the_bundled_blades_follow_the_turbine_files(shared, model, file, tolerance):
    keys = {"file": str(shared / "turbines" / file), "rotor": {"flexible": True}}
    read, bundled = simcore.load_case(simcore.Case(turbine=keys)).turbine.rotor, simcore.load_case(model).turbine.rotor
    assert blade_modes(bundled).omegas[:3] == pytest.approx(blade_modes(read).omegas[:3], rel=tolerance)
    for name in ("tilt_degrees", "cone_degrees", "overhang"):
        assert getattr(bundled, name) == pytest.approx(getattr(read, name), abs=0.01)


@pytest.mark.parametrize(
    ("rotor", "message"),
    [
        ({"blade": None}, "turbine.rotor.blade is missing"),
        ({"blade": {"length": 61.5}}, "mass is missing"),
        ({"blade": GENERIC | {"edge_frequency": 0.5}}, "swapped"),
        ({"blade": GENERIC | {"mass": 2e5}}, "the blades weigh"),
        ({"blade": GENERIC | {"length": 126.0}}, "length is 126"),
        ({"blade": uniform_blade(3)}, "ends at 50"),
        ({"blade": uniform_blade(3, flap=0.0)}, "flap_stiffness is 0"),
        ({"shaft": "spring", "drivetrain_stiffness": None}, "drivetrain_stiffness"),
        ({"shaft": "free", "flexible": False}, "needs flexible"),
    ],
)
def test_missing_or_impossible_blade_data_is_named(rotor, message):
    with pytest.raises(simcore.InputError, match=message):
        simcore.modes(turbine(**rotor))


def test_flexible_blades_on_a_pile_run_with_the_rsm():
    blade = {"length": 54.5, "mass": 12000.0, "flap_frequency": 0.75, "edge_frequency": 1.25}
    case = simcore.load_case("monopile-3mw", {"turbine.rotor.flexible": True, "turbine.rotor.blade": blade})
    result = simcore.seismic(case.replace({"foundation.springs": "francis"}), waves=1)
    assert abs(result.formulas["rsm-median"]["blade_root_moment"].error) < 0.5
