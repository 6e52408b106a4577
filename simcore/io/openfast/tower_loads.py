"""An OpenFAST output as a case's loads: the rows of a load table, or the histories of `[[forces]]`."""

from dataclasses import replace
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.fatigue import Fatigue
from simcore.case.loads.forces import ForceHistory
from simcore.case.loads.tables import LoadTable
from simcore.errors import InputError
from simcore.io.openfast.gauges import Section, tower_sections
from simcore.io.openfast.output import OutputFile, read_output
from simcore.io.references import NamedFile, located, table_of
from simcore.loads.sn_curves import YEAR
from simcore.notices import Unsafe, understood, warn

Keys = dict[str, Any]

OUTPUT_KEYS = ("elastodyn", "from_time", "share")  # that say how to read an output, and go once it is read
_ANGLES = np.arange(12) * np.pi / 12
_BINS, _SLOPE = (48, 12), 4.0  # of ranges and means
_NEAR = 0.05  # m from a section


def output_load_tables(file: NamedFile, entry: LoadTable) -> list[Keys]:
    """For each force, the instants of its peak at every section; or for fatigue, a Markov matrix at each."""
    for name in ("axes", "slope", "cycles", "elevation"):
        if getattr(entry, name):
            raise InputError(f"{file.table}.{name} has no effect on an OpenFAST output, which settles that. Remove it.")
    if "column" in file.keys.values():
        raise InputError(f"{file.table}: an OpenFAST output has no column of factors. Give the factor as a number.")
    if entry.share is not None and entry.kind != "fatigue":
        raise InputError(f'{file.table}.share and kind = "fatigue" go together. Set that kind, or remove the key.')
    output, sections = _sections(file, entry.elastodyn, entry.from_time, entry.datum)
    bent = [section for section in sections if {"Mx", "My"} & section.forces.keys()]
    for section in bent or sections:
        _require(section, ("Mx", "My"), output)
    duration = float(output.time[-1] - output.time[0])
    span = f"{duration:g} s from {output.time[0]:g} s on, at {len(bent)} sections"
    if entry.kind == "fatigue":
        life, share = entry.life or _design_life(file), 1.0 if entry.share is None else entry.share
        understood(file.path, f"{span}, repeated for {share:.1%} of {life:g} years")
        return [_markov(bent, share * life * YEAR / duration) | {"name": "", "life": life}]
    tables = _extremes(bent, sections, file.path.name)
    understood(file.path, f"{span}, largest moment {max(tables[0]['moment']) / 1e6:.4g} MN·m")
    return tables


def _sections(
    file: NamedFile, elastodyn: str | None, start: float | None, datum: float | None
) -> tuple[OutputFile, list[Section]]:
    output = read_output(file.path)
    for name in OUTPUT_KEYS:
        file.keys.pop(name, None)
    if start is not None:
        if (first := int(np.searchsorted(output.time, start - 1e-6))) > len(output.time) - 2:
            raise InputError(
                f"ends at {output.time[-1]:g} s, so from_time = {start:g} leaves nothing. Lower it.", file.path
            )
        output = replace(output, time=output.time[first:], stored=output.stored[first:])
    depth = (table_of(file.case, "foundation") or {}).get("water_depth")
    surface = datum if datum is not None else depth if isinstance(depth, int | float) else 0.0
    named = None if elastodyn is None else located(elastodyn, file.folder, f"{file.table}.elastodyn")
    return output, tower_sections(output, named, surface)


def _require(section: Section, parts: tuple[str, ...], output: OutputFile) -> None:
    for part in (part for part in parts if part not in section.forces):
        raise InputError(
            f"has no channel {section.channels[part]}, which the loads at {section.elevation:g} m need. Add it to "
            "ElastoDyn's OutList, and run it again.",
            output.path,
        )


def _design_life(file: NamedFile) -> float:
    given = (table_of(table_of(file.case, "design") or {}, "fatigue") or {}).get("design_life")
    return given if isinstance(given, int | float) and given > 0 else Fatigue().design_life


def _extremes(bent: list[Section], every: list[Section], source: str) -> list[Keys]:
    rows: dict[str, list[Keys]] = {}
    has_weight = all(_is_spanned(section, every, "Fz") for section in bent)
    for section in bent:
        part = {name: _component(section, every, name, source) for name in ("Fx", "Fy", "Mz")}
        forces = {"moment": np.hypot(section.forces["Mx"], section.forces["My"])}
        if shears := [values for name, values in part.items() if name != "Mz" and values is not None]:
            forces["shear"] = np.linalg.norm(shears, axis=0)
        if part["Mz"] is not None:
            forces["torsion"] = np.abs(part["Mz"])
        if has_weight:
            forces["axial"] = np.maximum(-np.asarray(_component(section, every, "Fz", source)), 0.0)
        for leading, values in forces.items():
            row = {name: float(history[values.argmax()]) for name, history in forces.items()}
            rows.setdefault(f"largest {leading}", []).append({"elevation": section.elevation} | row)
    if ("Fx" in {name for one in every for name in one.forces}) != any("Fy" in one.forces for one in every):
        warn(Unsafe(f"{source}: it has the shear in one direction only, which is taken as the resultant."))
    return [{"name": name} | {key: [row[key] for row in own] for key in own[0]} for name, own in rows.items()]


def _is_spanned(section: Section, every: list[Section], part: str) -> bool:
    heights = [one.elevation for one in every if part in one.forces]
    return bool(heights) and min(heights) <= section.elevation <= max(heights)


def _component(section: Section, every: list[Section], part: str, source: str) -> Array | None:
    """The section's own, or else linear between those that have it, and constant beyond them."""
    known = [one for one in every if part in one.forces]
    if part in section.forces or not known:
        return section.forces.get(part)
    warn(f"{source}: some sections lack {part}, which is taken from the nearest that have it.")
    place = float(np.interp(section.elevation, [one.elevation for one in known], np.arange(len(known))))
    below, above = (known[at].forces[part] for at in (int(place), int(np.ceil(place))))
    return below + place % 1 * (above - below)


def _markov(bent: list[Section], repeats: float) -> Keys:
    """Of the moment at each section's worst point around the tube."""
    from simcore.dynamics.cycles import Cycles, markov_around  # Numba is slow to import

    matrices = []
    for section in bent:
        cells = markov_around(np.array([section.forces["My"], -section.forces["Mx"]]), _ANGLES, *_BINS, _SLOPE)
        worst = cells[np.sum(cells[:, 2] * cells[:, 0] ** _SLOPE, axis=1).argmax()]
        matrices.append(Cycles(*worst[:, (worst[2] > 0) | (np.arange(worst.shape[1]) == 0)]))
    joined = Cycles.joined(matrices).repeated(repeats)
    elevation = np.repeat([section.elevation for section in bent], [len(one.counts) for one in matrices])
    columns = {"elevation": elevation, "moment": joined.ranges, "mean": joined.means, "counts": joined.counts}
    return {name: values.tolist() for name, values in columns.items()}


def output_histories(file: NamedFile, entry: ForceHistory) -> list[Keys]:
    """What the structure above puts on the section at the entry's elevation: in its `direction`, or else in both."""
    output, sections = _sections(file, entry.elastodyn, entry.from_time, None)
    section = min(sections, key=lambda one: abs(one.elevation - entry.elevation))
    if abs(section.elevation - entry.elevation) > _NEAR:
        heights = ", ".join(f"{one.elevation:g}" for one in sections)
        raise InputError(
            f"has loads at {heights} m, and none at {entry.elevation:g} m. Give one of those as elevation.", file.path
        )
    dt = float(output.time[-1] - output.time[0]) / (len(output.time) - 1)
    if np.abs(output.time - output.time[0] - dt * np.arange(len(output.time))).max() > 0.05 * dt:
        raise InputError("its steps are uneven. Give one run, as OpenFAST wrote it.", file.path)
    planes = {"fore-aft": {"force": ("Fx", 1), "moment": ("My", 1), "torque": ("Mz", 1)}}
    planes["side-to-side"] = {"force": ("Fy", 1), "moment": ("Mx", -1)}
    histories = []
    for direction in [entry.direction] if "direction" in entry.model_fields_set else planes:
        _require(section, tuple(part for part, _ in planes[direction].values()), output)
        lists = {name: (sign * section.forces[part]).tolist() for name, (part, sign) in planes[direction].items()}
        histories.append({"direction": direction, "dt": dt, "start": entry.start or "static"} | lists)
    understood(
        file.path, f"the loads at {section.elevation:g} m for {dt * (len(output.time) - 1):g} s, at a step of {dt:g} s"
    )
    warn(
        Unsafe(
            f"{file.path.name}: a section's loads hold the inertia of everything above it. Any mass that the case has "
            "above that section counts again, and shifts the resonance. Model only what lies below it."
        )
    )
    return histories


def refuse_output_keys(file: NamedFile) -> None:
    """Beside a file that is no output."""
    for name in (name for name in OUTPUT_KEYS if name in file.keys):
        raise InputError(f"is not an OpenFAST output, so {file.table}.{name} has no effect. Remove it.", file.path)
