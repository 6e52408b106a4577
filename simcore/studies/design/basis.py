"""What a design's loads rest on, as tables: the spectrum, the modes and the springs."""

from dataclasses import replace

import numpy as np

from simcore.loads.spectra import design_spectrum
from simcore.results.model import Data, Result, Table
from simcore.simulation.model import Structure
from simcore.studies.checks.check import Context
from simcore.studies.describe.structure import footing_spring_table, mode_tables, spring_table
from simcore.studies.unused import by_design

_MODES = 5
_DAMPING = ("damping", "sway_damping", "rocking_damping", "ca", "cb", "cr")
_PERIODS = (0.0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0)  # s


def add_basis(result: Result, context: Context) -> None:
    structure, earthquake = context.structure, context.case.earthquake
    is_damped = "foundation.sway_damping" not in set(by_design(context.case, True))  # only time histories are
    for name, table in _dynamic_tables(structure).items():
        kept = {column: values for column, values in table.columns.items() if is_damped or column not in _DAMPING}
        result.tables[name] = replace(table, columns=kept)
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


def _dynamic_tables(structure: Structure) -> dict[str, Table]:
    tables = {name: table for name, table in mode_tables(structure.modes, _MODES).items() if name.startswith("modes")}
    if (springs := structure.supported.springs) is not None:
        tables["springs"] = spring_table(structure.builder.shaft.depths, springs, "Pile springs, at small strain")
    elif structure.planes[0].has_footing:
        tables["springs"] = footing_spring_table(structure.planes[0])
    return tables
