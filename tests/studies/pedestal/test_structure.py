"""The pedestal's demand, weight and radius are those of the structure on it."""

import numpy as np
import pytest

import simcore
from simcore.results.model import Quantity

PEDESTAL = {"embedment": 2.0, "edge_distance": 1.0, "concrete_strength": 30e6}
HYBRID = {
    "turbine": {"mass": 1e5},
    "tower": {"elevation": [40, 80], "diameter": [4, 4], "thickness": [0.02, 0.02]},
    "substructure": {
        "elevation": [0, 40],
        "diameter": [6, 6],
        "thickness": [0.3, 0.3],
        "density": 2500,
        "youngs_modulus": 3e10,
    },
    "damping": {"ratios": [0.01, 0.02]},
    "earthquake": {"spectrum": "japan", "soil_type": 1, "waves": 2},
}
WEIGHT = 9.80665 * (1e5 + 40 * np.pi * (3.98 * 0.02 * 7850 + 5.7 * 0.3 * 2500))


def formula_alone(case, **arguments):
    return simcore.pedestal(simcore.Case.from_dict(case), reference=False, **arguments)


def test_a_hybrid_loads_its_pedestal_at_the_foot_of_its_substructure():
    quake = simcore.seismic(simcore.Case.from_dict(HYBRID))
    for result in (
        formula_alone({"pedestal": PEDESTAL}, demand=quake),
        formula_alone(HYBRID | {"pedestal": PEDESTAL}, demand=quake),
    ):
        assert result.summary["demand"] == pytest.approx(quake.tables["profile_moment"]["mean"][0])
        assert result.summary["demand"] > 2 * quake.reference["base_moment"].value
        assert result.summary["tower"] == pytest.approx({"radius": 2.85, "weight": WEIGHT}, rel=1e-3)
        assert not any("belong together" in warning for warning in result.warnings)


@pytest.mark.parametrize("key", [{"tower_radius": 2.0}, {"tower_weight": 2e6}])
def test_a_key_that_disagrees_with_the_structure_holds_with_a_warning(key):
    result = formula_alone(HYBRID | {"pedestal": PEDESTAL | key})
    assert key.items() <= result.case.pedestal.as_dict().items()
    assert any(f"pedestal.{next(iter(key))} is 2 " in warning for warning in result.warnings)


def test_a_radius_is_needed_without_a_structure():
    with pytest.raises(simcore.InputError, match="tower_radius is missing"):
        formula_alone({"pedestal": PEDESTAL})


def loads(study, moment):
    return simcore.Result(study, simcore.load_case("onshore-2mw"), {"base_moment": Quantity.single(moment, "N·m")})


def test_the_largest_of_several_demands_governs_in_any_order(cli, tmp_path):
    files = [loads("seismic", moment).save(tmp_path / f"{moment}.h5") for moment in (2e7, 9e7)]
    for first, second in (files, files[::-1]):
        run = cli("pedestal", "pedestal-2mw", "--no-reference", "--json", "--demand", first, "--demand", second)
        assert run.json["demand"] == 9e7


def test_a_sea_result_is_no_demand():
    with pytest.raises(simcore.InputError, match="sea result is no"):
        formula_alone({"pedestal": PEDESTAL}, demand=loads("sea", 1e7))
