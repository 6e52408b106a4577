"""Read the tables of stations that the tower and the substructure name."""

import re
from pathlib import Path
from typing import Any

from simcore.errors import InputError
from simcore.io.references import located, table_of
from simcore.io.tables.workbook import is_workbook, split_sheet, take_path
from simcore.io.text import read_text


def expand(data: dict[str, Any], folder: Path) -> None:
    for name in ("tower", "substructure"):
        tube = table_of(data, name)
        if tube is None or tube.get("file") is None:
            continue
        from simcore.io.tables.table import MAX_TABLE_BYTES
        from simcore.io.turbines.stations import read_stations
        from simcore.io.turbines.tubes import overridden

        path = located(tube["file"], folder, f"{name}.file")
        text = "" if is_workbook(path) else read_text(split_sheet(path)[0], MAX_TABLE_BYTES)
        if re.search(r"\s(NJoints|NTwInpSt|TwrFile)\s|\ncomponents:", text):
            if name == "substructure" and (table_of(data, "turbine") or {}).get("file") is not None:
                continue  # a SubDyn file, which is read with its turbine
            raise InputError(
                f"is not a table of stations, which {name}.file needs. Name the turbine as turbine.file.", path
            )
        path = take_path(tube, folder, name)
        data[name] = overridden(read_stations(path), tube, name, path.name)
