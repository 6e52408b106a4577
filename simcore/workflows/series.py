"""From the arguments of `fatigue` to its series, their weights and the weld on which they act."""

from collections.abc import Iterable, Mapping
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from simcore.case.loads.fatigue import Fatigue
from simcore.errors import InputError
from simcore.io.records.array import holds_samples
from simcore.io.series import Reading, array_series, read_series
from simcore.notices import Idle, collect_readings, collect_warnings, warn
from simcore.results.model import Result
from simcore.runtime.folders import note_input
from simcore.runtime.memory import announce
from simcore.studies.basic.series import Series, Weld, describe_series

MAX_SERIES = 10_000
_SAMPLE_BYTES = 64  # its time and value, and its share of the cycles and of their copies
_OF_THE_CURVE = {"curve", "detail_category", "cut_off", "stress_concentration", "partial_factor"}


def fatigue_of(
    sources: Any,
    reading: Reading,
    *,
    weights: Iterable[float] | None,
    window: tuple[float | None, float | None],
    keys: Mapping[str, Any],
    tube: tuple[float | None, float | None],
) -> Result:
    """`keys` are those of a `Fatigue` table, `window` the start and end in s, and `tube` the diameter and wall in m."""
    listed = _listed(sources)
    counting = Fatigue.from_dict(({"curve": "eurocode"} if "detail_category" in keys else {}) | dict(keys))
    weld, shares = _weld(counting, *tube), _weights(weights, len(listed))
    for name, time in zip(("start", "end"), window, strict=True):
        if time is not None and not _is_number(time):
            raise InputError(f"{name} is {time!r:.40}. Give a time in seconds.")
    with collect_warnings() as warnings, collect_readings() as readings:
        series, samples = [], 0
        for number, source in enumerate(listed, 1):
            series.append(_read(source, number, reading).between(*window))
            samples += len(series[-1].values)
            announce(_SAMPLE_BYTES * samples * len(listed) / number)
        if weights is not None and len(listed) == 1:
            warn(Idle("The weight has no effect, because one series stands for all the time."))
            shares = None
        result = describe_series(series, shares, counting, weld)
    result.add_warnings(warnings)
    result.summary["read"] = readings
    return result


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and bool(np.isfinite(float(value)))


def _listed(sources: Any) -> list[Any]:
    is_list_of_series = isinstance(sources, list | tuple) and not (sources and isinstance(sources[0], Real))
    is_one = isinstance(sources, str | PathLike) or not isinstance(sources, Iterable) or holds_samples(sources)
    listed = [sources] if is_one and not is_list_of_series else list(sources)
    if not 1 <= len(listed) <= MAX_SERIES:
        raise InputError(f"there are {len(listed):,} series. Give 1 to {MAX_SERIES:,}.")
    if len(listed) > 2 and all(isinstance(one, list | tuple) and len(one) == 2 for one in listed):
        raise InputError("the series look like rows of a time and a value. Give the values as one list, with dt.")
    return listed


def _read(source: Any, number: int, reading: Reading) -> Series:
    if not isinstance(source, str | PathLike):
        return array_series(source, f"array {number}", reading)
    note_input(source)
    return read_series(Path(source), reading)


def _weights(weights: Iterable[float] | None, count: int) -> list[float] | None:
    if weights is None:
        return None
    listed = list(weights) if isinstance(weights, Iterable) else [weights]
    if len(listed) != count:
        raise InputError(f"there are {len(listed)} weights for {count} series. Give one each, in their order.")
    if not all(_is_number(weight) and 0 <= weight < 1e30 for weight in listed) or not any(listed):
        raise InputError("the weights must be numbers from 0 up, and not all 0. Give hours, or shares of the time.")
    return listed


def _weld(counting: Fatigue, diameter: float | None, thickness: float | None) -> Weld | None:
    given = _OF_THE_CURVE & counting.model_fields_set
    if "curve" not in given:
        if given or diameter is not None or thickness is not None:
            raise InputError("damage needs an S-N curve. Add one, as in --detail-category 80e6 or --curve dnv-d-air.")
        return None
    for name, value, largest in (("diameter", diameter, 30.0), ("thickness", thickness, 0.5)):
        if value is not None and not (_is_number(value) and 1e-4 <= value <= largest):
            raise InputError(f"{name} is {value!r:.40}. Give it in m, up to {largest:g}.")
    if diameter is not None and thickness is not None and diameter < 10 * thickness:
        raise InputError(f"a wall of {thickness:g} m in a diameter of {diameter:g} m is no thin tube. Give both in m.")
    return Weld(counting, diameter, thickness)
