"""One record: its peaks and response spectra."""

import numpy as np
from numpy.typing import ArrayLike

from simcore.case.model import Case
from simcore.motion import Record
from simcore.notices import by_danger, collect_readings, understood
from simcore.numerics.oscillator import response_spectrum
from simcore.results.model import Data, Result, Table

USUAL_PERIODS = np.geomspace(0.02, 10.0, 200)
_FEW = 25  # periods that the terminal still lists


def describe_record(record: Record, periods: ArrayLike | None, damping: float) -> Result:
    asked = response_spectrum(record, USUAL_PERIODS if periods is None else periods, damping)
    curve = asked if periods is None else response_spectrum(record, USUAL_PERIODS, damping)
    velocity, displacement = record.velocity(), record.displacement()
    facts = {"dt": record.dt, "samples": record.samples, "duration": record.duration, "pga": record.pga}
    facts |= {"pgv": np.abs(velocity).max(), "pgd": np.abs(displacement).max()}
    units = {"dt": "s", "duration": "s", "pga": "m/s²", "pgv": "m/s", "pgd": "m"}
    drift = "Velocity and displacement are integrated from rest without filtering, so an uncorrected record drifts."
    with collect_readings() as readings:
        if reading := getattr(record, "reading", None):  # a record from a file carries it
            understood(*reading)
    spectra = {"damping": damping, "periods": asked.periods, "sa": asked.sa, "psa": asked.psa}
    return Result(
        "record",
        Case(name=record.name),
        tables={
            "record": Table("Record", {name: [value] for name, value in facts.items()}, units, drift, headline=True),
            "spectrum": Table(
                f"Response spectrum at {100 * damping:g}% damping",
                {"period": asked.periods, "sa": asked.sa, "psa": asked.psa, "sd": asked.sd},
                {"period": "s", "sa": "m/s²", "psa": "m/s²", "sd": "m"},
                headline=len(asked.periods) <= _FEW,
            ),
        },
        arrays={
            "acceleration": Data(record.acceleration, "m/s²"),
            "spectrum_periods": Data(curve.periods, "s"),
            "sa": Data(curve.sa, "m/s²"),
            "psa": Data(curve.psa, "m/s²"),
        },
        summary=facts | spectra | ({"read": readings} if readings else {}),
        warnings=by_danger(record.warnings),
    )
