"""Combine correlated wave and wind loads."""

from collections.abc import Iterable
from os import PathLike

from simcore.case.loads.combination import Curve
from simcore.io.cases import CaseLike
from simcore.results.model import Result
from simcore.workflows.arguments import FormulaLike, run_case, with_arguments
from simcore.workflows.combination import EffectFunction, with_effects, with_sources

EffectCurve = Curve  # `simcore.Curve` is a soil's


def combine(
    case: CaseLike,
    *,
    samples: int | None = None,
    return_period: float | None = None,
    maxima: str | PathLike[str] | None = None,
    sheet: str | int | None = None,
    turbine: CaseLike | None = None,
    dynamic: bool | None = None,
    wave_effect: EffectFunction | None = None,
    wind_effect: EffectFunction | None = None,
    seed: int | None = None,
    formulas: Iterable[FormulaLike] = (),
    workers: int | None = None,
) -> Result:
    """The total wave and wind effect of a return period, and what each design rule makes of it.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        samples: Number of Monte Carlo years.
        return_period: Return period of the total, in years.
        maxima: A CSV file of paired annual maxima, whose fit replaces the case's parameters and correlation.
        sheet: Sheet of `maxima` if that is a workbook: a name, or a number from 1.
        turbine: A case whose seabed moments replace the case's effects.
        dynamic: Simulate the turbine's moments in a random sea and a storm, in place of the static design wave and the
            gust factor.
        wave_effect: A monotone function of the wave's annual maximum, in place of the case's effect. It is sampled into
            a `curve`, which is what the result stores.
        wind_effect: The same, of the wind's annual maximum.
        seed: Seed of every random draw; the case's by default.
        formulas: Your own formulas: functions, `Formula` objects or "FILE.py:NAME".
        workers: Number of threads; all cores by default.
    """
    changes = {"combination.samples": samples, "combination.return_period": return_period, "seed": seed}
    changes["combination.dynamic"] = dynamic
    case = with_arguments(with_sources(case, maxima, turbine, sheet), changes)
    return run_case("combine", with_effects(case, wave=wave_effect, wind=wind_effect), {}, formulas, workers=workers)
