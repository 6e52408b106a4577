"""simcore wind"""

import math
from typing import Annotated, TypedDict

from typer import Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run
from simcore.errors import InputError

Yaws = Annotated[list[str] | None, Option("--yaw", metavar="DEGREES", help="Angles, as 30, 0,45,90 or -180:180:15.")]
Terrains = Annotated[list[str] | None, Option("--terrain", metavar="NAMES", help="Terrains, as III, II,IV or all.")]


class WindFlags(TypedDict, total=False):
    samples: Annotated[int, Option("--samples", metavar="N", help="Number of records; 200 by default.")]
    precision: flags.Precision
    formulas: flags.Formulas
    histories: flags.Histories


def wind(*, case: flags.CaseArgument, yaw: Yaws = None, terrain: Terrains = None, options: WindFlags, run: Run) -> None:
    """Storm time histories against the gust factor formulas."""
    from simcore.case.loads.wind import TERRAIN_NAMES

    yaws = [angle for item in _items(yaw) for angle in _angles(item)]
    terrains = [name for item in _items(terrain) for name in (TERRAIN_NAMES if item.lower() == "all" else [item])]
    yaw_degrees, names = list(dict.fromkeys(yaws)) or None, list(dict.fromkeys(terrains)) or None
    with run.working(case, "wind"):
        result = simcore.wind(run.open(case), yaw_degrees=yaw_degrees, terrain=names, **options, workers=run.workers)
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
