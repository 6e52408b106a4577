"""Time and memory of a verdict under all the load cases of a class."""

from pathlib import Path

from benchmarks.harness import Budget, measure_command

# The NREL 5 MW with its published airfoils, where others' files lie beside the checkout; else the bundled example.
PUBLISHED = Path(__file__).parents[2] / "shared" / "cases" / "design-5mw-class-ib.toml"
_BRIEFLY = ("--samples", "1", "--set", "design.load_cases.speeds=[12]", "--set", "design.load_cases.duration=60")


def run() -> list[Budget]:
    case = PUBLISHED if PUBLISHED.is_file() else Path("design-class")
    measure_command("design", str(case), *_BRIEFLY, gives_verdict=True)  # compiles the kernels
    usage = measure_command("design", str(case), "--workers", "2", gives_verdict=True)
    return usage.budgets(f"The class of {case.stem}, two threads", seconds=90, megabytes=1500)
