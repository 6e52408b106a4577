"""simcore wind, sea, operate and combine"""

import math
from pathlib import Path
from typing import Annotated, TypedDict

from typer import Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run
from simcore.errors import InputError
from simcore.studies.base import VIBRATION

Yaws = Annotated[list[str] | None, Option("--yaw", metavar="DEGREES", help="Angles, as 30, 0,45,90 or -180:180:15.")]
Terrains = Annotated[list[str] | None, Option("--terrain", metavar="NAMES", help="Terrains, as III, II,IV or all.")]
WindSpeed = Annotated[float | None, Option("--wind-speed", metavar="M/S", help="Mean wind speed at the hub.")]
Turbulence = Annotated[
    str | None, Option("--turbulence", metavar="0.14|B", help="An intensity, or a class: A+, A, B or C.")
]
NoWind = Annotated[bool, Option("--no-wind", help="Leave out the case's storm.")]
Maxima = Annotated[
    Path | None,
    Option("--maxima", metavar="FILE", help="Fit the distributions and correlation to a CSV of annual maxima."),
]
Sheet = Annotated[str | None, Option("--sheet", metavar="NAME", help="Sheet of a --maxima workbook: name or number.")]
Turbine = Annotated[
    str | None,
    Option("--turbine", metavar="CASE", help="Derive both effects, as seabed moments, from this turbine case."),
]


class WeatherFlags(TypedDict, total=False):
    samples: Annotated[int, Option("--samples", metavar="N", help="Number of records; 200 by default.")]
    precision: flags.Precision
    formulas: flags.Formulas
    histories: flags.Histories


def wind(
    *,
    case: flags.CaseArgument,
    yaw: Yaws = None,
    terrain: Terrains = None,
    options: WeatherFlags,
    no_reference: flags.NoReference = False,
    run: Run,
) -> None:
    """Storm time histories against the gust factor formulas."""
    from simcore.case.loads.wind import TERRAIN_NAMES

    yaws = [angle for item in _items(yaw) for angle in _angles(item)]
    terrains = [name for item in _items(terrain) for name in (TERRAIN_NAMES if item.lower() == "all" else [item])]
    yaw_degrees, names = list(dict.fromkeys(yaws)) or None, list(dict.fromkeys(terrains)) or None
    if no_reference:  # its profiles are then all that there is to draw
        options["formulas"] = [*options.get("formulas", ()), VIBRATION]
    with run.working(case, "wind"):
        result = simcore.wind(
            run.open(case),
            yaw_degrees=yaw_degrees,
            terrain=names,
            **options,
            reference=not no_reference,
            workers=run.workers,
        )
    run.deliver(result)


def _items(given: list[str] | None) -> list[str]:
    return [item.strip() for text in given or () for item in text.split(",")]


def _angles(text: str) -> list[float]:
    """One angle, or FIRST:LAST:STEP with both ends included."""
    from simcore.case.loads.wind import MAX_YAWS

    try:
        if ":" not in text:
            return [float(text)]
        first, last, step = map(float, text.split(":"))
        count = math.floor((last - first) / step + 1e-9) + 1
    except (ValueError, ZeroDivisionError, OverflowError):
        raise InputError(f"--yaw '{text:.40}' is not an angle. Give degrees, as 30, 0,45,90 or -180:180:15.") from None
    if not 1 <= count <= MAX_YAWS:
        raise InputError(f"--yaw {text:.40} must give 1 to {MAX_YAWS} angles. Write FIRST:LAST:STEP, as 0:180:15.")
    return [round(first + index * step, 9) for index in range(count)]


def sea(*, case: flags.CaseArgument, no_wind: NoWind = False, options: WeatherFlags, run: Run) -> None:
    """Time histories in waves, alone or with wind, against the wave formulas; and fatigue.

    Example: simcore sea iea-15mw --no-wind
    """
    with run.working(case, "sea"):
        result = simcore.sea(run.open(case), wind=not no_wind, **options, workers=run.workers)
    run.deliver(result)


class OperateFlags(TypedDict, total=False):
    samples: Annotated[int, Option("--samples", metavar="N", help="Number of runs; 6 in turbulence, and else 1.")]
    precision: flags.Precision
    controller: Annotated[
        Path, Option("--controller", metavar="LIBRARY", help="Run this DISCON library as the controller.")
    ]
    controller_input: Annotated[
        Path, Option("--controller-input", metavar="FILE", help="The file that the library reads.")
    ]
    formulas: flags.Formulas
    histories: flags.Histories


def operate(
    *,
    case: flags.CaseArgument,
    wind_speed: WindSpeed = None,
    turbulence: Turbulence = None,
    options: OperateFlags,
    run: Run,
) -> None:
    """A turbine under its controller in turbulence, gusts and stops, against the spectral formula.

    Example: simcore operate nrel-5mw --wind-speed 12
    """
    with run.working(case, "operate"):
        from simcore.workflows.arguments import given, with_operation

        keys = {
            "seed": run.seed,
            "operation.wind_speed": wind_speed,
            "operation.turbulence": _number_or_name(turbulence),
        }
        result = simcore.operate(with_operation(case, run.changes | given(keys)), **options, workers=run.workers)
    run.deliver(result)


def _number_or_name(text: str | None) -> float | str | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        return text


class CombineFlags(TypedDict, total=False):
    samples: Annotated[int, Option("--samples", metavar="N", help="Monte Carlo years; a million by default.")]
    return_period: Annotated[float, Option("--return-period", metavar="YEARS", help="Return period of the total.")]
    dynamic: Annotated[bool, Option("--dynamic", help="With a turbine: simulate its moments in sea and storm.")]
    formulas: flags.Formulas


def combine(
    *,
    case: flags.CaseArgument,
    options: CombineFlags,
    maxima: Maxima = None,
    sheet: Sheet = None,
    turbine: Turbine = None,
    run: Run,
) -> None:
    """Combine correlated wave and wind loads, and check the design rules against the exact total.

    Example: simcore combine genkai-sea
    """
    from simcore.workflows.combination import with_sources

    # With other sources --set comes last, so that it can hold a parameter of the fit or change the turbine.
    sources = (maxima, turbine, sheet)
    opened = run.open(case) if sources == (None, None, None) else with_sources(case, *sources, run.changes)
    with run.working(case, "combine"):
        result = simcore.combine(opened, **options, seed=run.seed, workers=run.workers)
    run.deliver(result)
