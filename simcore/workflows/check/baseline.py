"""What a check found on an earlier day, and what has moved since."""

import json
from collections.abc import Sequence
from math import hypot
from pathlib import Path

from simcore.case.base import Section
from simcore.errors import InputError
from simcore.io.text import read_text
from simcore.notices import warn
from simcore.workflows.check.judge import Verdict

# Independent ensembles may differ by this many. Hundreds of values are compared, so fewer would raise false alarms.
STANDARD_ERRORS = 3.5
BASELINE_FORMAT, BASELINE_VERSION = "simcore-baseline", 1


class Entry(Section):
    check: str
    reference: str
    formula: str
    quantity: str
    value: float
    reference_value: float
    reference_standard_error: float
    inputs: str

    @property
    def key(self) -> tuple[str, str, str, str]:
        return self.check, self.reference, self.formula, self.quantity


def entry_of(verdict: Verdict) -> Entry | None:
    estimate = verdict.estimate
    if estimate is None or estimate.reference is None:
        return None
    return Entry(
        **verdict.names,
        value=estimate.value,
        reference_value=estimate.reference,
        reference_standard_error=(estimate.standard_error or 0.0)
        * estimate.reference**2
        / (abs(estimate.value) or 1.0),
        inputs=verdict.inputs,
    )


def compare_with(baseline: Sequence[Entry], verdicts: list[Verdict], drift: float) -> list[dict]:
    """Add a fault to each verdict that moved, and a verdict for each entry that is gone. Returns the moves."""
    earlier, moves, new = {entry.key: entry for entry in baseline}, [], []
    for verdict in verdicts:
        before, now = earlier.pop(verdict.key, None), entry_of(verdict)
        if now and before:
            moves += _moves(before, now, verdict, drift)
        elif now:
            new.append(verdict)
    explained = {tuple(filter(None, verdict.key)) for verdict in verdicts if verdict.estimate is None}
    for key in earlier:
        if key[:2] not in explained and key[:3] not in explained:
            verdicts.append(Verdict(*key, faults=["it is in the baseline, but is no longer checked"]))
    for verdict in new:
        if verdict.limits == (None, None):
            verdict.faults.append("it has no limits and is not in the baseline, so nothing checks it")
    if new:
        warn(f"The baseline lacks {len(new)} of the values, such as {new[0].subject}. Record it again to add them.")
    return moves


def _moves(before: Entry, now: Entry, verdict: Verdict, drift: float) -> list[dict]:
    """The same inputs must give the same reference; other samples may differ by their sampling error."""
    same = before.inputs == now.inputs
    sampling = 0.0 if same else STANDARD_ERRORS * hypot(before.reference_standard_error, now.reference_standard_error)
    errors = " to ".join(f"{entry.value / entry.reference_value - 1:+.2%}" for entry in (before, now))
    inputs = "with the same inputs" if same else "and its case, seed or samples changed"
    moves = []
    for what, old, new, allowed in (
        ("formula", before.value, now.value, 0.0),
        ("reference", before.reference_value, now.reference_value, sampling),
    ):
        if abs(new - old) > (drift + 1e-12) * abs(old) + allowed:
            change = (new - old) / abs(old or new)
            verdict.faults.append(
                f"the {what} moved by {change:+.2%}, from {old:.5g} to {new:.5g}, {inputs}; "
                f"the error went from {errors}"
            )
            moves.append(verdict.names | {"moved": what, "before": old, "now": new, "change": change})
    return moves


def baseline_text(entries: Sequence[Entry]) -> str:
    """JSON with one entry a line, so that a diff shows what moved."""
    lines = ",\n".join(json.dumps(entry.as_dict(), ensure_ascii=False) for entry in entries)
    return f'{{"format": "{BASELINE_FORMAT}", "format_version": {BASELINE_VERSION}, "entries": [\n{lines}\n]}}\n'


def read_baseline(path: Path) -> list[Entry]:
    if not path.exists():
        raise InputError("no such baseline. Record it with --record-baseline.", path)
    text = read_text(path)
    try:
        content = json.loads(text)
        newer = content["format_version"] > BASELINE_VERSION
        entries = [] if newer else [Entry.from_dict(entry) for entry in content["entries"]]
        known = content["format"] == BASELINE_FORMAT and all(entry.reference_value for entry in entries)
    except (ValueError, KeyError, TypeError, RecursionError):
        known = False
    if not known:
        raise InputError("is not a simcore baseline, or is damaged. Record one under another name.", path)
    if newer:
        raise InputError("was written by a newer simcore. Upgrade simcore.", path)
    return entries
