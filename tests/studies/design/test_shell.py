"""Yield and buckling of the reference tubes, through the whole study."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

import simcore
from simcore.formulas import shell

FORCES = {"axial": "N", "moment": "M", "shear": "V", "torsion": "T"}


def tube_result(inputs, **tower):
    length = inputs.get("segment_length") or inputs["height"]
    diameters = [inputs.get(f"{end}_outer_diameter") or inputs["outer_diameter"] for end in ("bottom", "top")]
    loads = {name: 2 * [inputs.get(symbol, 1e6)] for name, symbol in FORCES.items()}
    design = {name: inputs[name] for name in ("yield_strength", "quality_class", "bending_share")}
    design |= {"end_factor": inputs["C_xb"], "loads": [{"factor": 1.0, "elevation": [0.0, length], **loads}]}
    tower = {"elevation": [0.0, length], "diameter": diameters, "thickness": 2 * [inputs["thickness"]]} | tower
    tables = {"turbine": {"mass": 1e5}, "tower": tower | {"youngs_modulus": inputs["E"], "elements": 4}}
    return simcore.design(simcore.Case.from_dict(tables | {"design": design}))


@pytest.mark.parametrize(
    "name",
    [
        *(f"cylinder-{kind}" for kind in ("medium", "long", "long-Cxb-1", "long-Cxb-1-bending-share")),
        *(f"resistance-class-{kind}" for kind in ("A-length-20", "C-length-7", "C-length-5", "B-length-0.25")),
        "cone",
    ],
)
def test_reference_tubes(reference, name):
    entry = reference[name]
    result, expected = tube_result(entry["inputs"]), entry["expected"] | entry.get("shear_by_formula", {})
    sections = result.tables["sections"].columns | result.tables["stresses"].columns
    middle = np.abs(sections["elevation"] - sections["elevation"].max() / 2).argmin()
    columns = {"sigma_x_Rd": "normal_resistance", "tau_Rd": "shear_resistance", "sigma_x": "normal_stress"}
    columns |= {"tau": "shear_stress", "yield_utilisation": "yield", "buckling_utilisation": "buckling"}
    compared = [symbol for symbol in columns if symbol in expected]
    assert len(compared) >= 2
    for symbol in compared:
        assert sections[columns[symbol]][middle] == pytest.approx(expected[symbol], rel=1e-4), symbol
    if name == "cone":
        assert sections["normal_resistance"][0] == pytest.approx(
            entry["bottom_section_from_memory"]["sigma_x_Rd"], 1e-4
        )


def test_a_stepped_wall_loses_its_end_restraint_and_shears_in_its_thinnest_course(reference):
    steps = {"elevation": [0.0, 10, 10, 24], "diameter": 4 * [4.2], "thickness": [0.04, 0.04, 0.028, 0.028]}
    result = tube_result(reference["cylinder-long"]["inputs"], **steps)
    buckling, expected = result.summary["checks"]["buckling"], reference["cylinder-long-Cxb-1"]["expected"]
    assert (buckling["utilisation"], buckling["elevation"]) == pytest.approx(
        (expected["buckling_utilisation"], 10), 1e-3
    )


def test_yield_strength_by_thickness():
    walls = np.array([0.016, 0.0161, 0.028, 0.04, 0.05, 0.1])
    assert (shell.s355_yield_strength(walls) / 1e6).tolist() == [355, 345, 345, 345, 335, 315]


@given(st.floats(1e-6, 50), st.floats(0, 50), st.floats(0.01, 1), st.floats(0.01, 1))
def test_the_utilisation_brings_the_interaction_to_one(normal, shear, normal_reduction, shear_reduction):
    utilisation = shell.buckling_utilisation(*map(np.array, (normal, shear, normal_reduction, shear_reduction)))
    total = (normal / utilisation) ** (1.25 + 0.75 * normal_reduction)
    assert total + (shear / utilisation) ** (1.75 + 0.25 * shear_reduction) == pytest.approx(1, rel=1e-9)
