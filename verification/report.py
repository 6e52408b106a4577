"""The outcomes as one self-contained page, as a JSON object, and as a table for the terminal."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment

import simcore
from verification.findings import DIFFERS, GROUNDS, REPRODUCED, SKIPPED, Paper, Row
from verification.outcomes import EntryOutcome, accepted, shown
from verification.settings import Settings


@dataclass(frozen=True)
class Report:
    papers: Sequence[Paper]
    outcomes: Sequence[EntryOutcome]
    settings: Settings
    remarks: Sequence[str]

    @property
    def failures(self) -> list[str]:
        return [failure for outcome in self.outcomes for failure in outcome.failures]

    @property
    def counts(self) -> dict[str, int]:
        return dict(Counter(outcome.wording for outcome in self.outcomes).most_common())

    @property
    def notes(self) -> list[str]:
        skipped = "; ".join(f"{o.paper} {o.label}" for o in self.outcomes if o.verdict == SKIPPED)
        quick = f"--quick takes smaller ensembles and a coarser pedestal mesh. It skipped: {skipped or 'nothing'}."
        return [*self.remarks, quick] if self.settings.quick else list(self.remarks)

    def page(self) -> str:
        house = files("simcore.report").joinpath("templates/report.html").read_text(encoding="utf-8")
        template = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
        return (
            Environment(autoescape=True, trim_blocks=True)
            .from_string(template)
            .render(
                report=self,
                style=re.findall(r"<style>.*</style>", house, re.DOTALL)[0],
                grounds=GROUNDS,
                accepted=accepted,
                shown=shown,
                causes=_causes,
                version=simcore.__version__,
            )
        )

    def to_dict(self) -> dict[str, Any]:
        keys = ("paper", "label", "title", "verdict", "calibration", "note")
        entries = [{key: getattr(o, key) for key in keys} | {"rows": list(map(_row, o.rows))} for o in self.outcomes]
        run = {"ok": not self.failures, "quick": self.settings.quick, "seed": self.settings.seed}
        phases = [record.name for record in self.settings.phases]
        return run | {"phases": phases, "entries": entries, "notes": self.notes, "failures": self.failures}

    def text(self) -> str:
        table = [(o.paper, o.label, o.title, o.wording, o.tally) for o in self.outcomes]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in table]
        counts = ", ".join(f"{count} {verdict}" for verdict, count in self.counts.items())
        ending = [f"FAILED: {failure}" for failure in self.failures] or ["All that is listed as reproduced still is."]
        return "\n".join([*lines, "", counts + ".", *self.notes, *ending])


def _causes(outcome: EntryOutcome) -> list[str]:
    return list(dict.fromkeys(row.differs for row in outcome.rows if row.differs and not row.holds))


def _row(row: Row) -> dict[str, Any]:
    def finite(value: float) -> float | None:
        return float(value) if math.isfinite(value) else None

    return {
        "name": row.name,
        "published": row.target.published,
        "ours": finite(row.ours),
        "interval": row.interval and [finite(end) for end in row.interval],
        "accepted": [finite(row.target.low), finite(row.target.high)],
        "ground": row.target.ground,
        "verdict": row.verdict,
        "listed_as": DIFFERS if row.differs else REPRODUCED,
        "cause": row.differs if row.differs and not row.holds else None,
        "calibration": row.calibration,
    }
