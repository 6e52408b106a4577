"""Two threads against one, and growth with waves, steps and elements at ten times the usual size."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import numpy as np

import simcore
from benchmarks.harness import Budget, Comparison, race
from benchmarks.newmark import PLANAR, matched_records

LINEAR = 12.0  # the most that ten times the work may cost
_seeds = count(1)  # a new seed each time, or the waves would come from the cache


def _seconds(work: Callable[[], Any]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _growth(name: str, usual: Callable[[], Any], other: Callable[[], Any], limit: float = LINEAR) -> Budget:
    usual()
    return Budget(name, [_seconds(other) / _seconds(usual) for _ in range(3)], limit, "×")


def _run(records: list[simcore.Record], solver: str, **changes: Any) -> Callable[[], Any]:
    case = simcore.load_case("onshore-2mw", PLANAR | {"analysis.solver": solver} | changes)
    return partial(simcore.seismic, case, records=records, workers=1)


def _ensemble(waves: int, workers: int = 1, seed: int | None = None) -> simcore.Result:
    return simcore.seismic("onshore-2mw", waves=waves, seed=seed or next(_seeds), workers=workers)


def _threads() -> Comparison:
    from simcore.loads.matching import WAVES

    def moments(workers: int) -> Any:
        WAVES.clear()
        return _ensemble(200, workers, seed=1).reference["base_moment"].values

    return race(
        "200 waves matched and run on two threads",
        "one thread",
        target=1.7,
        ours=partial(moments, 2),
        theirs=partial(moments, 1),
        difference=lambda two, one: np.abs(two / one - 1).max(),
        tolerance=0.0,
        clock=time.perf_counter,
    )


def _peak_bytes(work: Callable[[], Any]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _scalar_share() -> Budget:
    """Scalar among all floating-point instructions of the Newmark kernel, from a fresh compilation."""
    import re

    import numba

    from simcore.dynamics.time_loop import compiled_loop, march

    fresh = numba.njit(march, fastmath={"contract"}, error_model="numpy", _nrt=False)
    fresh.compile(compiled_loop.signatures[0])
    code = fresh.inspect_asm(fresh.signatures[0])
    packed = len(re.findall(r"\bv?(?:fn?m(?:add|sub)\d*|add|sub|mul|max)pd\b|\bf(?:mla|add|sub|mul)\b.*\.2d", code))
    scalar = len(re.findall(r"\bv?(?:fn?m(?:add|sub)\d*|add|sub|mul|max)sd\b|\bf(?:madd|add|sub|mul)\s+d", code))
    return Budget("Scalar share of the Newmark kernel's arithmetic", [100 * scalar / (packed + scalar)], 5, "%")


def run() -> list[Comparison | Budget]:
    records = matched_records(8)
    pulse = np.append(np.hanning(50), np.zeros(120_000 - 50))
    decay, steady = ([simcore.Record("long", 0.01, values)] * 4 for values in (pulse, np.sin(np.arange(120_000) * 0.3)))
    fine, damped = {"analysis.time_step": 0.0002}, {"damping.ratios": [0.5, 0.9]}
    found: list[Comparison | Budget] = [
        _threads(),
        _growth("Time, 350 waves over 35", partial(_ensemble, 35), partial(_ensemble, 350)),
    ]
    for solver in ("direct", "auto"):
        usual = _run(records, solver)
        found += [
            _growth(f"Time, ten times the steps ({solver})", usual, _run(records, solver, **fine)),
            _growth(f"Time, 400 elements over 40 ({solver})", usual, _run(records, solver, **{"tower.elements": 400})),
            Budget(
                f"Memory, ten times the steps ({solver})",
                [_peak_bytes(_run(records, solver, **fine)) / _peak_bytes(usual)],
                1.1,
                "×",
            ),
            _growth(
                f"Time, free decay over steady shaking ({solver})",
                _run(steady, solver, **damped),
                _run(decay, solver, **damped),
                1.2,
            ),
        ]
    return [*found, _scalar_share()]
