"""The long validations of the pedestal's solid model: `python -m verification.solid_model [PART...]`.

It prints the tables of docs/pedestal-validation.md, and exits with status 1 if a check fails.
"""

import sys
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np

import simcore
from simcore.runtime.threads import thread_map
from verification import solid_specimens as specimens

# Quoted from memory, not checked against Petersson's thesis; the cohesive crack is the check that can be repeated.
MEASURED_BEAM_PEAK = 775.0  # N
STUDIED_CASES = (5, 12, 28)


def bar() -> bool:
    meshes = ((3, 1), (9, 2), (27, 4))
    ratios = [specimens.bar_energy(*mesh) / specimens.C30.fracture_energy for mesh in meshes]
    _table(("elements", "work / G_f"), [(f"{n}×{m}×{m}", ratio) for (n, m), ratio in zip(meshes, ratios, strict=True)])
    return all(abs(ratio - 1) < 0.05 for ratio in ratios)


def beam() -> bool:
    discrete, meshes = specimens.cohesive_beam_peak(), (5, 10, 20)
    curves = thread_map(specimens.notched_beam, meshes)
    rows = [
        (n, round(c.peak), c.peak / MEASURED_BEAM_PEAK, c.peak / discrete) for n, c in zip(meshes, curves, strict=True)
    ]
    _table(("elements over the ligament", "peak [N]", "/ test", f"/ cohesive crack, {discrete:.0f} N"), rows)
    return all(c.passed_peak for c in curves) and all(abs(ratio - 1) < 0.15 for row in rows for ratio in row[2:])


def anchors() -> bool:
    """Every depth must reach a peak. Agreement with the formula is claimed only for shallow anchors."""
    runs = ((0.05, 16), (0.15, 16), (0.45, 16), (1.26, 16), (1.26, 32))
    loads = thread_map(lambda run: specimens.anchor_load(*run), runs)
    rows = [(h, n, load / specimens.empirical_anchor_load(h, 30e6)) for (h, n), load in zip(runs, loads, strict=True)]
    _table(("depth [m]", "elements over the depth", "/ empirical load"), rows)
    return bool(np.isfinite(loads).all()) and all(abs(ratio - 1) < 0.25 for depth, _, ratio in rows if depth <= 0.15)


def convergence() -> bool:
    changes = _changes(
        ({"refinement": 0.5}, {"refinement": 1.5}, {"loading_rate": 0.25}, {"refinement": 1.5, "loading_rate": 0.5})
    )
    return bool((np.abs(changes) < 0.1).all())


def sensitivity() -> bool:
    variants: tuple[dict[str, Any], ...] = (
        {"edge_from": "wall"},
        {"tower_weight": 0.0},
        {"height": 3.0},
        {"fracture_energy": 135.0},
        {"anchor_plate_bonded": False},
        {"anchor_plate_thickness": 0.1},
        {"preload_ratio": 0.4},
    )
    return bool(np.isfinite(_changes(variants)).all())


def published() -> bool:
    pairs = simcore.published_pedestals()
    peaks = np.array(thread_map(_peak, range(1, len(pairs) + 1)))
    pedestals = [case.as_dict()["pedestal"] for case, _ in pairs]
    r, d, a, strength = np.array(
        [[p[k] for k in ("tower_radius", "embedment", "edge_distance", "concrete_strength")] for p in pedestals]
    ).T
    table = np.array([moment for _, moment in pairs])
    ratios = peaks / table
    columns = (range(1, 34), a, d, r, strength / 1e6, table / 1e6, peaks / 1e6, ratios.round(2))
    _table(
        ("case", "a [m]", "d [m]", "r [m]", "F_c [MPa]", "Table 5 [MN·m]", "model [MN·m]", "ratio"),
        zip(*columns, strict=True),
    )
    groups = {"all": ratios}
    for name, values in (("a/d", a / d), ("r/d", r / d), ("d", d)):
        groups |= {f"{name} = {value:g}": ratios[values.round(2) == value] for value in np.unique(values.round(2))}
    _table(("cases", "count", "mean", "COV"), [(name, len(v), v.mean(), _cov(v)) for name, v in groups.items()])
    logs = np.column_stack([np.ones(len(d)), np.log([strength, d, a / d, r / d]).T])
    fits = [
        (name, *np.linalg.lstsq(logs, np.log(m))[0][1:].round(2)) for name, m in (("Table 5", table), ("model", peaks))
    ]
    _table(("exponent of", "F_c", "d", "a/d", "r/d"), fits)
    formulas = [simcore.pedestal(case, reference=False).formulas for case, _ in pairs]
    by_name = {name: np.array([f[name]["moment_capacity"].value for f in formulas]) / peaks for name in formulas[0]}
    _table(("formula / model", "mean", "COV"), [(name, v.mean(), _cov(v)) for name, v in by_name.items()])
    return bool(0.8 <= ratios.mean() <= 1.2 and _cov(ratios) <= 0.15)


@cache
def _peak(number: int, changes: tuple[tuple[str, Any], ...] = ()) -> float:
    case = simcore.published_pedestals()[number - 1][0]
    result = simcore.pedestal(case.replace({f"pedestal.{name}": value for name, value in changes}))
    for message in result.warnings + result.failures:
        print(f"case {number} {dict(changes)}: {message}", file=sys.stderr)
    return float(result.reference["moment_capacity"].value) if result.ok else float("nan")


def _changes(variants: Sequence[dict[str, Any]]) -> Any:
    runs = [(number, tuple(variant.items())) for variant in variants for number in STUDIED_CASES]
    peaks = np.reshape(thread_map(lambda run: _peak(*run), runs), (len(variants), -1))
    changes = peaks / thread_map(_peak, STUDIED_CASES) - 1
    names = [", ".join(f"{name} = {value}" for name, value in variant.items()) for variant in variants]
    rows = [(name, *(f"{change:+.1%}" for change in row)) for name, row in zip(names, changes, strict=True)]
    _table(("change of the peak", *(f"case {number}" for number in STUDIED_CASES)), rows)
    return changes


def _cov(values: Any) -> float:
    return float(values.std(ddof=1) / values.mean())


def _table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in row) + " |")
    print(flush=True)


PARTS: dict[str, Callable[[], bool]] = {
    p.__name__: p for p in (bar, beam, anchors, convergence, sensitivity, published)
}


def main(names: list[str]) -> int:
    if unknown := [name for name in names if name not in PARTS]:
        print(f"There is no part '{unknown[0]}'. Use any of: {', '.join(PARTS)}.", file=sys.stderr)
        return 2
    failed = []
    for name in names or PARTS:
        print(f"## {name}\n")
        failed += [] if PARTS[name]() else [name]
    print(f"Failed: {', '.join(failed)}" if failed else "All checks passed.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
