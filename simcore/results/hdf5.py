"""results.h5: one layout for every study. docs/results.md describes it."""

import io
import json
from copy import copy
from dataclasses import fields
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import h5py
import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.errors import InputError, blaming
from simcore.results.modes import Modes
from simcore.results.values import Data, Estimate, Quantity, Table, jsonable
from simcore.runtime.manifest import BLANK_SEAL, is_intact, sealed

FORMAT = "simcore-results"
FORMAT_VERSION = 2
MAX_BYTES = 4 * 2**30  # of arrays in one file, checked before any is read

_JSON_FIELDS = ("summary", "descriptions", "notes", "warnings", "failures", "versions")
_ADDED_IN_VERSION_2: dict[str, Any] = {"build": None, "warning_ranks": {}, "run_date": None, "defaults_used": {}}
_MODE_UNITS = {"elevation": "m", "mass": "kg", "periods": "s", "rotations": "rad/m", "twists": "rad/m"}


def file_bytes(study: str, case: Case, modes: Modes | None, **parts: Any) -> bytes:
    """A result's fields as a file. Built in memory, because HDF5 does not recover cleanly from a full disk."""
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", track_order=True) as file:
        file.attrs.update(format=FORMAT, format_version=FORMAT_VERSION, study=study, seed=case.seed)
        file["checksum"] = np.bytes_(BLANK_SEAL)
        file["case"] = case.model_dump_json(exclude_unset=True)
        file["case_with_defaults"] = case.model_dump_json()
        for name in (*_JSON_FIELDS, *_ADDED_IN_VERSION_2):
            file[name] = json.dumps(jsonable(parts[name]))
        reference, formulas, tables, arrays = (_group(file, n) for n in ("reference", "formulas", "tables", "arrays"))
        for name, quantity in parts["reference"].items():
            _put(reference, name, quantity.values, **{k: v for k, v in vars(quantity).items() if k != "values"})
        for formula, estimates in parts["formulas"].items():
            group = _group(formulas, formula)
            for name, estimate in estimates.items():
                _put(group, name, estimate.value, **{k: v for k, v in vars(estimate).items() if k != "value"})
        for name, table in parts["tables"].items():
            group = _group(tables, name)
            group.attrs.update(title=_text(table.title), note=_text(table.note), headline=table.headline)
            for column, values in table.columns.items():
                _put(group, column, values, unit=table.units.get(column, ""))
        for name, data in parts["arrays"].items():
            _put(arrays, name, data.values, unit=data.unit)
        if modes is not None:
            _write_modes(_group(file, "modes"), modes)
    return sealed(buffer.getvalue())


def read_fields(path: Path) -> dict[str, Any]:
    """The fields of the result in a results.h5 file, or in the one in a folder."""
    path = path / "results.h5" if path.is_dir() else path
    if not path.is_file():
        raise InputError("no such file. Give the results.h5 that a study wrote.", path)
    try:
        with blaming(path):
            if (intact := is_intact(path)) is False:  # It is tested without HDF5, which damage can crash.
                raise InputError(
                    "is damaged or was edited: it does not match its checksum. Run the study again. "
                    "Upgrade simcore if a newer one wrote the file."
                )
            with h5py.File(path, "r") as file:
                return _read(file, bool(intact))
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, AttributeError, RuntimeError):
        raise InputError("is not a simcore result, or is damaged. Run the study again.", path) from None


def _read(file: h5py.File, has_checksum: bool) -> dict[str, Any]:
    if file.attrs["format"] != FORMAT:
        raise KeyError("format")
    if (version := file.attrs["format_version"]) > FORMAT_VERSION:
        raise InputError(f"has format version {version}; this simcore reads up to {FORMAT_VERSION}. Upgrade simcore.")
    if version > 1 and not has_checksum:
        raise KeyError("checksum")
    sizes: list[int] = []
    file.visititems(lambda _, item: sizes.append(getattr(item, "nbytes", 0)))
    if sum(sizes) > MAX_BYTES:
        raise InputError(f"holds more than the limit of {MAX_BYTES >> 30} GiB. Run the study with fewer histories.")
    return dict(
        study=str(file.attrs["study"]),
        case=Case.from_dict(json.loads(file["case"][()])),
        reference={
            name: Quantity(values=_values(item), **_attributes(item)) for name, item in _items(file["reference"])
        },
        formulas={
            formula: {name: Estimate(float(item[()]), **_attributes(item)) for name, item in _items(group)}
            for formula, group in _items(file["formulas"])
        },
        modes=_read_modes(file["modes"]) if "modes" in file else None,
        tables={
            name: Table(
                columns={column: _values(item) for column, item in _items(group)},
                units={column: item.attrs["unit"] for column, item in _items(group) if item.attrs["unit"]},
                **_attributes(group),
            )
            for name, group in _items(file["tables"])
        },
        arrays={name: Data(_values(item), item.attrs["unit"]) for name, item in _items(file["arrays"])},
        **{name: json.loads(file[name][()]) for name in _JSON_FIELDS},
        **{
            name: json.loads(file[name][()]) if name in file else copy(old) for name, old in _ADDED_IN_VERSION_2.items()
        },
    )


def _write_modes(group: h5py.Group, modes: Modes) -> None:
    for name in (field.name for field in fields(modes)):
        value = getattr(modes, name)
        if isinstance(value, Modes):
            _write_modes(_group(group, name), value)
        elif isinstance(value, dict):
            responses = _group(group, name)
            for quantity, values in value.items():
                _put(responses, quantity, values, unit="SI per m/s²")
        elif isinstance(value, np.ndarray):
            _put(group, name, value, unit=_MODE_UNITS.get(name, ""))
        elif value is not None:
            group.attrs[name] = value


def _read_modes(group: h5py.Group) -> Modes:
    arrays: dict[str, Any] = {name: _values(item) for name, item in _items(group) if isinstance(item, h5py.Dataset)}
    return Modes(
        responses={name: _values(item) for name, item in _items(group["responses"])},
        other_plane=_read_modes(group["other_plane"]) if "other_plane" in group else None,
        **(_attributes(group) | arrays),
    )


def _escaped(name: str) -> str:
    """HDF5 reads '/' and a lone '.' as paths, but users name formulas and columns freely."""
    return "%2E" if name == "." else quote(name, safe=" ()[]=,:+")


def _text(text: str) -> str:
    return text.replace("\0", " ").encode(errors="replace").decode()


def _group(parent: h5py.Group, name: str) -> h5py.Group:
    return parent.create_group(_escaped(name), track_order=True)


def _put(group: h5py.Group, name: str, values: Any, **attributes: Any) -> None:
    values = np.asarray(values)
    if values.dtype.kind in "UO":
        texts = [_text(str(item)) for item in values.flat]
        values = np.array(texts, dtype=h5py.string_dtype()).reshape(values.shape)
    dataset = group.create_dataset(_escaped(name), data=values)
    dataset.attrs.update({key: value for key, value in attributes.items() if value is not None})


def _items(group: h5py.Group) -> list[tuple[str, Any]]:
    return [(unquote(name), item) for name, item in group.items()]


def _values(dataset: h5py.Dataset) -> Array:
    return np.array(dataset.asstr()[()], dtype=str) if dataset.dtype.kind == "O" else np.asarray(dataset[()])


def _attributes(item: Any) -> dict[str, Any]:
    return {name: value.item() if isinstance(value, np.generic) else value for name, value in item.attrs.items()}
