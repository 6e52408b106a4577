"""Earthquake studies: the ensemble, and the modes, matrices, waves and records behind it."""

from collections.abc import Iterable
from os import PathLike
from typing import Literal, cast

from numpy.typing import ArrayLike

from simcore.io.cases import CaseLike, load_case
from simcore.motion import Record
from simcore.results.model import Result, ResultWithModes
from simcore.results.modes import Matrices
from simcore.workflows.arguments import FormulaLike, run_case
from simcore.workflows.motions import Motions, Records, one_record


def seismic(
    case: CaseLike,
    *,
    waves: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    phases: Records = None,
    records: Records = None,
    unit: str | None = None,
    dt: float | None = None,
    channel: str | int | None = None,
    sheet: str | int | None = None,
    reference: bool = True,
    formulas: Iterable[FormulaLike] = (),
    histories: bool = False,
    workers: int | None = None,
) -> ResultWithModes:
    """Run an ensemble of time histories and set the response spectrum method beside it.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        waves: Number of matched waves.
        precision: Grow the ensemble until its governing mean has this relative standard error, as 0.01 for 1%.
        seed: Seed of every random draw; the case's by default.
        phases: Records that lend their phase to the first of the matched waves.
        records: Records that run as they are, after any waves. With neither `waves` nor `phases`, only they run.
            Each is a file, a folder, a `Record`, or a one-dimensional array of accelerations with `unit` and `dt`.
        unit: Unit of arrays, and of record files that name none, as "g", "gal" or "m/s2".
        dt: Time step in s of arrays, and of record files that hold no times.
        channel: Channel of record files that hold several: a name, or a number from 1.
        sheet: Sheet of record files that are workbooks: a name, or a number from 1.
        reference: False gives the formulas alone, with nothing simulated.
        formulas: Your own formulas: functions, `Formula` objects or "FILE.py:NAME". "random-vibration" asks for that
            formula, with its profiles along the height.
        histories: Keep every node's time history in `result.arrays`.
        workers: Number of threads; all cores by default.
    """
    changes = Motions(waves, phases, records, unit=unit, dt=dt, channel=channel, sheet=sheet).changes()
    changes |= {"seed": seed, "analysis.precision": precision}
    options = {"histories": histories} | ({} if reference else {"reference": False})
    return cast(ResultWithModes, run_case("seismic", case, changes, formulas, workers=workers, **options))


def waves(
    case: CaseLike,
    *,
    waves: int | None = None,
    seed: int | None = None,
    phases: Records = None,
    unit: str | None = None,
    dt: float | None = None,
    channel: str | int | None = None,
    sheet: str | int | None = None,
    workers: int | None = None,
) -> Result:
    """The matched waves that `seismic` would run, in `result.arrays["acceleration"]` [wave, sample].

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        waves: Number of matched waves.
        seed: Seed of every random draw; the case's by default.
        phases: Records that lend their phase to the first of the matched waves.
        unit: Unit of arrays, and of record files that name none, as "g", "gal" or "m/s2".
        dt: Time step in s of arrays, and of record files that hold no times.
        channel: Channel of record files that hold several: a name, or a number from 1.
        sheet: Sheet of record files that are workbooks: a name, or a number from 1.
        workers: Number of threads; all cores by default.
    """
    changes = Motions(waves, phases, unit=unit, dt=dt, channel=channel, sheet=sheet).changes()
    return run_case("waves", case, changes | {"seed": seed, "earthquake.records": []}, workers=workers)


def modes(case: CaseLike, *, count: int | None = None, workers: int | None = None) -> ResultWithModes:
    """Natural modes in the plane that an earthquake would load, in `result.modes`.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        count: Number of modes to list.
        workers: Number of threads; all cores by default.
    """
    return cast(ResultWithModes, run_case("modes", case, {}, workers=workers, count=count))


def record(
    source: Record | str | PathLike[str] | ArrayLike,
    *,
    periods: ArrayLike | None = None,
    damping: float = 0.05,
    unit: str | None = None,
    dt: float | None = None,
    channel: str | int | None = None,
    sheet: str | int | None = None,
) -> Result:
    """A record's peaks and exact response spectrum, in `result.summary`.

    Args:
        source: A strong-motion file, a `Record`, or a one-dimensional array of accelerations with `unit` and `dt`.
        periods: Periods of the spectrum in s; 0.02 to 10 by default.
        damping: Damping ratio of the spectrum, as a fraction.
        unit: Unit of arrays, and of record files that name none, as "g", "gal" or "m/s2".
        dt: Time step in s of arrays, and of record files that hold no times.
        channel: Channel of record files that hold several: a name, or a number from 1.
        sheet: Sheet of record files that are workbooks: a name, or a number from 1.
    """
    from simcore.studies.basic.record import describe_record  # Numba is slow to import

    return describe_record(one_record(source, unit=unit, dt=dt, channel=channel, sheet=sheet), periods, damping)


def matrices(
    case: CaseLike,
    *,
    direction: Literal["fore-aft", "side-to-side", "both"] | None = None,
    workers: int | None = None,
) -> Matrices:
    """The mass, damping and stiffness matrices of the structure on its foundation, with their freedoms labelled.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        direction: The plane, or both; that of `modes` by default. Planes that drive each other always come together.
        workers: Number of threads; all cores by default.
    """
    from simcore.studies.basic.matrices import matrices_of  # Numba is slow to import

    return matrices_of(load_case(case), direction, workers)
