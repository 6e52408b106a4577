"""Regenerate the five papers' tables and figures in one report.

Exit status: 0 if all that is listed as reproduced still is, 1 if not, 2 for bad input.
"""

import argparse
import json
import sys
from importlib import import_module
from pathlib import Path

from simcore import InputError

PAPERS = ("seismic", "monopile", "combination", "pedestal", "wind")
_WITH_PHASES = {"seismic", "monopile"}
_READING = ("unit", "dt", "channel")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="scripts/verify", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("papers", nargs="*", metavar="PAPER", help=f"any of {', '.join(PAPERS)}; all by default")
    add("--quick", action="store_true", help="smaller ensembles, and none of the slow entries")
    add("--out", type=Path, default=Path("simcore-results/verify"), metavar="DIR", help="default: %(default)s")
    add("--json", action="store_true", help="print one JSON object and nothing else")
    add("--phase", type=Path, action="append", default=[], metavar="FILE", help="a record that lends its phase")
    add("--unit", metavar="g|gal|m/s2", help="unit of --phase files that name none")
    add("--dt", type=float, metavar="S", help="step of --phase files that hold no times")
    add("--channel", metavar="X", help="channel of --phase files with several")
    add("--seed", type=int, default=1, metavar="N", help="seed of every random draw (default: %(default)s)")
    add("--workers", type=int, metavar="N", help="threads; all cores by default")
    return parser


def _chosen_papers(options: argparse.Namespace) -> list[str]:
    if unknown := [name for name in options.papers if name not in PAPERS]:
        raise InputError(f"there is no paper '{unknown[0]}'. Use any of: {', '.join(PAPERS)}.")
    names = [name for name in PAPERS if name in (options.papers or PAPERS)]
    if options.phase and not _WITH_PHASES & set(names):
        raise InputError("--phase has an effect only on seismic and monopile. Name one of them, or leave it out.")
    if not options.phase and (idle := [name for name in _READING if getattr(options, name) is not None]):
        raise InputError(f"--{idle[0]} applies to files given with --phase. Give one, or leave it out.")
    return names


def _prepare(folder: Path) -> None:
    """Refuse a folder that cannot be written now, and not after the simulations."""
    from tempfile import TemporaryFile

    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"cannot be written ({error.strerror}). Choose another folder with --out.", folder) from None


def _verify(options: argparse.Namespace) -> int:
    names = _chosen_papers(options)

    from simcore.runtime.atomic import write_whole
    from verification.outcomes import EntryOutcome, outcomes_of
    from verification.report import Report
    from verification.settings import Settings, observed_phases

    phases: tuple = ()
    remarks = []
    if _WITH_PHASES & set(names):
        phases, note = observed_phases(options.phase, {name: getattr(options, name) for name in _READING})
        remarks = [note, *(warning for record in phases for warning in record.warnings)]
    settings = Settings(options.quick, options.seed, options.workers, phases)
    settings.validate()
    _prepare(options.out)

    papers = [import_module(f"verification.{name}").paper for name in names]
    outcomes: list[EntryOutcome] = []
    for paper in papers:
        print(f"Regenerating {paper.name}...", file=sys.stderr, flush=True)
        outcomes += outcomes_of(paper, settings)
    report = Report(papers, outcomes, settings, remarks)
    files = {"report": str(options.out / "report.html"), "results": str(options.out / "verification.json")}
    page, json_text = report.page(), json.dumps(report.to_dict() | {"files": files}, indent=1, allow_nan=False)
    write_whole(Path(files["report"]), page)
    write_whole(Path(files["results"]), json_text)
    print(json_text if options.json else f"{report.text()}\nReport: {files['report']}")
    return 1 if report.failures else 0


def main(arguments: list[str] | None = None) -> int:
    options = _parser().parse_intermixed_args(arguments)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # A legacy console lacks γ and ρ.
    try:
        return _verify(options)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
