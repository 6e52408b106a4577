"""The 33 finite-element results of Sano and Ishihara's Table 5.

"Design formulae on concrete capacity of wind turbines pedestal based on the non-linear FEM analysis".
"""

from functools import cache

import numpy as np

from simcore.case.model import Case
from simcore.formulas.base import Formula
from simcore.results.model import Table

# a, d and r in mm, F_c in MPa, peak moment in kN·m
_TABLE_5 = (
    (380, 1150, 1150, 30, 14657),
    (410, 1260, 1260, 18, 11839),
    (410, 1260, 1260, 30, 15294),
    (410, 1260, 1260, 40, 18349),
    (660, 2000, 2000, 30, 46063),
    (690, 1150, 1150, 30, 19956),
    (755, 1260, 1260, 30, 22851),
    (1200, 2000, 2000, 30, 60095),
    (1150, 1150, 1150, 30, 24702),
    (1260, 1260, 1260, 18, 19753),
    (1260, 1260, 1260, 24, 22941),
    (1260, 1260, 1260, 30, 26190),
    (1260, 1260, 1260, 40, 30415),
    (1260, 1260, 1260, 50, 33654),
    (2000, 2000, 2000, 30, 78436),
    (380, 1150, 1770, 30, 34050),
    (410, 1260, 1935, 30, 34822),
    (690, 1150, 1770, 30, 43972),
    (755, 1260, 1935, 30, 45414),
    (1150, 1150, 1770, 30, 49872),
    (1260, 1260, 1935, 18, 40149),
    (1260, 1260, 1935, 24, 47076),
    (1260, 1260, 1935, 30, 52377),
    (1260, 1260, 1935, 40, 61755),
    (1260, 1260, 1935, 50, 68884),
    (380, 1150, 2300, 30, 60590),
    (410, 1260, 2520, 18, 43737),
    (410, 1260, 2520, 30, 63148),
    (410, 1260, 2520, 40, 71542),
    (1150, 1150, 2300, 30, 81486),
    (1260, 1260, 2520, 18, 65604),
    (1260, 1260, 2520, 30, 89461),
    (1260, 1260, 2520, 40, 101802),
)


def published_pedestals() -> list[tuple[Case, float]]:
    """Each case of Sano and Ishihara's Table 5, in its order, with its published peak moment in N·m."""
    return [(_case(number, *row[:4]), 1e3 * row[4]) for number, row in enumerate(_TABLE_5, 1)]


def agreement_table(formulas: list[Formula]) -> Table:
    pairs = published_pedestals()
    ratios = np.array([[f(case, None)["moment_capacity"] / moment for case, moment in pairs] for f in formulas])
    return Table(
        f"Formula / finite-element result over Sano and Ishihara's {len(pairs)} cases",
        {
            "formula": [formula.name for formula in formulas],
            "mean": ratios.mean(axis=1),
            "scatter": ratios.std(axis=1, ddof=1) / ratios.mean(axis=1),
            "lowest": ratios.min(axis=1),
            "highest": ratios.max(axis=1),
            "cases_overestimated": (ratios > 1).sum(axis=1),
        },
        {"scatter": "%"},
        headline=True,
    )


@cache
def _case(number: int, edge: int, depth: int, radius: int, strength: int) -> Case:
    lengths = {"tower_radius": radius / 1e3, "embedment": depth / 1e3, "edge_distance": edge / 1e3}
    pedestal = lengths | {"concrete_strength": strength * 1e6, "edge_from": "plate"}
    return Case.from_dict({"name": f"Sano and Ishihara, case {number}", "pedestal": pedestal})
