"""One run of a command: the flags that all share, the case, the output folder and the delivery of the result."""

from __future__ import annotations

import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import simcore
from simcore.cli import options as flags
from simcore.cli.startup import announce_compiling, loading, return_freed_memory, start_painter
from simcore.errors import InputError
from simcore.notices import Idle
from simcore.runtime.atomic import safe_name
from simcore.runtime.folders import note_input
from simcore.studies.catalogue import STUDIES, study_named


@dataclass
class PlainRun:
    seed: flags.Seed = None
    workers: flags.Workers = None
    out: flags.Out = None
    as_json: flags.Json = False

    def __post_init__(self) -> None:
        self.remarks: list[str] = []  # warnings about the flags
        self.command = ""

    @contextmanager
    def working(self, source: str | Path, command: str, writes: Iterable[str] = ()) -> Iterator[Path]:
        """Show progress, and yield the output folder. It is checked first, so that no long run is lost at its end.

        `writes` are the patterns of further files that cannot take another name.
        """
        with loading():
            start_painter(self.workers)
            announce_compiling()
            from simcore.cli.output import progress_bars
            from simcore.workflows.output import require_usable

        self.command = command
        self.out = self.out or Path("simcore-results", f"{safe_name(Path(source).stem)}-{command}")
        note_input(source)
        require_usable(self.out, writes)
        with progress_bars():
            yield self.out

    def deliver(self, result: simcore.Result) -> None:
        """Write the result's files, print it, and exit with status 1 if anything in it failed."""
        from simcore.cli.output import print_outcome

        self.hand_over_remarks(result)
        return_freed_memory()
        files = simcore.write_outputs(result, self.out, study_named(result.study).files(result)) if self.out else {}
        print_outcome(result, files, self.as_json)

    def hand_over_remarks(self, result: simcore.Result) -> None:
        result.add_warnings([*self.remarks, *map(Idle, self._idle_flags(result))])
        self.remarks.clear()

    def _idle_flags(self, result: simcore.Result) -> Iterator[str]:
        if self.seed is not None and _unused(result, ["seed"]):
            yield "--seed has no effect, because this run draws nothing at random."


def _has_reference(result: simcore.Result) -> bool:
    return bool(result.reference) or not study_named(result.study).without_reference


def _unused(result: simcore.Result, keys: Iterable[str]) -> list[str]:
    return study_named(result.study).unused(keys, result.case, _has_reference(result))


@dataclass
class Run(PlainRun):
    """Of a command that reads cases."""

    settings: flags.Set = None

    @property
    def changes(self) -> dict[str, Any]:
        """The keys of `--set KEY=VALUE`. A value is TOML, or `none` to remove the key, or else plain text."""
        changes: dict[str, Any] = {}
        for setting in self.settings or ():
            name, equals, text = setting.partition("=")
            if not equals:
                raise InputError(f"--set {setting} has no value. Write KEY=VALUE, as in tower.elements=80.")
            changes.pop(name.strip(), None)
            try:
                changes[name.strip()] = tomllib.loads(f"value = {text}")["value"]
            except (ValueError, RecursionError):
                changes[name.strip()] = None if text.strip().lower() == "none" else text.strip()
        return changes

    def _idle_flags(self, result: simcore.Result) -> Iterator[str]:
        yield from super()._idle_flags(result)
        for key in _unused(result, self.changes):
            yield f"--set {STUDIES[result.study].no_effect(key, _has_reference(result))}"

    @property
    def of_all_cases(self) -> dict[str, Any]:
        """The arguments of a function that opens many cases itself."""
        return {"changes": self.changes, "seed": self.seed, "workers": self.workers}

    def open(self, case: str, *, compare_springs: bool = False) -> simcore.Case:
        """The case with --set and --seed."""
        with loading():
            opened = simcore.load_case(case, self.changes | ({} if self.seed is None else {"seed": self.seed}))
            if self.command in STUDIES:
                STUDIES[self.command].load()
        if compare_springs and opened.foundation.type != "monopile":
            raise InputError('--compare-springs is for foundation.type = "monopile". Remove the flag.', opened.source)
        return simcore.load_case(opened, {"foundation.compare": True}) if compare_springs else opened
