"""The storm study without its reference: random-vibration finds the governing terrain and yaw."""

from typing import Any

from simcore.case.model import Case
from simcore.formulas.vibration.storm import StormPeaks
from simcore.formulas.weather.wind import built_in
from simcore.notices import collect_warnings, warn
from simcore.results.model import Result
from simcore.studies.base import VIBRATION
from simcore.studies.compare import compare
from simcore.studies.describe.structure import add_composite_damping, add_footing_note, state_overhang
from simcore.studies.describe.vibration import UNITS, require_applicable, yielding_support
from simcore.studies.wind import tables, vibration
from simcore.studies.wind.attitude import Attitude
from simcore.studies.wind.cautions import notes_on, warn_of_formula_ranges
from simcore.studies.wind.outlook import add_outlook
from simcore.studies.wind.study import attitudes_of, result_of


def run(case: Case, *, reference: bool = False, histories: bool = False) -> Result:
    require_applicable(yielding_support(case))
    structure, attitudes = attitudes_of(case, histories)
    with collect_warnings() as warnings:
        peaks = {one: vibration.peaks_on(one.case, structure.system) for one in attitudes if one.galloping is None}
    rows = [_row(one, peaks.get(one)) for one in attitudes]
    governing = max(peaks, key=lambda one: peaks[one].at(None)["resultant_moment"], default=None)
    result = result_of(structure, attitudes, governing, rows)
    for message in warnings:
        warn(message)
    if governing is None:
        return result
    vibration.KNOWN.keep(result.case, structure.modes, peaks[governing], [])
    vibration.add_quantities(result)
    compare(result, built_in(result.case), UNITS)
    result.notes += notes_on(governing)
    add_footing_note(result, structure.planes[-1])
    add_composite_damping(result, structure.planes)
    state_overhang(result, result.formulas[VIBRATION]["resultant_moment"].value)
    add_outlook(result, structure.modes)
    warn_of_formula_ranges(result, governing)
    return result


def _row(attitude: Attitude, peaks: StormPeaks | None) -> dict[str, Any]:
    row = tables.situation(attitude)
    if peaks is not None:
        means = peaks.at(None)
        row |= {name: means[name] for name in ("base_moment_mean", *tables.PEAK_MOMENTS)}
    return row
