"""random-vibration and the papers' formulas on the held-out set. It prints the table of docs/random-vibration.md.

    python -m verification.random_vibration FOLDER

References are kept in FOLDER, and take five minutes. The exit status is 1 if a value within the range misses.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import simcore
from verification import held_out

MEAN, DESIGN = "random-vibration", "random-vibration-design"
TOLERANCES = {"seismic": 0.05, "wind": 0.04}  # of the mean, beyond twice the reference's standard error
QUANTILE_TOLERANCE = 0.08
SHORT = "Short shaking, all quantities"

# Each column's formulas: the first that a case has counts. Under a running rotor, only `sum` has the steady load.
COLUMNS = {
    "Mean": (MEAN,),
    "85% quantile": (DESIGN,),
    "By hand": ("random-vibration-hand",),
    "`rsm-refit`": ("rsm-refit",),
    "Papers' mean": ("sum", "rsm-median", "non-gaussian"),
    "Papers' 85%": ("rsm-design",),
}
# Each row's quantities, by a part of their names. The first row that fits counts.
ROWS = {
    "seismic": {
        "Blade root moment, damper stroke": ("blade", "damper"),
        "Moments": ("moment",),
        "Shears": ("shear",),
        "Top displacement": ("displacement",),
        "Accelerations": ("acceleration",),
        "Torsion": ("torsion",),
    },
    "wind": {
        "Storm: torsion, blade root, damper": ("torsion", "blade", "damper"),
        "Storm: across": ("across",),
        "Storm: resultants": ("resultant", "displacement"),
        "Storm: along": ("",),
    },
}


class Error(NamedTuple):
    case: str
    quantity: str
    row: str
    column: str
    error: float
    allowed: float | None

    @property
    def misses(self) -> bool:
        return self.allowed is not None and abs(self.error) > self.allowed


def errors(study: str, case: simcore.Case, folder: Path) -> Iterator[Error]:
    run = getattr(simcore, study)
    if not (path := folder / f"{case.name}.h5").exists():
        run(case).save(path)
    reference, formulas = simcore.load_result(path).reference, run(case, reference=False).formulas
    if case.operation is not None:
        formulas = {name: values for name, values in formulas.items() if not name.startswith("rsm")}
    for name in formulas[DESIGN]:
        row = next(row for row, parts in ROWS[study].items() if any(part in name for part in parts))
        for column, names in COLUMNS.items():
            estimate = next((formulas[one].get(name) for one in names if one in formulas), None)
            if estimate is not None and (quantity := reference[name]).value:
                error = estimate.value / _statistic(quantity, estimate.quantile) - 1
                sampling = 2 * (quantity.standard_error or 0.0) / quantity.value
                allowed = {MEAN: TOLERANCES[study] + sampling, DESIGN: QUANTILE_TOLERANCE}.get(names[0])
                yield Error(case.name, name, SHORT if case.name.endswith("short") else row, column, error, allowed)


def _statistic(quantity: Any, level: float | None) -> float:
    return quantity.value if level is None else quantity.quantile(level)[0]


def _span(values: list[float]) -> str:
    digits = 0 if values and max(map(abs, values)) >= 0.2 else 1
    return " to ".join(f"{100 * end(values):+.{digits}f}" for end in (min, max) if values).replace("-", "−")


def main(folder: Path) -> int:
    folder.mkdir(parents=True, exist_ok=True)
    sets = {"seismic": held_out.earthquakes(), "wind": held_out.storms()}
    found = [error for study, cases in sets.items() for case in cases for error in errors(study, case, folder)]
    cells = defaultdict[tuple[str, str], list[float]](list)
    for one in found:
        cells[one.row, one.column].append(one.error)
    print(f"| Errors in % | Values | {' | '.join(COLUMNS)} |\n{'|---' * (len(COLUMNS) + 2)}|")
    for row in (*ROWS["seismic"], SHORT, *reversed(ROWS["wind"])):
        print(f"| {row} | {len(cells[row, 'Mean'])} | {' | '.join(_span(cells[row, name]) for name in COLUMNS)} |")
    misses = [one for one in found if one.misses]
    for one in misses:
        print(f"Miss: {one.case}, {one.quantity}, {one.column}: {one.error:+.1%}, where {one.allowed:.1%} is allowed.")
    return int(any(one.row != SHORT for one in misses))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
