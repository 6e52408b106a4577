"""Fatigue of a user's own series."""

from collections.abc import Iterable
from os import PathLike

from numpy.typing import ArrayLike

from simcore.results.model import Result


def fatigue(
    series: str | PathLike[str] | ArrayLike | Iterable[str | PathLike[str] | ArrayLike],
    *,
    channel: str | None = None,
    slope: float = 4.0,
    weights: Iterable[float] | None = None,
    unit: str | None = None,
    dt: float | None = None,
    sheet: str | int | None = None,
    start: float | None = None,
    end: float | None = None,
    design_life: float | None = None,
    equivalent_cycles: float | None = None,
    curve: str | None = None,
    detail_category: float | None = None,
    cut_off: bool | None = None,
    stress_concentration: float | None = None,
    partial_factor: float | None = None,
    diameter: float | None = None,
    thickness: float | None = None,
) -> Result:
    """Statistics, rainflow cycles, equivalent loads and damage of your own time series.

    `result.summary` has `mean`, `std`, `max`, `min` and `del`, a range at one cycle a second. With an S-N curve it also
    has `damage` and `life`. Values are in SI units, but angles and rotor speeds stay as they were given.

    Args:
        series: A table, an OpenFAST .out or .outb file, or a one-dimensional array with `unit` and `dt`; or a list.
        channel: The channel's name, where a file holds several.
        slope: Slope m of the S-N curve for which loads are equivalent.
        weights: Each series' hours or share of the time; its own duration by default.
        unit: Unit of arrays, and of tables that name none, as "kN·m" or "MPa".
        dt: Time step in s of arrays, and of tables that hold no times.
        sheet: Sheet of workbooks: a name, or a number from 1.
        start: Time in s before which samples are left out, such as a run's start-up.
        end: Time in s after which samples are left out.
        design_life: Years over which cycles and damage are summed; 25 by default.
        equivalent_cycles: Cycles of the lifetime's equivalent loads; 1e7 by default.
        curve: An S-N curve, as in `design.fatigue`.
        detail_category: The stress range in Pa at 2e6 cycles of the "eurocode" curve, which it implies.
        cut_off: For that curve: ranges that would last over 1e8 cycles do no damage.
        stress_concentration: Factor on the nominal stress.
        partial_factor: Factor γ_Mf γ_Ff on the stress ranges.
        diameter: Outer diameter in m of the tube on which a bending moment or an axial force acts.
        thickness: Its wall in m, which also sets the thickness effect.
    """
    from simcore.io.series import Reading  # Numba is slow to import
    from simcore.workflows.series import fatigue_of

    keys = {
        "slope": slope,
        "design_life": design_life,
        "equivalent_cycles": equivalent_cycles,
        "curve": curve,
        "detail_category": detail_category,
        "cut_off": cut_off,
        "stress_concentration": stress_concentration,
        "partial_factor": partial_factor,
    }
    return fatigue_of(
        series,
        Reading(channel, unit, dt, sheet),
        weights=weights,
        window=(start, end),
        keys={name: value for name, value in keys.items() if value is not None},
        tube=(diameter, thickness),
    )
