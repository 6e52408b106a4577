"""The soil on its own: site response, the springs of a foundation, and a pile pushed sideways."""

from collections.abc import Sequence

from simcore.arrays import Array
from simcore.io.cases import CaseLike
from simcore.results.model import Result
from simcore.workflows.arguments import run_case
from simcore.workflows.motions import Motions, Records, run_springs, soil_case, with_own_sheet


def site(
    case: CaseLike,
    *,
    records: Records = None,
    waves: int | None = None,
    seed: int | None = None,
    unit: str | None = None,
    dt: float | None = None,
    channel: str | int | None = None,
    sheet: str | int | None = None,
    scale: float | None = None,
    workers: int | None = None,
) -> Result:
    """Equivalent-linear response of the soil to `records` at bedrock, or else to the case's earthquake.

    Args:
        case: A bundled name, the path of a case file or of a CSV of soil layers, or a `Case`.
        records: Records at bedrock. Without `waves`, only they run.
        waves: Number of matched waves.
        seed: Seed of every random draw; the case's by default.
        unit: Unit of record files that name none, as "g", "gal" or "m/s2".
        dt: Time step in s of record files that hold no times.
        channel: Channel of record files that hold several: a name, or a number from 1.
        sheet: Sheet of the soil log if that is a workbook, and else of the records: a name, or a number from 1.
        scale: Factor on the accelerations of record files.
        workers: Number of threads; all cores by default.
    """
    case, sheet = with_own_sheet(case, sheet)
    motions = Motions(waves, None, records, unit=unit, dt=dt, channel=channel, sheet=sheet, scale=scale)
    return run_case("site", motions.under_soil(soil_case(case)), {"seed": seed}, workers=workers)


def springs(
    case: CaseLike,
    *,
    records: Records = None,
    waves: int | None = None,
    seed: int | None = None,
    unit: str | None = None,
    dt: float | None = None,
    channel: str | int | None = None,
    sheet: str | int | None = None,
    workers: int | None = None,
) -> Result:
    """The foundation's springs and dashpots, in soil softened by `records`, or else by any earthquake of the case.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        records: Records at bedrock. Without `waves`, only they run.
        waves: Number of matched waves.
        seed: Seed of every random draw; the case's by default.
        unit: Unit of record files that name none, as "g", "gal" or "m/s2".
        dt: Time step in s of record files that hold no times.
        channel: Channel of record files that hold several: a name, or a number from 1.
        sheet: Sheet of record files that are workbooks: a name, or a number from 1.
        workers: Number of threads; all cores by default.
    """
    motions = Motions(waves, None, records, unit=unit, dt=dt, channel=channel, sheet=sheet)
    return run_springs(case, motions, seed, workers)


def pushover(
    case: CaseLike, *, height: float | None = None, loads: Sequence[float] | Array | None = None, cycles: int = 0
) -> Result:
    """Take a pile on p-y springs through static horizontal loads, and give its load-deflection curve.

    `result.tables["pushover"]` has a row for each load. One beyond the capacity is named in `result.failures`.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        height: Of the force above the seabed, in m; the hub's by default.
        loads: Forces in N, applied in turn with their signs; by default 10% to 90% of the capacity.
        cycles: Full cycles between each load and its opposite, after which the pile is unloaded.
    """
    return run_case("pushover", case, {}, height=height, loads=loads, cycles=cycles)
