"""Run a paper's entries and give each its verdict."""

import base64
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from simcore.report.plotting import house_style, svg
from verification.charts import draw
from verification.findings import DIFFERS, FAILED, REPRODUCED, SKIPPED, Paper, PaperEntry, Row
from verification.settings import Settings


@dataclass(frozen=True)
class EntryOutcome:
    paper: str
    label: str
    title: str
    verdict: str
    note: str = ""
    rows: Sequence[Row] = ()
    images: Sequence[tuple[str, str]] = ()  # caption, and SVG in base 64

    @property
    def calibration(self) -> bool:
        return bool(self.rows) and all(row.calibration for row in self.rows)

    @property
    def wording(self) -> str:
        return self.verdict + (" (calibration)" if self.calibration and self.verdict == REPRODUCED else "")

    @property
    def tally(self) -> str:
        tuned = sum(row.calibration and row.holds for row in self.rows)
        count = f"{sum(row.holds for row in self.rows)} of {len(self.rows)}" if self.rows else ""
        return count + (f", {tuned} by calibration" if tuned else "")

    @property
    def failures(self) -> list[str]:
        where = f"{self.paper}, {self.label}"
        if self.verdict == FAILED:
            return [f"{where} failed to run: {self.note}"]
        return [
            f"{where}, {row.name}: listed as reproduced, but ours is {shown(row.ours)}. "
            f"Published: {row.target.published}; accepted: {accepted(row)}."
            for row in self.rows
            if row.regressed
        ]


def shown(value: float, digits: int = 4) -> str:
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e6 else f"{value:.{digits}g}"


def accepted(row: Row) -> str:
    target = row.target
    return target.published if target.ground in ("claim", "input") else f"{shown(target.low)} to {shown(target.high)}"


def outcomes_of(paper: Paper, settings: Settings) -> Iterator[EntryOutcome]:
    runs = paper.runs(settings)
    for entry in paper.entries:
        if settings.quick and not entry.quick:
            yield EntryOutcome(paper.name, entry.label, entry.title, SKIPPED, "Run without --quick for this.")
            continue
        try:
            yield _outcome(paper.name, entry, runs)
        except Exception as error:  # It fails the run, and the other entries are still reported.
            yield EntryOutcome(paper.name, entry.label, entry.title, FAILED, f"{type(error).__name__}: {error}")


def _outcome(paper: str, entry: PaperEntry, runs: object) -> EntryOutcome:
    with house_style():
        finding = entry.regenerate(runs)
        plots = [draw(chart) for chart in finding.charts]
        images = [(f"{p.title}. {p.caption}".strip(". "), base64.b64encode(svg(p.figure)).decode()) for p in plots]
    verdict = entry.otherwise
    if finding.rows:
        verdict = REPRODUCED if all(row.holds for row in finding.rows) else DIFFERS
    return EntryOutcome(paper, entry.label, entry.title, verdict, finding.note, finding.rows, images)
