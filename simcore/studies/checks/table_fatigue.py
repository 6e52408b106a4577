"""The damage that a turbine maker's fatigue table does to the girth welds."""

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.fatigue import Fatigue
from simcore.formulas.shell import membrane_stresses
from simcore.loads.sn_curves import curve_of, thickness_factor
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.walls import Walls


def table_damage(walls: Walls, fatigue: Fatigue, load_case: LoadCase, concentration: Array | float = 1.0) -> Array:
    table = load_case.table
    assert table and table.cycles and table.slope  # the case requires them
    ranges = load_case.at(walls.elevation, np.zeros_like(walls.elevation))
    axial, bending, _ = membrane_stresses(walls.radius, walls.thickness, **ranges)
    stress = concentration * (axial + bending) / walls.cosine * thickness_factor(walls.thickness)
    return curve_of(fatigue).equivalent_damage(stress, table.cycles, table.slope)
