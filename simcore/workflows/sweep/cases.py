"""Build each row's case from its base, with every file read in."""

from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

from simcore.case.base import nested_sections, set_dotted
from simcore.case.combination import PARAMETERS
from simcore.case.model import Case
from simcore.case.tower import STATION_KEYS
from simcore.errors import InputError
from simcore.io.cases import CaseLike, load_case, read_case, resolve
from simcore.io.expand import records
from simcore.io.references import table_of
from simcore.io.soil_tables import read_soil_log
from simcore.io.sweep_keys import BASE, find_key
from simcore.motion import Record
from simcore.notices import collect_warnings

_TUBE = ("file", "elevation", "mass", *STATION_KEYS)
_MODELLING = ("elements", "element", "drag")
_OVERRIDES = ("turbine.mass", "turbine.hub_height", "turbine.rotary_inertia", *(f"tower.{name}" for name in _TUBE))
_SPECTRUM: tuple[str, ...] = (
    "spectrum",
    "soil_type",
    "zone_factor",
    "ground_acceleration",
    "ground_type",
    "spectrum_type",
)
_SPECTRUM += ("periods", "accelerations", "file")
_TERRAIN = ("terrain", "sweep_terrains")
_SPRINGS = ("depth", "stiffness", "damping", "ka", "ca", "kb", "cb", "kr", "cr")
_CLIMATE = ("correlation", *(f"{action}.{name}" for action in ("wave", "wind") for name in PARAMETERS))


def _under(table: str, names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(f"{table}.{name}" for name in names)


# What a row's key stands in for. The base's own values would otherwise win over it, or contradict it.
_REPLACES = {
    "tower.file": _under("tower", _TUBE),
    "substructure.file": _under("substructure", _TUBE),
    "soil.file": ("soil.layers",),
    "soil.layers": ("soil.file",),
    "foundation.file": _under("foundation", ("elevation", "diameter", "thickness")),
    "foundation.table.file": _under("foundation.table", _SPRINGS),
    "earthquake.file": _under("earthquake", _SPECTRUM),
    "turbine.rotor.polar.file": _under("turbine.rotor", ("polar", "polars", "drag")),
    "wind.profile.file": _under(
        "wind", ("profile", "basic_speed", "hub_speed", "shear_exponent", "intensity", *_TERRAIN)
    ),
    "wind.basic_speed": ("wind.hub_speed",),
    "wind.hub_speed": ("wind.basic_speed",),
    "wind.yaw_degrees": ("wind.sweep_yaw_degrees",),
    "wind.terrain": ("wind.sweep_terrains",),
    "combination.maxima.file": _under("combination", ("maxima.wave", "maxima.wind", *_CLIMATE)),
}


class CaseBuilder:
    """Each base is read once, and cases that hold the same record hold one copy of it."""

    def __init__(self, base: CaseLike | None, settings: Mapping[str, Any]) -> None:
        self.base, self.settings = base, settings
        self._bases: dict[Any, tuple[dict[str, Any], Path]] = {}
        self._records: dict[Any, Record] = {}
        if base is not None:
            self._read(base)

    def build(self, name: str, changes: Mapping[str, Any]) -> Case:
        base = changes.get(BASE) or self.base
        if base is None:
            raise InputError("names no case. Fill in its `case` cell, or give the command a CASE.")
        shared, folder = self._read(base)
        data = deepcopy(shared)
        of_row = {dotted: value for dotted, value in changes.items() if dotted != BASE}
        ordered = sorted((dict(self.settings) | of_row).items(), key=lambda change: change[0].count("."))
        for dotted, value in of_row.items():
            if value is not None:
                _make_way(data, dotted, value)
        if "tower.mass" not in dict(ordered) and _get(data, "tower.mass") and any(map(_changes_steel, of_row)):
            notice = "The base's tower.mass holds whatever the walls and lengths. Set it to none to let it follow them."
            data["notices"] = [*data.get("notices", ()), notice]
        late = {}
        for dotted, value in ordered:
            if _awaits_file(data, dotted):
                late[dotted] = value
            else:
                _set(data, dotted, value)
        case = resolve(data | {"name": name}, folder, None)
        if late:
            data = case.as_dict()
            for dotted, value in late.items():
                _set(data, dotted, value)
            case = load_case(Case.from_dict(data))
        return self._sharing_records(case)

    def _read(self, base: CaseLike) -> tuple[dict[str, Any], Path]:
        label = id(base) if isinstance(base, Case) else str(base)
        if label not in self._bases:
            if isinstance(base, Case):
                data, folder = base.as_dict(), Path()
            else:
                data, folder = read_case(base)
            with suppress(InputError), collect_warnings() as warnings:  # a row may replace a record that is at fault
                read = deepcopy(data)
                records.expand(read, folder)
                data = read | ({"notices": [*read.get("notices", ()), *warnings]} if warnings else {})
            self._bases[label] = data, folder
        return self._bases[label]

    def _sharing_records(self, case: Case) -> Case:
        if case.earthquake is None:
            return case
        update = {
            name: tuple(
                s.model_copy(update={"motion": self._records.setdefault((s.file, s.digest), s.motion)}) for s in sources
            )
            for name in ("records", "phases")
            if (sources := getattr(case.earthquake, name))
        }
        return case.model_copy(update={"earthquake": case.earthquake.model_copy(update=update)}) if update else case


def _get(data: Any, dotted: str) -> Any:
    for part in dotted.split("."):
        if isinstance(data, list) and part.lstrip("-").isdigit():
            data = data[int(part)] if -len(data) <= int(part) < len(data) else None
        else:
            data = data.get(part) if isinstance(data, dict) else None
    return data


def _changes_steel(dotted: str) -> bool:
    return f"{dotted}.".startswith(("tower.thickness.", "tower.diameter.", "tower.elevation."))


def _lists_in(dotted: str) -> list[tuple[str, int]]:
    parts = dotted.split(".")
    return [(".".join(parts[:at]), int(part)) for at, part in enumerate(parts) if part.lstrip("-").isdigit()]


def _awaits_file(data: dict[str, Any], dotted: str) -> bool:
    """Whether the key is an item of a list that is not there yet, as a layer is before soil.file is read."""
    return any(_get(data, path) is None for path, _ in _lists_in(dotted)[:1])


def _set(data: dict[str, Any], dotted: str, value: Any) -> None:
    for path, index in _lists_in(dotted):
        count = len(items) if isinstance(items := _get(data, path), list) else 0
        if not -count <= index < count:
            raise InputError(
                f"{dotted}: {path} lists {count} items, numbered from 0. Name one, or give the whole list."
            )
    parent = dotted.rpartition(".")[0]
    if parent and isinstance(named := _get(data, parent), str) and find_key(parent).takes_file:
        set_dotted(data, parent, {"file": named})
    if value is not None or _get(data, dotted) is not None:
        set_dotted(data, dotted, deepcopy(value))


def _make_way(data: dict[str, Any], dotted: str, value: Any) -> None:
    """Remove from the base what this change replaces."""
    gone = list(_REPLACES.get(dotted, ()))
    differs = str(_get(data, dotted)).lower() != str(value).lower()
    if dotted == "turbine.file" and _get(data, dotted) is None and _get(data, "tower.elevation") is not None:
        gone = ["turbine", "substructure"]  # the base describes another turbine
        gone += [f"tower.{name}" for name in table_of(data, "tower") or () if name not in _MODELLING]
    elif dotted == "turbine.file":
        if kept := [name for name in _OVERRIDES if _get(data, name) is not None]:
            notice = f"The base case's {', '.join(kept)} override the turbine file of this case."
            data["notices"] = [*data.get("notices", ()), notice]
    elif dotted == "soil.file" and isinstance(value, str) and _has_bedrock(Path(value)):
        gone.append("soil.bedrock")
    elif dotted == "earthquake.spectrum" and differs:
        gone = list(_under("earthquake", _SPECTRUM))
    elif dotted == "foundation.type" and differs:
        kinds = nested_sections(Case.model_fields["foundation"].annotation)
        common = set.intersection(*(set(kind.model_fields) for kind in kinds))
        gone = [f"foundation.{name}" for name in table_of(data, "foundation") or () if name not in common]
    for name in gone:
        if _get(data, name) is not None:
            set_dotted(data, name, None)


def _has_bedrock(log: Path) -> bool:
    with collect_warnings():
        return read_soil_log(log)[1] is not None
