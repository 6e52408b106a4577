"""What a design's loads rest on, as tables: the spectrum, the modes and the springs."""

import numpy as np

from simcore.loads.spectra import design_spectrum
from simcore.results.model import Data, Result, Table
from simcore.studies.checks.check import Context
from simcore.studies.describe.structure import add_footing_springs, mode_tables, spring_table

_MODES = 5
_PERIODS = (0.0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0)  # s


def add_basis(result: Result, context: Context) -> None:
    structure, earthquake = context.structure, context.case.earthquake
    tables = mode_tables(structure.modes, _MODES)
    result.tables |= {name: table for name, table in tables.items() if name.startswith("modes")}
    if (springs := structure.supported.springs) is not None:
        title = "Springs and dashpots of the pile, on the small-strain soil"
        result.tables["springs"] = spring_table(structure.builder.shaft.depths, springs, title)
    elif structure.planes[0].has_footing:
        add_footing_springs(result, structure.planes[0], headline=False)
    if earthquake is None or earthquake.spectrum is None or not earthquake.wave_count:
        return
    spectrum, own = design_spectrum(earthquake), structure.modes.periods[:2]
    periods = np.union1d(_PERIODS, own)
    columns = {"period": periods, "acceleration": spectrum(periods)}
    columns["mode"] = np.array([next((str(n) for n, one in enumerate(own, 1) if one == at), "") for at in periods])
    note = "At 5% damping. The waves are matched to it."
    result.tables["spectrum"] = Table("Design spectrum", columns, {"period": "s", "acceleration": "m/s²"}, note)
    curve = np.geomspace(0.02, max(10.0, 1.5 * own[0]), 200)
    result.arrays |= {"spectrum_periods": Data(curve, "s"), "target_spectrum": Data(spectrum(curve), "m/s²")}
