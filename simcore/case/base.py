"""What every table of a case shares: strict keys, forgiving spelling of choices, and errors with a remedy."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, TypeVar, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic.fields import FieldInfo

from simcore.case.changes import StandsFor, apply_changes, set_key
from simcore.errors import InputError, suggestion
from simcore.lazy import Viewed

Built = TypeVar("Built")

REQUIRED: Any = ...
_TABLES_WITH_FILES = ("tower", "soil", "earthquake")
LARGEST_NUMBER = 1e30  # far beyond any SI input, yet its powers do not overflow


def _real(value: Any) -> Any:
    if isinstance(value, bool | str):
        raise ValueError(f"must be a number, not {value!r:.40}")
    if isinstance(value, int | float) and value and (abs(value) > LARGEST_NUMBER or abs(value) < 1 / LARGEST_NUMBER):
        raise ValueError("must be a finite number of ordinary size (1e-30 to 1e30)")
    return value


def _fraction(value: Any) -> Any:
    if isinstance(_real(value), int | float) and value >= 1:
        raise ValueError(f"is {value:g}, but ratios are fractions: write {value / 100:g} for {value:g}%")
    return value


Number = Annotated[float, BeforeValidator(_real)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(_real)]
NonNegative = Annotated[float, Field(ge=0), BeforeValidator(_real)]
Fraction = Annotated[float, Field(ge=0), BeforeValidator(_fraction)]
Count = Annotated[int, BeforeValidator(_real)]


def key(default: Any, description: str, *, replaces: str = "", **limits: Any) -> Any:
    """Declare a key. Its description, with the unit, is the remedy in errors and the text of `simcore keys`.

    A change to the key removes the keys of the same table that it `replaces`. Where the key holds a table that can
    come from a file, it is a new file that removes them.
    """
    field = Field(default, description=description, **limits)
    if replaces:
        field.metadata.append(StandsFor((), tuple(replaces.split())))
    return field


def file_key(description: str, *, fills: str = "", replaces: str = "", default: Any = None) -> Any:
    """Declare a table's `file`, which `io/readers/walk.py` reads. The case may not give the lists that it `fills`."""
    field = Field(default, description=description)
    field.metadata.append(StandsFor(tuple(fills.split()), tuple(replaces.split())))
    return field


def sheet_key() -> Any:
    return key(None, "For a workbook given as file: the sheet's name, or its number from 1.")


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


class _RaisesInputError(ModelMetaclass):
    def __call__(cls: type[Built], *args: Any, **values: Any) -> Built | Any:  # type: ignore[misc]
        # Type checkers then know the attributes, yet let a list stand for a tuple and a dictionary for a table.
        try:
            return type.__call__(cls, *args, **values)
        except ValidationError as error:
            raise _explain(cls, error) from None


class Section(Viewed, BaseModel, metaclass=_RaisesInputError):
    """A table of a case. Validators raise ValueError with a remedy; the key's path is added for them."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, arbitrary_types_allowed=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        tidy = {}
        for name, value in data.items():
            if name not in cls.model_fields:
                choices = [known for known, field in cls.model_fields.items() if not field.exclude]
                raise ValueError(f"unknown key '{name!s:.80}'. {suggestion(str(name), choices)}")
            tidy[name] = _spelled(value, cls.model_fields[name].annotation)
        if tidy.get("sheet") is not None and tidy.get("file") is None:
            raise ValueError(
                "sheet chooses among the sheets of a workbook, but there is no file. Add it, or remove sheet"
            )
        return tidy

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Build from nested dictionaries, as TOML gives them."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise _explain(cls, error) from None

    def as_dict(self) -> dict[str, Any]:
        """The keys that were given, as nested dictionaries and lists."""
        return {name: plain(value) for name, value in self if name in self.model_fields_set}

    def given_keys(self) -> Iterator[str]:
        """The dotted keys that were given a value, with no number for the items of a list of tables."""
        for name in self.model_fields_set:
            value = getattr(self, name)
            tables = value if isinstance(value, tuple) else (value,)
            if tables and isinstance(tables[0], Section):
                yield from (f"{name}.{inner}" for table in tables for inner in table.given_keys())
            elif value is not None and tables and not type(self).model_fields[name].exclude:
                yield name

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """A validated copy with dotted keys changed, as in `case.replace({"tower.elements": 80})`.

        A `file` key takes the place of the lists that it stands for, and is read when the case is loaded or run.
        """
        table = type(self).__name__.lower()
        prefix = f"{table}." if table in _TABLES_WITH_FILES else ""  # so that `case.tower.replace` means the same
        data = {table: self.as_dict()} if prefix else self.as_dict()
        keyed = {prefix + key: plain(value) for key, value in changes.items()}
        waiting = apply_changes(data, keyed, lambda dotted: stands_for(type(self), dotted.removeprefix(prefix)))
        for dotted, value in waiting.items():
            set_key(data, dotted, value)
        return self.from_dict(data[table] if prefix else data)

    def cautions(self) -> Iterator[str]:
        """Warnings about values that are valid but suspicious, such as millimetres typed for metres."""
        return iter(())

    def all_cautions(self) -> Iterator[str]:
        yield from self.cautions()
        for _, value in self:
            for item in value if isinstance(value, tuple) else (value,):
                if isinstance(item, Section):
                    yield from item.all_cautions()


def require_ascending(name: str, values: Sequence[float], *, steps: bool = False) -> None:
    """Raise unless `values` rise; with `steps`, a value may repeat."""
    for low, high in pairwise(values):
        if high < low or (high == low and not steps):
            raise ValueError(f"{name} must rise, but {high:g} follows {low:g}. Sort it from the lowest value up")


def nested_types(annotation: Any) -> Iterator[Any]:
    """An annotation and everything inside it."""
    yield annotation
    if get_origin(annotation) is not Literal:
        for inner in get_args(annotation):
            yield from nested_types(inner)


def nested_sections(annotation: Any) -> list[type[Section]]:
    return [kind for kind in nested_types(annotation) if isinstance(kind, type) and issubclass(kind, Section)]


def fields_at(root: type[Section], dotted: str) -> list[FieldInfo]:
    """The declarations of a dotted key: one for each kind of table that has it. Numbers of items are passed over."""
    sections, fields = [root], []
    for part in dotted.split("."):
        if not part.lstrip("-").isdigit():
            fields = [kind.model_fields[part] for kind in sections if part in kind.model_fields]
            sections = [kind for field in fields for kind in nested_sections(field.annotation)]
    return fields


def stands_for(root: type[Section], dotted: str) -> StandsFor | None:
    """What a dotted key is declared to take the place of. An item of a list does not stand for the list."""
    rules = [rule for field in fields_at(root, dotted) for rule in field.metadata if isinstance(rule, StandsFor)]
    return rules[0] if rules and not dotted.rpartition(".")[2].lstrip("-").isdigit() else None


def plain(value: Any) -> Any:
    """A copy of a key's value, as nested dictionaries and lists."""
    if isinstance(value, Section):
        return value.as_dict()
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, tuple | list) else value


def _spelled(value: Any, annotation: Any) -> Any:
    """Match a named choice whatever its case."""
    if isinstance(value, list | tuple) and value and isinstance(value[0], str):
        return [_spelled(item, annotation) for item in value]
    if isinstance(value, str):
        for kind in nested_types(annotation):
            for choice in get_args(kind) if get_origin(kind) is Literal else ():
                if str(choice).lower() == value.strip().lower():
                    return choice
    return value


def _explain(root: Any, error: ValidationError) -> InputError:
    """The first fault, as `key: what is wrong. What the key holds.`"""
    fault = max(error.errors()[:2], key=lambda found: len(found["loc"]))  # a union's deeper branch is the meant one
    path, description, sections = "", "", [root]
    for part in fault["loc"]:
        field = next((kind.model_fields[part] for kind in sections if part in kind.model_fields), None)
        if isinstance(part, int):
            path += f"[{part}]"
        elif field is not None:
            path += f".{part}"
            description, sections = field.description or "", nested_sections(field.annotation)
        else:  # the tag of a union narrows the candidates
            tagged = [kind for kind in sections if getattr(kind.model_fields.get("type"), "default", None) == part]
            sections = tagged or sections
    given = fault["input"]
    if fault["type"] == "missing":
        problem = "is missing; add it"
    elif fault["type"] == "value_error":
        problem = str(fault["ctx"]["error"])
        description = "" if isinstance(given, Mapping) else description
    else:
        problem = fault["msg"].replace("Input should", "must").replace("Tuple should", "must")
        problem = problem.replace("a valid tuple", "a list in [brackets]").replace(" after validation", "")
        problem += "" if isinstance(given, Mapping | list | tuple) else f", not {given!r:.40}"
    message = f"{path.lstrip('.')}: {problem}" if path else problem
    message += "" if message.endswith((".", "?")) else "."
    return InputError(f"{message} {description}".strip())
