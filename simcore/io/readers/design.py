"""Read the load tables that [design] names. One file may hold several load cases."""

from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.case.design import FORCES, MAX_LOAD_TABLES, LoadTable
from simcore.errors import InputError, blaming
from simcore.io.references import NamedFile
from simcore.io.tables.headers import aliases
from simcore.io.tables.table import Column, TextTable, read_table
from simcore.notices import Unsafe


def _force(name: str, unit: str, names: str) -> Column:
    return Column(name, unit, aliases(names), required=False, needs_unit=True)


_COLUMNS = (
    Column("elevation", "m", aliases("z, level, elev, height, tower height, section height, 標高, 高さ, 标高, 高度")),
    _force("axial", "N", "n, axial force, normal force, vertical force, compression, 軸力, 轴力"),
    _force("moment", "N·m", "m, mxy, mres, bending moment, resultant moment, 曲げモーメント, 弯矩"),
    _force("shear", "N", "v, q, fxy, fres, shear force, resultant shear, horizontal force, せん断力, 剪力"),
    _force("torsion", "N·m", "t, mz, mt, torque, torsional moment, ねじりモーメント, 扭矩"),
    *(Column(name, "N", required=False, needs_unit=True) for name in ("fx", "fy", "fz")),
    *(Column(name, "N·m", required=False, needs_unit=True) for name in ("mx", "my")),
    Column("factor", "", aliases("load factor, safety factor, partial factor, psf, sf, γf, gamma_f"), required=False),
    Column("name", aliases=aliases("load case, case, dlc, 荷重ケース, 工况"), required=False, text=True),
)


def read_load_tables(file: NamedFile) -> list[dict[str, Any]]:
    path, entry = file.path, file.keys
    table = read_table(path, _COLUMNS)
    forces, rows_of = _section_forces(table), _rows_by_load_case(table)
    if "factor" in table and not {"factor", "included_factor"} & set(entry):
        raise InputError(
            f"has a column '{table.headers['factor']}', which the loads may or may not include. In [[design.loads]], "
            'add included_factor = "column" if they do, or factor = "column" if it is still to be applied.',
            path,
        )
    from_column = [name for name in ("factor", "included_factor") if entry.get(name) == "column"]
    if from_column and "factor" not in table:
        raise InputError(f"has no column 'factor', which {from_column[0]} = \"column\" asks for. Add it.", path)
    if "factor" in table and not from_column:
        table.warn(f"the column '{table.headers['factor']}' is not used, because the case gives the factor.")
    cases = []
    for label, rows in rows_of.items():
        name = ": ".join(str(part) for part in (entry.get("name"), label) if part) or path.stem
        lists = {key: values[rows].tolist() for key, values in ({"elevation": table["elevation"]} | forces).items()}
        if from_column and np.ptp(table["factor"][rows]):
            raise table.error(rows[-1], f"the factor varies within '{name:.80}'. Give each factor its own load case.")
        cases.append(
            entry | lists | {"name": name[:200]} | {key: float(table["factor"][rows[0]]) for key in from_column}
        )
        with blaming(path):
            LoadTable.from_dict(cases[-1])
    table.report(
        f"{len(cases)} load case{'s' if len(cases) > 1 else ''} from {table['elevation'].min():g} to "
        f"{table['elevation'].max():g} m, largest moment {np.abs(forces['moment']).max() / 1e6:.4g} MN·m"
    )
    return cases


def _section_forces(table: TextTable) -> dict[str, Array]:
    """Resultants, from their own columns or from components in axes whose z runs along the tower."""
    forces = {name: table[name] for name in FORCES if name in table}
    for name, components in (("moment", ("mx", "my")), ("shear", ("fx", "fy"))):
        if parts := [table[component] for component in components if component in table]:
            resultant = np.linalg.norm(parts, axis=0)
            for row in np.flatnonzero(resultant > 1.02 * np.abs(forces.setdefault(name, resultant)))[:1]:
                raise table.error(row, f"the resultant {name} is less than that of its components. Correct one.")
            if len(parts) == 1 and name not in table:
                table.warn(Unsafe(f"only one of {' and '.join(components)} is given, so it is taken as the resultant."))
    if "moment" not in forces:
        raise InputError("has no column 'moment'. Add it with its unit, as in moment [kN·m], or Mx and My.", table.path)
    if "fz" in table:
        if "axial" in table:
            raise InputError("has both an axial force and Fz. Remove one.", table.path)
        for row in np.flatnonzero(table["fz"] * table["fz"][np.abs(table["fz"]).argmax()] < 0)[:1]:
            raise table.error(row, "Fz changes its sign, but the tower's weight keeps it in compression. Correct it.")
        forces["axial"] = np.abs(table["fz"])
    return forces


def _rows_by_load_case(table: TextTable) -> dict[str, list[int]]:
    """Each load case's rows, from the lowest up. An empty name continues the one above, as under a merged cell."""
    rows_of: dict[str, list[int]] = {}
    label = ""
    for row, cell in enumerate(table.columns.get("name", [""] * len(table))):
        rows_of.setdefault(label := cell or label, []).append(row)
    if len(rows_of) > MAX_LOAD_TABLES:
        raise InputError(f"holds over {MAX_LOAD_TABLES} load cases. Keep those that may govern.", table.path)
    for rows in rows_of.values():
        if table["elevation"][rows[0]] > table["elevation"][rows[-1]]:
            rows.reverse()
        for at in np.flatnonzero(np.diff(table["elevation"][rows]) < 0)[:1]:
            raise table.error(
                rows[at + 1], "the elevation is out of order. Sort the rows, or name each one's load case in a column."
            )
    return rows_of
