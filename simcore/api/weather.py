"""Storms, seas and the turbine in operation."""

from collections.abc import Iterable
from os import PathLike

from simcore.io.cases import CaseLike, load_case
from simcore.results.model import Result
from simcore.studies.runner import run_study
from simcore.workflows.arguments import (
    FormulaLike,
    as_formulas,
    controller_library,
    given,
    run_case,
    wind_conditions,
    with_operation,
)


def wind(
    case: CaseLike,
    *,
    samples: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    yaw_degrees: float | Iterable[float] | None = None,
    terrain: str | Iterable[str] | None = None,
    reference: bool = True,
    formulas: Iterable[FormulaLike] = (),
    histories: bool = False,
    workers: int | None = None,
) -> Result:
    """Run turbulent time histories of a parked turbine and set the gust factor formulas beside them.

    Several yaws or terrains make a sweep: `result.tables["conditions"]` has them all, and the reference is that of the
    governing one. A condition that gallops has no loads and makes `result.ok` false.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        samples: Number of wind records.
        precision: Grow the ensemble until its governing mean has this relative standard error, as 0.01 for 1%.
        seed: Seed of every random draw; the case's by default.
        yaw_degrees: One yaw angle in degrees, or several.
        terrain: One terrain category, as "III", or several.
        reference: False gives the formulas alone, with nothing simulated.
        formulas: Your own formulas: functions, `Formula` objects or "FILE.py:NAME". "random-vibration" asks for that
            formula, with its profiles along the height.
        histories: Keep every node's time history in `result.arrays`.
        workers: Number of threads; all cores by default.
    """
    changes = {"seed": seed, "wind.samples": samples, "analysis.precision": precision}
    changes |= wind_conditions("yaw_degrees", "sweep_yaw_degrees", yaw_degrees)
    changes |= wind_conditions("terrain", "sweep_terrains", terrain)
    options = ({"histories": True} if histories else {}) | ({} if reference else {"reference": False})
    return run_case("wind", case, changes, formulas, workers=workers, **options)


def sea(
    case: CaseLike,
    *,
    samples: int | None = None,
    precision: float | None = None,
    wind: bool = True,
    seed: int | None = None,
    formulas: Iterable[FormulaLike] = (),
    histories: bool = False,
    workers: int | None = None,
) -> Result:
    """Run time histories in waves and current, with any storm of the case, and set the wave formulas beside them.

    With a scatter table, `result.tables["fatigue"]` holds the damage and the life along the height.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        samples: Number of records.
        precision: Grow the ensemble until its governing mean has this relative standard error, as 0.01 for 1%.
        wind: False leaves out the storm of [wind], so that any [operation] acts.
        seed: Seed of every random draw; the case's by default.
        formulas: Your own formulas: functions, `Formula` objects or "FILE.py:NAME".
        histories: Keep every node's time history in `result.arrays`.
        workers: Number of threads; all cores by default.
    """
    case = load_case(case, {} if wind else {"wind": None})
    changes = {"seed": seed, "analysis.precision": precision} | ({"sea.samples": samples} if case.sea else {})
    return run_case("sea", case, changes, formulas, workers=workers, **({"histories": True} if histories else {}))


def operate(
    case: CaseLike,
    *,
    wind_speed: float | None = None,
    turbulence: float | str | None = None,
    samples: int | None = None,
    precision: float | None = None,
    controller: str | PathLike[str] | None = None,
    controller_input: str | PathLike[str] | None = None,
    seed: int | None = None,
    formulas: Iterable[FormulaLike] = (),
    histories: bool = False,
    workers: int | None = None,
) -> Result:
    """Run the turbine under its controller in the wind of [operation], and set the spectral formula beside it.

    Without that table, it runs at its rated wind in normal turbulence of class B.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        wind_speed: Mean wind speed at the hub in m/s.
        turbulence: An intensity such as 0.14, or a class: "A+", "A", "B" or "C".
        samples: Number of runs.
        precision: Grow the ensemble until its governing mean has this relative standard error, as 0.01 for 1%.
        controller: A Bladed-style DISCON library. It is a program, and runs with all your rights.
        controller_input: The file that this library reads, such as DISCON.IN.
        seed: Seed of every random draw; the case's by default.
        formulas: Your own formulas: functions, `Formula` objects or "FILE.py:NAME".
        histories: Keep every node's time history, and the rotor's, in `result.arrays`.
        workers: Number of threads; all cores by default.
    """
    library = controller_library(controller, controller_input)
    keys = {"wind_speed": wind_speed, "turbulence": turbulence, "samples": samples}
    changes = {f"operation.{name}": value for name, value in keys.items()}
    case = with_operation(case, given(changes | {"seed": seed, "analysis.precision": precision}))
    options = given({"histories": histories or None, "library": library})
    return run_study("operate", case, formulas=as_formulas(formulas), workers=workers, **options)
