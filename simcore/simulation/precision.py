"""Grow an ensemble until its governing mean has the standard error that `analysis.precision` asks for."""

from __future__ import annotations

from collections.abc import Callable
from math import ceil
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from simcore.errors import InputError
from simcore.notices import Idle, collect_warnings, warn

if TYPE_CHECKING:
    from simcore.case.model import Case
    from simcore.results.values import Quantity


class _Sampled(Protocol):
    summary: Any
    notes: list[str]
    failures: list[str]

    @property
    def reference(self) -> dict[str, Quantity]: ...


Grown = TypeVar("Grown", bound=_Sampled)

FEWEST = 36  # members. Fewer can show a small scatter by luck, and the run would then stop with too small an error bar.
MOST = 10_000
_BATCH = 12  # members that run side by side, so that a multiple of it repeats no work
_MARGIN = 1.05  # on the estimated size, which then mostly suffices
_GROWTH = 4  # at most in one stage, so that a scatter that came out high wastes little


def run_to_precision(
    run: Callable[..., Grown], samples_key: str, quantities: tuple[str, ...], case: Case, **options: Any
) -> Grown:
    """The result of a plain `run`, at the first size at which the first of these quantities is precise enough."""
    from simcore.runtime.threads import reusing_batches

    table, _, key = samples_key.partition(".")
    target, section = case.analysis.precision, getattr(case, table)
    if target is None or section is None or not _can_grow(case, table):
        return run(case, **options)
    given = (
        section.wave_count if table == "earthquake" else section.model_dump(include={key}, exclude_unset=True).get(key)
    )
    size = max(FEWEST, given or 0)
    with reusing_batches():
        while True:
            with collect_warnings() as warnings:  # only those of the last stage hold
                result = run(case.model_copy(update={table: section.model_copy(update={key: size})}), **options)
            name = next((name for name in quantities if name in result.reference), None)
            mean = result.reference[name] if name else None
            reached = (mean.standard_error or 0.0) / abs(mean.value) if mean and mean.value else 0.0
            if reached <= target or size >= MOST:
                break
            size = next_size(size, reached, target)
    for message in warnings:
        warn(message)
    if name is not None:
        _state(result, name, target, reached, size)
    return result


def next_size(size: int, reached: float, target: float) -> int:
    """The standard error falls as 1/√size. A target that is far beyond the limit is refused at once."""
    needed = size * (reached / target) ** 2
    if needed > 2 * MOST:
        raise InputError(
            f"analysis.precision = {target:g} would take about {float(f'{needed:.2g}'):,.0f} time histories, above the "
            f"limit of {MOST:,}. Ask for {1.1 * reached * (size / MOST) ** 0.5:.2g} or more."
        )
    return min(MOST, _BATCH * ceil(min(_MARGIN * needed, _GROWTH * size) / _BATCH))


def _can_grow(case: Case, table: str) -> bool:
    if table == "earthquake" and case.earthquake and (case.earthquake.records or not case.earthquake.wave_count):
        reason = "only matched waves can be added, and they would dilute any records"
    elif table == "sea" and case.is_one_sea_period:
        reason = "a sea of given components has one record"
    elif table == "operation" and case.operation and case.operation.is_controlled and not case.operation.runs_differ:
        reason = "with this wind and azimuth_degrees, every run is the same"
    else:
        return True
    warn(Idle(f"analysis.precision is not applied to the {table}: {reason}."))
    return False


def _state(result: _Sampled, name: str, target: float, reached: float, size: int) -> None:
    result.summary["precision"] = {"quantity": name, "target": target, "reached": reached, "samples": size}
    text = f"With {size:,} time histories, the mean {name.replace('_', ' ')} has a standard error of {reached:.2%}"
    if reached <= target:
        result.notes.append(f"{text}, within the {target:.2%} asked for.")
    else:
        result.failures.append(f"{text}, not the {target:.2%} asked for. The ensemble grows to {MOST:,} at most.")
