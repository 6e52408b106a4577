"""Which loads reached which stretch of the structure, for each check. What they missed bars a pass."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.notices import Unsafe, warn
from simcore.studies.checks.check import SEA_STATES, Check, Context, Part
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.walls import TOLERANCE

_MOST_WARNINGS = 3


class Stretch(NamedTuple):
    """A length of one part, all of which the same loads reach. Loads are named."""

    check: str
    part: Part  # with the stretch's own elevations
    reached: tuple[str, ...]
    carried: tuple[str, ...]  # those of `reached` that come down from above by statics
    missed: tuple[str, ...]

    @property
    def status(self) -> str:
        if not self.missed:
            return "covered"
        return "not covered" if self.part.required else "checked elsewhere"

    def as_dict(self) -> dict[str, object]:
        place = {"check": self.check, "part": self.part.name, "from": self.part.low, "to": self.part.high}
        loads = {"reached": list(self.reached), "carried": list(self.carried), "missed": list(self.missed)}
        return place | {"status": self.status} | loads


class _Reach(NamedTuple):
    """Of one load."""

    spans: Array  # [span, lowest and highest elevation], apart from each other
    given_from: float = -np.inf  # below this elevation it is carried by statics

    def covers(self, low: float, high: float) -> bool:
        return any(start - TOLERANCE <= low and high <= end + TOLERANCE for start, end in self.spans)


def coverage_of(context: Context, checks: Sequence[Check], findings: Findings) -> list[Stretch]:
    """A check that lacks an input of its own has no stretch, unless a load misses its part too."""
    stretches = []
    for check in checks:
        if reaches := _reaches(context, check.loads):
            found = [one for part in check.parts(context) for one in _stretches(check.name, part, reaches)]
            stretches += found if findings.worst(check.name) else [_unmade(one) for one in found if one.missed]
    return stretches


def _unmade(stretch: Stretch) -> Stretch:
    return stretch._replace(reached=(), carried=())


def _reaches(context: Context, kinds: tuple[str, ...]) -> dict[str, _Reach]:
    by_load: dict[str, list[LoadCase]] = defaultdict(list)
    for load_case in context.of_kind(*kinds):
        by_load[load_case.load].append(load_case)
    reaches = {load: _reach(load_cases) for load, load_cases in by_load.items()}
    if "extreme" in kinds:
        reaches |= {gap.subject: _Reach(np.empty((0, 2))) for gap in context.gaps if gap.is_load_case}
    if SEA_STATES in kinds and context.sea_damage is not None:
        reaches[SEA_STATES] = _Reach(context.chain.elevation[None, [0, -1]])
    return reaches


def _reach(load_cases: Sequence[LoadCase]) -> _Reach:
    spans: list[list[float]] = []
    for low, high in sorted((one.elevation[0], one.elevation[-1]) for one in load_cases):
        if spans and low <= spans[-1][1] + TOLERANCE:
            spans[-1][1] = max(spans[-1][1], high)
        else:
            spans.append([low, high])
    given_from = min(one.elevation[0] if one.carried_from is None else one.carried_from for one in load_cases)
    return _Reach(np.array(spans), given_from)


def _stretches(check: str, part: Part, reaches: dict[str, _Reach]) -> Iterator[Stretch]:
    if not part.checkable:
        yield Stretch(check, part, (), (), tuple(reaches))
        return
    marks = [part.low]
    for mark in sorted({at for one in reaches.values() for at in (*one.spans.ravel(), one.given_from)}):
        if marks[-1] + TOLERANCE < mark < part.high - TOLERANCE:
            marks.append(float(mark))
    for low, high in pairwise([*marks, part.high]):
        is_reached = {load: reach.covers(low, high) for load, reach in reaches.items()}
        reached = tuple(load for load in reaches if is_reached[load])
        carried = tuple(load for load in reached if low < reaches[load].given_from - TOLERANCE)
        missed = tuple(load for load in reaches if not is_reached[load])
        yield Stretch(check, part._replace(low=low, high=high), reached, carried, missed)


def coverage_gaps(context: Context, stretches: Sequence[Stretch]) -> list[Gap]:
    """One for each load and each length that it misses. A load that gave no forces at all has its own."""
    failed = {gap.subject for gap in context.gaps if gap.is_load_case}
    checks: dict[tuple[str, Part], list[str]] = defaultdict(list)
    for (check, load), parts in _missed_lengths(stretches).items():
        for part in parts if load not in failed else ():
            checks[load, part].append(check)
    gaps = [_gap(load, part, tuple(names)) for (load, part), names in checks.items()]
    for load, part in [miss for miss in checks if miss[1].required][:_MOST_WARNINGS]:
        warn(Unsafe(f"The {part.name} {_span(part)} is not checked under '{load}'. Extend that load table."))
    return gaps


def _missed_lengths(stretches: Sequence[Stretch]) -> dict[tuple[str, str], list[Part]]:
    """By check and load, with neighbouring stretches of one part joined."""
    lengths: dict[tuple[str, str], list[Part]] = defaultdict(list)
    for check, part, _, _, missed in stretches:
        for load in missed if part.checkable else ():
            parts = lengths[check, load]
            if parts and (parts[-1].name, parts[-1].high, parts[-1].required) == (part.name, part.low, part.required):
                parts[-1] = parts[-1]._replace(high=part.high)
            else:
                parts.append(part)
    return lengths


def _gap(load: str, part: Part, checks: tuple[str, ...]) -> Gap:
    subject, reason = f"“{load}” {_span(part)}", f"The load does not reach the {part.name} there"
    if not part.required:
        return Gap(subject, f"{reason}, which design.checked_elsewhere names.")
    remedy = "Extend its table, with elevations from the ground or seabed"
    if part.high > part.low:
        remedy += ", or name that part in design.checked_elsewhere"
    return Gap(subject, f"{reason}. {remedy}.", checks, bars_pass=True)


def _span(part: Part) -> str:
    return f"from {part.low:g} to {part.high:g} m" if part.high > part.low else f"at {part.low:g} m"
