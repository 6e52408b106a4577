"""Run every benchmark, or those named, and print ratios with their spread. Exits 1 if any answers disagree."""

import statistics
import sys
from importlib import import_module

from benchmarks.harness import Budget, Comparison

NAMES = (
    "newmark",
    "spectra",
    "scaling",
    "main_job",
    "release",
    "commands",
    "stopping",
    "soil",
    "yielding_soil",
    "rotor",
    "operation",
    "sea",
    "wind",
    "random_vibration",
    "combination",
    "pedestal",
    "turbine_class",
    "sizing",
    "farm",
)


def _spread(values: list[float]) -> str:
    middle, low, high = (
        f"{value:.3g}" if value < 1000 else f"{value:.0f}"
        for value in (statistics.median(values), min(values), max(values))
    )
    return middle if len(values) == 1 else f"{middle} ({low}–{high})"


def _line(found: Comparison | Budget) -> str:
    if isinstance(found, Budget):
        verdict = "met" if statistics.median(found.values) <= found.limit else "MISSED"
        return f"{found.work}: {_spread(found.values)} {found.unit}; at most {found.limit:g}, {verdict}"
    verdict = "met" if found.ratio >= found.target else "MISSED"
    answers = "agree" if found.agrees else "DISAGREE"
    return (
        f"{found.work}: {_spread(found.ratios)} × {found.peer}; target {found.target:g}, {verdict}; "
        f"{statistics.median(found.our_seconds) * 1e3:.3g} ms each; answers {answers} ({found.difference:.1e})"
    )


def main(names: list[str]) -> int:
    if unknown := set(names) - set(NAMES):
        print(f"No benchmark is called {', '.join(sorted(unknown))}. Choose from: {', '.join(NAMES)}.", file=sys.stderr)
        return 2
    status = 0
    for name in names or NAMES:
        print(f"\n{name}", flush=True)
        try:
            results = import_module(f"benchmarks.{name}").run()
        except ImportError as error:
            print(f"  NOT RUN, a peer is missing: {error}")
            status = 1
            continue
        for found in results:
            print(f"  {_line(found)}", flush=True)
            status |= isinstance(found, Comparison) and not found.agrees
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
