"""Time of `size`, on load tables alone and against one `design` on simulated loads."""

import time
from collections.abc import Callable
from typing import Any

import simcore
from benchmarks.harness import Budget

_TABLES_ALONE = {"wind": None, "earthquake": None, "operation": None}
_ON_P_Y_SPRINGS = {"sea": None, "soil": None, "foundation.springs": "p-y", "foundation.dashpots": "none"}
_GUST = {"name": "Gust", "elevation": [32, 100], "moment": [70e6, 6e6], "shear": [9.5e5] * 2, "torsion": [3e6] * 2}


def _seconds(study: Callable[..., Any], case: simcore.Case) -> float:
    start = time.process_time()
    if not study(case, workers=1).ok:
        raise RuntimeError(f"'{case.name}' does not pass.")
    return time.process_time() - start


def run() -> list[Budget]:
    onshore = simcore.load_case("design-onshore")
    on_tables = {
        "a footing": simcore.load_case(onshore, _TABLES_ALONE),
        "p-y springs": simcore.load_case(
            "design-offshore", _TABLES_ALONE | _ON_P_Y_SPRINGS | {"design.loads": [_GUST]}
        ),
    }
    budgets = [
        Budget(f"Sizing to load tables, on {support}", [_seconds(simcore.size, case) for _ in range(3)], 10, "s")
        for support, case in on_tables.items()
    ]
    _seconds(simcore.design, onshore)  # compiles the kernels
    ratio = _seconds(simcore.size, onshore) / _seconds(simcore.design, onshore)
    return [*budgets, Budget("Sizing to simulated loads, design-onshore", [ratio], 5, "× one design")]
