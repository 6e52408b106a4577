"""One run of a command: the flags that all share, the case, the output folder and the delivery of the result."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import simcore
from simcore.atomic import safe_name
from simcore.cli import options as flags
from simcore.errors import InputError


@dataclass
class PlainRun:
    seed: flags.Seed = None
    workers: flags.Workers = None
    out: flags.Out = None
    as_json: flags.Json = False

    @contextmanager
    def working(self, source: str | Path, command: str) -> Iterator[Path]:
        """Show progress, and yield the output folder. It is checked first, so that no long run is lost at its end."""
        from simcore.cli.output import progress_bars

        self.out = self.out or Path("simcore-results", f"{safe_name(Path(source).stem)}-{command}")
        existing = next(path for path in (self.out, *self.out.absolute().parents) if os.path.exists(path))  # noqa: PTH110
        if not existing.is_dir() or not os.access(existing, os.W_OK):
            raise InputError("is not a folder that can be written. Choose another with --out.", existing)
        with progress_bars():
            yield self.out

    def deliver(self, result: simcore.Result, extras: Mapping[str, bytes] | None = None) -> None:
        """Write the result's files and any `extras`, print it, and exit with status 1 if anything in it failed."""
        from simcore.cli.output import print_outcome

        print_outcome(result, simcore.write_outputs(result, self.out, extras) if self.out else {}, self.as_json)


@dataclass
class Run(PlainRun):
    """Of a command that reads cases."""

    settings: flags.Set = None

    @property
    def changes(self) -> dict[str, Any]:
        """The keys of `--set KEY=VALUE`. A value is TOML, or `none` to remove the key, or else plain text."""
        changes = {}
        for setting in self.settings or ():
            name, equals, text = setting.partition("=")
            if not equals:
                raise InputError(f"--set {setting} has no value. Write KEY=VALUE, as in tower.elements=80.")
            try:
                changes[name.strip()] = tomllib.loads(f"value = {text}")["value"]
            except (ValueError, RecursionError):
                changes[name.strip()] = None if text.strip().lower() == "none" else text.strip()
        return changes

    @property
    def of_all_cases(self) -> dict[str, Any]:
        """The arguments of a function that opens many cases itself."""
        return {"changes": self.changes, "seed": self.seed, "workers": self.workers}

    def open(self, case: str, *, compare_springs: bool = False) -> simcore.Case:
        """The case with --set and --seed."""
        opened = simcore.load_case(case, self.changes | ({} if self.seed is None else {"seed": self.seed}))
        if compare_springs and opened.foundation.type != "monopile":
            raise InputError('--compare-springs is for foundation.type = "monopile". Remove the flag.', opened.source)
        return simcore.load_case(opened, {"foundation.compare": True}) if compare_springs else opened
