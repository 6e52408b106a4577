"""List the keys of the case model, change one in a setting, and say what came of it."""

import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple, get_args, get_origin

import numpy as np

from simcore.case.base import Section, nested_sections, nested_types
from simcore.case.model import Case
from simcore.errors import InputError
from simcore.io.cases import resolve
from simcore.notices import Idle
from simcore.results.values import jsonable
from simcore.studies.catalogue import STUDIES
from simcore.studies.runner import run_study
from tests.studies.key_cases import LABELS, SETTINGS, VALUES

_ECHOES = ("factors", "tower")  # parts of a summary that only repeat the input


class Key(NamedTuple):
    dotted: str  # the first item stands for a list of tables
    table: type[Section]

    @property
    def name(self):
        return self.dotted.rpartition(".")[2]

    def ends_with(self, endings):
        return [ending for ending in endings if f".{self.dotted}".endswith(f".{ending}")]

    def __repr__(self):
        return f"{self.dotted} of {self.table.__name__}"


def keys_of(table=Case, path=""):
    """Every key that holds a value, under every path and type by which its table can be reached."""
    for name, field in table.model_fields.items():
        if field.exclude:
            continue
        if not (tables := nested_sections(field.annotation)):
            yield Key(path + name, table)
        item = "0." if get_origin(field.annotation) is tuple else ""
        for inner in tables:
            yield from keys_of(inner, f"{path}{name}.{item}")


KEYS = [key for key in keys_of() if not key.ends_with(LABELS)]
SHEET_KEYS = [key for key in KEYS if key.name == "sheet"]
VALUE_KEYS = [key for key in KEYS if key not in SHEET_KEYS]


def table_in(case, key):
    """The table of this case that holds the key, or None."""
    table = case
    for part in key.dotted.split(".")[:-1]:
        table = (table[0] if table else None) if part == "0" else getattr(table, part, None)
    return table if type(table) is key.table else None


def load(setting, changes=None):
    earthquake = base_of(setting).earthquake  # whose records are read already, which saves time
    tables = SETTINGS[setting].case | ({"earthquake": earthquake.as_dict()} if earthquake else {})
    return resolve(tables, Path(), None, changes)


def run(setting, case):
    return run_study(SETTINGS[setting].study, case, workers=1, alone=True, **SETTINGS[setting].options)


@cache
def base_of(setting):
    return resolve(SETTINGS[setting].case, Path(), None)


def change_of(setting, key):
    """The key with its new value, and with any other key that must change beside it."""
    now = getattr(table_in(base_of(setting), key), key.name)
    kinds = list(nested_types(key.table.model_fields[key.name].annotation))
    for known in (SETTINGS[setting].values, VALUES):
        if endings := key.ends_with(known):
            value = known[max(endings, key=len)]
            value = jsonable(value(now) if callable(value) else value)
            return value if isinstance(value, dict) else {key.dotted: value}
    if bool in kinds:
        return {key.dotted: not now}
    if choices := [choice for kind in kinds if get_origin(kind) is Literal for choice in get_args(kind)]:
        return {key.dotted: next(choice for choice in choices if choice != now)}
    assert now and not isinstance(now, str), f"{key} has no value to scale. Give it one in VALUES."
    return {key.dotted: now + 1 if isinstance(now, int) else (1.07 * np.array(now)).tolist()}


def numbers_in(value, path=""):
    """By path, every number and truth value in nested containers."""
    if isinstance(value, dict):
        return {at: one for name, item in value.items() for at, one in numbers_in(item, f"{path}/{name}").items()}
    if isinstance(value, list | tuple) and not all(isinstance(item, int | float) for item in value):
        return numbers_in(dict(enumerate(value)), path)
    return {path: np.asarray(value, dtype=complex)} if np.asarray(value).dtype.kind in "bifc" else {}


def numbers_of(result):
    beside_the_point = [name for name in result.tables if name.startswith("mode") and result.study != "modes"]
    return numbers_in(
        {
            "reference": {name: quantity.values for name, quantity in result.reference.items()},
            "formulas": {name: [one.value for one in row.values()] for name, row in result.formulas.items()},
            "summary": {name: value for name, value in result.summary.items() if name not in _ECHOES},
            "tables": {name: table.columns for name, table in result.tables.items() if name not in beside_the_point},
            "arrays": {name: data.values for name, data in result.arrays.items()},
            "modes": (result.modes.periods, result.modes.damping_ratios) if result.study == "springs" else (),
        }
    )


@cache
def _unchanged(setting):
    return numbers_of(run(setting, base_of(setting)))


def differences(setting, result, changes=None):
    """Where the result's numbers differ from the setting's beyond rounding, other than by repeating the changes."""
    before, after = _unchanged(setting), numbers_of(result)
    echoes = np.concatenate([[], *map(np.ravel, numbers_in(changes).values())])
    paths = list(before.keys() ^ after.keys())
    for at in before.keys() & after.keys():
        old, new = before[at], after[at]
        if np.array_equal(old, new):
            continue
        if old.shape == new.shape:
            size = np.abs(old[np.isfinite(old)]).max(initial=0.0)
            new = new[~np.isclose(old, new, 0, 1e-8 * size + 1e-12, equal_nan=True)]
        if not np.isin(new, echoes).all():
            paths.append(at)
    return sorted(paths)


def is_unused(setting, key, case):
    """By the study's record, so that the result lists it, and --set and a sweep warn of it."""
    reference = SETTINGS[setting].options.get("reference", True)
    return bool(STUDIES[SETTINGS[setting].study].unused([key.dotted], case, reference))


def keys_in(setting):
    return [key for key in VALUE_KEYS if table_in(base_of(setting), key) is not None]


def tried_in(setting):
    tried, spared = (tuple(words.split()) for words in (SETTINGS[setting].tried, SETTINGS[setting].spared))
    return [key for key in keys_in(setting) if key.dotted.startswith(tried or "") and not key.dotted.startswith(spared)]


@cache
def outcome_of(setting, key):
    """One of: changed, refused, warned, unused or dropped."""
    changes = change_of(setting, key)
    try:
        case = load(setting, changes)
        if is_unused(setting, key, case):
            return "unused"
        result = run(setting, case)
    except InputError:
        return "refused"
    if differences(setting, result, changes):
        return "changed"
    *tables, name = key.dotted.replace(".0.", ".").split(".")
    names_it = re.compile(rf"\b{name}\b" + (rf"|\[{tables[0]}]|\b{'.'.join(tables)}(\[0]| has)" if tables else ""))
    is_named = any(isinstance(text, Idle) and names_it.search(text) for text in result.ranked_warnings)
    return "warned" if is_named else "dropped"


def unused_changes(setting):
    """As many changes of the unused keys, tried or not, as make a valid case together."""
    changes = {}
    for key in keys_in(setting):
        if is_unused(setting, key, base_of(setting)):
            with suppress(InputError):
                load(setting, changes | change_of(setting, key))
                changes |= change_of(setting, key)
    return changes
