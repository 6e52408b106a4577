"""The rotor's inertia tensor, the footing's height, the elevation of each load, and models that cannot be meant."""

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lsim
from towers import EI, FOOTING, HEIGHT, INERTIA, LINE_MASS, noise, peaks, uniform

import simcore
from simcore.runtime import memory

POINTS = np.array([[-4.0, 9.0, 6.0], [-3.0, -9.0, -2.0], [5.0, 1.0, 3.0], [2.0, -1.0, 1.0]])  # from the tower top
MASS = 1.5e4  # of each


def skew_body():
    centre = POINTS.mean(axis=0)
    arms = POINTS - centre
    (xx, xy, xz), (_, yy, yz), (_, _, zz) = MASS * (np.sum(arms**2) * np.eye(3) - arms.T @ arms)
    keys = {"roll_inertia": xx, "rotary_inertia": yy, "yaw_inertia": zz, "mass_height": HEIGHT + centre[2]}
    keys |= {"roll_nodding_inertia": xy, "roll_yaw_inertia": xz, "nodding_yaw_inertia": yz}
    return {f"turbine.{name}": value for name, value in keys.items()}


def test_a_skew_body_moves_as_its_point_masses_do():
    """The reference has its own axes: two translations and the rotation vector of a massless cantilever's top."""
    moves = np.array([np.column_stack((np.eye(3)[:, :2], np.cross(np.eye(3), point).T)) for point in POINTS])
    mass = MASS * np.einsum("pxi,pxj->ij", moves, moves)
    stiffness, bending = np.zeros((5, 5)), EI / HEIGHT**3 * np.array([[12, -6 * HEIGHT], [-6 * HEIGHT, 4 * HEIGHT**2]])
    stiffness[np.ix_([0, 3], [0, 3])], stiffness[np.ix_([1, 2], [1, 2])] = bending, bending * [[1, -1], [-1, 1]]
    stiffness[4, 4] = 205e9 / 2.6 * 2 * INERTIA / HEIGHT
    record = noise(samples=400)
    state = np.block([[np.zeros((5, 5)), np.eye(5)], [-np.linalg.solve(mass, stiffness), np.zeros((5, 5))]])
    motion = lsim((state, -np.eye(10)[:, 5:6], np.eye(5, 10), np.zeros((5, 1))), record.acceleration, record.time)[1]
    force_x, force_y, about_x, about_y, torque = (motion @ stiffness).T

    changes = {"tower.density": 1e-6, "tower.element": "euler", "tower.elements": 2, "damping.ratios": [0, 0]}
    changes |= {"earthquake.direction": "fore-aft", "earthquake.ring_down": 0.0, "analysis.time_step": 0.0005}
    result = simcore.seismic(uniform(skew_body() | changes), records=record, histories=True)
    wanted = {
        "base_moment": about_y + HEIGHT * force_x,
        "base_moment_side_to_side": HEIGHT * force_y - about_x,
        "torsion_side_to_side": torque,
    }
    for name, series in wanted.items():
        assert result.arrays[f"history_{name}"].values[0] == approx(series, abs=0.02 * np.abs(series).max())
    assert result.reference["cross_base_moment"].value == approx(
        np.abs(wanted["base_moment_side_to_side"]).max(), rel=0.02
    )


@pytest.mark.parametrize("geometry", ["linear", "large-displacement"])
def test_the_tilted_rotor_twists_the_5_mw_tower_as_in_opensees(shared, geometry):
    deck = {"turbine": {"file": str(shared / "turbines" / "nrel5mw_rotor" / "main.fst")}, "tower": {"element": "euler"}}
    case = simcore.load_case(simcore.Case.from_dict(deck | {"damping": {"ratios": [0.01, 0.01]}}))
    case = case.replace({"analysis.geometry": geometry, "analysis.time_step": 0.005})
    result = simcore.seismic(case, records=shared / "records" / "elcentro_1940_ns.dat", unit="g")
    assert result.reference["torsion"].value == approx(1.22e6, rel=0.03 if geometry == "linear" else 0.15)


def test_products_that_no_body_has_are_reduced_with_a_warning():
    result = simcore.modes(simcore.load_case("nrel-5mw", {"turbine.yaw_inertia": 0.0}))
    assert "roll_yaw_inertia" in result.warnings[0]


@pytest.mark.parametrize("changes", [{}, {"analysis.solver": "direct"}, {"analysis.geometry": "large-displacement"}])
def test_the_footings_height_adds_its_lever(changes):
    """Under a slow push, without gravity's share, the underside carries every mass at its own height."""
    case = uniform(
        changes | {"damping.ratios": [0.1, 0.1], "foundation": FOOTING | {"height": 3.0}, "analysis.time_step": 0.05}
    )
    result = simcore.seismic(case, records=simcore.Record("push", 0.05, np.hanning(4001)))
    base, shear = result.reference["base_moment"], 6e4 + LINE_MASS * HEIGHT
    added = result.reference["footing_moment"].value - base.value
    assert added == approx(3.0 * shear + 1.5 * FOOTING["mass"], rel=0.005)
    assert (base.elevation, result.reference["footing_moment"].elevation) == (0.0, -3.0)
    assert not any("no height" in note for note in result.notes)


def test_every_load_of_a_hybrid_shows_its_elevation(cli, shared):
    case = shared / "faults" / "analysis" / "own-tower" / "hybrid.toml"
    printed = cli("seismic", case, "--waves", 1, "--json").json
    at = {name: quantity["elevation"] for name, quantity in printed["reference"].items()}
    assert (at["base_moment"], at["footing_moment"], at["top_displacement"], at["nacelle_acceleration"]) == (
        58,
        0,
        110,
        112,
    )
    assert None not in at.values()
    assert any("no height" in note for note in printed["notes"])


def test_the_static_moment_joins_one_component_as_it_joins_that_direction_alone():
    case, still = (
        uniform({"turbine.eccentricity": 2.0, "analysis.time_step": 0.005, "analysis.solver": "direct"}),
        noise(pga=0),
    )
    for direction, pair in (("fore-aft", [noise(), still]), ("side-to-side", [still, noise()])):
        alone = simcore.seismic(case.replace({"earthquake.direction": direction}), records=noise())
        both = simcore.seismic(case.replace({"earthquake.direction": "both"}), records=pair)
        assert both.arrays["profile_normal_stress"].values == approx(alone.arrays["profile_normal_stress"].values)
        assert peaks(both)["base_moment"] == approx(peaks(alone)["base_moment"])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"foundation.rocking_stiffness": 5e8}, "foundation.rocking_stiffness 5e+08 N·m/rad"),
        ({"foundation.sway_stiffness": 9e5, "foundation.mass": 2e4}, "foundation.sway_stiffness"),
        ({"foundation.water_depth": 18.0}, "18 m under water"),
        ({"tower.youngs_modulus": 2.05e5}, "youngs_modulus"),
        ({"tower.youngs_modulus": 2.05e9}, "first frequency"),
        ({"tower.elevation": [0.0, 6.7]}, "tower.mass"),
        ({"turbine.mass": 1.12e8}, "turbine.mass"),
    ],
)
@pytest.mark.parametrize("geometry", ["linear", "p-delta"])
def test_an_implausible_model_names_its_key(changes, words, geometry):
    try:
        said = " ".join(
            simcore.modes(simcore.load_case("onshore-2mw", changes | {"analysis.geometry": geometry})).warnings[:2]
        )
    except simcore.InputError as error:
        said = str(error)
    assert words in said or ("buckles" in said and words == "first frequency" and "youngs_modulus (Pa)" in said)


def test_galloping_at_another_yaw_is_the_first_warning(shared):
    result = simcore.wind(shared / "faults" / "analysis" / "own-tower" / "footing.toml", samples=1)
    assert "galloping at" in result.warnings[0]


def test_a_free_field_too_large_for_memory_is_refused_at_once(monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 4 * 2**30)
    with pytest.raises(simcore.InputError, match=r"GiB.*soil.max_sublayer"):
        simcore.seismic(simcore.load_case("monopile-3mw", {"soil.max_sublayer": 0.1}), records=noise(samples=120_000))
