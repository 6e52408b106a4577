"""Towers of several materials, and towers given from their own base."""

import json

import numpy as np
import pytest
from towers import noise, peaks

import simcore
from simcore.report.drawing import drawings
from simcore.report.inputs import ASSUMED, input_tables
from simcore.simulation.fatigue import stress_per_moment
from simcore.structure.chain import build_chain
from simcore.studies.describe.defaults import derived_defaults

CONCRETE = {"youngs_modulus": 37e9, "poisson": 0.2, "density": 2500.0}
LOWER = {"elevation": [0, 40], "diameter": [7.0, 4.4], "thickness": [0.3, 0.3]}
UPPER = {"elevation": [40, 100], "diameter": [4.2, 3.0], "thickness": [0.035, 0.02]}
ROTOR = {"radius": [2, 50], "chord": [3, 1], "twist_degrees": [10, 0], "polar": {"max_drag": 1.4}}
WIND = {"basic_speed": 30.0, "terrain": "II", "duration": 60.0}
SEA = {"significant_height": 2.0, "peak_period": 7.0, "duration": 100.0}
LOADS = {"name": "maker", "elevation": [0, 100], "moment": [9e7, 5e6], "shear": [9e5, 9e5], "axial": [9e6, 2e6]}


def hybrid(changes=None):
    tower = {name: LOWER[name] + UPPER[name] for name in LOWER} | {"elements": 20, "segments": [{"top": 40} | CONCRETE]}
    tables = {"turbine": {"mass": 2e5, "eccentricity": 1.0}, "tower": tower, "damping": {"ratios": [0.005, 0.02]}}
    return simcore.Case.from_dict(tables).replace(changes or {})


def on_substructure(changes=None):
    tubes = {"substructure": LOWER | CONCRETE | {"elements": 8}, "tower": UPPER | {"elements": 12}}
    return hybrid(tubes | (changes or {}))


def stepped(changes=None):
    """Two uniform Euler beams of 30 and 50 m, next to massless under their top mass."""
    tower = {"elevation": [0, 30, 30, 80], "diameter": [6, 6, 4, 4], "thickness": [0.3, 0.3, 0.03, 0.03]}
    tower |= {"element": "euler", "mass": 1e-3, "segments": [{"top": 30, "damping": 0.03} | CONCRETE]}
    return hybrid({"tower": tower, "turbine": {"mass": 2e5}} | (changes or {}))


def ring(diameter, wall):
    return np.pi / 4 * (diameter**2 - (diameter - 2 * wall) ** 2), np.pi / 64 * (
        diameter**4 - (diameter - 2 * wall) ** 4
    )


def test_a_stepped_cantilever_has_its_closed_form_period_damping_and_mass():
    (lower_area, lower_inertia), (upper_area, upper_inertia) = ring(6, 0.3), ring(4, 0.03)
    # The top's deflection per unit load, ∫ x²/EI dx, is also each length's share of the strain energy.
    lower, upper = (80**3 - 50**3) / (3 * 37e9 * lower_inertia), 50**3 / (3 * 205e9 * upper_inertia)
    result = simcore.modes(stepped())
    assert result.modes.periods[0] == pytest.approx(2 * np.pi * np.sqrt(2e5 * (lower + upper)), rel=1e-6)
    composite = (0.03 * lower + 0.005 * upper) / (lower + upper)
    assert result.modes.damping_ratios[0] == pytest.approx(composite, rel=1e-5)
    assert result.summary["composite_damping"]["fore_aft"][0] == pytest.approx(composite, rel=1e-5)
    assert any(f"{composite:.2%}" in note for note in result.notes)
    weighed = simcore.modes(stepped().replace({"tower.mass": None})).modes.tower_mass
    assert weighed == pytest.approx(2500 * lower_area * 30 + 7850 * upper_area * 50)


def test_both_composite_ratios_follow_from_how_the_frequencies_change_with_the_modulus():
    """By Rayleigh's quotient, a segment's share of a mode's strain energy is ∂ ln ω² / ∂ ln E."""
    case = hybrid({"tower.segments.0.damping": 0.03, "turbine.eccentricity": 0.0})
    modes, stiffer = (
        simcore.modes(
            case,
        ).modes
        for case in (case, case.replace({"tower.segments.0.youngs_modulus": 37e9 * 1.0001}))
    )
    share = 2 * np.log(modes.periods / stiffer.periods)[:2] / np.log(1.0001)
    assert modes.damping_ratios[:2] == pytest.approx(share * 0.03 + (1 - share) * [0.005, 0.02], rel=1e-3)


def test_segments_of_one_damping_equal_those_ratios_on_a_footing_and_need_no_damping_table():
    footing = {"type": "sway-rocking", "mass": 1e6, "sway_stiffness": 5e9, "rocking_stiffness": 2e11}
    plain = hybrid(
        {"foundation": footing | {"sway_damping": 1e7, "rocking_damping": 1e8}, "damping.ratios": [0.02] * 2}
    )
    damped = plain.replace({"tower.segments": [{"top": 40, "damping": 0.02} | CONCRETE, {"damping": 0.02}]})
    assert any("damping.ratios has no effect" in text for text in simcore.modes(damped).warnings)
    alone = damped.replace({"damping": None})
    assert not any("damping" in text for text in simcore.modes(alone).warnings)
    expected = peaks(simcore.seismic(plain, records=[noise()]))["base_moment"]
    assert peaks(simcore.seismic(alone, records=[noise()]))["base_moment"] == pytest.approx(expected)


@pytest.mark.parametrize("geometry", ["linear", "p-delta", "large-displacement"])
def test_a_hybrid_shakes_as_it_does_on_a_substructure(geometry):
    changes = {"analysis.geometry": geometry, "earthquake.ring_down": 0.0}
    one = hybrid(changes | {"tower.segments.0.damping": 0.03})
    other = on_substructure(changes).replace({"substructure.segments": [{"damping": 0.03}]})
    one, other = (simcore.seismic(case, records=[noise(samples=200)]) for case in (one, other))
    for name in ("profile_moment", "profile_displacement", "profile_normal_stress", "profile_torque"):
        assert one.arrays[name].values == pytest.approx(other.arrays[name].values, rel=1e-6)


@pytest.mark.parametrize(
    "study, changes, table",
    [
        (simcore.seismic, {"earthquake": {"spectrum": "japan", "soil_type": 1, "waves": 1}}, "profile_moment"),
        (simcore.wind, {"wind": WIND | {"samples": 1}, "turbine.rotor": ROTOR, "turbine.control": "pitch"}, "heights"),
        (simcore.sea, {"sea": SEA | {"samples": 1}, "foundation": {"type": "fixed", "water_depth": 10.0}}, "heights"),
    ],
)
def test_simulation_and_formulas_are_those_on_a_substructure(study, changes, table):
    one = study(hybrid(changes | {"tower.segments.0.damping": 0.03}))
    other = study(on_substructure(changes).replace({"substructure.segments": [{"damping": 0.03}]}))
    assert one.summary["composite_damping"].keys() == other.summary["composite_damping"].keys()
    assert one.reference["base_moment"].value == pytest.approx(other.reference["seabed_moment"].value, rel=1e-6)
    for name, values in one.tables[table].columns.items():
        assert values == pytest.approx(other.tables[table][name], rel=1e-6, abs=1e-3, nan_ok=True), name


def test_a_pedestal_takes_the_moment_and_weight_at_the_foot_of_the_concrete():
    pedestal = simcore.load_case("pedestal-2mw").pedestal.replace({"tower_radius": None, "tower_weight": None})
    changes = {"pedestal": pedestal.as_dict(), "design": {"loads": [LOADS]}}
    results = []
    for case in (hybrid(changes), on_substructure(changes)):
        shaken = simcore.seismic(case.replace({"earthquake.ring_down": 0.0}), records=[noise(samples=200)])
        filled = simcore.pedestal(case, demand=shaken, reference=False)
        check = simcore.design(case).summary["checks"]["pedestal"]
        results.append((filled.case.pedestal.demand, *filled.summary["tower"].values(), check["utilisation"]))
        assert check["elevation"] == 0
    assert results[0] == pytest.approx(results[1]) and results[0][1] == pytest.approx((7.0 - 0.3) / 2)


def test_a_scaled_wall_equals_the_same_retyped_and_a_given_mass_follows():
    design = {"design": {"loads": [LOADS]}}
    for scales, walls in (
        ({"tower.thickness_scale": 1.2}, [0.36, 0.36, 0.042, 0.024]),
        ({"tower.thickness_scale": 1.2, "tower.segments.0.thickness_scale": 1.0}, [0.3, 0.3, 0.042, 0.024]),
    ):
        scaled, retyped = hybrid(design | scales), hybrid(design | {"tower.thickness": walls})
        for name, values in simcore.design(scaled).tables["stresses"].columns.items():
            assert values.tolist() == pytest.approx(simcore.design(retyped).tables["stresses"][name].tolist())
        outfitted = scaled.replace({"tower.mass": 1.1 * build_chain(hybrid()).tower_mass})
        assert build_chain(outfitted).tower_mass == pytest.approx(1.1 * build_chain(retyped).tower_mass, rel=1e-4)


def test_a_range_of_walls_gives_a_table_of_verdicts(tmp_path):
    case = hybrid({"design": {"loads": [LOADS], "checked_elsewhere": ["concrete"]}})
    swept = simcore.sweep("design", case, grid={"tower.thickness_scale": [0.5, 1.0]}, out=tmp_path)
    assert swept.tables["summary"]["verdict"].tolist() == ["fail", "pass"]


def test_steel_segments_buckle_with_their_own_modulus():
    tube = {"elevation": [0, 100], "diameter": [4.2, 4.2], "thickness": [0.02, 0.02]}
    base = hybrid({"tower": tube, "design": {"loads": [LOADS]}})
    one, soft, stiff = (
        simcore.design(base.replace(changes)).tables["stresses"]["normal_resistance"]
        for changes in ({"tower.segments": [{"top": 50, "youngs_modulus": 19e10}]}, {"tower.youngs_modulus": 19e10}, {})
    )
    assert (one[0], one[-1]) == pytest.approx((soft[0], stiff[-1])) and soft[0] < 0.99 * stiff[0]


def test_design_checks_the_steel_as_on_a_substructure_and_never_passes_the_concrete():
    design = {"design": {"loads": [LOADS], "rotor_rpm": [3.0], "checks": ["yield", "buckling"]}}
    one, other = simcore.design(hybrid(design)), simcore.design(on_substructure(design))
    for check in ("yield", "buckling"):
        checked, expected = (result.summary["checks"][check] for result in (one, other))
        assert checked["utilisation"] == pytest.approx(expected["utilisation"]) and checked["utilisation"] < 1
        assert checked["elevation"] == expected["elevation"] >= 40
    assert not one.summary["passes"]
    assert "tower from 0 to 40 m" in (text := json.dumps(one.summary, default=str)) and "concrete" in text
    excused = hybrid(design | {"design.checked_elsewhere": ["concrete"]})
    assert simcore.design(excused).summary["passes"]
    assert not simcore.design(excused.replace({"design.loads.0.elevation": [0, 80]})).summary["passes"]


def test_wave_fatigue_leaves_out_the_concrete_but_not_the_steel_at_the_joint():
    chain = build_chain(hybrid())
    stress = stress_per_moment(chain)
    assert (np.isnan(stress) == (chain.elevation < 40)).all()
    assert stress[chain.elevation == 40] == pytest.approx(4.2 / 2 / ring(4.2, 0.035)[1], rel=0.1)


def test_each_boundary_has_a_node_and_each_element_its_own_material():
    generator = np.random.default_rng(1)
    for _ in range(20):
        tops = np.sort(generator.choice(np.arange(1, 2000) / 20, 4, replace=False)).tolist()
        densities = generator.uniform(2000, 9000, 5)
        segments = [{"top": top, "density": density} for top, density in zip([*tops, None], densities, strict=True)]
        tower = {"elevation": [0, tops[1] - 0.02, 100], "diameter": [4] * 3, "thickness": [0.03] * 3}
        chain = build_chain(
            hybrid({"tower": tower | {"segments": segments, "elements": int(generator.integers(1, 50))}})
        )
        assert set(tops) <= set(chain.elevation)
        assert chain.tower_mass == pytest.approx(ring(4, 0.03)[0] * densities @ np.diff([0, *tops, 100]))


def raised_pair(changes):
    """The same tower 12 m up: counted from its own base, and from the ground."""
    shared = {
        "turbine.hub_height": 114.0,
        "turbine.rotor": ROTOR,
        "turbine.control": "pitch",
        "tower.segments.0.damping": 0.03,
    } | changes
    from_base = {"tower.base_elevation": 12.0, "tower.point_masses": [{"elevation": 70, "mass": 5e3}]}
    from_ground = {"tower.elevation": [12, 52, 52, 112], "tower.segments.0.top": 52}
    from_ground["tower.point_masses"] = [{"elevation": 82, "mass": 5e3}]
    return hybrid(shared | from_base), hybrid(shared | from_ground)


PILE = {"type": "monopile", "diameter": 7.0, "thickness": 0.07, "embedment": 25.0, "water_depth": 8.0, "springs": "p-y"}
PILE |= {"dashpots": "none", "p_y": simcore.load_case("monopile-3mw-p-y").foundation.as_dict()["p_y"]}
JACKET = {"elevation": [0, 12], "diameter": [7.0, 7.0], "thickness": [0.07, 0.07], "elements": 6}


@pytest.mark.parametrize(
    "study, changes, options",
    [
        (simcore.wind, {"wind": WIND}, {"samples": 1}),
        (
            simcore.sea,
            {"substructure": JACKET, "foundation": {"type": "fixed", "water_depth": 8.0}, "sea": SEA},
            {"samples": 1},
        ),
        (simcore.pushover, {"foundation": PILE, "turbine.hub_height": None, "analysis.geometry": "p-delta"}, {}),
        (simcore.design, {"design": {"loads": [LOADS | {"elevation": [12, 112]}], "flanges": [82.0]}}, {}),
    ],
)
def test_a_tower_from_its_own_base_equals_the_same_from_the_ground(study, changes, options):
    one, other = (study(case, **options) for case in raised_pair(changes))
    assert one.tables.keys() == other.tables.keys() and one.warnings == other.warnings
    for name, table in one.tables.items():
        np.testing.assert_equal(dict(table.columns), dict(other.tables[name].columns))
    assert drawings(one.case) == drawings(other.case)


def test_a_tower_is_never_raised_twice_and_follows_its_key(tmp_path):
    case = hybrid({"tower.base_elevation": 12.0})
    simcore.modes(case).save(tmp_path / "modes.h5")
    stored = simcore.load_result(tmp_path / "modes.h5").case
    for again in (stored, simcore.load_case(case), case.replace({"seed": 2}), simcore.Case(**dict(case))):
        assert build_chain(again).elevation[[0, 8, -1]].tolist() == [12, 52, 112]
    for base, expected in ((5.0, [5, 45, 105]), (None, [0, 40, 100])):
        moved = simcore.load_case(stored, {"tower.base_elevation": base})
        assert build_chain(moved).elevation[[0, 8, -1]].tolist() == expected and not moved.notices
    with_hub = case.replace({"turbine.hub_height": 114.0})
    assert "but not turbine.hub_height" in with_hub.replace({"tower.base_elevation": 10.0}).notices[0]
    assert not with_hub.replace({"tower.base_elevation": 10.0, "turbine.hub_height": 112.0}).notices


def test_a_file_of_stations_takes_segments_and_a_base_unless_it_holds_the_material(tmp_path):
    path, rows = tmp_path / "tower.csv", ["0,7,0.3", "40,4.4,0.3", "40,4.2,0.035", "100,3,0.02"]
    path.write_text("\n".join(["elevation [m],diameter [m],thickness [m]", *rows]))
    changes = {"tower.file": str(path), "tower.base_elevation": 2.0}
    read = build_chain(simcore.load_case(hybrid(), changes))
    assert read.elevation[0] == 2 and read.tower_mass == pytest.approx(build_chain(hybrid()).tower_mass)
    path.write_text("elevation [m],mass_per_length [kg/m],bending_stiffness [N m2]\n0,9000,9e11\n100,2000,5e10")
    with pytest.raises(simcore.InputError, match="cannot be combined with mass_per_length"):
        simcore.load_case(hybrid(), changes)


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"tower.segments.0.top": 140}, "no higher than 100 m"),
        ({"tower.segments.0.top": 0}, "must lie above 0 m"),
        ({"tower.segments.0.top": 99.999}, "just short of the top"),
        ({"tower.segments": [{"top": 60}, {"top": 40}]}, "from the base up"),
        ({"tower.segments": [{}, {"top": 40}]}, "no room"),
        ({"tower.segments.0.damping": 2}, "ratios are fractions"),
        ({"tower.thickness_scale": 9.0}, "exceed the radius"),
        ({"tower.thickness_scale": 1.1, "tower.shear_stiffness": [1e10] * 4}, "would not follow the wall"),
        ({"tower.bending_stiffness": [1e11] * 4}, "cannot be combined with bending_stiffness"),
        ({"tower.base_elevation": 12.0, "tower.elevation": [12, 40, 40, 100]}, "stations start at 0"),
        ({"substructure": LOWER | {"base_elevation": 0.0}}, "for the tower alone"),
        ({"substructure": LOWER, "tower.base_elevation": 30.0}, "base_elevation is 30 m, but the tube beneath"),
        ({"turbine.file": "turbine.yaml", "tower.base_elevation": 3.0}, "cannot be combined with turbine.file"),
        ({"tower.base_elevation": 12.0, "turbine.hub_height": 102.0}, "base_elevation does not move it"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(simcore.InputError, match=message):
        simcore.modes(hybrid(changes))


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"tower.segments.0.youngs_modulus": 37e3}, "looks like GPa or MPa"),
        ({"tower.segments.0.density": 2.5}, "looks like tonnes"),
        ({"tower.segments.0.density": None}, "density 7850 kg/m³ does not suit"),
        ({"tower.segments.0.top": 35}, "from 35 to 100 m, a wall of 0.3 m"),
        ({"tower.segments.0.top": 45}, "is thin for"),
        ({"tower.segments.0.damping": 0.5}, "50% of critical"),
        ({"tower.segments.0.top": None, "tower.density": 8000.0}, "own density has no effect"),
    ],
)
def test_cautions(changes, message):
    assert not list(hybrid().all_cautions())
    assert any(message in text for text in hybrid(changes).all_cautions())


def test_the_report_draws_and_lists_the_segments():
    case = hybrid({"tower.segments.0.damping": 0.03})
    svg = drawings(case)[0].svg
    assert svg.count('class="tower"') == 2 and "Tower, 40 to 100 m" in svg and "E 37,000 MPa, damping 3%" in svg
    result = simcore.Result("any", case, defaults_used=derived_defaults(case))
    (table,) = (table for table in input_tables(result) if table.title == "Tower: segments")
    assert table.rows == [["1", "40", "37,000", "0.2", "2,500", "1" + ASSUMED, "3"]]
